namespace Flowtime.Tests.Policies;

/// <summary>The policies as the manual words them, one tick at a time. Times are small whole numbers, and jobs come by release.</summary>
internal sealed class TickByTick(Instance instance, Algorithm policy, bool migration)
{
    private readonly Job[] _jobs = [.. instance.Jobs];
    private readonly double[] _done = new double[instance.Jobs.Count];
    private readonly int?[] _home = new int?[instance.Jobs.Count];

    public double[] Completions()
    {
        double[] completions = [.. _jobs.Select(job => job.Processing == 0 ? job.Release : double.NaN)];
        for (int now = 0; completions.Any(double.IsNaN); now++)
        {
            int[] alive = [.. Enumerable.Range(0, _jobs.Length).Where(job => _jobs[job].Release <= now && double.IsNaN(completions[job]))];
            foreach (int job in instance.HasUnrelatedMachines ? Dispatched(alive) : migration ? ByRank(alive).Take(instance.Machines.Count).ToArray() : Pinned(alive))
            {
                if (++_done[job] == Length(job))
                    completions[job] = now + 1;
            }
        }

        return completions;
    }

    private double Length(int job) => instance.HasUnrelatedMachines ? _jobs[job].ProcessingByMachine[_home[job]!.Value] : _jobs[job].Processing;

    private double Weight(int job) => policy is Algorithm.Hdf or Algorithm.Wsrpt ? _jobs[job].Weight : 1;

    private IEnumerable<int> ByRank(IEnumerable<int> jobs) =>
        jobs.OrderBy(job => policy == Algorithm.Fifo ? 0 : (Length(job) - (policy == Algorithm.Hdf ? 0 : _done[job])) / Weight(job)).ThenBy(job => job);

    private int[] FirstOfEachMachine(int[] alive) => [.. ByRank(alive.Where(job => _home[job] is not null)).DistinctBy(job => _home[job])];

    private int[] Pinned(int[] alive)
    {
        foreach (int job in ByRank(alive.Where(job => _home[job] is null)).ToArray())
        {
            int[] running = FirstOfEachMachine(alive);
            if (running.Length < instance.Machines.Count)
                _home[job] = Enumerable.Range(0, instance.Machines.Count).First(machine => running.All(other => _home[other] != machine));
            else if (ByRank([job, running[^1]]).First() == job)
                _home[job] = _home[running[^1]];
        }

        return FirstOfEachMachine(alive);
    }

    private int[] Dispatched(int[] alive)
    {
        foreach (int job in alive.Where(job => _home[job] is null))
        {
            _home[job] = Enumerable.Range(0, instance.Machines.Count).Where(machine => double.IsFinite(_jobs[job].ProcessingByMachine[machine])).MinBy(machine =>
            {
                _home[job] = machine;
                int[] queue = [.. ByRank(alive.Where(other => _home[other] == machine))];
                return (WeightedFlow(queue) - WeightedFlow([.. queue.Where(other => other != job)]), Finish(queue, job));
            });
        }

        return FirstOfEachMachine(alive);
    }

    private double Finish(int[] queue, int job) => queue.Take(Array.IndexOf(queue, job) + 1).Sum(other => Length(other) - _done[other]);

    private double WeightedFlow(int[] queue) => queue.Sum(job => Weight(job) * Finish(queue, job));
}
