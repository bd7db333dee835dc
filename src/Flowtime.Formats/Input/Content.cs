using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;

namespace Flowtime.Formats.Input;

/// <summary>What a file holds once gzip and the text encoding are undone: a workbook, or text as UTF-8.</summary>
internal sealed class Content : IDisposable
{
    /// <summary>How much is looked at to tell the format: enough for the longest header and a row.</summary>
    private const int HeadBytes = 2 * InputLimits.LineBytes;

    private readonly ReadContext _context;
    private readonly Stream _source;
    private readonly bool _canRewind;
    private readonly Stream? _gzip;

    public Content(Stream source, ReadContext context)
    {
        (_source, _context, _canRewind) = (source, context, source.CanSeek && source.Position == 0);
        Input = new InputBuffer(source, context);
        if (Input.Peek(2) is [0x1F, 0x8B, ..])
        {
            _gzip = GzipInput.Open(Input, context);
            Input = new InputBuffer(_gzip, context);
        }

        IsWorkbook = Input.Peek(8) is [(byte)'P', (byte)'K', 3, 4, ..];
        if (!IsWorkbook)
            OpenAsText();
    }

    public InputBuffer Input { get; private set; }

    public bool IsWorkbook { get; }

    /// <summary>Whether the text opens as a JSON object or list does, and not as a title in brackets.</summary>
    public bool LooksLikeJson
    {
        get
        {
            ReadOnlySpan<byte> text = Input.Window.TrimStart(" \t\r\n"u8);
            ReadOnlySpan<byte> next = text.IsEmpty ? [] : text[1..].TrimStart(" \t\r\n"u8);
            return !IsWorkbook && text switch
            {
                [(byte)'{', ..] => true,
                [(byte)'[', ..] => next.IsEmpty || "{[]\"/"u8.Contains(next[0]),
                [(byte)'/', (byte)'/' or (byte)'*', ..] => text.IndexOf("\":"u8) >= 0,
                _ => false,
            };
        }
    }

    /// <summary>The workbook as a stream that can seek, as zip needs.</summary>
    public Stream Workbook()
    {
        if (_canRewind && _gzip is null)
        {
            _source.Position = 0;
            return _source;
        }

        var copy = new MemoryStream();
        while (Input.Peek(1) is { IsEmpty: false } window)
        {
            if (copy.Length + window.Length > InputLimits.WorkbookBytes)
                throw _context.Failure("it is past the limit of 512 MB for a workbook that is piped or gzipped.");
            copy.Write(window);
            Input.Consume(window.Length);
        }

        copy.Position = 0;
        return copy;
    }

    public void Dispose() => _gzip?.Dispose();

    private static string? ForeignFormat(ReadOnlySpan<byte> head) => head switch
    {
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "it is an old Excel file (.xls), or a workbook with a password. Save it as .xlsx with no password, or as CSV.",
        [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, ..] or [0xFD, 0x37, 0x7A, 0x58, ..] or [0x28, 0xB5, 0x2F, 0xFD, ..] or [0x1F, 0x8B, ..] =>
            "it is compressed with bzip2, xz or zstd, or twice. Decompress it first; gzip is read directly.",
        _ when head.Length > 262 && head[257..].StartsWith("ustar"u8) => "it is a tar archive. Unpack it first.",
        _ when head.StartsWith("PAR1"u8) || head.StartsWith("%PDF"u8) || head[..Math.Min(head.Length, 16)].Contains((byte)0) =>
            "it is not text or an xlsx workbook. The formats are csv, xlsx, json, swf and sacct.",
        _ => null,
    };

    private static Encoding? MarkedEncoding(ReadOnlySpan<byte> head) => head switch
    {
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    private void OpenAsText()
    {
        ReadOnlySpan<byte> head = Input.Peek(HeadBytes);
        Encoding? named = _context.Options.Encoding is { } name && !(_context.OptionsAreHints && IsUtf8(head)) ? NamedEncoding(name) : null;
        if ((MarkedEncoding(head) ?? named) is { } encoding && encoding.CodePage != Encoding.UTF8.CodePage)
            Input = new InputBuffer(Encoding.CreateTranscodingStream(Input, encoding, Encoding.UTF8, leaveOpen: true), _context);
        while (Input.Peek(HeadBytes) is [0xEF, 0xBB, 0xBF, ..])
            Input.Consume(3);
        if (ForeignFormat(Input.Window) is { } cause)
            throw _context.Failure(cause);
        if (Input.IsAtEnd && Input.Window.Trim(" \t\r\n"u8).IsEmpty)
            throw _context.Failure("it is empty. Even an empty table needs its header line.");
        if (_canRewind && _gzip is null && !Input.IsAtEnd)
            _context.ExpectedRows = (int)Math.Min(Limits.MaxJobs, 1.02 * Input.Window.Count((byte)'\n') * _source.Length / Input.Window.Length);
    }

    private bool IsUtf8(ReadOnlySpan<byte> head) => Utf8.IsValid(Input.IsAtEnd ? head : head[..(head.LastIndexOf((byte)'\n') + 1)]);

    // Apart, so that the code pages load only when they are asked for.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Encoding NamedEncoding(string name)
    {
        EncodingProvider codePages = CodePagesEncodingProvider.Instance;
        string bare = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
        try
        {
            return int.TryParse(bare, NumberStyles.None, CultureInfo.InvariantCulture, out int page) && page > 0
                ? codePages.GetEncoding(page) ?? Encoding.GetEncoding(page)
                : codePages.GetEncoding(name) ?? Encoding.GetEncoding(name.Equals("utf8", StringComparison.OrdinalIgnoreCase) ? "utf-8" : name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new FlowtimeException(
                $"--encoding {ReadContext.Quote(name)} is not known. Examples: utf-8, utf-16, windows-1251, shift_jis, gbk, cp949.", error);
        }
    }
}
