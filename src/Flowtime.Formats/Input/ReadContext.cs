namespace Flowtime.Formats.Input;

internal sealed record ReadContext(string Name, ReadOptions Options, CancellationToken CancellationToken);
