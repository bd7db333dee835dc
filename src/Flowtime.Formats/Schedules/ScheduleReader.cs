using System.Globalization;
using System.Text;
using Flowtime.Formats.Input;
using Flowtime.Formats.Json;
using Flowtime.Formats.Tables;
using Flowtime.Formats.Values;

namespace Flowtime.Formats.Schedules;

/// <summary>Reads segments from a table, or from the list <c>segments</c> of a result.</summary>
internal static class ScheduleReader
{
    public const int ViolationsKept = 100;

    public static ScheduleFile Read(Stream stream, string name, Workload workload, CancellationToken cancellationToken)
    {
        ReadOptions given = workload.Options;
        var hints = new ReadOptions { DecimalMark = given.DecimalMark, DateOrder = given.DateOrder, Encoding = given.Encoding };
        var context = new ReadContext(name, hints, cancellationToken) { OptionsAreHints = true };
        return context.Guard(() =>
        {
            using var content = new Content(stream, context);
            return content.LooksLikeJson
                ? ReadJson(content.Input, workload, context)
                : Table.Read(content, context, names => SegmentColumns.Of(names).Fit, table => ReadTable(table, workload, context));
        });
    }

    private static ScheduleFile ReadTable(Table table, Workload workload, ReadContext context)
    {
        var columns = SegmentColumns.Of(table.Header.Names);
        if (!columns.IsComplete || (columns.Machine < 0 && workload.Instance.Machines.Count > 1))
        {
            throw context.Failure(
                $"a schedule needs the columns job, machine, start and end, and it has {ReadContext.QuoteAll(table.Header.Names)}.",
                context.At(table.Header.Line));
        }

        var segments = new SegmentCollector(workload, context, table.Delimiter, isJson: false);
        int leastCells = 1 + Math.Max(Math.Max(columns.Job, columns.Machine), Math.Max(columns.Start, columns.End));
        Row row = table.Rows.Row;
        while (table.Rows.Next())
        {
            if (!table.SkipIfDecoration(row, context) && table.CheckWidth(row, leastCells, context))
                segments.Add(row, columns);
        }

        return segments.Finish(null, null);
    }

    private static ScheduleFile ReadJson(InputBuffer input, Workload workload, ReadContext context)
    {
        var segments = new SegmentCollector(workload, context, null, isJson: true);
        (SegmentColumns Columns, int Names) known = (SegmentColumns.Of([]), 0);
        var list = new JsonList(context, "segments", _ => false, record =>
        {
            if (known.Names < record.Names.Count)
                known = (SegmentColumns.Of(record.Names), record.Names.Count);
            if (!known.Columns.IsComplete)
                throw context.Failure("a schedule needs a list \"segments\" of objects with job, machine, start and end.", context.At(record.Row.Line));
            segments.Add(record.Row, known.Columns);
        });
        list.Read(input);
        return list.Outer is { } result ? segments.Finish(OriginOf(result, context), OptionsOf(result, context)) : segments.Finish(null, null);
    }

    private static Timestamp? OriginOf(JsonRecord result, ReadContext context)
    {
        if (result["origin"] is not { Length: > 0 } text)
            return null;
        return TimestampParser.TryParse(Encoding.UTF8.GetBytes(text), out TimestampReadings readings) && readings.DayFirst == readings.MonthFirst
            ? readings.DayFirst
            : throw context.Failure($"its origin {ReadContext.Quote(text)} is not an ISO 8601 timestamp.");
    }

    private static ProblemOptions? OptionsOf(JsonRecord result, ReadContext context)
    {
        (string? normText, string? weights, string? migration) = (result["norm"], result["weights"], result["migration"]);
        if (normText is null && weights is null && migration is null)
            return null;
        return new ProblemOptions
        {
            Norm = double.TryParse(normText ?? "1", NumberStyles.Float, CultureInfo.InvariantCulture, out double norm) && norm > 0 && double.IsFinite(norm)
                ? norm
                : throw context.Failure("its norm must be a number above 0."),
            Weights = weights switch
            {
                null or "column" => Weighting.Column,
                "unit" => Weighting.Unit,
                "stretch" => Weighting.Stretch,
                _ => throw context.Failure("its weights must be column, unit or stretch."),
            },
            Migration = migration is null or "false" or "true" ? migration == "true" : throw context.Failure("its migration must be true or false."),
        };
    }
}
