using System.IO.Compression;

namespace Flowtime.Formats.Input;

/// <summary>
/// Expands gzip within the limits. <see cref="GZipStream"/> takes a file that is cut short for a whole one, which would lose
/// rows silently. So one more gzip member is fed in after the file: its content comes out only if the file was whole.
/// </summary>
internal sealed class GzipInput : ForwardStream
{
    private readonly ReadContext _context;
    private readonly Compressed _compressed;
    private readonly GZipStream _gzip;
    private readonly InputBuffer _expanded;
    private long _length;

    private GzipInput(Stream source, ReadContext context)
    {
        _context = context;
        _compressed = new Compressed(source);
        _gzip = new GZipStream(_compressed, CompressionMode.Decompress);
        _expanded = new InputBuffer(_gzip, context);
    }

    private static ReadOnlySpan<byte> EndMark => "\0end of gzip\0"u8;

    public static Stream Open(Stream source, ReadContext context) => new GzipInput(source, context);

    public override int Read(Span<byte> buffer)
    {
        ReadOnlySpan<byte> window;
        try
        {
            window = _expanded.Peek(EndMark.Length + 1);
        }
        catch (InvalidDataException error)
        {
            throw Damaged(error);
        }

        if (_expanded.IsAtEnd && !window.EndsWith(EndMark))
            throw Damaged(null);
        int count = Math.Min(buffer.Length, window.Length - EndMark.Length);
        window[..count].CopyTo(buffer);
        _expanded.Consume(count);
        _length += count;
        return InputLimits.IsTooExpanded(_length, _compressed.BytesRead)
            ? throw _context.Failure(InputLimits.ExpandsTooFar + " If it really holds jobs, decompress it first.")
            : count;
    }

    protected override void Dispose(bool disposing)
    {
        _gzip.Dispose();
        base.Dispose(disposing);
    }

    private FlowtimeException Damaged(Exception? cause) =>
        _context.Failure("its gzip data is damaged or cut short. Copy or compress the file again.", inner: cause);

    private sealed class Compressed(Stream source) : ForwardStream
    {
        private MemoryStream? _lastMember;

        public long BytesRead { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            int count = _lastMember is null ? source.Read(buffer) : 0;
            BytesRead += count;
            return count > 0 || buffer.IsEmpty ? count : (_lastMember ??= LastMember()).Read(buffer);
        }

        private static MemoryStream LastMember()
        {
            var member = new MemoryStream();
            using (var gzip = new GZipStream(member, CompressionLevel.Fastest, leaveOpen: true))
                gzip.Write(EndMark);
            member.Position = 0;
            return member;
        }
    }
}
