using System.Runtime.CompilerServices;
using Flowtime.SingleMachine.Bounds;
using Flowtime.Solving;

namespace Flowtime.SingleMachine.Approximation;

/// <summary>What a job pays for being unfinished when an interval starts: its cost at the interval's end, exact or in whole budget units.</summary>
internal readonly struct Charges
{
    private readonly JobSet _jobs;

    // Above norm 1, flows count half. That takes the guarantee's 2^q out of the program's value, so that it stays below
    // CostFunction.Ceiling and a capped charge is never chosen.
    private readonly double _flowScale;

    // 0 for exact charges.
    private readonly double _unit;

    /// <summary>Charges for <c>dp</c>, or with an epsilon for <c>dp-poly</c>.</summary>
    public Charges(JobSet jobs, double? epsilon)
    {
        double norm = jobs.Cost.Norm;
        (_jobs, _flowScale, Ceiling) = (jobs, norm > 1 ? 0.5 : 1, double.PositiveInfinity);
        if (epsilon is not { } slack)
            return;

        // Shortest first gives each job a flow of at most n times its length, so the ceiling is O(n^(q+1) / ε) units.
        double scale = Math.Pow(_flowScale, norm);
        double unit = SlackOnSum(norm, slack) * QuickBound.Of(jobs) * scale / jobs.Count;
        double ceiling = 2 * DynamicProgram.FactorOnSum(norm) * scale * PriorityScheduler.Cost(jobs, Sorting.Order(jobs.Processing)) / unit;

        // Units too fine to count are finer than floating point rounds anyway.
        if (double.IsNormal(unit) && ceiling < CostFunction.Ceiling)
            (_unit, Ceiling) = (unit, Math.Floor(ceiling) + 1);
    }

    /// <summary>More than the program's value, so that all costs from here up can count as one.</summary>
    public double Ceiling { get; }

    /// <summary>An ε′ for which (K + ε′)^(1/q) ≤ K^(1/q) + ε. Below norm 1 it uses (1 + x)^q − 1 ≥ q·x / (1 + x), which doesn't cancel.</summary>
    public static double SlackOnSum(double norm, double epsilon) =>
        norm >= 1 ? epsilon : Math.Min(epsilon, DynamicProgram.FactorOnSum(norm) * norm / (1 + (DynamicProgram.Guarantee(norm) / epsilon)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Of(int job, long end)
    {
        double cost = _jobs.Cost.Of(_jobs.Coefficient[job], (end - _jobs.Release[job]) * _flowScale);
        return _unit == 0 ? cost : double.MinNative(Math.Floor(cost / _unit), Ceiling);
    }
}
