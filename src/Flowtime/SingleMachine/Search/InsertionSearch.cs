using System.Diagnostics;
using Flowtime.Solving;

namespace Flowtime.SingleMachine.Search;

/// <summary>
/// Local search that moves one job up or down a priority order. Swapping two neighbours only shares out their own machine time
/// anew, so a job is tried at each place in reach for the price of one merge of two short lists.
/// </summary>
internal sealed class InsertionSearch
{
    // A gain below this share of the moved job's cost may be rounding.
    private const double SmallestGain = 1e-11;

    private readonly JobSet _jobs;
    private readonly int[] _order;
    private readonly Slots[] _slots;
    private readonly bool[] _settled;
    private Slots _spare = new(), _otherSpare = new();
    private readonly Slots _passed = new();
    private long _steps;

    /// <summary>Works on <paramref name="order"/> in place.</summary>
    public InsertionSearch(JobSet jobs, int[] order)
    {
        (_jobs, _order) = (jobs, order);
        _settled = new bool[jobs.Count];
        _slots = new Slots[jobs.Count];
        foreach (Run run in PriorityScheduler.Schedule(jobs, order))
            (_slots[run.Job] ??= new Slots()).Add((long)run.Start, (long)run.End);
    }

    /// <summary>Moves jobs by up to <paramref name="reach"/> places until no move helps. Returns false if the budget ran out first.</summary>
    public bool Descend(int reach, Budget budget)
    {
        Array.Clear(_settled);
        for (bool moved = true; moved;)
        {
            SortByCompletion();
            _steps += 2L * _order.Length;
            moved = false;
            for (int position = 0; position < _order.Length; position++)
            {
                if (_settled[_order[position]])
                    continue;
                moved |= TryToMove(position, reach);
                if (!budget.Spend(_steps))
                    return false;
                _steps = 0;
            }
        }

        return true;
    }

    // A priority schedule is unchanged by this, and jobs that interact come close together.
    private void SortByCompletion() => Array.Sort(Array.ConvertAll(_order, job => _slots[job].End), _order);

    private bool TryToMove(int position, int reach)
    {
        int job = _order[position];
        (double change, int target) = BestMove(position, -1, Math.Max(0, position - reach));
        if (BestMove(position, 1, Math.Min(_order.Length - 1, position + reach)) is var down && down.Change < change)
            (change, target) = down;

        _settled[job] = change >= -SmallestGain * _jobs.CostAt(job, _slots[job].End);
        if (_settled[job])
            return false;

        double realChange = 0;
        for (int step = Math.Sign(target - position); position != target; position += step)
            realChange += Swap(Math.Min(position, position + step));
        AssertMatchesFullSchedule(change, realChange);
        return true;
    }

    private (double Change, int Target) BestMove(int position, int direction, int furthest)
    {
        int job = _order[position];
        Slots own = _slots[job];
        double costNow = _jobs.CostAt(job, own.End), mostToGain = costNow - _jobs.CostAlone(job), othersChange = 0;
        (double Change, int Target) best = (0, position);
        for (int at = position; at != furthest && (direction > 0 || othersChange < mostToGain);)
        {
            at += direction;
            int other = _order[at];
            Slots theirs = _slots[other];
            _steps++;
            if (direction < 0 ? !Interact(theirs, own, job) : !Interact(own, theirs, other))
                continue;

            (_spare, _otherSpare) = (_otherSpare, _spare);
            _steps += 1 + ((own.Count + theirs.Count) / 2);
            if (direction < 0)
                Slots.Share(own, theirs, _jobs.Release[job], _jobs.Processing[job], _spare, _passed);
            else
                Slots.Share(own, theirs, _jobs.Release[other], _jobs.Processing[other], _passed, _spare);
            own = _spare;
            othersChange += _jobs.CostAt(other, _passed.End) - _jobs.CostAt(other, theirs.End);
            double change = othersChange + (_jobs.CostAt(job, own.End) - costNow);
            if (change < best.Change)
                best = (change, at);
        }

        return best;
    }

    private bool Interact(Slots higher, Slots lower, int lowerJob) => higher.End > _jobs.Release[lowerJob] && higher.Start < lower.End;

    private double Swap(int position)
    {
        (int higher, int lower) = (_order[position], _order[position + 1]);
        (_order[position], _order[position + 1]) = (lower, higher);
        (Slots wasHigher, Slots wasLower) = (_slots[higher], _slots[lower]);
        if (!Interact(wasHigher, wasLower, lower))
            return 0;

        _steps += 2 + ((wasHigher.Count + wasLower.Count) / 2);
        Slots.Share(wasHigher, wasLower, _jobs.Release[lower], _jobs.Processing[lower], _spare, _otherSpare);
        (_slots[lower], _slots[higher], _spare, _otherSpare) = (_spare, _otherSpare, wasLower, wasHigher);
        (_settled[lower], _settled[higher]) = (false, false);
        return _jobs.CostAt(lower, _slots[lower].End) - _jobs.CostAt(lower, wasLower.End)
            + (_jobs.CostAt(higher, _slots[higher].End) - _jobs.CostAt(higher, wasHigher.End));
    }

    [Conditional("DEBUG")]
    private void AssertMatchesFullSchedule(double predicted, double real)
    {
        if (_jobs.Count > 64)
            return;
        long[] completion = PriorityScheduler.Complete(_jobs, _order);
        Debug.Assert(_order.All(job => completion[job] == _slots[job].End), "The slots differ from the order's schedule.");
        Debug.Assert(Math.Abs(predicted - real) <= 1e-6 * (Math.Abs(predicted) + PriorityScheduler.Cost(_jobs, _order)), "The move's gain was mispredicted.");
    }
}
