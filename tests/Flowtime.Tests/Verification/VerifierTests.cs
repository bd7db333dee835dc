namespace Flowtime.Tests.Verification;

public class VerifierTests
{
    private const double Never = double.PositiveInfinity;
    private static readonly Instance Two = Instance.SingleMachine([new Job("build", 0, 30), new Job("hotfix", 5, 4, 10)]);
    private static readonly Instance Gpus = Instance.UnrelatedMachines([Job.Unrelated("a", 0, [4, 8]), Job.Unrelated("b", 0, [Never, 2])], ["fast", "slow"]);
    private static readonly Segment[] Best = [new(0, 0, 0, 5), new(1, 0, 5, 9), new(0, 0, 9, 34)];

    [Theory]
    [InlineData(1, Weighting.Column, 74)]
    [InlineData(1, Weighting.Unit, 38)]
    [InlineData(1, Weighting.Stretch, (34.0 / 30) + 1)]
    [InlineData(2, Weighting.Column, 36.27671429443411)]
    public void ScoresAValidScheduleInAnyOrder(double norm, Weighting weights, double objective)
    {
        var verdict = Verifier.Verify(Two, new Schedule(Best.Reverse()), new ProblemOptions { Norm = norm, Weights = weights });
        Assert.True(verdict.IsValid);
        Assert.Equal(objective, verdict.Evaluation.Objective, 12);
        Assert.Equal([34, 9], verdict.Evaluation.Completions);
        Assert.Equal((19, 34, 34), (verdict.Evaluation.MeanFlow, verdict.Evaluation.P99Flow, verdict.Evaluation.MaxFlow));
    }

    [Theory]
    [InlineData(7, 0, 5, 9, ViolationKind.UnknownJob)]
    [InlineData(1, 1, 5, 9, ViolationKind.UnknownMachine)]
    [InlineData(1, 0, 9, 5, ViolationKind.InvalidTimes)]
    [InlineData(1, 0, double.NaN, 9, ViolationKind.InvalidTimes)]
    [InlineData(1, 0, 4, 8, ViolationKind.BeforeRelease)]
    [InlineData(1, 0, 6, 10, ViolationKind.MachineOverlap)]
    [InlineData(1, 0, 5, 8, ViolationKind.MissingWork)]
    [InlineData(1, 0, 5, 8.999, ViolationKind.MissingWork)]
    [InlineData(1, 0, 34, 39, ViolationKind.ExcessWork)]
    public void RejectsABrokenSegment(int job, int machine, double start, double end, ViolationKind kind) =>
        Assert.Contains(kind, Kinds(Two, false, Best[0], new(job, machine, start, end), Best[2]));

    [Fact]
    public void RejectsAJobThatNeverRuns() => Assert.Equal([ViolationKind.MissingWork], Kinds(Two, false, new Segment(0, 0, 0, 30)));

    [Fact]
    public void NoticesOneMissingTickInATrillion() =>
        Assert.Equal([ViolationKind.MissingWork], Kinds(Instance.SingleMachine([new Job("a", 0, 1e12)]), false, new Segment(0, 0, 0, 1e12 - 1)));

    [Fact]
    public void ChecksEachRuleOfSeveralMachines()
    {
        Segment[] moving = [new(0, 0, 0, 2), new(1, 1, 0, 2), new(0, 1, 2, 6)];
        Assert.Empty(Kinds(Gpus, true, moving));
        Assert.Equal([ViolationKind.Migration], Kinds(Gpus, false, moving));
        Assert.Equal([ViolationKind.MissingWork], Kinds(Gpus, true, moving[0], moving[1], new(0, 1, 2, 4)));
        Assert.Equal([ViolationKind.JobOverlap], Kinds(Gpus, true, new(0, 0, 1, 3), moving[1], moving[2]));
        Assert.Contains(ViolationKind.IneligibleMachine, Kinds(Gpus, true, new(0, 1, 0, 8), new(1, 0, 0, 2)));
    }

    [Fact]
    public void AcceptsFloatingPointRoundingFromOtherTools()
    {
        var instance = Instance.SingleMachine([new Job("a", 0.1, 0.2), new Job("b", 0.3, 0.4), new Job("empty", 7, 0)]);
        Assert.Empty(Kinds(instance, false, new(0, 0, 0.1, 0.1 + 0.2), new(1, 0, 0.3, 0.7)));
    }

    [Fact]
    public void ScoresHugeTimesAtAHighNorm()
    {
        var instance = Instance.SingleMachine([new Job("a", 0, 1e14)]);
        var verdict = Verifier.Verify(instance, new Schedule([new(0, 0, 0, 1e14)]), new ProblemOptions { Norm = 32 });
        Assert.Equal(1, verdict.Evaluation!.Objective / 1e14, 12);
    }

    private static ViolationKind[] Kinds(Instance instance, bool migration, params Segment[] segments) =>
        [.. Verifier.Verify(instance, new Schedule(segments), new ProblemOptions { Migration = migration }).Violations.Select(violation => violation.Kind)];
}
