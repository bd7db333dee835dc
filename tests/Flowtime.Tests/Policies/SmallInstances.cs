namespace Flowtime.Tests.Policies;

/// <summary>Crowded instances with small whole times, many ties and some zeros, in order of release.</summary>
internal static class SmallInstances
{
    public static Instance Identical(int seed, int machines)
    {
        var random = new Random(seed);
        return Instance.IdenticalMachines(
            Releases(random, machines).Select((release, job) => new Job($"j{job}", release, random.Next(16), random.Next(7))), machines);
    }

    public static Instance Unrelated(int seed, int machines, double offset = 0, double tick = 1)
    {
        var random = new Random(seed);
        double Time(int job, int machine) => machine != job % machines && random.Next(4) == 0 ? double.PositiveInfinity : (1 + random.Next(15)) / (1 / tick);
        return Instance.UnrelatedMachines(
            Releases(random, machines).Select((release, job) =>
                Job.Unrelated($"j{job}", offset + release, Enumerable.Range(0, machines).Select(machine => Time(job, machine)), random.Next(7))),
            Enumerable.Range(0, machines).Select(machine => $"m{machine}"));
    }

    private static int[] Releases(Random random, int machines)
    {
        int count = random.Next(1, 8 + (4 * machines)), span = 1 + random.Next(8 * count / machines);
        return [.. Enumerable.Range(0, count).Select(_ => random.Next(span)).Order()];
    }
}
