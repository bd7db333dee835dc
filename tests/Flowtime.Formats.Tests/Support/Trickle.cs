using Flowtime.Formats.Input;

namespace Flowtime.Formats.Tests.Support;

/// <summary>A pipe that gives a head and then a body over and over, in pieces of an awkward size.</summary>
internal sealed class Trickle(byte[] head, byte[]? endlessBody = null) : ForwardStream
{
    private ReadOnlyMemory<byte> _rest = head;

    public long BytesRead { get; private set; }

    public override int Read(Span<byte> buffer)
    {
        _rest = _rest.IsEmpty ? endlessBody : _rest;
        int count = Math.Min(Math.Min(buffer.Length, 4093), _rest.Length);
        _rest.Span[..count].CopyTo(buffer);
        _rest = _rest[count..];
        BytesRead += count;
        return count;
    }
}
