using System.CommandLine;
using Flowtime.Cli.Options;

namespace Flowtime.Cli.Commands;

internal sealed class ConvertVerb : JobWritingVerb
{
    private readonly InputOptions _input = new();
    private readonly Argument<string> _jobs;

    public ConvertVerb()
        : base("convert", "Write the jobs as they were understood, as plain CSV.")
    {
        _jobs = JobsArgument();
        Accept(Output, _input);
    }

    public override string[] Examples =>
    [
        "flowtime convert cluster.swf.gz --output jobs.csv",
        "flowtime convert plan.xlsx --sheet March --date-order dmy",
    ];

    public override ExitCode Run(Invocation invocation)
    {
        string path = invocation.Parsed.GetRequiredValue(_jobs);
        return Write(invocation, [path], () => invocation.ReadJobs(path, _input.Read(invocation.Parsed)));
    }
}
