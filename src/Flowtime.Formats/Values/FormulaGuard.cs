namespace Flowtime.Formats.Values;

/// <summary>
/// A spreadsheet runs a cell that starts with =, +, - or @ as a formula, so such text is written after an apostrophe.
/// Text that already looks guarded gets one more, which makes removing it exact.
/// </summary>
internal static class FormulaGuard
{
    public static bool IsNeeded(ReadOnlySpan<char> text)
    {
        foreach (char letter in text)
        {
            if (letter != '\'' && !char.IsWhiteSpace(letter))
                return letter is '=' or '+' or '-' or '@';
        }

        return false;
    }

    public static string Remove(string text) => text.StartsWith('\'') && IsNeeded(text) ? text[1..] : text;
}
