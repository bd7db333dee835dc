using Flowtime.Solving;

namespace Flowtime.SingleMachine.Bounds.Prices;

/// <summary>
/// Cuts a busy period into cells on which the price of machine time is constant. Cells are short where the price falls steeply,
/// so that each loses about as much as any other, and their number does not depend on the size of the times.
/// </summary>
internal sealed class PriceGrid
{
    private const int CellsPerJob = 3;

    // A job's bill costs a visit to each cell of its flow, so long queues get coarser cells.
    private const int CellsPerFlow = 150;

    /// <summary>
    /// Lays cells along the schedule that runs the highest slope ÷ length first, with each cost's slope taken at the given flow.
    /// <paramref name="fineness"/> multiplies their number.
    /// </summary>
    public PriceGrid(JobSet period, double[] flows, int fineness)
    {
        int cells = fineness * (int)Math.Clamp(CellsPerFlow * period.Processing.Sum() / flows.Average(), 1, CellsPerJob * period.Count);
        double[] density = new double[period.Count];
        for (int job = 0; job < period.Count; job++)
            density[job] = period.Cost.Slope(period.Coefficient[job], flows[job]) / period.Processing[job];
        List<Run> runs = PriorityScheduler.Schedule(period, Sorting.Order(Array.ConvertAll(density, value => -value)));
        Times = Cut(period, runs, density, cells);
        Steepness = new double[Count];
        Reach = new double[Count];
        DualPrices = new double[Count];
        Measure(period, runs, density);

        FirstCell = new int[period.Count];
        for (int job = 0, cell = 0; job < period.Count; FirstCell[job++] = cell)
        {
            while (Times[cell + 1] <= period.Release[job])
                cell++;
        }
    }

    /// <summary>A first grid, from the flows of a good schedule. Above norm 1 these are first evened out by the mean-busy-time relaxation.</summary>
    public static PriceGrid For(JobSet period, ReadOnlySpan<int> order, int fineness, Budget budget)
    {
        long[] completion = PriorityScheduler.Complete(period, order);
        int[] all = [.. Enumerable.Range(0, period.Count)];
        double[] flows = Array.ConvertAll(all, job => (double)(completion[job] - period.Origin[job]));
        int rounds = period.Cost.Norm > 1 ? (int)Math.Min(100, 6 * period.Cost.Norm) : 0;
        if (rounds > 0)
            new LinearisedBound(period).Of(all, completion.Max(), flows, rounds);
        budget.Spend(period.Count * (60L + (10 * rounds)));
        return new PriceGrid(period, flows, fineness);
    }

    /// <summary>Cell k is from <c>Times[k]</c> to <c>Times[k + 1]</c>.</summary>
    public long[] Times { get; }

    public int Count => Times.Length - 1;

    /// <summary>The cell in which each job is released.</summary>
    public int[] FirstCell { get; }

    /// <summary>How fast the price falls in each cell: the density of what runs there.</summary>
    public double[] Steepness { get; }

    /// <summary>The flow time of what runs in each cell.</summary>
    public double[] Reach { get; }

    /// <summary>The duals of the mean-busy-time relaxation: the integral, over densities, of the time until all denser work is cleared.</summary>
    public double[] DualPrices { get; }

    public long Length(int cell) => Times[cell + 1] - Times[cell];

    // A cell of length h at steepness s loses about s·h², so cuts are spaced evenly in the integral of √s.
    private static long[] Cut(JobSet period, List<Run> runs, double[] density, int cells)
    {
        double spacing = runs.Sum(run => (run.End - run.Start) * Math.Sqrt(density[run.Job])) / cells, sinceCut = 0;
        List<long> times = [0];
        int released = 0;
        foreach (Run run in runs)
        {
            double rate = Math.Sqrt(density[run.Job]);
            for (long now = (long)run.Start; now < run.End;)
            {
                // The price jumps at a release, by more the longer the job.
                double jump = 0;
                for (; released < period.Count && period.Release[released] <= now; released++)
                    jump += period.Processing[released] * Math.Min(rate, Math.Sqrt(density[released]));
                if (now > times[^1] && (sinceCut + (Math.Min(1, run.End - now) * rate / 2) >= spacing || (now == run.Start && sinceCut > 0.6 * spacing) || jump * Math.Min(sinceCut, spacing - sinceCut) > 0.1 * spacing * spacing))
                {
                    times.Add(now);
                    sinceCut = 0;
                }

                long stop = released < period.Count ? Math.Min((long)run.End, period.Release[released]) : (long)run.End;
                long length = (spacing - sinceCut) < (stop - now) * rate ? Math.Clamp((long)Math.Ceiling((spacing - sinceCut) / rate), 1, stop - now) : stop - now;
                sinceCut += length * rate;
                now += length;
            }
        }

        times.Add((long)runs[^1].End);
        return [.. times];
    }

    // Going back in time, a stack holds the densities at which the work is cleared later and later, with the price at that time.
    private void Measure(JobSet period, List<Run> runs, double[] density)
    {
        var levels = new Stack<(double Density, double Time, double Price)>();
        double[] flow = new double[period.Count];
        int cell = Count - 1;
        for (int at = runs.Count - 1; at >= 0; at--)
        {
            Run run = runs[at];
            flow[run.Job] = Math.Max(flow[run.Job], run.End - period.Release[run.Job]);
            (double Density, double Time, double Price) level = (density[run.Job], run.End, 0);
            while (levels.TryPeek(out var top) && top.Density >= level.Density)
                level.Time = levels.Pop().Time;
            if (levels.TryPeek(out var below))
                level.Price = below.Price + (below.Density * (below.Time - level.Time));
            levels.Push(level);

            for (double end = run.End; end > run.Start;)
            {
                double start = Math.Max(run.Start, Times[cell]), share = (end - start) / Length(cell);
                DualPrices[cell] += share * (level.Price + (level.Density * (level.Time - ((start + end) / 2))));
                Steepness[cell] += share * Math.Sqrt(level.Density);
                Reach[cell] += share * flow[run.Job];
                cell -= start == Times[cell] ? 1 : 0;
                end = start;
            }
        }

        for (cell = 0; cell < Count; cell++)
            Steepness[cell] *= Steepness[cell];
    }
}
