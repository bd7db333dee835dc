using System.Diagnostics;
using Flowtime.Solving;

namespace Flowtime.MultiMachine.Search;

/// <summary>For pieces of work that are of no use unless finished, and so go on when a round's steps are spent.</summary>
internal static class Budgets
{
    /// <summary>Whether neither the clock nor the caller has called a halt.</summary>
    public static bool HasTime(this Budget budget) => budget.Stop is null or StopReason.WorkLimit;

    /// <summary>A budget of so many steps, however many this one has left, with the same deadline.</summary>
    public static Budget Renewed(this Budget budget, long steps)
    {
        double deadline = Stopwatch.GetTimestamp() + (budget.SecondsLeft * Stopwatch.Frequency);
        return new Budget(steps, deadline < long.MaxValue ? (long)deadline : long.MaxValue, budget.Cancellation);
    }
}
