using System.Text;
using Flowtime.Formats;
using Flowtime.Formats.Report;

namespace Flowtime.Cli.Display;

/// <summary>The few lines that <c>solve</c> and <c>verify</c> print.</summary>
internal static class Summary
{
    private const int ViolationsShown = 20;

    public static string Of(Workload workload, Solution solution) => string.Concat(
        Heading(workload, solution.Options),
        Line("objective", Text.Number(solution.Objective)),
        Proof(solution),
        solution is { Guarantee: { } factor } and not { Guarantee: 1 } ? Line("guarantee", $"at most {Text.Number(factor, 4)} times the optimum") : "",
        Statistics(solution.Evaluation),
        Effort(solution));

    public static string Of(Workload workload, ProblemOptions options, Verdict verdict)
    {
        string heading = Heading(workload, options);
        if (verdict.IsValid)
            return heading + Line("schedule", "valid") + Line("objective", Text.Number(verdict.Evaluation.Objective)) + Statistics(verdict.Evaluation);

        var text = new StringBuilder(heading + Line("schedule", $"invalid, with {Wording.Count(verdict.ViolationCount, "violation")}") + "\n");
        foreach (Violation violation in verdict.Violations.Take(ViolationsShown))
            text.Append(Text.Safe(violation.Message)).Append('\n');
        if (verdict.ViolationCount > ViolationsShown)
            text.Append("... and ").Append(Wording.Count(verdict.ViolationCount - ViolationsShown, "other")).Append(".\n");

        bool Has(ViolationKind kind) => verdict.Violations.Any(violation => violation.Kind == kind);
        if (Has(ViolationKind.Migration))
            text.Append("If jobs may move between machines, add --migration.\n");
        if (workload.Instance is { HasUnrelatedMachines: false, Machines.Count: 1 } && Has(ViolationKind.UnknownMachine))
            text.Append("If the schedule is for several identical machines, add --machines N.\n");
        return text.ToString();
    }

    public static string Heading(Workload workload, ProblemOptions options)
    {
        Instance instance = workload.Instance;
        int count = instance.Machines.Count;
        string machines = count == 1
            ? Wording.Count(count, workload.IsPooled ? "pooled machine" : "machine")
            : Wording.Count(count, instance.HasUnrelatedMachines ? "unrelated machine" : "identical machine")
                + (options.Migration ? " with migration" : " without migration");
        string objective = Wording.Objective(options);
        return $"{Wording.Count(instance.Jobs.Count, "job")} on {machines}; {objective}{(workload.Origin is null ? "" : "; times in seconds")}\n\n";
    }

    public static string Proof(Solution solution) =>
        Line("lower bound", Text.Number(solution.LowerBound)) + Line("gap", Wording.Gap(solution.Gap)) + Line("status", solution.Status.ToName());

    public static string Effort(Solution solution)
    {
        string ending = solution.StopReason switch
        {
            StopReason.Completed => "completed in",
            StopReason.Gap => "reached the target gap in",
            StopReason.TimeLimit => "stopped at the time limit after",
            StopReason.WorkLimit => "stopped at the work limit after",
            StopReason.SizeLimit => "stopped at its size limit after",
            _ => "interrupted after",
        };
        return Line("algorithm", $"{solution.Options.Algorithm.ToName()}, {ending} {Text.Number(Math.Round(solution.Elapsed.TotalSeconds, 3), 3)} s");
    }

    private static string Statistics(Evaluation flows) =>
        Line("flow time", $"mean {Text.Number(flows.MeanFlow, 5)}, p99 {Text.Number(flows.P99Flow, 5)}, max {Text.Number(flows.MaxFlow, 5)}")
        + Line("mean stretch", Text.Number(flows.MeanStretch, 4));

    private static string Line(string label, string value) => $"{label,-14}{value}\n";
}
