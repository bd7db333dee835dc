namespace Flowtime.Tests.Support;

/// <summary>Unlike <see cref="Progress{T}"/>, calls back at once, on the solver's thread.</summary>
internal sealed class OnProgress(Action<SolverProgress> report) : IProgress<SolverProgress>
{
    public void Report(SolverProgress value) => report(value);
}
