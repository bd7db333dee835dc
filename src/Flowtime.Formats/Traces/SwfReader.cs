using System.Text;
using Flowtime.Formats.Input;
using Flowtime.Formats.Jobs;
using Flowtime.Formats.Tables;
using Flowtime.Formats.Values;

namespace Flowtime.Formats.Traces;

/// <summary>
/// Reads the Standard Workload Format of the Parallel Workloads Archive: 18 numbers a line, -1 for unknown, and comments after a
/// semicolon.
/// </summary>
internal sealed class SwfReader(ReadContext context)
{
    private const int Fields = 18;
    private const int Id = 0, Submit = 1, Wait = 2, Run = 3, Allocated = 4, Requested = 7;

    private readonly Trace _trace = new(context);
    private readonly Row _row = new();
    private long? _processors;
    private long? _nodes;
    private int? _fieldsPerRow;

    public static bool Recognises(InputBuffer input, ReadContext context)
    {
        bool isMarked = context.Name.EndsWith(".swf", StringComparison.OrdinalIgnoreCase)
            || context.Name.EndsWith(".swf.gz", StringComparison.OrdinalIgnoreCase);
        InputBuffer preview = input.Preview(context);
        var row = new Row();
        while (preview.TryReadLine(out ArraySegment<byte> line))
        {
            if (Split(line, 0, row))
                return StartsWithNumbers(row, isMarked ? 2 : Requested + 1) && (isMarked || row.Count >= Fields);
            isMarked |= HeaderValue(line, "MaxProcs"u8) is not null || HeaderValue(line, "MaxJobs"u8) is not null
                || HeaderValue(line, "Version"u8) is not null;
        }

        return isMarked;
    }

    public static JobData Read(InputBuffer input, ReadContext context)
    {
        if (context.Options.Columns is { Count: > 0 })
            throw context.Failure("--column is not for SWF, whose fields are fixed.");
        Trace.RequireFittingOptions(context);
        return new SwfReader(context).ReadLines(input);
    }

    /// <summary>False for a comment or an empty line.</summary>
    private static bool Split(ArraySegment<byte> line, int number, Row row)
    {
        row.Begin(number, line.Array);
        DelimitedReader.SplitAtSpaces(line.AsSpan().StartsWith("\uFEFF"u8) ? line[3..] : line, row);
        return row[0] is not ([] or [(byte)';' or (byte)'#', ..]);
    }

    private static bool StartsWithNumbers(Row row, int count)
    {
        for (int field = 0; field < count; field++)
        {
            if (!NumberText.TryParse(row[field], out _))
                return false;
        }

        return true;
    }

    /// <summary>The number of a comment such as <c>; MaxProcs: 100</c>, if it is above 0.</summary>
    private static long? HeaderValue(ReadOnlySpan<byte> line, ReadOnlySpan<byte> name)
    {
        var scanner = new Scanner(line);
        scanner.SkipAll(";# \t"u8);
        return scanner.SkipWord(name) && scanner.SkipAll(": \t"u8) && scanner.Number(out int value) > 0 && value > 0
            && (scanner.IsAtEnd || scanner.Next is ' ' or '\t' or '(' || Ascii.Equals(name, "Version"u8)) ? value : null;
    }

    private JobData ReadLines(InputBuffer input)
    {
        while (input.TryReadLine(out ArraySegment<byte> line))
        {
            if (Split(line, input.Line, _row))
            {
                ReadJob();
            }
            else if (_row.Count == 0)
            {
                input.SkipEmptyLines();
            }
            else
            {
                _processors ??= HeaderValue(line, "MaxProcs"u8);
                _nodes ??= HeaderValue(line, "MaxNodes"u8);
            }
        }

        // A node may have several processors, so the count of nodes serves only if no job is wider.
        _trace.DeclaredCapacity = _processors ?? (_nodes >= _trace.Widest ? _nodes : null);
        bool isDated = context.Options.Epoch is { } epoch ? epoch == Epoch.Unix : _trace.EarliestSubmit is >= Epochs.EarliestUnixLog and < 1e10;
        return _trace.Finish(isDated, 0);
    }

    private void ReadJob()
    {
        // A log may leave out the last fields, but then on every line: one short line has lost or shifted something.
        _fieldsPerRow ??= Math.Clamp(_row.Count, Requested + 1, Fields);
        if (_row.Count < _fieldsPerRow || (_fieldsPerRow < Fields && _row.Count > _fieldsPerRow))
        {
            context.Fault(
                context.At(_row.Line), $"it has {ReadContext.Count(_row.Count, "field")}, where SWF has {Fields} on every line. Correct or remove the line.");
            return;
        }

        double submit = Number(Submit, "submit time"), wait = Number(Wait, "wait time"), run = Number(Run, "run time");
        double processors = Trace.Processors(Number(Allocated, "allocated processors"), Number(Requested, "requested processors"));
        double start = wait >= 0 ? NumberText.Add(submit, wait) : double.NaN;
        _trace.Add(_row[Id], new TraceJob(submit, run, processors, start, NumberText.Add(start, run)));
    }

    private double Number(int field, string name)
    {
        if (NumberText.TryParse(_row[field], out double value))
            return value == 0 ? 0 : value;
        context.Fault($"{context.At(_row.Line)}, field {field + 1} ({name})", $"{context.Quote(_row[field])} is not a number. SWF has -1 for unknown.");
        return double.NaN;
    }
}
