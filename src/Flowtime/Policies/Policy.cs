using Flowtime.MultiMachine.Bounds;
using Flowtime.SingleMachine;
using Flowtime.SingleMachine.Bounds;
using Flowtime.Solving;

namespace Flowtime.Policies;

/// <summary>The online rules <c>fifo</c>, <c>srpt</c>, <c>hdf</c> and <c>wsrpt</c>, in every setting. None looks at a job before its release.</summary>
internal static class Policy
{
    public static Outcome Solve(SolveContext context)
    {
        Problem problem = context.Problem;
        List<Run> runs = [];
        double bound = 0;
        context.ForEach(2, task =>
        {
            if (task == 0)
                runs = Schedule(problem, context.Options.Algorithm, context.Options.Weights);
            else
                bound = problem.MachineCount == 1 ? QuickBound.Of(JobSet.Of(problem)) : QuickMultiBound.Of(problem);
        });
        return new Outcome(runs, bound, null, StopReason.Completed);
    }

    /// <summary>The policy's schedule. Each machine's runs are in time order.</summary>
    public static List<Run> Schedule(Problem problem, Algorithm policy, Weighting weighting)
    {
        var ranking = new Ranking(problem, policy, weighting);
        return problem.MachineCount == 1 ? OneMachineReplay.Run(problem, ranking)
            : !problem.IsUnrelated ? new IdenticalReplay(problem, ranking).Run()
            : problem.Migration ? new MigratingReplay(problem, ranking).Run()
            : new DispatchReplay(problem, ranking).Run();
    }
}
