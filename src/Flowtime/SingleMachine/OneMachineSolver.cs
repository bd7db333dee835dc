using Flowtime.SingleMachine.Search;
using Flowtime.Solving;

namespace Flowtime.SingleMachine;

/// <summary>The one-machine search as a tool for other solvers: one thread, and no bounds.</summary>
internal static class OneMachineSolver
{
    /// <summary>A priority order that costs no more than <paramref name="order"/>, found within the budget.</summary>
    public static int[] Improve(JobSet jobs, int[] order, Budget budget, int seed)
    {
        int[] byRule = MarginalCostRule.Run(jobs).Order;
        int[] best = PriorityScheduler.Cost(jobs, byRule) < PriorityScheduler.Cost(jobs, order) ? byRule : [.. order];
        new InsertionSearch(jobs, best).Descend(32 + (seed & 1), budget);
        return best;
    }
}
