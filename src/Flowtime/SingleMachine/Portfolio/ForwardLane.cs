using Flowtime.SingleMachine.Bounds;
using Flowtime.SingleMachine.Forward;
using Flowtime.Solving;

namespace Flowtime.SingleMachine.Portfolio;

/// <summary>Runs the forward program, at norm 1, in ever wider passes. Narrow ones improve the schedule, and a wide enough one proves it.</summary>
internal sealed class ForwardLane(Period period, bool searchFirst) : ExactLane(period, 300)
{
    /// <summary>A pass remembers every completion that it tries.</summary>
    public const int MostJobs = 50_000;

    // Up to this size, the program needs no help from the alive-weight bound.
    private const int EasyJobs = 60;
    private static readonly int Widening = (int)Knob.Get("WI", 6);

    private CostToGo? _toGo;
    private ForwardPass? _pass;
    private int _width = period.Count <= EasyJobs ? 100 : (int)Knob.Get("W0", 10);

    public override long Bytes => _pass?.Bytes ?? 0;

    protected override double Share => searchFirst ? 2 : Period.Count <= EasyJobs ? 1 : Period.Credits is null ? 0.05 : Math.Clamp(Knob.Get("FS", 200) / Period.Count, 0.05, 1);

    public override Findings Work(long steps, Budget budget)
    {
        JobSet jobs = Period.Jobs;
        _toGo ??= new CostToGo(jobs);
        Findings findings = default;
        for (double cost = Period.Cost; budget.Spent < steps && budget.Spend(1) && !Period.IsProvedAt(cost, findings.Bound);)
        {
            // Any valid bound will do at any time, so a pass can take up better credits as it goes.
            if (Period.Credits is { } credits && credits != _toGo.Credits)
                _toGo.Sweep(credits, budget);
            _pass ??= new ForwardPass(jobs, _toGo, _width);
            Budget slice = budget.Slice(Math.Max(steps - budget.Spent, steps / 2));
            bool isDone = _pass.Run(cost * Rounding.CloseEnough(jobs.Cost), slice);
            budget.Absorb(slice);
            if (!isDone)
                break;

            findings = new Findings(_pass.BestCost < cost ? _pass.BestOrder() : findings.Order, Math.Max(findings.Bound, _pass.LowerBound));
            (cost, _pass, _width) = (Math.Min(cost, _pass.BestCost), null, (int)Math.Min(int.MaxValue, (long)_width * Widening));
        }

        return findings;
    }

    protected override void Forget() => (_toGo, _pass) = (null, null);
}
