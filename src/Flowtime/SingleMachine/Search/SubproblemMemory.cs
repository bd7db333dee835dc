using System.Runtime.InteropServices;
using Flowtime.Solving;

namespace Flowtime.SingleMachine.Search;

/// <summary>What is known about the optimum of one set of jobs.</summary>
internal struct Subproblem
{
    /// <summary>The value of <see cref="LastJob"/> for a subproblem that a rule solves outright.</summary>
    public const int SolvedByRule = -1;

    public double Lower;

    /// <summary>The cost of the best schedule found, or infinity.</summary>
    public double Upper;

    /// <summary>The job that ends that schedule.</summary>
    public int LastJob;

    public bool HasThoroughBound;
}

/// <summary>
/// The subproblems met so far, each under the XOR of its jobs' random 128-bit codes. Among 10⁸ sets, the chance that two share a key is
/// below 10⁻²². Subproblems are numbered, and their numbers never change.
/// </summary>
internal sealed class SubproblemMemory
{
    private readonly Key[] _codes;
    private readonly Dictionary<Key, int> _numbers = [];
    private readonly List<Subproblem> _subproblems = [];

    public SubproblemMemory(int jobs)
    {
        var random = new SeededRandom(jobs);
        _codes = new Key[jobs];
        foreach (ref Key code in _codes.AsSpan())
            code = new Key(random.NextBits(), random.NextBits());
    }

    public int Count => _subproblems.Count;

    /// <summary>The reference holds until the next <see cref="Find"/>.</summary>
    public ref Subproblem this[int number] => ref CollectionsMarshal.AsSpan(_subproblems)[number];

    public int Find(ReadOnlySpan<int> jobs, out bool isNew)
    {
        ulong low = 0, high = 0;
        foreach (int job in jobs)
            (low, high) = (low ^ _codes[job].Low, high ^ _codes[job].High);
        ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(_numbers, new Key(low, high), out bool exists);
        isNew = !exists;
        if (isNew)
        {
            number = Count;
            _subproblems.Add(new Subproblem { Upper = double.PositiveInfinity });
        }

        return number;
    }

    private readonly record struct Key(ulong Low, ulong High)
    {
        public override int GetHashCode() => unchecked((int)Low);
    }
}
