namespace AgFem.Solving;

/// <summary>Settles which assembly serves a problem.</summary>
internal static class Assemblies
{
    /// <summary>Never <see cref="AssemblyKind.Auto"/>. Every term has a fast kernel so far.</summary>
    /// <exception cref="InputException">The settings ask for what that assembly cannot do.</exception>
    public static AssemblyKind For(Problem problem) => problem.Solver switch
    {
        { Assembly: AssemblyKind.Dealii, Condense: true } => throw new InputException(
            "solver.condense needs the fast assembly. Leave it out, or set solver.assembly = \"auto\".",
            "solver.condense"),
        { Assembly: AssemblyKind.Dealii } => AssemblyKind.Dealii,
        _ => AssemblyKind.Fast,
    };
}
