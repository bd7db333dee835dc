namespace Flowtime;

/// <summary>An LP and MIP solver for <see cref="SolverOptions.Backend"/>. The Flowtime.OrTools package provides one.</summary>
public abstract class SolverBackend
{
    internal SolverBackend()
    {
    }
}
