using Flowtime.SingleMachine.Search;
using Flowtime.Solving;

namespace Flowtime.SingleMachine.Portfolio;

/// <summary>The first turn on a period: a descent. The other lanes are made only after it, and only if a gap is left.</summary>
internal sealed class OpeningLane(Period period, int seed, bool searchFirst) : Lane(period, seed, 100)
{
    private readonly int _seed = seed;

    protected override double Share => 0.3;

    public override Findings Work(long steps, Budget budget)
    {
        JobSet jobs = Period.Jobs;
        var local = new LocalSearch(jobs, Period.Order, Seed);
        budget.Spend(30L * jobs.Count);
        local.Settle(budget);
        IsFinished = true;
        return new Findings(local.Current.Order.ToArray());
    }

    public override IEnumerable<Lane> Successors()
    {
        yield return new SearchLane(Period, _seed, searchFirst);
        yield return new ScheduleLane(Period, _seed);
        yield return new PriceLane(Period, _seed);
        if (Period.Jobs.Cost.Norm <= AliveWeightLane.LargestNorm)
            yield return new AliveWeightLane(Period, _seed);
    }
}
