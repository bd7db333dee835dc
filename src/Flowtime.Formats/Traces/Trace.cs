using System.Globalization;
using Flowtime.Formats.Input;
using Flowtime.Formats.Jobs;
using Flowtime.Formats.Values;

namespace Flowtime.Formats.Traces;

/// <summary>One row of a cluster log, in seconds. NaN is unknown.</summary>
internal readonly record struct TraceJob(double Submit, double Run, double Processors, double Start, double End, double Weight = 1);

/// <summary>Collects a cluster log's jobs, and turns them into jobs of the model: pooled, or holding a machine each.</summary>
internal sealed class Trace(ReadContext context)
{
    private readonly JobIds _ids = new(context);
    private readonly List<TraceJob> _jobs = new(context.ExpectedRows);

    /// <summary>The processors that the file says the cluster has.</summary>
    public long? DeclaredCapacity { get; set; }

    public double EarliestSubmit { get; private set; } = double.PositiveInfinity;

    public double Widest { get; private set; }

    /// <summary>Refuses the options that a log's fixed units and fields leave no room for.</summary>
    public static void RequireFittingOptions(ReadContext context)
    {
        ReadOptions options = context.Options;
        if (options.TimeUnit is not null || options.Epoch is Epoch.Excel or Epoch.UnixMs)
            throw context.Failure("a trace's times are in seconds, so --time-unit, --epoch unix-ms and --epoch excel don't apply.");
        if (options.Columns?.Keys.Any(field => FieldNames.Parse(field) is null or Field.Date) == true)
            throw context.Failure("a trace has no column for a machine or a date. To read it as a plain table, use --format csv.");
    }

    /// <summary>Adds the job, or counts it as skipped.</summary>
    public void Add(ReadOnlySpan<byte> id, in TraceJob job)
    {
        string? reason = !(job.Submit >= 0) ? "unknown submit time"
            : !(job.Run >= 0) ? "unknown run time"
            : job.Processors == 0 ? "no processors"
            : !(job.Processors > 0) ? "unknown processor count"
            : null;
        if (reason is not null)
        {
            context.Skip(reason);
            return;
        }

        _ids.Add(id.IsEmpty ? null : context.Decode(id));
        _jobs.Add(job);
        (EarliestSubmit, Widest) = (Math.Min(EarliestSubmit, job.Submit), Math.Max(Widest, job.Processors));
    }

    /// <summary>Allocated processors, else requested ones.</summary>
    public static double Processors(double allocated, double requested) => allocated > 0 || (allocated == 0 && !(requested > 0)) ? allocated : requested;

    /// <param name="isDated">Whether times are Unix seconds, so that the first submit becomes time 0.</param>
    /// <param name="offsetMinutes">The offset from UTC that the log is written in.</param>
    public JobData Finish(bool isDated, int? offsetMinutes)
    {
        context.ThrowIfFaulty();
        int count = _jobs.Count;
        isDated &= count > 0 && Timestamp.IsInCalendar(EarliestSubmit);
        long? capacity = context.Options.Machines is null ? Capacity() : null;
        if (context.Options.Machines is { } machines)
            context.Note($"Each job holds one of {ReadContext.Count(machines, "machine")} for its run time, however many processors it used.");

        double[] releases = new double[count], processing = new double[count], weights = new double[count], completions = new double[count];
        double shift = isDated ? -EarliestSubmit : 0;
        for (int at = 0; at < count; at++)
        {
            TraceJob job = _jobs[at];
            releases[at] = NumberText.Add(job.Submit, shift);
            completions[at] = NumberText.Add(job.End, shift);
            processing[at] = capacity is { } pool ? Share(NumberText.Multiply(job.Run, job.Processors), pool) : job.Run;
            weights[at] = job.Weight;
        }

        return new JobData(new JobColumns(DistinctIds(), releases, processing, weights) { TimeDivisor = capacity ?? 1 })
        {
            Completions = completions,
            Origin = isDated ? new Timestamp((long)Epochs.ToMicroseconds(EarliestSubmit, Epoch.Unix), offsetMinutes) : null,
            Capacity = capacity,
        };
    }

    /// <summary>work ÷ capacity as one division of whole numbers, which is the double that a whole number of ticks gives.</summary>
    private static double Share(double work, long capacity)
    {
        for (double scale = 1; scale <= 1e6; scale *= 10)
        {
            if (Math.Round(work * scale) / scale == work)
                return Math.Round(work * scale) / (capacity * scale);
        }

        return work / capacity;
    }

    private long Capacity()
    {
        long? stated = context.Options.Capacity ?? DeclaredCapacity;
        double peak = stated is null ? PeakProcessors() : 0, needed = Math.Ceiling(Math.Max(1, Math.Max(peak, Widest)));
        if (stated is null && needed > int.MaxValue)
            throw context.Failure("its processor counts are too large to be real. Give --capacity.");
        long capacity = stated ?? (long)needed;
        string source = context.Options.Capacity is not null ? "--capacity"
            : stated is not null ? "the header"
            : peak >= Widest && peak > 0 ? "the most seen busy at once" : "the widest job";
        context.Note($"The cluster is pooled into one machine of {ReadContext.Count(capacity, "processor")} (from {source}): "
            + "processing = run time × processors ÷ capacity. The lower bound holds for a real cluster of that size, "
            + "but the schedule is faster than it could be. --capacity or --machines changes this.");
        if (Widest > capacity)
        {
            context.Note(
                string.Create(CultureInfo.InvariantCulture,
                    $"A job uses {Widest:N0} processors, more than the capacity. If that is wrong, give --capacity."));
        }

        return capacity;
    }

    /// <summary>A sweep over the jobs whose start is known. A job that ends frees its processors for one that starts at that moment.</summary>
    private double PeakProcessors()
    {
        int count = 0;
        double[] starts = new double[_jobs.Count], ends = new double[_jobs.Count], taken = new double[_jobs.Count];
        foreach (TraceJob job in _jobs)
        {
            // Where a clock change or a suspension makes the two disagree, the shorter stay is the certain one.
            double end = job.End > job.Start ? Math.Min(job.End, NumberText.Add(job.Start, job.Run)) : job.Start + job.Run;
            if (end > job.Start)
                (starts[count], ends[count], taken[count++]) = (job.Start, end, job.Processors);
        }

        double[] freed = taken[..count];
        Array.Sort(starts, taken, 0, count);
        Array.Sort(ends, freed, 0, count);
        double busy = 0, peak = 0;
        for (int started = 0, ended = 0; started < count; started++)
        {
            while (ends[ended] <= starts[started])
                busy -= freed[ended++];
            busy += taken[started];
            peak = Math.Max(peak, busy);
        }

        return peak;
    }

    /// <summary>A job that was requeued appears more than once. Each later run gets a suffix: 17, 17#2, 17#3.</summary>
    private string[] DistinctIds()
    {
        string[] ids = _ids.ToArray();
        List<(int Job, int First)> repeats = [];
        JobIds.FindRepeats(ids, (job, first) => repeats.Add((job, first)));
        if (repeats.Count == 0)
            return ids;

        HashSet<string> taken = [.. ids];
        int[] laterRuns = new int[ids.Length];
        foreach ((int job, int first) in repeats)
        {
            do
                ids[job] = string.Create(CultureInfo.InvariantCulture, $"{ids[first]}#{++laterRuns[first] + 1}");
            while (!taken.Add(ids[job]));
        }

        context.Note(
            $"Kept {ReadContext.Count(repeats.Count, "further run")} of ids that repeat, as requeued jobs do; "
            + $"the first is named {ReadContext.Quote(ids[repeats[0].Job])}.");
        return ids;
    }
}
