using System.Diagnostics;
using Google.OrTools.Sat;

namespace Flowtime.Benchmarks;

/// <summary>
/// Weighted flow time on one machine as a strong CP-SAT model, for whole times and weights. A Boolean orders each pair of completions,
/// and is fixed where one job dominates the other. A job completes no earlier than any release up to its own, plus the work released
/// from then on that completes no later than it does.
/// </summary>
internal static class CpSatPeer
{
    public static (double Objective, double Bound, bool IsProved, double Seconds) Solve(Instance instance, double seconds)
    {
        (long Release, long Length, long Weight)[] jobs = [.. instance.Jobs
            .Select(job => ((long)job.Release, (long)job.Processing, (long)job.Weight))
            .OrderBy(job => job.Item1).ThenBy(job => job.Item2).ThenByDescending(job => job.Item3)];
        long horizon = jobs.Aggregate(0L, (end, job) => Math.Max(end, job.Release) + job.Length);
        var model = new CpModel();
        IntVar[] completion = [.. jobs.Select(job => model.NewIntVar(job.Release + job.Length, horizon, ""))];
        var isBefore = new Dictionary<(int, int), ILiteral>();
        for (int later = 0; later < jobs.Length; later++)
        {
            for (int job = 0; job < later; job++)
            {
                BoolVar inOrder = model.NewBoolVar("");
                (isBefore[(job, later)], isBefore[(later, job)]) = (inOrder, inOrder.Not());
                model.Add(completion[job] < completion[later]).OnlyEnforceIf(inOrder);
                model.Add(completion[later] < completion[job]).OnlyEnforceIf(inOrder.Not());
                if (jobs[job].Length <= jobs[later].Length && jobs[job].Weight >= jobs[later].Weight)
                    model.Add(inOrder == 1);
            }
        }

        for (int job = 0; job < jobs.Length; job++)
        {
            for (int first = 0; first <= job; first++)
            {
                LinearExprBuilder end = LinearExpr.NewBuilder().Add(jobs[first].Release + jobs[job].Length);
                foreach (int other in Enumerable.Range(first, jobs.Length - first).Where(other => other != job))
                    end.AddTerm(isBefore[(other, job)], jobs[other].Length);
                model.Add(completion[job] >= end);
            }
        }

        model.Minimize(LinearExpr.WeightedSum(completion, jobs.Select(job => job.Weight)) - jobs.Sum(job => job.Weight * job.Release));
        using var solver =
            new CpSolver { StringParameters = FormattableString.Invariant($"num_workers:2 max_time_in_seconds:{seconds} catch_sigint_signal:false") };
        var clock = Stopwatch.StartNew();
        CpSolverStatus status = solver.Solve(model);
        double objective = status is CpSolverStatus.Optimal or CpSolverStatus.Feasible ? solver.ObjectiveValue : double.NaN;
        return (objective, solver.BestObjectiveBound, status == CpSolverStatus.Optimal, clock.Elapsed.TotalSeconds);
    }
}
