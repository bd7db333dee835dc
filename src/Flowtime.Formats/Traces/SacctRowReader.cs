using Flowtime.Formats.Input;
using Flowtime.Formats.Tables;
using Flowtime.Formats.Values;

namespace Flowtime.Formats.Traces;

/// <summary>
/// The rows of <c>sacct -P</c> or <c>-p</c>, in which a job's name may have line breaks. Lines that are no row by themselves wait
/// until some of them join into one. A line that is left over is either the rest of a text at the row's edge, or a fault.
/// </summary>
internal sealed class SacctRowReader : RowReader
{
    private const int MostWaiting = 64;

    private readonly InputBuffer _input;
    private readonly Table _table;
    private readonly SacctColumns _columns;
    private readonly SacctAligner _aligner;
    private readonly ReadContext _context;
    private readonly bool _endsWithPipe;
    private readonly Row _cells = new();
    private readonly List<(int Line, byte[] Text)> _waiting = [];
    private bool _sawRow;

    public SacctRowReader(InputBuffer input, Table table, SacctColumns columns, ReadContext context)
    {
        (_input, _table, _columns, _aligner, _context) = (input, table, columns, new SacctAligner(columns), context);
        _endsWithPipe = table.Header.Line > 0 ? table.Header.Names.Length > columns.Names.Length : FullLinesEndWithPipe();
    }

    public override bool Next()
    {
        while (_input.TryReadLine(out ArraySegment<byte> line))
        {
            if (line.AsSpan().Trim(" \t|"u8).IsEmpty && (_waiting.Count == 0 || !line.AsSpan().Contains((byte)'|')))
                continue;
            if (TryAlign(line, _input.Line))
                return SettleWaiting(_waiting.Count);
            if (_cells.Count >= _columns.Names.Length && _table.SkipIfDecoration(_cells, _context))
                continue;

            // A line with no pipe adds no cell, so inside a row its text changes nothing that is used.
            bool hasPipe = _cells.Count > 1;
            if (!hasPipe && _waiting.Count > 0 && _waiting[^1].Text.Contains((byte)'|') && !SacctValues.IsJobId(line))
                continue;
            _waiting.Add((_input.Line, line.ToArray()));
            if (hasPipe && TryJoin())
                return true;
            if (_waiting.Count > MostWaiting)
                SettleWaiting(1);
        }

        SettleWaiting(_waiting.Count);
        return false;
    }

    private bool FullLinesEndWithPipe()
    {
        InputBuffer preview = _input.Preview(_context);
        int with = 0, without = 0;
        for (int count = 0; count < 50 && preview.TryReadLine(out ArraySegment<byte> line); count++)
        {
            int pipes = line.AsSpan().Count((byte)'|');
            if (pipes >= _columns.Names.Length && line[^1] == '|')
                with++;
            else if (pipes >= _columns.Names.Length - 1)
                without++;
        }

        return with > without;
    }

    private bool TryAlign(ArraySegment<byte> text, int line)
    {
        _cells.Begin(line, text.Array);
        DelimitedReader.Split(text, (byte)'|', _cells);
        return _aligner.TryAlign(_cells, CellCount(), Row);
    }

    private int CellCount() => _endsWithPipe && _cells[_cells.Count - 1].IsEmpty ? _cells.Count - 1 : _cells.Count;

    /// <summary>Tries the last two waiting lines as one row, then the last three, and so on.</summary>
    private bool TryJoin()
    {
        byte[] joined = _waiting[^1].Text;
        for (int first = _waiting.Count - 2; first >= 0 && joined.Length <= InputLimits.LineBytes; first--)
        {
            joined = [.. _waiting[first].Text, (byte)'\n', .. joined];
            if (TryAlign(joined, _waiting[first].Line) && BreaksAreInFreeText())
            {
                _waiting.RemoveRange(first, _waiting.Count - first);
                return SettleWaiting(first);
            }
        }

        return false;
    }

    // Two faulty rows must not pass for one row with a long name.
    private bool BreaksAreInFreeText()
    {
        int timestamps = 0;
        for (int cell = 0; cell < _cells.Count; cell++)
            timestamps += TimestampParser.TryParse(_cells[cell], out _) ? 1 : 0;
        return _columns.Shapes.Contains(SacctShape.FreeText) && timestamps <= _columns.Shapes.Count(shape => shape == SacctShape.Moment);
    }

    /// <summary>Gives up on the first waiting lines, since a row has been found after them. Always true.</summary>
    private bool SettleWaiting(int count)
    {
        for (int at = 0; at < count; at++)
        {
            (int line, byte[] text) = _waiting[at];
            _cells.Begin(line, text);
            DelimitedReader.Split(text, (byte)'|', _cells);
            bool mayContinueText = _columns.Shapes[0] == SacctShape.FreeText || (_sawRow && _columns.Shapes[^1] == SacctShape.FreeText);
            if (mayContinueText && !LooksLikeRow())
                _context.Note("Some lines were read as the rest of a name or comment that has line breaks.");
            else if (_cells.Count > 1 || !_table.SkipIfDecoration(_cells, _context))
                Report(line);
        }

        _waiting.RemoveRange(0, count);
        return _sawRow = true;
    }

    private bool LooksLikeRow()
    {
        for (int column = 0; column < Math.Min(_cells.Count, _columns.Shapes.Length); column++)
        {
            ReadOnlySpan<byte> cell = _cells[column];
            if (_cells.Count > 1 && _columns.Shapes[column] switch
            {
                SacctShape.JobId => SacctValues.IsJobId(cell),
                SacctShape.Moment => TimestampParser.TryParse(cell, out _),
                _ => false,
            })
            {
                return true;
            }
        }

        return false;
    }

    private void Report(int line)
    {
        int count = CellCount(), expected = _columns.Names.Length;
        if (count == expected && _aligner.FirstMisfit(_cells) is >= 0 and var column)
        {
            string advice = column == _columns.JobId ? " If the file is not from sacct, use --format csv." : "";
            _context.Fault(SacctReader.Place(_context, _columns, line, column), $"{_context.Quote(_cells[column])} is not a value that sacct prints there.{advice}");
            return;
        }

        string cause = count < expected ? "The line may be cut short." : "It is not clear which text has the extra pipes; run sacct without JobName and other free text.";
        _context.Fault(_context.At(line), $"it has {ReadContext.Count(count, "cell")}, but the header has {expected}. {cause}");
    }
}
