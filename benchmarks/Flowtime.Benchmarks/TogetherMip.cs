using System.Diagnostics;
using Google.OrTools.LinearSolver;
using Google.OrTools.Sat;
using LinearSolver = Google.OrTools.LinearSolver.Solver;
using SatExpression = Google.OrTools.Sat.LinearExpr;

namespace Flowtime.Benchmarks;

/// <summary>
/// The peer for whole-numbered jobs released together at norm 1, where each machine runs its jobs by weight ÷ time. Two models run
/// side by side, a core each, and the better objective and the better bound count. Building them is not charged.
/// </summary>
internal static class TogetherMip
{
    // Past this, SCIP does not finish its first linear program in the time.
    private const int MostArcs = 400_000;

    public static string Describe(Instance instance, TimeSpan limit)
    {
        Task<Result> flow = Task.Run(() => ArcFlow(instance, limit));
        Result[] results = [Assignment(instance, limit), flow.Result];
        double objective = results.Min(result => result.Objective), bound = Math.Ceiling(results.Max(result => result.Bound) - 1e-6);
        double seconds = bound >= objective ? results.MaxBy(result => result.Bound).Seconds : limit.TotalSeconds;
        return double.IsInfinity(objective)
            ? "no schedule"
            : $"{objective:F0}, {(bound >= objective ? "proved optimal" : $"gap {100 * (1 - (bound / objective)):F3}%")} after {seconds:F2} s";
    }

    private static IEnumerable<(int Job, int Time, int Weight)> ByDensity(Instance instance, int machine) => instance.Jobs
        .Select((job, index) => (Job: index, Time: (int)job.ProcessingByMachine[machine], Weight: (int)job.Weight))
        .OrderBy(job => (double)job.Time / job.Weight);

    // CP-SAT: a Boolean for each job and machine. A job completes no sooner than the denser jobs on its machine are done.
    // It starts with each job on its fastest machine.
    private static Result Assignment(Instance instance, TimeSpan limit)
    {
        var model = new CpModel();
        long horizon = instance.Jobs.Sum(job => (long)job.ProcessingByMachine.Max());
        IntVar[] completions = [.. instance.Jobs.Select(job => model.NewIntVar((long)job.Processing, horizon, ""))];
        List<ILiteral>[] choices = [.. instance.Jobs.Select(_ => new List<ILiteral>())];
        for (int machine = 0; machine < instance.Machines.Count; machine++)
        {
            SatExpression before = SatExpression.Constant(0);
            long hintedLoad = 0;
            foreach ((int job, int time, _) in ByDensity(instance, machine))
            {
                BoolVar here = model.NewBoolVar("");
                IntVar load = model.NewIntVar(0, horizon, "");
                model.Add(load == before + (time * here));
                model.Add(completions[job] >= load).OnlyEnforceIf(here);
                bool isFastest = instance.Jobs[job].ProcessingByMachine.IndexOf(instance.Jobs[job].Processing) == machine;
                model.AddHint(here, isFastest);
                model.AddHint(load, hintedLoad += isFastest ? time : 0);
                if (isFastest)
                    model.AddHint(completions[job], hintedLoad);
                choices[job].Add(here);
                before = load;
            }
        }

        Array.ForEach(choices, own => model.AddExactlyOne(own));
        model.Minimize(SatExpression.WeightedSum(completions, instance.Jobs.Select(job => (long)job.Weight)));
        string parameters = FormattableString.Invariant($"num_workers:1 catch_sigint_signal:false max_time_in_seconds:{limit.TotalSeconds}");
        using var solver = new CpSolver { StringParameters = parameters };
        bool solved = solver.Solve(model) is CpSolverStatus.Optimal or CpSolverStatus.Feasible;
        return new Result(solved ? solver.ObjectiveValue : double.PositiveInfinity, solver.BestObjectiveBound, solver.WallTime());
    }

    // SCIP: each machine is a path through time, with an arc for each job at each start that denser jobs can reach. As a favour, it
    // looks only at schedules that end by 1.25 times the end of wsrpt's, and at machines at most 4 times as slow as a job's fastest.
    private static Result ArcFlow(Instance instance, TimeSpan limit)
    {
        int horizon = (int)(1.25 * Solver.Solve(instance, new SolverOptions { Algorithm = Algorithm.Wsrpt }).Evaluation.MaxFlow);
        using LinearSolver solver = LinearSolver.CreateSolver("SCIP");
        var once = instance.Jobs.Select(_ => solver.MakeConstraint(1, 1)).ToArray();
        for (int machine = 0; machine < instance.Machines.Count && solver.NumVariables() <= MostArcs; machine++)
        {
            var leaving = new Google.OrTools.LinearSolver.Constraint?[horizon + 1];
            leaving[0] = solver.MakeConstraint(double.NegativeInfinity, 1);
            foreach ((int job, int time, int weight) in ByDensity(instance, machine).Where(job => job.Time <= 4 * instance.Jobs[job.Job].Processing))
            {
                foreach (int start in Enumerable.Range(0, Math.Max(0, horizon - time + 1)).Where(start => leaving[start] is not null).ToArray())
                {
                    Variable arc = solver.MakeBoolVar("");
                    once[job].SetCoefficient(arc, 1);
                    leaving[start]!.SetCoefficient(arc, 1);
                    (leaving[start + time] ??= solver.MakeConstraint(double.NegativeInfinity, 0)).SetCoefficient(arc, -1);
                    solver.Objective().SetCoefficient(arc, (double)weight * (start + time));
                }
            }
        }

        using var parameters = new MPSolverParameters();
        parameters.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 0);

        // Presolving alone would take all the time.
        parameters.SetIntegerParam(MPSolverParameters.IntegerParam.PRESOLVE, (int)MPSolverParameters.PresolveValues.PRESOLVE_OFF);
        solver.SetTimeLimit((long)limit.TotalMilliseconds);
        long started = Stopwatch.GetTimestamp();
        return solver.NumVariables() <= MostArcs && solver.Solve(parameters) is LinearSolver.ResultStatus.OPTIMAL or LinearSolver.ResultStatus.FEASIBLE
            ? new Result(Math.Round(solver.Objective().Value()), solver.Objective().BestBound(), Stopwatch.GetElapsedTime(started).TotalSeconds)
            : new Result(double.PositiveInfinity, 0, limit.TotalSeconds);
    }

    private readonly record struct Result(double Objective, double Bound, double Seconds);
}
