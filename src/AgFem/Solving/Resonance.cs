using AgFem.Discretization;

namespace AgFem.Solving;

/// <summary>
/// A negative reaction near an eigenvalue magnifies errors, and the residuals do not show that. The error of the energy
/// is the residual tested with the response to the solution's own conduction, so it grows as that response does.
/// </summary>
internal static class Resonance
{
    public static bool IsPossible(DiscreteProblem model) =>
        Array.Exists(model.Setup.Regions.Materials, equation => equation.MayGrowOn(model.Grid.Box));

    /// <summary>The size of that response over the solution's, in the norm of the energy, and at least 1.</summary>
    public static double Amplification(DiscreteProblem model, NativeSystem system, double[] unknowns, double energy)
    {
        double[] load;
        using (var inert = NativeSystem.Assemble(model, change: equation => equation with { Reaction = null }))
            load = FreeVectors.Add(inert.Multiply(unknowns), -1, inert.RightHandSide());
        double[] response = new double[unknowns.Length];
        system.Solve(model.Problem.Solver, response, load);
        SystemResults results = system.Results(FreeVectors.Add(response, 1, unknowns));
        results.Field.Dispose();
        return energy > 0 ? Math.Max(Math.Sqrt(results.Totals.energy / energy), 1) : 1;
    }
}
