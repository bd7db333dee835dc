using Flowtime.Formats.Values;

namespace Flowtime.Formats.Jobs;

/// <summary>What a reader found, checked and in one unit, before the options for machines and load apply.</summary>
internal sealed record JobData(JobColumns Columns)
{
    /// <summary>The names of unrelated machines.</summary>
    public string[]? Machines { get; init; }

    /// <summary>NaN where unknown.</summary>
    public double[]? Completions { get; init; }

    public Timestamp? Origin { get; init; }

    /// <summary>The processors of a pooled cluster.</summary>
    public long? Capacity { get; init; }
}
