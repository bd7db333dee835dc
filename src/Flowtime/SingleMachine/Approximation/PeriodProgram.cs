using System.Diagnostics;

namespace Flowtime.SingleMachine.Approximation;

/// <summary>
/// The program for one busy period, cut into subtrees that any threads may run in any order. Whichever finishes the second child of an
/// interval goes on with that interval, and whichever finishes the root follows the choices down. The cut depends on the jobs alone.
/// </summary>
internal sealed class PeriodProgram
{
    /// <summary>A period with no more jobs than this is one subtree.</summary>
    public const int LargestUncut = 256;

    // No subtree is cut further once it has this share of the jobs.
    private const int Shares = 32;

    // The work of setting up and of sorting by deadline.
    private const int StepsPerPeriod = 50, StepsPerJob = 20;

    private readonly List<Part> _subtrees = [];
    private readonly Part _root;
    private long _keptBytes;

    public PeriodProgram(Charges charges, ProgramSettings settings, Allowance allowance)
    {
        (Tree, Settings, Allowance) = (new IntervalTree(charges), settings, allowance);
        _root = Cut(Tree.Root, 0, null);
    }

    public IntervalTree Tree { get; }

    public ProgramSettings Settings { get; }

    public Allowance Allowance { get; }

    public int SubtreeCount => _subtrees.Count;

    /// <summary>Runs every subtree on this thread. Returns the EDF order, or null if the run must stop.</summary>
    public int[]? RunAll()
    {
        int[]? order = null;
        for (int subtree = 0; subtree < SubtreeCount && Allowance.Stop is null; subtree++)
            order = Run(subtree);
        return order;
    }

    /// <summary>Runs one subtree. Returns the EDF order if that completed the period.</summary>
    public int[]? Run(int subtree)
    {
        for (Part part = _subtrees[subtree]; ; part = part.Parent)
        {
            (Point[], Point[])? children = part.Children is var (left, right) ? (left.TakeFrontier(), right.TakeFrontier()) : null;
            part.Frontier = Sweep.Run(this, part.Interval, part.Latest, part.Log, children);
            if (part.Frontier is null)
                return null;
            if (part.Parent is null)
                return Finish(part.Frontier[0].Cost);
            if (!part.Parent.CountChild())
                return null;
        }
    }

    /// <summary>Counts work, memory kept for the way down and a change in scratch memory, and says whether the run may go on.</summary>
    public bool Spend(long steps, long keptBytes, long scratchBytes)
    {
        if (Interlocked.Add(ref _keptBytes, keptBytes) > Settings.KeptBytes)
            Allowance.Overflow();
        return Allowance.Spend(steps, keptBytes + scratchBytes);
    }

    private Part Cut(Interval interval, long latest, Part? parent)
    {
        var part = new Part(interval, latest, parent);
        if (interval.EndJob - interval.FirstRecent > Math.Max(LargestUncut, Tree.Jobs.Count / Shares) && Tree.Splits(interval))
        {
            Tree.Split(interval, out Interval left, out Interval right);
            latest = Tree.LatestForChildren(interval, latest);
            part.Children = (Cut(left, latest, part), Cut(right, latest, part));
        }
        else
        {
            _subtrees.Add(part);
        }

        return part;
    }

    private int[]? Finish(double value)
    {
        Follow(_root, 0);
        Debug.Assert(Math.Abs(Tree.Charged - value) <= 1e-9 * value, "The choices add up to the root's cost.");
        return Allowance.Spend(StepsPerPeriod + ((long)StepsPerJob * Tree.Jobs.Count), -_keptBytes) ? Tree.Order() : null;
    }

    private void Follow(Part part, long start)
    {
        if (part.Children is var (left, right))
        {
            start = Tree.Follow(part.Interval, start, part.Log);
            Follow(left, start);
            Follow(right, start);
        }
        else
        {
            Tree.FollowAll(part.Interval, start, part.Log);
        }

        part.Log.Clear();
    }

    // An interval above the cut, or a whole subtree below it.
    private sealed class Part(Interval interval, long latest, Part? parent)
    {
        private int _finishedChildren;

        public Interval Interval => interval;

        public long Latest => latest;

        public Part? Parent => parent;

        public ChoiceLog Log { get; } = new();

        public (Part Left, Part Right)? Children { get; set; }

        public Point[]? Frontier { get; set; }

        /// <summary>Notes that a child is finished, and says whether both now are.</summary>
        public bool CountChild() => Interlocked.Increment(ref _finishedChildren) == 2;

        public Point[] TakeFrontier()
        {
            Point[] frontier = Frontier!;
            Frontier = null;
            return frontier;
        }
    }
}
