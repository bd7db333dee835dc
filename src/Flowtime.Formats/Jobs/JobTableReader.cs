using Flowtime.Formats.Input;
using Flowtime.Formats.Tables;
using Flowtime.Formats.Values;

namespace Flowtime.Formats.Jobs;

/// <summary>Reads a job list from a table, and sets aside the rows that people put around their data.</summary>
internal sealed class JobTableReader(Table table, ReadContext context)
{
    private readonly JobCollector _jobs = new(context, table.Delimiter, isJson: false);
    private readonly ColumnName[] _names = Array.ConvertAll(table.Header.Names, ColumnName.Parse);
    private bool _sawTotalLabel;
    private bool _sawAverageLabel;

    public JobData Read()
    {
        if (Array.Exists(table.Header.Names, name => name.Contains("\":", StringComparison.Ordinal)))
            throw context.Failure("it looks like JSON with other text before it, such as a title or a code fence. Remove that text.");
        if (table.Header is { HasValues: true, IsUsable: false })
        {
            throw context.Failure(
                "it seems to have no header. Name its columns in order with --header, such as \"id,release,processing\" or sacct's \"JobID,Submit,...\".");
        }

        _jobs.Bind(_names, table.Header.Line > 0 ? context.At(table.Header.Line) : null);
        ColumnMap map = _jobs.Map;
        int leastCells = 1 + Math.Max(map.Machines.Count > 0 ? map.Machines.Max(machine => machine.Column) : map.KeyColumn,
            Math.Max(map[Field.Id], Math.Max(map[Field.Release], map[Field.Weight])));

        Row row = table.Rows.Row;
        for (bool isFirst = true; table.Rows.Next(); isFirst = false)
        {
            bool isSkipped = table.SkipIfDecoration(row, context) || (isFirst && TakeUnits(row)) || SkipIfTotal(row) || SkipIfAverage(row);
            if (!isSkipped && table.CheckWidth(row, leastCells, context))
                _jobs.Add(row);
        }

        return _jobs.Finish();
    }

    /// <summary>A row of units directly below the header.</summary>
    private bool TakeUnits(Row row)
    {
        ReadOnlySpan<byte> key = row[_jobs.Map.KeyColumn];
        bool isPlaceholder = key is [(byte)'-'] && row[_jobs.Map[Field.Id]] is [] or [(byte)'-'];
        if (key is [] or [>= (byte)'0' and <= (byte)'9', ..] || (!isPlaceholder && TimeUnit.Find(context.Decode(key)) is null))
            return false;
        for (int column = 0; column < row.Count; column++)
        {
            if (ValueShape.IsTime(row[column]))
                return false;
        }

        foreach (ValueColumn? values in _jobs.Lengths.Concat([_jobs[Field.Release], _jobs[Field.Start], _jobs[Field.Completion]]))
        {
            if (values is not null && TimeUnit.Find(context.Decode(row[Array.FindIndex(_names, name => ReferenceEquals(name, values.Name))])) is { } unit)
                values.Name = values.Name with { Unit = unit };
        }

        context.Skip("units");
        return true;
    }

    /// <summary>
    /// A row labelled as a total, whose length is the sum of those above. A job may be called "total" too, so the label alone is not enough.
    /// </summary>
    private bool SkipIfTotal(Row row)
    {
        ColumnMap map = _jobs.Map;
        if (_sawTotalLabel || _jobs.Count == 0 || !(IsTotalLabel(row[0]) || (map[Field.Id] > 0 && IsTotalLabel(row[map[Field.Id]]))))
            return false;
        _sawTotalLabel = true;
        ReadOnlySpan<byte> release = row[map[Field.Release]];
        bool isTotal = _jobs.Lengths.FirstOrDefault() is { } lengths && IsSum(row[map.KeyColumn], lengths)
            && (_jobs[Field.Release] is not { } releases ? _jobs.Count > 1 : !ValueShape.IsTime(release) || (_jobs.Count > 1 && IsSum(release, releases)));
        if (isTotal)
            context.Skip("total");
        else
            context.Note($"The row labelled as a total ({context.At(row.Line)}) is not the sum of those above, so it was read as a job.");
        return isTotal;
    }

    /// <summary>A row labelled as an average, whose length is the mean of those above, to two decimals, and whose release is no other time.</summary>
    private bool SkipIfAverage(Row row)
    {
        ColumnMap map = _jobs.Map;
        if (_sawAverageLabel || _jobs.Count < 2 || !IsAverageLabel(row[Math.Max(0, map[Field.Id])]))
            return false;
        _sawAverageLabel = true;
        ReadOnlySpan<byte> release = row[map[Field.Release]];
        bool isAverage = _jobs.Lengths.FirstOrDefault() is { } lengths && IsMean(row[map.KeyColumn], lengths)
            && (_jobs[Field.Release] is not { } releases || !ValueShape.IsTime(release) || IsMean(release, releases));
        if (isAverage)
            context.Skip("average");
        else
            context.Note($"The row labelled as an average ({context.At(row.Line)}) is not the mean of those above, so it was read as a job.");
        return isAverage;
    }

    private static bool IsAverageLabel(ReadOnlySpan<byte> cell) => cell.Length is >= 3 and <= 11 && (cell[0] | 0x20) is 'a' or 'm'
        && ValueShape.IsAnyOf(cell.TrimEnd((byte)':'), "average avg mean mittelwert moyenne"u8);

    private static bool IsTotalLabel(ReadOnlySpan<byte> cell) => cell.Length is >= 3 and <= 12 && (cell[0] | 0x20) is 't' or 's' or 'g'
        && (ValueShape.IsAnyOf(cell.TrimEnd((byte)':'), "total totals sum summe gesamt"u8) || System.Text.Ascii.EqualsIgnoreCase(cell, "grand total"u8));

    private static bool IsSum(ReadOnlySpan<byte> cell, ValueColumn column) => Holds(cell, Sum(column), 0);

    private static bool IsMean(ReadOnlySpan<byte> cell, ValueColumn column) => Holds(cell, Sum(column) / column.Values.Length, 0.005);

    private static bool Holds(ReadOnlySpan<byte> cell, double expected, double rounding)
    {
        cell = ValueShape.ToAscii(cell);
        if (!LocalNumber.TryParse(cell, out double value, out MarkEvidence evidence) && !DurationParser.TryParse(cell, out value, out _))
            return false;
        return Math.Abs(value - expected) <= rounding + (1e-6 * expected)
            || (evidence is MarkEvidence.OpenComma or MarkEvidence.OpenPoint && Math.Round(value * 1000) == expected);
    }

    private static double Sum(ValueColumn column)
    {
        double sum = 0;
        foreach (double value in column.Values)
            sum += double.IsFinite(value) ? value : 0;
        return sum;
    }
}
