using System.CommandLine;

namespace Flowtime.Cli.Options;

/// <summary>What a schedule may do, and how it is scored.</summary>
internal sealed class ObjectiveOptions : OptionGroup
{
    private readonly Option _norm, _weights, _migration;

    public ObjectiveOptions()
        : base("Objective")
    {
        _norm = Value("--norm", "Q", "The objective is (sum of weight * flow^Q)^(1/Q). Default: 1.");
        _weights = Value("--weights", "W", "column, unit, or stretch for the norm of the slowdowns. Default: column.");
        _migration = Flag("--migration", "Let a job resume on another machine.");
    }

    public SolverOptions Read(ParseResult parsed) => new()
    {
        Norm = parsed.Positive(_norm) ?? 1,
        Weights = parsed.Choice<Weighting>(_weights) ?? Weighting.Column,
        Migration = parsed.Has(_migration),
    };
}
