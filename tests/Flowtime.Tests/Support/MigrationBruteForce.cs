using Google.OrTools.LinearSolver;
using Lp = Google.OrTools.LinearSolver.Solver;

namespace Flowtime.Tests.Support;

/// <summary>Brackets the least Σ w·F^q with migration.</summary>
/// <remarks>
/// For one order of completions and releases, the feasible flow times form a polytope. A linear program minimises an estimate from
/// below over it: tangents of a convex cost, or the chord of a concave one across a box of flow times. Its optimum is a bound, and its
/// solution a schedule. Adding tangents, or splitting the box, brings the two together.
/// </remarks>
internal sealed class MigrationBruteForce(Instance instance, double norm)
{
    private readonly Job[] _jobs = [.. instance.Jobs.Where(job => job.Processing > 0 && job.Weight > 0).OrderBy(job => job.Release)];
    private readonly double _tolerance = norm == 1 ? 1e-7 : norm * (norm > 1 ? 1e-4 : 1e-3);
    private double _upper;
    private double _lower;

    /// <summary>Starts from the cost of some schedule.</summary>
    public (double Lower, double Upper) Search(double known)
    {
        _lower = _upper = known;
        if (_jobs.Length > 0)
            Extend([], 0, 0, 0);
        return (Math.Min(_lower, _upper), _upper);
    }

    private double Cost(int job, double flow) => _jobs[job].Weight * Math.Pow(flow, norm);

    // An event is a job's release, or the complement of a job for its completion. Each job costs at least what the order so far implies.
    private void Extend(List<int> events, int released, double earliest, double cost)
    {
        int[] open = [.. Enumerable.Range(0, _jobs.Length).Where(job => !events.Contains(~job))];
        double LeastFlow(int job) => Math.Max(earliest - _jobs[job].Release, _jobs[job].Processing);
        if (cost + open.Sum(job => Cost(job, LeastFlow(job))) >= _upper)
            return;
        if (open.Length == 0)
            Refine(events, [.. _jobs.Select(job => (job.Processing, Math.Pow(_upper / job.Weight, 1 / norm))).Select(WithinHorizon)], []);

        foreach (int job in open.Where(job => job < released))
        {
            double completion = _jobs[job].Release + LeastFlow(job);
            if (released == _jobs.Length || completion <= _jobs[released].Release)
                Extend([.. events, ~job], released, completion, cost + Cost(job, LeastFlow(job)));
        }

        if (released < _jobs.Length)
            Extend([.. events, released], released + 1, _jobs[released].Release, cost);
    }

    private (double Least, double Most) WithinHorizon((double Least, double Most) flows) =>
        (flows.Least, Math.Min(flows.Most * 1.001, _jobs[^1].Release - _jobs[0].Release + _jobs.Sum(job => job.Processing) + 1));

    private void Refine(List<int> events, (double Least, double Most)[] box, List<double[]> tangents)
    {
        if (Solve(events, box, tangents) is not var (bound, flows))
            return;

        _upper = Math.Min(_upper, flows.Select((flow, job) => Cost(job, flow)).Sum());
        if (bound >= _upper * (1 - _tolerance) || tangents.Count > 60)
        {
            _lower = Math.Min(_lower, bound);
        }
        else if (norm >= 1)
        {
            Refine(events, box, [.. tangents, flows]);
        }
        else
        {
            int worst = Enumerable.Range(0, flows.Length).MaxBy(job => Cost(job, flows[job]) - Cost(job, box[job].Least) - (Chord(job, box[job]) * (flows[job] - box[job].Least)));
            Refine(events, [.. box.Select((range, job) => job == worst ? (range.Least, flows[job]) : range)], tangents);
            Refine(events, [.. box.Select((range, job) => job == worst ? (flows[job], range.Most) : range)], tangents);
        }
    }

    private double Chord(int job, (double Least, double Most) range) => (Cost(job, range.Most) - Cost(job, range.Least)) / (range.Most - range.Least);

    private (double Bound, double[] Flows)? Solve(List<int> events, (double Least, double Most)[] box, List<double[]> tangents)
    {
        using Lp lp = Lp.CreateSolver("GLOP");
        Variable[] flows = [.. box.Select(range => lp.MakeNumVar(range.Least, range.Most, ""))];
        RequireFeasible(lp, events, flows);
        for (int job = 0; job < _jobs.Length; job++)
        {
            Variable cost = lp.MakeNumVar(0, double.PositiveInfinity, "");
            lp.Objective().SetCoefficient(cost, 1);
            foreach (double at in tangents.Select(point => point[job]).Append(box[job].Least))
            {
                double slope = norm >= 1 ? norm * Cost(job, at) / at : Chord(job, box[job]);
                Constraint above = lp.MakeConstraint((Cost(job, at) - (slope * at)) / _upper, double.PositiveInfinity);
                above.SetCoefficient(cost, 1);
                above.SetCoefficient(flows[job], -slope / _upper);
            }
        }

        return lp.Solve() switch
        {
            Lp.ResultStatus.OPTIMAL => (lp.Objective().Value() * _upper, Array.ConvertAll(flows, flow => flow.SolutionValue())),
            Lp.ResultStatus.INFEASIBLE => null,
            var status => throw new InvalidOperationException($"The reference program ended as {status}."),
        };
    }

    // Between two events, no job and no machine has more work than time; Lawler and Labetoulle showed that this is enough.
    private void RequireFeasible(Lp lp, List<int> events, Variable[] flows)
    {
        Constraint[] work = [.. _jobs.Select(_ => lp.MakeConstraint(1, double.PositiveInfinity))];
        double Release(int moment) => _jobs[moment < 0 ? ~moment : moment].Release;
        for (int next = 1; next < events.Count; next++)
        {
            (int start, int end) = (events[next - 1], events[next]);
            Constraint WithinInterval()
            {
                Constraint row = lp.MakeConstraint(double.NegativeInfinity, Release(end) - Release(start));
                if (end < 0)
                    row.SetCoefficient(flows[~end], -1);
                if (start < 0)
                    row.SetCoefficient(flows[~start], 1);
                return row;
            }

            Constraint[] machines = [.. instance.Machines.Select(_ => WithinInterval())];
            foreach (int job in events.Take(next).Where(job => job >= 0 && events.IndexOf(~job) >= next))
            {
                Constraint own = WithinInterval();
                foreach (int machine in Enumerable.Range(0, machines.Length).Where(machine => double.IsFinite(MultiMachineBruteForce.TimeOn(_jobs[job], machine))))
                {
                    Variable time = lp.MakeNumVar(0, double.PositiveInfinity, "");
                    own.SetCoefficient(time, 1);
                    machines[machine].SetCoefficient(time, 1);
                    work[job].SetCoefficient(time, 1 / MultiMachineBruteForce.TimeOn(_jobs[job], machine));
                }
            }
        }
    }
}
