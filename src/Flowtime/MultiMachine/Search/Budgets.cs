using System.Diagnostics;
using Flowtime.Solving;

namespace Flowtime.MultiMachine.Search;

internal static class Budgets
{
    /// <summary>A budget of so many steps, however many this one has left, that ends at its deadline or so many seconds before.</summary>
    public static Budget WithSameDeadline(this Budget budget, long steps, double secondsEarly = 0)
    {
        double deadline = Stopwatch.GetTimestamp() + ((budget.SecondsLeft - secondsEarly) * Stopwatch.Frequency);
        return new Budget(steps, deadline < long.MaxValue ? (long)deadline : long.MaxValue, budget.Cancellation);
    }
}
