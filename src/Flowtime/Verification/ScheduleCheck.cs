using System.Collections.Immutable;

namespace Flowtime.Verification;

/// <summary>One run of the verifier: a sweep over the segments by start, which tracks each machine's and each job's last segment.</summary>
internal sealed class ScheduleCheck(Instance instance, ProblemOptions options)
{
    private const int ViolationsKept = 100;
    private const double WorkTolerance = 1e-9;
    private const double RoundingTolerance = 1e-15;

    private readonly ImmutableArray<Violation>.Builder _violations = ImmutableArray.CreateBuilder<Violation>();
    private readonly JobState[] _jobs = new JobState[instance.Jobs.Count];
    private readonly (Moment End, int Job)[] _machines = new (Moment, int)[instance.Machines.Count];
    private int _violationCount;

    public Verdict Run(ReadOnlySpan<Segment> segments)
    {
        foreach (Segment segment in ByStart(segments))
        {
            if (IsWellFormed(segment))
                Apply(segment);
        }

        double[] flows = new double[_jobs.Length];
        for (int job = 0; job < _jobs.Length; job++)
        {
            CheckWork(job);
            flows[job] = instance.ShortestTicks[job] == 0 ? 0 : Math.Max(0, _jobs[job].End.Ticks - instance.ReleaseTicks[job]);
        }

        return new Verdict(_violationCount == 0 ? new Evaluation(instance, options, flows) : null, _violations.ToImmutable(), _violationCount);
    }

    private static ReadOnlySpan<Segment> ByStart(ReadOnlySpan<Segment> segments)
    {
        int sorted = 1;
        while (sorted < segments.Length && segments[sorted - 1].Start <= segments[sorted].Start)
            sorted++;
        if (sorted >= segments.Length)
            return segments;

        Segment[] copy = segments.ToArray();
        Array.Sort(Array.ConvertAll(copy, segment => segment.Start), copy);
        return copy;
    }

    private bool IsWellFormed(Segment segment)
    {
        if (segment.Job < 0 || segment.Job >= _jobs.Length)
        {
            Report(ViolationKind.UnknownJob, $"A segment has job index {segment.Job}, but there are {_jobs.Length} jobs.");
        }
        else if (segment.Machine < 0 || segment.Machine >= _machines.Length)
        {
            Report(ViolationKind.UnknownMachine,
                $"Job '{instance.Ids[segment.Job]}' runs on machine index {segment.Machine}, but there are {_machines.Length} machines.");
        }
        else if (!double.IsFinite(instance.Scale.ToFractionalTicks(segment.Start))
            || !double.IsFinite(instance.Scale.ToFractionalTicks(segment.End)) || segment.End < segment.Start)
        {
            Report(ViolationKind.InvalidTimes,
                $"Job '{instance.Ids[segment.Job]}' has a segment from {segment.Start} to {segment.End}, which is not a stretch of time.");
        }
        else
        {
            return true;
        }

        return false;
    }

    private void Apply(Segment segment)
    {
        (int job, int machine) = (segment.Job, segment.Machine);
        Moment start = At(segment.Start), end = At(segment.End);
        long processing = instance.ProcessingTicks(job, machine);
        if (start.IsBefore(new Moment(instance.ReleaseTicks[job], 0)))
        {
            Report(ViolationKind.BeforeRelease,
                $"Job '{instance.Ids[job]}' starts at {segment.Start}, before its release at {Time(instance.ReleaseTicks[job])}.");
        }

        if (processing == Instance.CannotRun)
        {
            Report(ViolationKind.IneligibleMachine, $"Job '{instance.Ids[job]}' can't run on machine '{instance.Machines[machine]}'.");
            return;
        }

        if (segment.End == segment.Start)
            return;

        ref (Moment End, int Job) last = ref _machines[machine];
        if (last.End.Ticks > 0 && start.IsBefore(last.End))
        {
            Report(ViolationKind.MachineOverlap,
                $"Machine '{instance.Machines[machine]}' runs both '{instance.Ids[last.Job]}' and '{instance.Ids[job]}' at {segment.Start}.");
        }

        if (end.Ticks > last.End.Ticks)
            last = (end, job);

        ref JobState state = ref _jobs[job];
        if (state.HasRun && state.Machine != machine)
        {
            if (start.IsBefore(state.End))
            {
                Report(ViolationKind.JobOverlap,
                    $"Job '{instance.Ids[job]}' runs on both '{instance.Machines[state.Machine]}' and '{instance.Machines[machine]}' at {segment.Start}.");
            }

            if (!options.Migration)
                Report(ViolationKind.Migration, $"Job '{instance.Ids[job]}' moves to '{instance.Machines[machine]}' at {segment.Start}, but migration is not allowed.");
            state.ChangedSpeed |= processing != instance.ProcessingTicks(job, state.Machine);
        }

        if (!state.HasRun || end.Ticks > state.End.Ticks)
            (state.End, state.Machine) = (end, machine);
        state.HasRun = true;
        state.Ticks += end.Ticks - start.Ticks;
        state.Share += processing == 0 ? 0 : (end.Ticks - start.Ticks) / processing;
        state.Slack += start.Slack + end.Slack;
    }

    private void CheckWork(int job)
    {
        ref JobState state = ref _jobs[job];
        long needed = state.HasRun && instance.ShortestTicks[job] > 0 ? instance.ProcessingTicks(job, state.Machine) : instance.ShortestTicks[job];
        if (state.ChangedSpeed && needed > 0)
        {
            // A change of speed happens between ticks, even where a double is too coarse to show it.
            double slack = state.Slack + (2 * RoundingTolerance * state.End.Ticks);
            if (Math.Abs(state.Share - 1) > WorkTolerance + (slack / instance.ShortestTicks[job]))
            {
                Report(state.Share < 1 ? ViolationKind.MissingWork : ViolationKind.ExcessWork,
                    $"Job '{instance.Ids[job]}' gets {state.Share * 100:0.#########}% of its work, at each machine's speed.");
            }
        }
        else if (Math.Abs(state.Ticks - needed) > (state.Slack == 0 ? 0 : state.Slack + (WorkTolerance * needed)))
        {
            Report(state.Ticks < needed ? ViolationKind.MissingWork : ViolationKind.ExcessWork,
                $"Job '{instance.Ids[job]}' runs for {Time(state.Ticks)}, but needs {Time(needed)}.");
        }
    }

    private Moment At(double time)
    {
        double ticks = instance.Scale.ToFractionalTicks(time);

        // A schedule made for the times as they were before rounding is off by up to a tick.
        double slack = instance.TimesWereRounded ? 1 : 0;
        return instance.Scale.IsWholeTicks(time) ? new Moment(Math.Round(ticks), slack) : new Moment(ticks, slack + (RoundingTolerance * Math.Abs(ticks)));
    }

    private double Time(double ticks) => instance.Scale.ToTime(ticks);

    private void Report(ViolationKind kind, FormattableString message)
    {
        if (++_violationCount <= ViolationsKept)
            _violations.Add(new Violation(kind, FormattableString.Invariant(message)));
    }

    /// <summary>A time in ticks, and by how much it may be off.</summary>
    private readonly record struct Moment(double Ticks, double Slack)
    {
        public bool IsBefore(Moment other) => other.Ticks - Ticks > Slack + other.Slack;
    }

    private struct JobState
    {
        public Moment End;
        public double Ticks;
        public double Share;
        public double Slack;
        public int Machine;
        public bool HasRun;
        public bool ChangedSpeed;
    }
}
