namespace Flowtime.MultiMachine.Mip;

/// <summary>A minimisation for a <see cref="SolverBackend"/>. Variables and rows are numbered from 0 as they are added.</summary>
internal sealed class LinearModel
{
    private readonly List<Column> _variables = [];
    private readonly List<(double Lower, double Upper)> _rows = [];
    private readonly List<Term> _terms = [];

    public IReadOnlyList<Column> Variables => _variables;

    public IReadOnlyList<(double Lower, double Upper)> Rows => _rows;

    public IReadOnlyList<Term> Terms => _terms;

    public int AddVariable(double lower, double upper, double cost = 0, bool whole = false)
    {
        _variables.Add(new Column(lower, upper, cost, whole));
        return _variables.Count - 1;
    }

    /// <summary>Adds lower ≤ the sum of the row's terms ≤ upper. Either side may be infinite.</summary>
    public int AddRow(double lower, double upper)
    {
        _rows.Add((lower, upper));
        return _rows.Count - 1;
    }

    public int AddRowAtMost(double upper) => AddRow(double.NegativeInfinity, upper);

    /// <summary>A row has at most one term for each variable.</summary>
    public void AddTerm(int row, int variable, double coefficient) => _terms.Add(new Term(row, variable, coefficient));

    internal readonly record struct Column(double Lower, double Upper, double Cost, bool Whole);

    internal readonly record struct Term(int Row, int Variable, double Coefficient);
}

/// <summary>An optimum, to the solver's tolerances.</summary>
/// <param name="Values">Each variable's value.</param>
/// <param name="Duals">For each row, how fast the optimum rises with the row's limit.</param>
internal sealed record LpSolution(double[] Values, double[] Duals);
