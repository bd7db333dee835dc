using Flowtime.MultiMachine.Grid;
using Flowtime.Solving;

namespace Flowtime.MultiMachine.Mip;

/// <summary>Rounds what the jobs pick at some prices to a schedule without migration, for the solver to start from. O(n²·m).</summary>
internal static class ListSchedule
{
    /// <summary>
    /// In order of deadline, each job fills the idle time of one machine: the one it picked where machines are picked,
    /// and otherwise the one where it completes first.
    /// </summary>
    public static List<Run> Of(Problem problem, IReadOnlyList<Placement> picks, Budget budget)
    {
        bool keepsMachines = problem.IsUnrelated && !problem.Migration;
        int machines = problem.IsUnrelated ? problem.MachineCount : Math.Min(picks.Count, problem.MachineCount);
        List<(long Start, long End)>[] busy = [.. Enumerable.Range(0, machines).Select(_ => new List<(long, long)>())];
        List<Placement> placements = [];
        foreach ((int job, int picked, _) in picks.OrderBy(pick => pick.Deadline))
        {
            long release = problem.Release[job];
            (long end, int machine) = (keepsMachines ? [picked] : Enumerable.Range(0, machines))
                .Where(machine => problem.Processing(job, machine) != Instance.CannotRun)
                .Min(machine => (Completion(busy[machine], release, problem.Processing(job, machine)), machine));
            placements.Add(new Placement(job, machine, end));

            // The machine is now busy from the release to the completion.
            List<(long Start, long End)> own = busy[machine];
            long start = own.Where(span => span.End > release).Select(span => span.Start).Append(release).Min();
            own.RemoveAll(span => span.End > release && span.Start < end);
            own.Insert(own.Count(span => span.Start < start), (start, end));
            budget.Spend(100 + (machines * (3L + own.Count)));
        }

        return EarliestDeadlineFirst.Schedule(problem, placements);
    }

    private static long Completion(List<(long Start, long End)> busy, long release, long processing)
    {
        long completion = release + processing;
        foreach ((long start, long end) in busy)
            completion += start < completion && end > release ? end - Math.Max(start, release) : 0;
        return completion;
    }
}
