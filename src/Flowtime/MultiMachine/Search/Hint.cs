namespace Flowtime.MultiMachine.Search;

/// <summary>Advice from which to build schedules. It need not be feasible.</summary>
/// <param name="Class">The class in which each job should run if it can't migrate.</param>
/// <param name="Completion">When each job should complete.</param>
/// <param name="Value">What all of each job's work is worth, for a <see cref="MatchingDispatcher"/>.</param>
internal sealed record Hint(int[] Class, double[] Completion, double[] Value)
{
    /// <summary>Advice to do as the plan does. A tick of a job is worth the weight of the jobs that complete no sooner.</summary>
    public static Hint Of(Subproblem work, Plan plan)
    {
        double[] value = new double[work.Count];
        double behind = 0;
        foreach (int job in Solving.Sorting.Order(plan.Completion).Reverse())
        {
            behind += work.SlopeAt(job, plan.Completion[job]);
            value[job] = behind * work.Jobs.Processing[job];
        }

        return new Hint(Array.ConvertAll(plan.Machine, machine => work.ClassOf[machine]), plan.Completion, value);
    }
}
