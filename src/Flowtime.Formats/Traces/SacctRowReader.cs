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
    private readonly Queue<(int Line, byte[] Text)> _ready = [];
    private bool _sawRow;

    public SacctRowReader(InputBuffer input, Table table, SacctColumns columns, ReadContext context)
    {
        (_input, _table, _columns, _aligner, _context) = (input, table, columns, new SacctAligner(columns), context);
        _endsWithPipe = table.Header.Line > 0 ? table.Header.Names.Length > columns.Names.Length : FullLinesEndWithPipe();
    }

    public override bool Next()
    {
        while (_ready.Count == 0 && _input.TryReadLine(out ArraySegment<byte> line))
        {
            bool hasPipe = line.AsSpan().Contains((byte)'|');
            if (line.AsSpan().Trim(" \t|"u8).IsEmpty && (!hasPipe || (_waiting.Count == 0 && !_aligner.StartsWithText)))
                continue;
            if (!TryAlign(line, _input.Line, isLenient: false))
                Hold(line, hasPipe);
            else if (_waiting.Count == 0)
                return _sawRow = true;
            else
                Accept(_waiting.Count, (_input.Line, line.ToArray()));
        }

        if (_ready.Count == 0)
            SettleWaiting(_waiting.Count);
        return _ready.TryDequeue(out (int Line, byte[] Text) row) && TryAlignAnyhow(row.Text, row.Line);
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

    private bool TryAlign(ArraySegment<byte> text, int line, bool isLenient)
    {
        _cells.Begin(line, text.Array);
        DelimitedReader.Split(text, (byte)'|', _cells);
        return _aligner.TryAlign(_cells, CellCount(), isLenient, Row);
    }

    private bool TryAlignAnyhow(byte[] text, int line) => TryAlign(text, line, isLenient: false) || TryAlign(text, line, isLenient: true);

    private int CellCount() => _endsWithPipe && _cells[_cells.Count - 1].IsEmpty ? _cells.Count - 1 : _cells.Count;

    private void Hold(ArraySegment<byte> line, bool hasPipe)
    {
        if (_cells.Count >= _columns.Names.Length && _table.SkipIfDecoration(_cells, _context))
            return;

        // A line with no pipe adds no cell, so inside a row its text changes nothing that is used.
        if (!hasPipe && _waiting.Count > 0 && _waiting[^1].Text.Contains((byte)'|') && !SacctValues.IsJobId(line))
            return;
        _waiting.Add((_input.Line, line.ToArray()));
        if (hasPipe)
            TryJoin();
        if (_waiting.Count > MostWaiting)
            SettleWaiting(1);
    }

    /// <summary>Tries the last two waiting lines as one row, then the last three, and so on.</summary>
    private void TryJoin()
    {
        byte[] joined = _waiting[^1].Text;
        for (int first = _waiting.Count - 2; first >= 0 && joined.Length + _waiting[first].Text.Length < InputLimits.LineBytes; first--)
        {
            joined = [.. _waiting[first].Text, (byte)'\n', .. joined];
            bool fits = TryAlign(joined, _waiting[first].Line, isLenient: false);
            if (!MayBeOneRow())
                return;
            if (fits)
            {
                Accept(first, (_waiting[first].Line, joined));
                return;
            }
        }
    }

    // Two faulty rows must not pass for one row with a long name.
    private bool MayBeOneRow()
    {
        int timestamps = 0;
        for (int cell = 0; cell < _cells.Count; cell++)
            timestamps += TimestampParser.TryParse(_cells[cell], out _) ? 1 : 0;
        return _columns.Shapes.Contains(SacctShape.FreeText) && timestamps <= _columns.Shapes.Count(shape => shape == SacctShape.Moment);
    }

    /// <summary>Takes a row that comes after the first waiting lines, and is made of any others.</summary>
    private void Accept(int linesBefore, (int Line, byte[] Text) row)
    {
        SettleWaiting(linesBefore);
        _waiting.Clear();
        _ready.Enqueue(row);
        _sawRow = true;
    }

    /// <summary>Decides on the first waiting lines, which no later line can complete.</summary>
    private void SettleWaiting(int count)
    {
        foreach ((int line, byte[] text) in _waiting[..count])
        {
            bool mayContinueText = _aligner.StartsWithText || (_sawRow && _aligner.EndsWithText);
            if (TryAlignAnyhow(text, line))
            {
                _ready.Enqueue((line, text));
                _sawRow = true;
            }
            else if (mayContinueText && !LooksLikeRow())
            {
                _context.Note("Some lines were read as the rest of a name or comment that has line breaks.");
            }
            else if (_cells.Width > 0 && (_cells.Count > 1 || !_table.SkipIfDecoration(_cells, _context)))
            {
                Report(line);
            }
        }

        _waiting.RemoveRange(0, count);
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
            _context.Fault(
                SacctReader.Place(_context, _columns, line, column), $"{_context.Quote(_cells[column])} is not a value that sacct prints there.{advice}");
            return;
        }

        string cause = count < expected
            ? "The line may be cut short."
            : "It is not clear which text has the extra pipes; run sacct without JobName and other free text.";
        _context.Fault(_context.At(line), $"it has {ReadContext.Count(count, "cell")}, but the header has {expected}. {cause}");
    }
}
