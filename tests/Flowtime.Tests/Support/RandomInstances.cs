namespace Flowtime.Tests.Support;

/// <summary>Small seeded instances that lean on the awkward cases: ties, zeros, dyadic releases and huge times.</summary>
internal static class RandomInstances
{
    public static Instance OneMachine(int seed, int maxJobs = 8) => Instance.SingleMachine(Jobs(seed, maxJobs));

    public static Job[] Jobs(int seed, int maxJobs = 8)
    {
        var random = new Random(seed);
        int count = random.Next((maxJobs + 1) / 2, maxJobs + 1);
        long longest = new long[] { 2, 5, 20, 100, 1_000_000, 100_000_000_000 }[random.Next(6)];
        long span = 1 + (long)(count * longest * new[] { 0, 0.15, 0.3, 0.3, 0.5, 0.7 }[random.Next(6)]);
        long offset = random.Next(5) == 0 ? 1_000_000_000_000 : 0;
        int heaviest = new[] { 1, 3, 10, 10, 1000 }[random.Next(5)];
        bool dyadic = random.Next(4) == 0, zeros = random.Next(3) == 0, skewed = random.Next(3) == 0;
        return [.. Enumerable.Range(0, count).Select(job =>
        {
            long release = random.NextInt64(span);
            if (dyadic && release > 0)
                release &= -1L << Math.Max(0, (int)Math.Log2(release) - random.Next(3));
            long processing = skewed ? (long)Math.Pow(longest + 1, random.NextDouble()) : 1 + random.NextInt64(longest);
            return new Job(
                $"j{job}",
                offset + release,
                zeros && random.Next(8) == 0 ? 0 : processing,
                zeros && random.Next(5) == 0 ? 0 : 1 + random.Next(heaviest));
        })];
    }
}
