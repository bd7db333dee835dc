namespace Flowtime.Solving;

/// <summary>Runs the algorithm that the options name.</summary>
internal static class Algorithms
{
    /// <summary>The problem has at least one job, and the algorithm fits it.</summary>
    public static Outcome Run(SolveContext context) => (context.Options.Algorithm, context.Problem.MachineCount) switch
    {
        (Algorithm.Auto or Algorithm.Exact, 1) => SingleMachine.Portfolio.OneMachinePortfolio.Solve(context),

        (Algorithm.Auto, > 1) => MultiMachine.Search.MultiMachineSolver.Solve(context),

        (Algorithm.Dp or Algorithm.DpPoly, _) => SingleMachine.Approximation.DynamicProgram.Solve(context),

        (Algorithm.Qptas, _) => MultiMachine.Qptas.QptasSolver.Solve(context),
        (Algorithm.Mip, _) => MultiMachine.Mip.MipSolver.Solve(context),

        (Algorithm.Fifo or Algorithm.Srpt or Algorithm.Hdf or Algorithm.Wsrpt, _) => Policies.Policy.Solve(context),

        _ => throw new FlowtimeException($"There is no algorithm {context.Options.Algorithm}."),
    };
}
