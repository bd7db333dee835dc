using Flowtime.Formats.Jobs;

namespace Flowtime.Formats.Schedules;

/// <summary>Reads plain, unquoted CSV.</summary>
internal static class ScheduleReader
{
    public const int ViolationsKept = 100;

    public static ScheduleFile Read(Stream stream, string name, Workload workload, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        var jobs = workload.Instance.Ids.Index().ToDictionary(job => job.Item, job => job.Index);
        var machines = workload.Instance.Machines.Index().ToDictionary(machine => machine.Item, machine => machine.Index);
        IEnumerable<Segment> segments = WorkloadReader.Rows(stream).Select(row => new Segment(
            jobs.GetValueOrDefault(row["job"], -1), machines.GetValueOrDefault(row["machine"], -1), WorkloadReader.Number(row["start"]), WorkloadReader.Number(row["end"])));
        return new ScheduleFile(name, workload.Instance, new Schedule(segments), [], 0);
    }
}
