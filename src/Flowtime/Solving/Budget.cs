using System.Diagnostics;

namespace Flowtime.Solving;

/// <summary>
/// How much more one thread may do. A step is 10 to 20 ns of work.
/// </summary>
/// <remarks>
/// To give the same answer on any number of threads, hand each parallel task a <see cref="Slice(long)"/> whose size does not depend on
/// timing, share nothing between the tasks, and <see cref="Absorb"/> the slices once all are done.
/// </remarks>
internal sealed class Budget
{
    public const long StepsPerSecond = 100_000_000;

    private const long StepsBetweenClockChecks = 20_000;

    private readonly long _deadline;
    private readonly CancellationToken _cancellation;
    private readonly long _steps;
    private long _nextClockCheck;

    /// <summary>Creates a budget whose deadline is a <see cref="Stopwatch"/> timestamp.</summary>
    public Budget(long steps, long deadline, CancellationToken cancellation) => (_steps, _deadline, _cancellation) = (steps, deadline, cancellation);

    public long Spent { get; private set; }

    public long StepsLeft => Math.Max(0, _steps - Spent);

    /// <summary>Infinite without a time limit.</summary>
    public double SecondsLeft =>
        _deadline == long.MaxValue ? double.PositiveInfinity : Math.Max(0, (double)(_deadline - Stopwatch.GetTimestamp()) / Stopwatch.Frequency);

    public CancellationToken Cancellation => _cancellation;

    /// <summary>Why work must stop now, or null while it may go on. Reads the clock.</summary>
    public StopReason? Stop =>
        _cancellation.IsCancellationRequested ? StopReason.Interrupted
        : Stopwatch.GetTimestamp() >= _deadline ? StopReason.TimeLimit
        : Spent >= _steps ? StopReason.WorkLimit
        : null;

    public bool IsExhausted => Stop is not null;

    public static Budget Unlimited() => new(long.MaxValue, long.MaxValue, CancellationToken.None);

    /// <summary>Counts work, and says whether more may follow. Cheap enough for inner loops; once false, it stays false.</summary>
    public bool Spend(long steps)
    {
        Spent += steps;
        if (Spent < _nextClockCheck)
            return true;
        if (IsExhausted)
            return false;
        _nextClockCheck = Math.Min(_steps, Spent + StepsBetweenClockChecks);
        return true;
    }

    /// <summary>A budget of at most this many steps, with the same deadline.</summary>
    public Budget Slice(long steps) => new(Math.Min(steps, StepsLeft), _deadline, _cancellation);

    /// <summary>A budget of at most this many steps and seconds.</summary>
    public Budget Slice(long steps, double seconds) =>
        new(Math.Min(steps, StepsLeft), seconds < SecondsLeft ? Stopwatch.GetTimestamp() + (long)(seconds * Stopwatch.Frequency) : _deadline, _cancellation);

    public void Absorb(Budget slice) => Spend(slice.Spent);

    /// <summary>Lets <paramref name="work"/> spend up to this many steps.</summary>
    public void Within(long steps, Action<Budget> work)
    {
        Budget slice = Slice(steps);
        work(slice);
        Absorb(slice);
    }
}
