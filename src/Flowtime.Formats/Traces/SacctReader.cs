using Flowtime.Formats.Input;
using Flowtime.Formats.Jobs;
using Flowtime.Formats.Tables;
using Flowtime.Formats.Values;

namespace Flowtime.Formats.Traces;

/// <summary>Reads Slurm's accounting records, as sacct prints them or as a spreadsheet saved them.</summary>
internal sealed class SacctReader(Table table, ReadContext context)
{
    private readonly SacctColumns _columns = table.Delimiter == DelimitedReader.Spaces
        ? throw context.Failure($"this is sacct's output in fixed widths, which cuts values short. Run: {SacctColumns.Command}")
        : new SacctColumns(table.Header, context);

    private readonly Trace _trace = new(context);
    private readonly Conventions _conventions = new(context, table.Delimiter);
    private DateOrder? _order;
    private int? _offsetMinutes;
    private bool _sawTimestamp;

    public static string Place(ReadContext context, SacctColumns columns, int line, int column) =>
        $"{context.At(line)}, column {column + 1} {ReadContext.Quote(columns.Names[column])}";

    public JobData Read(InputBuffer input)
    {
        Trace.RequireFittingOptions(context);
        if (_columns.Allocated < 0 && _columns.Requested < 0 && context.Options.Machines is null)
            context.Note("There is no column AllocCPUS, NCPUS or ReqCPUS, so each job counts as one processor.");
        if (_columns.Run < 0)
            context.Note("There is no column Elapsed, so the run time is End − Start.");

        // sacct never quotes, so a quoted header shows that another program wrote the file.
        bool isRaw = table is { Delimiter: (byte)'|', Rows: DelimitedReader { RowHasQuotes: false } };
        RowReader rows = isRaw ? new SacctRowReader(input, table, _columns, context) : table.Rows;
        int leastCells = _columns.Used[^1] + 1;
        while (rows.Next())
        {
            if (isRaw || (!table.SkipIfDecoration(rows.Row, context) && table.CheckWidth(rows.Row, leastCells, context)))
                ReadRow(rows.Row);
        }

        bool isUnix = !_sawTimestamp && _trace.EarliestSubmit >= Epochs.EarliestUnixLog;
        return _trace.Finish(_sawTimestamp || isUnix, isUnix ? 0 : _offsetMinutes);
    }

    private void ReadRow(Row row)
    {
        if (SacctValues.IsStep(row[_columns.JobId]))
        {
            context.Skip("job step");
            return;
        }

        double end = Moment(row, _columns.End);
        if ((_columns.End >= 0 && double.IsNaN(end)) || SacctValues.IsUnfinished(row[_columns.State]))
        {
            context.Skip("unfinished job");
            return;
        }

        double submit = Moment(row, _columns.Submit), start = Moment(row, _columns.Start), run = NumberText.Add(end, -start), weight = 1;
        if (_columns.Run >= 0 && !SacctValues.TryParseSeconds(row[_columns.Run], out run))
            Fault(row, _columns.Run, "is not a duration.");
        if (_columns.Weight >= 0 && !(NumberText.TryParse(row[_columns.Weight], out weight) && weight >= 0))
            Fault(row, _columns.Weight, "is not a number of at least 0.");
        double processors = _columns.Allocated < 0 && _columns.Requested < 0
            ? 1
            : Trace.Processors(Count(row, _columns.Allocated), Count(row, _columns.Requested));

        end = _columns.End < 0 ? NumberText.Add(start, run) : end;
        if (end < submit && run >= 0)
        {
            context.Note("Some jobs end before they were submitted, as when the clocks go back. Their completion was taken as submit time + run time.");
            end = NumberText.Add(submit, run);
        }

        _trace.Add(row[_columns.Id], new TraceJob(submit, run, processors, start, end, Math.Abs(weight)));
    }

    private double Count(Row row, int column)
    {
        bool isList = column >= 0 && _columns.Shapes[column] == SacctShape.Resources;
        if (!(isList ? SacctValues.TryParseResources(row[column], out double count) : SacctValues.TryParseCount(row[column], out count)))
            Fault(row, column, "is not a number of processors.");
        return count;
    }

    /// <summary>Unix seconds, or NaN.</summary>
    private double Moment(Row row, int column)
    {
        ReadOnlySpan<byte> cell = row[column];
        if (!TimestampParser.TryParse(cell, out TimestampReadings readings))
        {
            bool isNumber = NumberText.TryParse(cell, out double seconds);

            // Days since 1900 are what a spreadsheet makes of a timestamp, and no Unix time of a Slurm job.
            if (isNumber ? seconds is > 0 and < Epochs.EarliestUnixLog && (_sawTimestamp || !double.IsInteger(seconds)) : !ValueShape.IsUnknown(cell))
                Fault(row, column, "is not a timestamp such as 2026-03-14T09:30:00.");
            return isNumber && !(seconds == 0 && _sawTimestamp) ? seconds : double.NaN;
        }

        if (_conventions.Observe(readings) is { } cause)
            Fault(row, column, cause);
        Timestamp moment = readings.DayFirst ?? readings.MonthFirst.GetValueOrDefault();
        if (readings.MonthFirst is { } other && other.Microseconds != moment.Microseconds)
        {
            _order ??= _conventions.OrderOf(new OpenCell(Place(context, _columns, row.Line, column), context.Quote(cell)), readings.IsDotted);
            moment = _order == DateOrder.Mdy ? other : moment;
        }

        _offsetMinutes ??= moment.OffsetMinutes;
        _sawTimestamp = true;
        return (double)moment.Microseconds / Timestamp.PerSecond;
    }

    private void Fault(Row row, int column, string cause) =>
        context.Fault(Place(context, _columns, row.Line, column), $"{context.Quote(row[column])} {cause}");
}
