using AgFem.Discretization;
using AgFem.Equations;

namespace AgFem.Solving;

/// <summary>Settles which assembly serves a problem.</summary>
internal static class Assemblies
{
    /// <summary>Refuses what the solvers cannot do for an equation, before any work is spent on it.</summary>
    public static void Check(ProblemSetup setup)
    {
        _ = For(setup);
        if (setup.Problem.Solver is { Spectrum: false, KeepMatrix: false })
            return;
        foreach (Equation equation in setup.Regions.Materials)
        {
            bool flows = equation.Velocity.Length > 0;
            if (flows || equation.MayGrowOn(setup.Grid.Box))
            {
                string key = flows ? equation.VelocityKey : equation.ReactionKey;
                throw new InputException(
                    $"The spectrum and the matrix need a positive definite operator, which {key} rules out. Leave "
                    + "them out.",
                    key);
            }
        }
    }

    /// <summary>Never <see cref="AssemblyKind.Auto"/>.</summary>
    /// <exception cref="InputException">The settings ask for what that assembly cannot do.</exception>
    public static AssemblyKind For(ProblemSetup setup)
    {
        string? slow = setup.Regions.Materials.SelectMany(equation => equation.Transport).FirstOrDefault().Key;
        return (setup.Problem.Solver, slow) switch
        {
            ({ Assembly: AssemblyKind.Fast }, not null) => throw new InputException(
                $"The fast assembly has no kernel for this {slow}. Set solver.assembly = \"auto\".", "solver.assembly"),
            ({ Condense: true }, not null) => throw new InputException(
                $"solver.condense needs the fast assembly, which has no kernel for this {slow}. Leave it out.",
                "solver.condense"),
            ({ Assembly: AssemblyKind.Dealii, Condense: true }, _) => throw new InputException(
                "solver.condense needs the fast assembly. Leave it out, or set solver.assembly = \"auto\".",
                "solver.condense"),
            ({ Assembly: AssemblyKind.Dealii }, _) or (_, not null) => AssemblyKind.Dealii,
            _ => AssemblyKind.Fast,
        };
    }
}
