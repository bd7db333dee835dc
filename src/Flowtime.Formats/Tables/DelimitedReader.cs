using System.Numerics;
using System.Runtime.Intrinsics;
using Flowtime.Formats.Input;

namespace Flowtime.Formats.Tables;

/// <summary>
/// Splits lines into cells, with the quoting of RFC 4180. It works on bytes and knows each row's line, and a stray quote is
/// either plain text or an error: it never takes in the rows after it unnoticed.
/// </summary>
internal sealed class DelimitedReader(InputBuffer input, byte delimiter, ReadContext context) : RowReader
{
    /// <summary>The delimiter of a table with one column. No line contains it.</summary>
    public const byte None = (byte)'\n';

    /// <summary>Any run of spaces and tabs.</summary>
    public const byte Spaces = (byte)' ';

    private const byte Quote = (byte)'"';

    private bool _linesLookLikeRows;

    /// <summary>How many cells the header has, once that is known.</summary>
    public int Columns { get; set; }

    public bool IsSpaced => delimiter == Spaces;

    /// <summary>Whether the row last read had a quote.</summary>
    public bool RowHasQuotes { get; private set; }

    public static void Split(ArraySegment<byte> line, byte delimiter, Row row)
    {
        ReadOnlySpan<byte> text = line;
        int start = line.Offset;
        for (int at = 0; at < text.Length; at++)
        {
            if (text[at] == delimiter)
            {
                row.AddTrimmed(start, line.Offset + at);
                start = line.Offset + at + 1;
            }
        }

        row.AddTrimmed(start, line.Offset + text.Length);
    }

    public static void SplitAtSpaces(ArraySegment<byte> line, Row row)
    {
        // A bit for each byte says whether it is text. Cells start and end, in turn, where a bit differs from the one before.
        const int Width = 16;
        Span<byte> padded = stackalloc byte[Width];
        int start = -1;
        for (int at = 0; at <= line.Count; at += Width)
        {
            scoped ReadOnlySpan<byte> block = line.AsSpan(at);
            if (block.Length < Width)
            {
                block.CopyTo(padded);
                block = padded;
            }

            uint isText = Vector128.GreaterThan(Vector128.Create(block), Vector128.Create((byte)' ')).ExtractMostSignificantBits();
            for (uint edges = (isText ^ ((isText << 1) | (start >= 0 ? 1u : 0))) & 0xFFFF; edges != 0; edges &= edges - 1)
            {
                int position = line.Offset + at + BitOperations.TrailingZeroCount(edges);
                if (start >= 0)
                    row.Add(start, position);
                start = start >= 0 ? -1 : position;
            }
        }
    }

    public override bool Next()
    {
        while (input.TryReadLine(out ArraySegment<byte> line))
        {
            RowHasQuotes = line.AsSpan().Contains(Quote);
            Row.Begin(input.Line, RowHasQuotes ? null : line.Array);
            if (RowHasQuotes)
                SplitQuoted(line);
            else if (delimiter == Spaces)
                SplitAtSpaces(line, Row);
            else
                Split(line, delimiter, Row);
            if (Row.Count > InputLimits.Columns)
                throw context.Failure($"it is past the limit of {ReadContext.Count(InputLimits.Columns, "column")}.", context.At(Row.Line));
            if (Row.Width > 0)
                return true;
            input.SkipEmptyLines();
        }

        return false;
    }

    private void SplitQuoted(ReadOnlySpan<byte> rest)
    {
        _linesLookLikeRows = LooksLikeRow(rest);
        while (true)
        {
            rest = SkipPadding(rest);
            if (rest is not [Quote, ..] || !TryReadQuoted(ref rest))
            {
                int length = delimiter == Spaces ? rest.IndexOfAny(" \t"u8) : rest.IndexOf(delimiter), start = Row.Length;
                length = length < 0 ? rest.Length : length;
                Row.Append(rest[..length]);
                Row.AddTrimmed(start, Row.Length);
                rest = rest[length..];
            }

            if (rest.IsEmpty)
                break;
            rest = rest[1..];
        }

        if (input.Line > Row.Line && _linesLookLikeRows)
            throw StrayQuote($"a quote joins it with the rows up to {context.At(input.Line)}");
    }

    /// <summary>False for a cell such as <c>"big" job</c>, whose quotes are part of its text.</summary>
    private bool TryReadQuoted(ref ReadOnlySpan<byte> rest)
    {
        ReadOnlySpan<byte> text = rest[1..];
        int start = Row.Length, firstLine = input.Line;
        while (true)
        {
            int quote = text.IndexOf(Quote);
            if (quote < 0)
            {
                Row.Append(text);
                text = NextLineOfCell();
                continue;
            }

            bool doubled = text[(quote + 1)..] is [Quote, ..];
            Row.Append(text[..(doubled ? quote + 1 : quote)]);
            text = text[(doubled ? quote + 2 : quote + 1)..];
            if (!doubled)
                break;
        }

        text = delimiter == Spaces ? text : SkipPadding(text);
        if (!text.IsEmpty && text[0] != delimiter && !(delimiter == Spaces && text[0] == '\t'))
            return input.Line == firstLine ? false : throw StrayQuote("a cell opens with a quote that is not closed");
        Row.Add(start, Row.Length);
        rest = text;
        return true;
    }

    private ReadOnlySpan<byte> NextLineOfCell()
    {
        Row.Append(input.LineBreak);
        if (Row.Length > InputLimits.LineBytes)
            throw StrayQuote("a cell opens with a quote that is not closed within the limit of 1 MB a line");
        if (!input.TryReadLine(out ArraySegment<byte> line))
            throw StrayQuote("a cell opens with a quote that is not closed");
        _linesLookLikeRows &= line.Count == 0 || LooksLikeRow(line);
        return line;
    }

    private bool LooksLikeRow(ReadOnlySpan<byte> line) => Columns > 1 && line.Count(delimiter) == Columns - 1;

    private ReadOnlySpan<byte> SkipPadding(ReadOnlySpan<byte> text)
    {
        while (!text.IsEmpty && Row.IsPadding(text[0]) && (text[0] != delimiter || delimiter == Spaces))
            text = text[1..];
        return text;
    }

    private FlowtimeException StrayQuote(string cause) =>
        context.Failure($"{cause}. Remove the quote, or put the cell in quotes and double those inside.", context.At(Row.Line));
}
