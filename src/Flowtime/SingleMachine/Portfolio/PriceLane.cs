using Flowtime.SingleMachine.Bounds.Prices;
using Flowtime.Solving;

namespace Flowtime.SingleMachine.Portfolio;

/// <summary>Raises the price bound, on finer cells as it levels off. At norm 1 the alive-weight bound is mostly stronger, and goes first.</summary>
internal sealed class PriceLane(Period period, int seed) : Lane(period, seed, 1000)
{
    private const int StepsPerBatch = 5;
    private const int BatchesPerGrid = 50;
    private const int FinestGrid = 8;

    // A table has an entry for each job and cell at worst, and the exact search can't finish longer periods anyway.
    private const int LargestTable = 1000;

    private PriceDual? _dual;
    private int _batches, _fineness = 1;

    protected override double Share => Period.Jobs.Cost.IsLinear ? 0.002 : _batches < 4 ? 1 : 0.05;

    public override Findings Work(long steps, Budget budget)
    {
        JobSet jobs = Period.Jobs;
        if (_dual is null || (_batches >= BatchesPerGrid * _fineness && _fineness < FinestGrid))
        {
            _fineness *= _dual is null ? 1 : 2;
            _dual = new PriceDual(jobs, PriceGrid.For(jobs, Period.Order, _fineness, budget), _dual);
        }

        double before = _dual.Bound;
        bool mayGoOn;
        do
        {
            long start = budget.Spent;
            mayGoOn = _dual.Improve(StepsPerBatch, budget);
            SmallestTurn = Math.Max(SmallestTurn, (mayGoOn ? 1 : 2) * (budget.Spent - start));
            _batches++;
        }
        while (mayGoOn && budget.Spent < steps);

        if (!mayGoOn)
            return new Findings(Bound: _dual.Bound);
        bool shares = _dual.Bound > before && jobs.Count <= LargestTable && !jobs.Cost.IsLinear;
        return new Findings(OrderLike(_dual.Flows, budget), _dual.Bound, Prices: shares ? _dual.Table() : null);
    }
}
