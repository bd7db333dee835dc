using Flowtime.Solving;

namespace Flowtime.MultiMachine.Mip;

/// <summary>
/// The part of a model that says when work fits, with migration: a variable for the share of each job done on each machine in each
/// interval, with no machine and no job over the interval's length. Identical machines are pooled into one column.
/// </summary>
/// <param name="problem">The jobs and machines.</param>
/// <param name="model">Where the variables and rows go.</param>
/// <param name="unit">The ticks in one unit of the model's time.</param>
internal sealed class WorkAmounts(Problem problem, LinearModel model, double unit)
{
    // A smaller share is the solver's rounding.
    private const double SmallestShare = 1e-9;

    private readonly List<List<Amount>> _intervals = [];

    public static int Columns(Problem problem) => problem.IsUnrelated ? problem.MachineCount : 1;

    /// <summary>Adds the next interval, in which these jobs may run. Its length is so many ticks, plus and minus variables in the model's time.</summary>
    public IReadOnlyList<Amount> AddInterval(IReadOnlyList<int> jobs, double ticks, int? plus = null, int? minus = null)
    {
        List<Amount> amounts = [];
        int[] machineRows = [.. Enumerable.Range(0, Columns(problem)).Select(_ => Capacity(problem.IsUnrelated ? 1 : problem.MachineCount))];
        foreach (int job in jobs)
        {
            int jobRow = Capacity(1);
            for (int machine = 0; machine < machineRows.Length; machine++)
            {
                long processing = problem.Processing(job, machine);
                if (processing == Instance.CannotRun)
                    continue;
                int share = model.AddVariable(0, 1);
                model.AddTerm(jobRow, share, processing / unit);
                model.AddTerm(machineRows[machine], share, processing / unit);
                amounts.Add(new Amount(job, machine, share));
            }
        }

        _intervals.Add(amounts);
        return amounts;

        int Capacity(int machines)
        {
            int row = model.AddRowAtMost(machines * ticks / unit);
            if (plus is int end)
                model.AddTerm(row, end, -machines);
            if (minus is int start)
                model.AddTerm(row, start, machines);
            return row;
        }
    }

    /// <summary>Each interval's amounts in a solution, in ticks.</summary>
    public Piece[][] Read(double[] values) => [.. _intervals.Select(amounts => amounts
        .Where(amount => values[amount.Share] > SmallestShare)
        .Select(amount => new Piece(amount.Job, amount.Machine, values[amount.Share] * problem.Processing(amount.Job, amount.Machine)))
        .ToArray())];

    /// <summary>The variable for the share of a job that one machine does in one interval.</summary>
    internal readonly record struct Amount(int Job, int Machine, int Share);
}
