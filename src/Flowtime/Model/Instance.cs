using System.Globalization;

namespace Flowtime;

/// <summary>Jobs and the machines that run them. Immutable, and safe to share between threads.</summary>
/// <remarks>
/// Times are held as whole multiples of <see cref="Tick"/>, so decimals such as 0.1 add up exactly. Where they have more
/// digits than fit, they are rounded, <see cref="TimesWereRounded"/> is set, and <see cref="Jobs"/> shows the rounded times.
/// </remarks>
public sealed class Instance
{
    /// <summary>The processing time, in ticks, of a job on a machine where it can't run.</summary>
    internal const long CannotRun = long.MaxValue;

    private const double LongestHorizon = 1e300;

    private readonly long[]? _ticksByMachine;

    private Instance(JobColumns columns, IReadOnlyList<string> machines, bool unrelated)
    {
        int count = columns.Ids.Length, width = unrelated ? machines.Count : 1;
        JobColumns.RequireWithinLimits(count, width);
        (Scale, bool exact) = TimeScale.Fit(columns.Releases, columns.Processing, Horizon(columns, width), columns.TimeDivisor);
        TimesWereRounded = !exact;
        Machines = machines;
        Ids = columns.Ids;
        Weights = columns.Weights;
        ReleaseTicks = Array.ConvertAll(columns.Releases, Scale.ToTicks);
        ShortestTicks = Array.ConvertAll(columns.Processing, ProcessingToTicks);
        if (unrelated)
        {
            _ticksByMachine = ShortestTicks;
            ShortestTicks = new long[count];
            for (int job = 0; job < count; job++)
                ShortestTicks[job] = new ArraySegment<long>(_ticksByMachine, job * width, width).Min();
        }

        Jobs = new ComputedList<Job>(count, JobAt);
    }

    /// <summary>The jobs, in the order given. Schedules refer to a job by its index here.</summary>
    public IReadOnlyList<Job> Jobs { get; }

    /// <summary>The machines' names. Identical machines are named 1, 2, and so on. Schedules refer to a machine by its index here.</summary>
    public IReadOnlyList<string> Machines { get; }

    /// <summary>Whether each job has a time of its own for each machine.</summary>
    public bool HasUnrelatedMachines => _ticksByMachine is not null;

    /// <summary>The step of which every release and processing time is a whole multiple.</summary>
    public double Tick => Scale.ToTime(1);

    /// <summary>Whether some time had more digits than fit, and was rounded to a multiple of <see cref="Tick"/>.</summary>
    public bool TimesWereRounded { get; }

    internal TimeScale Scale { get; }

    internal string[] Ids { get; }

    internal double[] Weights { get; }

    /// <summary>The latest release plus every job's longest time is at most <see cref="TimeScale.MaxTicks"/>.</summary>
    internal long[] ReleaseTicks { get; }

    /// <summary>Each job's time on the machine that is fastest for it.</summary>
    internal long[] ShortestTicks { get; }

    /// <summary>Creates an instance with one machine.</summary>
    /// <exception cref="FlowtimeException">Two jobs share an id, or the input is past <see cref="Limits"/>.</exception>
    public static Instance SingleMachine(IEnumerable<Job> jobs) => IdenticalMachines(jobs, 1);

    /// <summary>Creates an instance whose machines are all alike.</summary>
    /// <exception cref="FlowtimeException">Two jobs share an id, or the input is past <see cref="Limits"/>.</exception>
    public static Instance IdenticalMachines(IEnumerable<Job> jobs, int machines) => FromColumns(JobColumns.From(jobs, 0), machines);

    /// <summary>Creates an instance in which a job's time depends on the machine; see <see cref="Job.Unrelated"/>.</summary>
    /// <exception cref="FlowtimeException">Two jobs or machines share a name, or the input is past <see cref="Limits"/>.</exception>
    public static Instance UnrelatedMachines(IEnumerable<Job> jobs, IEnumerable<string> machines)
    {
        string[] names = [.. machines];
        RequireMachineCount(names.Length, unrelated: true);
        return FromColumns(JobColumns.From(jobs, names.Length), names);
    }

    internal static Instance FromColumns(JobColumns columns, int identicalMachines)
    {
        RequireMachineCount(identicalMachines, unrelated: false);
        string[] names = new string[identicalMachines];
        for (int machine = 0; machine < names.Length; machine++)
            names[machine] = (machine + 1).ToString(CultureInfo.InvariantCulture);
        return new Instance(columns, names.AsReadOnly(), unrelated: false);
    }

    internal static Instance FromColumns(JobColumns columns, string[] unrelatedMachines)
    {
        RequireMachineCount(unrelatedMachines.Length, unrelated: true);
        HashSet<string> seen = new(StringComparer.Ordinal);
        if (Array.Find(unrelatedMachines, name => !seen.Add(name)) is { } repeated)
            throw new FlowtimeException($"Two machines have the name '{repeated}'.");
        return new Instance(columns, unrelatedMachines.AsReadOnly(), unrelated: true);
    }

    /// <summary>The job's time on the machine, or <see cref="CannotRun"/>.</summary>
    internal long ProcessingTicks(int job, int machine) =>
        _ticksByMachine is null ? ShortestTicks[job] : _ticksByMachine[(job * Machines.Count) + machine];

    internal static void RequireMachineCount(int count, bool unrelated)
    {
        (int limit, string kind) = unrelated ? (Limits.MaxUnrelatedMachines, "unrelated") : (Limits.MaxIdenticalMachines, "identical");
        if (count < 1 || count > limit)
            throw new FlowtimeException(FormattableString.Invariant($"The number of {kind} machines is {count:N0}; it must be from 1 to {limit:N0}."));
    }

    private static double Horizon(JobColumns columns, int width)
    {
        double latestRelease = 0, work = 0;
        for (int job = 0; job < columns.Ids.Length; job++)
        {
            latestRelease = Math.Max(latestRelease, columns.Releases[job]);
            double longest = 0;
            foreach (double time in columns.Processing.AsSpan(job * width, width))
                longest = time > longest && double.IsFinite(time) ? time : longest;
            work += longest;
        }

        return latestRelease + work <= LongestHorizon
            ? latestRelease + work
            : throw new FlowtimeException("The latest release plus all processing times is past the limit of 1e300. Use a larger unit of time.");
    }

    // A job with work to do keeps at least one tick of it.
    private long ProcessingToTicks(double time) =>
        double.IsPositiveInfinity(time) ? CannotRun : time > 0 ? Math.Max(1, Scale.ToTicks(time)) : 0;

    private Job JobAt(int job)
    {
        double release = Scale.ToTime(ReleaseTicks[job]);
        if (!HasUnrelatedMachines)
            return new Job(Ids[job], release, Scale.ToTime(ShortestTicks[job]), Weights[job]);

        IEnumerable<double> times = Enumerable.Range(0, Machines.Count)
            .Select(machine => ProcessingTicks(job, machine))
            .Select(ticks => ticks == CannotRun ? double.PositiveInfinity : Scale.ToTime(ticks));
        return Job.Unrelated(Ids[job], release, times, Weights[job]);
    }
}
