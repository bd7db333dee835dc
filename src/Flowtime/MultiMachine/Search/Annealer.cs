using Flowtime.Solving;

namespace Flowtime.MultiMachine.Search;

/// <summary>Simulated annealing that can stop and go on at any move. Subclasses give the moves.</summary>
/// <remarks>
/// It cools in cycles, each longer than the last and each starting from the best state so far, so it needs no horizon. Short cycles
/// stay cool, since they could not repair much. A move's temperature follows the size of its job, as costs can differ enormously.
/// </remarks>
internal abstract class Annealer(Subproblem work, long seed)
{
    private const double Hottest = 0.1;
    private const double MovesPerJobAtHottest = 2000;
    private const double CycleGrowth = 1.5;
    private const int FirstMovesPerJob = 10;
    private const int MostMovesPerJob = 100_000;

    private SeededRandom _random = new(seed);
    private double _movesPerJob = FirstMovesPerJob;
    private long _moves;
    private double _cost;
    private double _savedCost = double.PositiveInfinity;
    private long _workSinceSave;
    private bool _hasNews;

    /// <summary>The cost of the best state so far.</summary>
    public double BestCost => _savedCost;

    /// <summary>How many cycles of the greatest length have ended since the last improvement.</summary>
    public int FruitlessCycles { get; private set; }

    protected Subproblem Work => work;

    /// <summary>The length of this cycle.</summary>
    protected double MovesPerJob => _movesPerJob;

    protected ref SeededRandom Random => ref _random;

    /// <summary>Searches until the budget ends. Returns the best plan if it is new since the last call.</summary>
    public Plan? Run(Budget budget)
    {
        for (long steps = 0; budget.Spend(steps);)
        {
            steps = TryMove(_random.Next(work.Count));
            _workSinceSave += steps;
            if (++_moves >= _movesPerJob * work.Count)
                EndCycle(budget);
        }

        SaveIfBest();
        Plan? news = _hasNews ? SavedPlan(budget) : null;
        _hasNews = false;
        return news;
    }

    /// <summary>Tries a random change around the job, and makes it if <see cref="Accepts"/> says so. Returns the steps taken.</summary>
    protected abstract long TryMove(int job);

    /// <summary>The cost of the current state, added up afresh.</summary>
    protected abstract double CurrentCost();

    protected abstract void Save();

    /// <summary>Makes the saved state the current one, and may improve it.</summary>
    protected abstract void Restore(Budget budget);

    protected abstract Plan? SavedPlan(Budget budget);

    /// <summary>Call after putting a state from outside in place of the current one.</summary>
    protected void Restarted() => SaveIfBest();

    /// <summary>The most that a move of this job may add to the cost.</summary>
    protected double Allowance(int job, double completion)
    {
        double warmth = 1 - (_moves / (_movesPerJob * work.Count));
        double temperature = Hottest * Math.Min(1, (_movesPerJob - FirstMovesPerJob) / MovesPerJobAtHottest) * warmth * warmth * warmth;
        return -temperature * work.SlopeAt(job, completion) * work.Jobs.Processing[job] * Math.Log(1 - _random.NextDouble());
    }

    /// <summary>Whether to make a move, which the caller then must.</summary>
    protected bool Accepts(double change, double allowance)
    {
        if (!(change <= allowance))
            return false;

        // A save costs O(n), so not every best state gets one.
        if (change > 0 && _cost < _savedCost && _workSinceSave > work.Count)
            SaveIfBest();
        _cost += change;
        return true;
    }

    private void SaveIfBest()
    {
        (_cost, _workSinceSave) = (CurrentCost(), 0);
        if (_cost >= _savedCost)
            return;
        FruitlessCycles = _cost < _savedCost * (1 - 1e-9) ? 0 : FruitlessCycles;
        (_savedCost, _hasNews) = (_cost, true);
        Save();
    }

    private void EndCycle(Budget budget)
    {
        double longest = Math.Min(MostMovesPerJob, 20.0 * work.Count * work.Count);
        FruitlessCycles += _movesPerJob >= longest ? 1 : 0;
        SaveIfBest();
        Restore(budget);
        SaveIfBest();
        (_moves, _movesPerJob) = (0, Math.Min(longest, _movesPerJob * CycleGrowth));
    }
}
