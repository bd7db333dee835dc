namespace Flowtime.Tests.Support;

/// <summary>True optima of small instances on any number of machines, from the public model alone. All include the root.</summary>
internal static class MultiMachineBruteForce
{
    /// <summary>The optimum lies from Lower to Upper. The two are equal without migration.</summary>
    public static (double Lower, double Upper) Optimum(Instance instance, double norm, bool migration)
    {
        if (migration)
            return WithMigration(instance, norm);
        double optimum = WithoutMigration(instance, norm);
        return (optimum, optimum);
    }

    /// <summary>Tries every assignment, and every order on each machine. Up to about 10 jobs.</summary>
    public static double WithoutMigration(Instance instance, double norm)
    {
        Job[] jobs = [.. instance.Jobs.Where(job => job.Processing > 0)];
        double[] best = [.. Enumerable.Range(0, 1 << jobs.Length).Select(set => set == 0 ? 0 : double.PositiveInfinity)];
        for (int machine = 0; machine < instance.Machines.Count; machine++)
        {
            double[] alone = [.. Enumerable.Range(0, best.Length).Select(set => OnMachine(jobs.Where((_, job) => (set >> job & 1) == 1), machine, norm))];
            for (int set = best.Length - 1; set > 0; set--)
            {
                for (int own = set; own > 0; own = (own - 1) & set)
                    best[set] = Math.Min(best[set], best[set ^ own] + alone[own]);
            }
        }

        return Math.Pow(best[^1], 1 / norm);
    }

    /// <summary>
    /// Tries every order of completions and releases, with a linear program for each. Up to about 5 jobs, with times up to about 1,000.
    /// The range is about 10⁻⁶ wide at norm 1, 10⁻⁴ above it and 10⁻³ below it.
    /// </summary>
    public static (double Lower, double Upper) WithMigration(Instance instance, double norm)
    {
        (double lower, double upper) = new MigrationBruteForce(instance, norm).Search(Math.Pow(WithoutMigration(instance, norm), norm));
        return (Math.Pow(lower, 1 / norm) * (1 - 1e-7), Math.Pow(upper, 1 / norm) * (1 + 1e-7));
    }

    /// <summary>
    /// A seeded instance on 2 to <paramref name="maxMachines"/> identical or unrelated machines, with ties, zero weights and lengths,
    /// and machines that some jobs can't use.
    /// </summary>
    public static Instance RandomInstance(int seed, int maxJobs = 6, int maxMachines = 3, long longest = 10)
    {
        var random = new Random(seed);
        int count = random.Next(Math.Max(1, maxJobs - 2), maxJobs + 1), machines = random.Next(Math.Min(2, maxMachines), maxMachines + 1);
        long span = 1 + (long)(count * longest * new[] { 0, 0.1, 0.2, 0.4 }[random.Next(4)] / machines);
        int heaviest = new[] { 1, 3, 10, 100 }[random.Next(4)];
        bool identical = random.Next(3) == 0, zeros = random.Next(4) == 0, barred = random.Next(3) == 0;
        Job[] jobs = [.. Enumerable.Range(0, count).Select(job =>
        {
            double release = random.NextInt64(span), weight = zeros && random.Next(4) == 0 ? 0 : 1 + random.Next(heaviest);
            int usable = random.Next(machines);
            double[] times = [.. Enumerable.Range(0, machines).Select(machine =>
                barred && machine != usable && random.Next(3) == 0 ? double.PositiveInfinity : 1 + random.NextInt64(longest))];
            if (zeros && random.Next(8) == 0)
                times[usable] = 0;
            return identical ? new Job($"j{job}", release, times[usable], weight) : Job.Unrelated($"j{job}", release, times, weight);
        })];
        return identical ? Instance.IdenticalMachines(jobs, machines) : Instance.UnrelatedMachines(jobs, Enumerable.Range(0, machines).Select(machine => $"m{machine}"));
    }

    public static double TimeOn(Job job, int machine) => job.ProcessingByMachine.IsEmpty ? job.Processing : job.ProcessingByMachine[machine];

    private static double OnMachine(IEnumerable<Job> jobs, int machine, double norm) =>
        jobs.All(job => double.IsFinite(TimeOn(job, machine)))
            ? BruteForce.OneMachineSum(jobs.Select(job => (job.Release, TimeOn(job, machine), job.Weight)), norm)
            : double.PositiveInfinity;
}
