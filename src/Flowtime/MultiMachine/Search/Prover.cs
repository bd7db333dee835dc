using Flowtime.MultiMachine.Bounds;
using Flowtime.Solving;

namespace Flowtime.MultiMachine.Search;

/// <summary>One thread's work on a part's bound: exact search where the part is small or special, and prices, which also suggest plans.</summary>
internal sealed class Prover(Part part, long seed)
{
    // An exact search over no more sets than this gets all the work until it is done.
    private const double FewSets = 1 << 15;
    private const double ShareForSuggestions = 0.2;

    private ExactSearch? _pinned = PositionAssignment.Fits(part.Work) ? new PositionAssignment(part.Work)
        : double.IsFinite(PartitionSearch.Size(part.Work)) ? new PartitionSearch(part.Work) : null;

    private SeededRandom _random = new(seed);
    private PriceBound? _prices;
    private long _priceSteps;
    private long _exactSteps;
    private long _suggestionSteps;
    private int _suggestions;

    public bool IsFinished => _pinned is null && _prices?.IsFinished == true;

    public void Run(Findings findings, Budget budget)
    {
        while (!IsFinished && !budget.IsExhausted && !part.IsProvedBy(findings))
        {
            long before = budget.Spent;
            if (_pinned is not null && IsTurnOfExactSearch())
            {
                SearchPinned(_pinned, findings, budget);
                _exactSteps += budget.Spent - before;
            }
            else
            {
                Ascend(findings, budget);
            }
        }
    }

    // Prices often prove as much for less, so they go first unless the search is sure to be quick.
    private bool IsTurnOfExactSearch()
    {
        double size = _pinned is PositionAssignment ? Math.Pow(part.Work.Count, 2) / 32 : PartitionSearch.Size(part.Work);
        return _prices?.IsFinished == true || (size <= FewSets && _exactSteps < 1000 * FewSets) || part.Work.ClassCount == 1 && _pinned is PositionAssignment
            || (_priceSteps > size && _exactSteps < 4 * _priceSteps);
    }

    private void SearchPinned(ExactSearch search, Findings findings, Budget budget)
    {
        search.Advance(Plan.Better(part.Pinned, findings.Pinned)!.Cost, budget);
        findings.Add(search.Found);
        findings.AddBound(part.Migration ? 0 : search.Bound);
        findings.IsPinnedSolved = search.IsFinished;
        _pinned = search.IsFinished ? null : search;
    }

    private void Ascend(Findings findings, Budget budget)
    {
        long before = budget.Spent;
        _prices ??= new PriceBound(part.Work, part.Best, part.Migration);
        int rounds = _prices.Rounds;
        _prices.Advance(Plan.Better(part.Best, findings.Best)!, budget);
        findings.AddBound(part.RoundUp(_prices.Value));
        _priceSteps += budget.Spent - before;
        if (_prices.Rounds > Math.Max(2, rounds) && _suggestionSteps < ShareForSuggestions * _priceSteps)
        {
            before = budget.Spent;
            part.Follow(_prices.Suggest(ref _random, draw: _suggestions++ % 2 == 1), findings, budget);
            _suggestionSteps += budget.Spent - before;
        }
    }
}
