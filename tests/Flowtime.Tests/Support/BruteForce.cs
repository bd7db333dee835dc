namespace Flowtime.Tests.Support;

/// <summary>True optima of small instances, from the public model alone.</summary>
internal static class BruteForce
{
    /// <summary>The least objective on one machine, root included. Up to about 16 jobs.</summary>
    public static double OneMachine(Instance instance, double norm) =>
        Math.Pow(OneMachineSum([.. instance.Jobs.Select(job => (job.Release, job.Processing, job.Weight))], norm), 1 / norm);

    /// <summary>
    /// The least Σ w·F^q over all completion orders. The last of a set of jobs can't finish before the set's makespan, and can
    /// finish then, so a table over subsets tries every order.
    /// </summary>
    public static double OneMachineSum(IEnumerable<(double Release, double Processing, double Weight)> all, double norm)
    {
        var jobs = all.Where(job => job.Processing > 0).OrderBy(job => job.Release).ToArray();
        var best = new double[1 << jobs.Length];
        for (int set = 1; set < best.Length; set++)
        {
            double makespan = 0;
            for (int job = 0; job < jobs.Length; job++)
            {
                if ((set >> job & 1) == 1)
                    makespan = Math.Max(makespan, jobs[job].Release) + jobs[job].Processing;
            }

            best[set] = double.PositiveInfinity;
            for (int last = 0; last < jobs.Length; last++)
            {
                if ((set >> last & 1) == 1)
                    best[set] = Math.Min(best[set], best[set ^ (1 << last)] + (jobs[last].Weight * Math.Pow(makespan - jobs[last].Release, norm)));
            }
        }

        return best[^1];
    }
}
