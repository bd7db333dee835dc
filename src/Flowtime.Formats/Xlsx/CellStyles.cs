namespace Flowtime.Formats.Xlsx;

/// <summary>What a cell's number format says that its number is.</summary>
internal enum CellStyle
{
    Number,

    /// <summary>Days, shown as a date or a time of day.</summary>
    DateOrTime,

    /// <summary>Days, shown as in <c>[h]:mm</c>.</summary>
    Elapsed,
}

internal static class CellStyles
{
    public static CellStyle OfBuiltIn(int format) => format switch
    {
        46 => CellStyle.Elapsed,
        (>= 14 and <= 22) or (>= 27 and <= 36) or 45 or 47 or (>= 50 and <= 58) => CellStyle.DateOrTime,
        _ => CellStyle.Number,
    };

    public static CellStyle OfCode(string code)
    {
        CellStyle style = CellStyle.Number;
        for (int at = 0; at < code.Length && code[at] != ';'; at++)
        {
            char letter = char.ToLowerInvariant(code[at]);
            if (letter is '"' or '[')
            {
                int end = code.IndexOf(letter == '"' ? '"' : ']', at + 1);
                end = end < 0 ? code.Length : end;
                if (letter == '[' && code[(at + 1)..end].ToLowerInvariant() is "h" or "hh" or "m" or "mm" or "s" or "ss")
                    return CellStyle.Elapsed;
                at = end;
            }
            else if (letter is '\\' or '_' or '*')
            {
                at++;
            }
            else if (letter is 'y' or 'm' or 'd' or 'h' or 's')
            {
                style = CellStyle.DateOrTime;
            }
        }

        return style;
    }
}
