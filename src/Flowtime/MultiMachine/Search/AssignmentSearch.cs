using System.Diagnostics;
using System.Runtime.InteropServices;
using Flowtime.SingleMachine;
using Flowtime.Solving;

namespace Flowtime.MultiMachine.Search;

/// <summary>
/// Local search without migration. It moves a job to another machine, exchanges short series of jobs between two machines, or
/// re-ranks a job on its own; after each cycle the one-machine solver goes over the machines.
/// </summary>
internal sealed class AssignmentSearch : Annealer
{
    private const int LongestSeries = 6;
    private const int PolishStepsPerMove = 5;
    private const int MachineDraws = 32;
    private const int StepsPerJobToLoad = 40;

    private readonly Placement[] _placements;
    private readonly int[] _machineOf;
    private readonly List<int>[] _jobsOn;
    private readonly MachineTrial _here;
    private readonly MachineTrial _there;
    private readonly int[] _savedMachine;
    private readonly double[] _savedCompletion;
    private int _nextToPolish;

    /// <summary>The plan must have no migrations.</summary>
    public AssignmentSearch(Subproblem work, Plan start, long seed)
        : base(work, seed)
    {
        _placements = new Placement[work.Count];
        _machineOf = new int[work.Count];
        _jobsOn = [.. work.ClassOf.Select(_ => new List<int>())];
        (_here, _there) = (new MachineTrial(work, _placements), new MachineTrial(work, _placements));
        (_savedMachine, _savedCompletion) = (new int[work.Count], new double[work.Count]);
        Adopt(start);
    }

    /// <summary>Goes on from this plan, which must have no migrations.</summary>
    public void Adopt(Plan plan)
    {
        Load(plan.Machine, plan.Completion);
        Restarted();
    }

    protected override long TryMove(int job)
    {
        int machine = _machineOf[job], at = _jobsOn[machine].BinarySearch(job), choice = Random.Next(100);
        if (choice < 10)
            return Rerank(job, machine, at);

        int other = DrawMachine(job);
        if (other == machine)
            return 5;
        if (choice < 45 || _jobsOn[other].Count == 0)
            return Exchange(job, (machine, at, at + 1), (other, 0, 0));
        if (choice < 80)
        {
            int partner = DrawNeighbour(job, other);
            return Exchange(job, (machine, at, at + 1), (other, partner, partner + 1));
        }

        int from = Math.Clamp(~_jobsOn[other].BinarySearch(job) - Random.Next(2), 0, _jobsOn[other].Count);
        int to = Math.Min(_jobsOn[other].Count, from + Random.Next(LongestSeries + 1));
        return Exchange(job, (machine, at, Math.Min(_jobsOn[machine].Count, at + 1 + Random.Next(LongestSeries))), (other, from, to));
    }

    protected override double CurrentCost()
    {
        CompensatedSum cost = default;
        foreach (Placement placement in _placements)
            cost.Add(placement.Cost);
        return cost.Value;
    }

    protected override void Save()
    {
        _machineOf.CopyTo(_savedMachine, 0);
        for (int job = 0; job < Work.Count; job++)
            _savedCompletion[job] = _placements[job].Completion;
    }

    protected override void Restore(Budget budget)
    {
        Load(_savedMachine, _savedCompletion);
        budget.Spend((long)StepsPerJobToLoad * Work.Count);
        for (long count = 0; count < _jobsOn.Length && !budget.IsExhausted; count++)
            Polish(_nextToPolish++ % _jobsOn.Length, budget);
    }

    protected override Plan SavedPlan(Budget budget)
    {
        budget.Spend((long)StepsPerJobToLoad * Work.Count);
        var plan = Plan.Pinned(Work, _savedMachine, _savedCompletion);
        Debug.Assert(plan.Completion.AsSpan().SequenceEqual(_savedCompletion), "The trials must agree with a replay of the whole schedule.");
        return plan;
    }

    private void Load(int[] machineOf, double[] keys)
    {
        machineOf.CopyTo(_machineOf, 0);
        Array.ForEach(_jobsOn, jobs => jobs.Clear());
        for (int job = 0; job < Work.Count; job++)
            _jobsOn[machineOf[job]].Add(job);
        for (int machine = 0; machine < _jobsOn.Length; machine++)
        {
            if (_jobsOn[machine].Count > 0)
                Place(machine, JobsOf(machine), Sorting.Order(_jobsOn[machine].ConvertAll(job => keys[job]).ToArray()));
        }
    }

    private void Polish(int machine, Budget budget)
    {
        if (_jobsOn[machine].Count < 3 || (Work.IsReleasedTogether && Work.Cost.IsLinear))
            return;
        JobSet jobs = JobsOf(machine);
        int[] order = Sorting.Order(_jobsOn[machine].ConvertAll(job => _placements[job].Completion).ToArray());
        Budget slice = budget.Slice((long)(MovesPerJob * jobs.Count * PolishStepsPerMove));
        Place(machine, jobs, OneMachineSolver.Improve(jobs, order, slice, Random.Next(int.MaxValue)));
        budget.Spend(slice.Spent + ((long)StepsPerJobToLoad * jobs.Count));
    }

    private JobSet JobsOf(int machine) => Work.On(Work.ClassOf[machine], CollectionsMarshal.AsSpan(_jobsOn[machine]));

    private void Place(int machine, JobSet jobs, int[] order)
    {
        List<Run> runs = [];
        long[] completion = PriorityScheduler.Complete(jobs, order, runs);
        int[] pieces = new int[jobs.Count];
        runs.ForEach(run => pieces[run.Job]++);
        long busyUntil = 0;
        for (int at = 0; at < jobs.Count; at++)
        {
            int job = _jobsOn[machine][at];
            _placements[job] = Placement.Of(Work, job, completion[at], pieces[at] - 1, jobs.Release[at] >= busyUntil);
            busyUntil = Math.Max(busyUntil, completion[at]);
        }
    }

    // A machine that can run the job, the faster the likelier; or its own.
    private int DrawMachine(int job)
    {
        double current = Work.TimeOn(job, _machineOf[job]), pace = Math.Max(current, _placements[job].Completion - Work.Jobs.Release[job]);
        double longest = Random.Next(2) == 0 ? current / Math.Sqrt(1 - Random.NextDouble()) : pace / Math.Cbrt(1 - Random.NextDouble());
        for (int draw = 0; draw < MachineDraws; draw++)
        {
            int machine = Random.Next(_jobsOn.Length);
            long time = Work.TimeOn(job, machine);
            if (machine != _machineOf[job] && time <= longest && time != Instance.CannotRun)
                return machine;
        }

        return _machineOf[job];
    }

    // The position on the machine of a job released near this one; of two such, the one that completes nearer.
    private int DrawNeighbour(int job, int machine)
    {
        List<int> jobs = _jobsOn[machine];
        int found = jobs.BinarySearch(job), centre = found < 0 ? ~found : found, reach = Work.IsReleasedTogether ? jobs.Count : 1 << Random.Next(4);
        int low = Math.Max(0, centre - reach), count = Math.Min(jobs.Count, centre + reach + (found < 0 ? 0 : 1)) - low;
        int first = low + Random.Next(count), second = low + Random.Next(count);
        double Distance(int at) => jobs[at] == job ? double.MaxValue : Math.Abs(_placements[jobs[at]].Completion - _placements[job].Completion);
        return Distance(first) <= Distance(second) ? first : second;
    }

    private long Rerank(int job, int machine, int at)
    {
        double key = _placements[_jobsOn[machine][DrawNeighbour(job, machine)]].Completion;
        key += key < _placements[job].Completion ? -0.5 : 0.5;
        double change = _here.Run(Work.ClassOf[machine], CollectionsMarshal.AsSpan(_jobsOn[machine]), (at, at + 1), [job], key, allFree: false);
        if (Accepts(change, Allowance(job, _placements[job].Completion)))
            _here.Commit();
        return 10 + (_here.Effort / 5);
    }

    private long Exchange(int job, (int Machine, int From, int To) here, (int Machine, int From, int To) there)
    {
        Span<int> hereJobs = CollectionsMarshal.AsSpan(_jobsOn[here.Machine]), thereJobs = CollectionsMarshal.AsSpan(_jobsOn[there.Machine]);
        Span<int> leaving = hereJobs[here.From..here.To], coming = thereJobs[there.From..there.To];
        double leastChange = LeastChange(leaving, there.Machine);
        if (double.IsInfinity(leastChange) || double.IsInfinity(LeastChange(coming, here.Machine)))
            return 10;

        bool allFree = Random.Next(3) == 0;
        double allowance = Allowance(job, _placements[job].Completion);
        double change = _here.Run(Work.ClassOf[here.Machine], hereJobs, (here.From, here.To), coming, double.NaN, allFree);
        if (coming.IsEmpty && change + leastChange > allowance)
            return 10 + (_here.Effort / 5);

        change += _there.Run(Work.ClassOf[there.Machine], thereJobs, (there.From, there.To), leaving, double.NaN, allFree);
        if (Accepts(change, allowance))
        {
            _here.Commit();
            _there.Commit();
            Span<int> left = stackalloc int[leaving.Length];
            leaving.CopyTo(left);
            Replace(here, coming);
            Replace(there, left);
        }

        return 10 + ((_here.Effort + _there.Effort) / 5);
    }

    // How the jobs' costs would change if each had the machine to itself.
    private double LeastChange(ReadOnlySpan<int> jobs, int machine)
    {
        double change = 0;
        foreach (int job in jobs)
        {
            long time = Work.TimeOn(job, machine);
            change += time == Instance.CannotRun ? double.PositiveInfinity : Work.Cost.Of(Work.Jobs.Coefficient[job], time) - _placements[job].Cost;
        }

        return change;
    }

    private void Replace((int Machine, int From, int To) series, ReadOnlySpan<int> added)
    {
        List<int> jobs = _jobsOn[series.Machine];
        jobs.RemoveRange(series.From, series.To - series.From);
        foreach (int job in added)
        {
            jobs.Insert(~jobs.BinarySearch(job), job);
            _machineOf[job] = series.Machine;
        }
    }
}
