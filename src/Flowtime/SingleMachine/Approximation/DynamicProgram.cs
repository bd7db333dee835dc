using Flowtime.SingleMachine.Bounds;
using Flowtime.Solving;

namespace Flowtime.SingleMachine.Approximation;

/// <summary>
/// The constant-factor dynamic program of Armbruster, Rohwedder and Wiese (arXiv 2308.06209): <c>dp</c> is their section 2, and
/// <c>dp-poly</c> their appendix on p-norms.
/// </summary>
/// <remarks>
/// Each dyadic <see cref="Interval"/> has a <em>frontier</em>: for each start b, the least sum of <see cref="Charges"/> with which its jobs
/// can be scheduled if the machine is theirs from b. That is the sum of its children's frontiers, after a <see cref="Choice"/> for each old job.
/// A job's deadline is the end of the last interval that charged it, and EDF meets all deadlines. The time is O(n log T) steps, each
/// linear in a frontier, which is no wider than the backlog and for <c>dp-poly</c> has at most one point for each budget.
/// </remarks>
internal static class DynamicProgram
{
    // Small periods go to the threads in batches of about this many jobs.
    private const int BatchJobs = 512;

    /// <summary>The factor by which the sum of costs can exceed the optimum's: K = 2^q + 4^q / (4^q − 3^q).</summary>
    public static double FactorOnSum(double norm) => Math.Pow(2, norm) + (1 / (1 - Math.Pow(0.75, norm)));

    /// <summary>The factor by which the objective of <c>dp</c> can exceed the optimum.</summary>
    public static double Guarantee(double norm) => Math.Pow(FactorOnSum(norm), 1 / norm);

    /// <summary>The EDF priority order of one busy period, found on this thread, or null if the budget or the memory cap stopped it.</summary>
    public static int[]? Order(JobSet period, Budget budget, ProgramSettings? settings = null) =>
        period.Count == 1 ? [0] : new PeriodProgram(period, settings ?? ProgramSettings.Default, new Allowance(budget, long.MaxValue)).RunAll();

    /// <summary>Runs <c>dp</c> or <c>dp-poly</c>, whichever the options name.</summary>
    public static Outcome Solve(SolveContext context) =>
        Solve(context, new ProgramSettings(context.Options.Algorithm == Algorithm.DpPoly ? context.Options.Epsilon : null));

    public static Outcome Solve(SolveContext context, ProgramSettings settings)
    {
        var periods = new BusyPeriods(JobSet.Of(context.Problem));
        int[] orders = new int[periods.Members.Length];
        double bound = 0;
        Allowance Attempt(bool parallel)
        {
            var allowance = new Allowance(context.Budget.Slice(long.MaxValue), parallel ? settings.MemoryBytes : long.MaxValue);
            List<Action> tasks = [() => bound = QuickBound.Of(periods.Jobs), .. Plan(periods, settings, allowance, orders)];
            if (parallel)
                context.ForEach(tasks.Count, task => tasks[task]());
            else
                tasks.ForEach(task => task());
            return allowance;
        }

        // One thread stays within the cap by the limits on each period, so that the outcome doesn't depend on the threads.
        Allowance run = Attempt(context.Threads > 1);
        if ((run.WasCrowded ? Attempt(parallel: false) : run).Stop is { } stop)
            throw Stopped(stop, settings);
        double guarantee = Guarantee(context.Problem.Cost.Norm) + (settings.Epsilon ?? 0);
        return new Outcome(PriorityScheduler.Schedule(periods.Jobs, periods.Join(orders)), bound, guarantee, StopReason.Completed);
    }

    // The subtrees of the large periods, largest period first, and then the small periods, which fill the threads' last gaps.
    private static IEnumerable<Action> Plan(BusyPeriods periods, ProgramSettings settings, Allowance allowance, int[] orders)
    {
        int SizeOf(int period) => periods.MembersOf(period).Length;
        PeriodProgram ProgramOf(int period) => new(periods.Extract(period), settings, allowance);
        void Keep(int period, int[]? order) => order?.CopyTo(orders.AsSpan(periods.RangeOf(period)));
        void RunSmall(int first, int end)
        {
            for (int period = first; period < end && allowance.Spend(1, 0); period++)
            {
                if (SizeOf(period) is > 1 and <= PeriodProgram.LargestUncut)
                    Keep(period, ProgramOf(period).RunAll());
            }
        }

        foreach (int period in Enumerable.Range(0, periods.Count).Where(period => SizeOf(period) > PeriodProgram.LargestUncut).OrderByDescending(SizeOf))
        {
            if (!allowance.Spend(SizeOf(period), 0))
                yield break;
            PeriodProgram program = ProgramOf(period);
            foreach (int subtree in Enumerable.Range(0, program.SubtreeCount))
                yield return () => Keep(period, allowance.Stop is null ? program.Run(subtree) : null);
        }

        for (int next = 0; next < periods.Count;)
        {
            int first = next;
            for (int jobs = 0; jobs < BatchJobs && next < periods.Count; next++)
                jobs += SizeOf(next);
            int end = next;
            yield return () => RunSmall(first, end);
        }
    }

    private static NoScheduleException Stopped(StopReason reason, ProgramSettings settings)
    {
        string name = (settings.Epsilon is null ? Algorithm.Dp : Algorithm.DpPoly).ToName();
        string what = reason switch
        {
            StopReason.TimeLimit => "reached the time limit",
            StopReason.WorkLimit => "reached the work limit",
            StopReason.SizeLimit => "reached its memory limit",
            _ => "was interrupted",
        };
        string faster = settings.Epsilon is null ? "dp-poly, which rounds costs to keep its tables small" : "a larger epsilon";
        return new NoScheduleException(reason, $"{name} {what} before it had a schedule. Use auto, which always has one, or try {faster}.");
    }
}
