namespace AgFem;

/// <summary>The kinds of linear solver.</summary>
public enum SolverKind
{
    /// <summary>Whichever is expected to be faster, with the direct solver to fall back on.</summary>
    Auto,

    /// <summary>A sparse factorisation.</summary>
    Direct,

    /// <summary>Preconditioned conjugate gradients, or GMRES with anisotropy, advection or reaction.</summary>
    Iterative,
}

/// <summary>The ways to assemble the linear system. They give the same solution.</summary>
public enum AssemblyKind
{
    /// <summary>The fast kernels wherever they exist, and otherwise deal.II.</summary>
    Auto,

    /// <summary>Sum factorisation, block storage and a preconditioner that knows the aggregates.</summary>
    Fast,

    /// <summary>FEValues, AffineConstraints, and the matrices and solvers of Trilinos.</summary>
    Dealii,
}

/// <summary>How the linear system is solved, and what is kept of it.</summary>
public sealed record SolverSettings
{
    private readonly double? tolerance;

    /// <summary>The kind of solver.</summary>
    public SolverKind Type { get; init => field = Ensure.Defined(value, "solver.type"); }

    /// <summary>How the system is assembled.</summary>
    public AssemblyKind Assembly { get; init => field = Ensure.Defined(value, "solver.assembly"); }

    /// <summary>
    /// The relative residual to reach, between 0 and 1. The default is 1e-10; with <see cref="Problem.Adapt"/>, the
    /// solver stops sooner where its error is far below the estimates.
    /// </summary>
    public double Tolerance
    {
        get => tolerance ?? 1e-10;
        init => tolerance = value is > 0 and < 1
            ? value
            : throw new InputException(
                "solver.tolerance is a relative residual, and must lie between 0 and 1, such as 1e-10.",
                "solver.tolerance");
    }

    /// <summary>Whether cell bubbles are eliminated first, by two-stage static condensation.</summary>
    public bool Condense { get; init; }

    /// <summary>Whether to compute <see cref="Solution.Spectrum"/> and <see cref="Solution.FullSpectrum"/>.</summary>
    public bool Spectrum { get; init; }

    /// <summary>Whether to keep a copy of the assembled matrix, as <see cref="Solution.Matrix"/>.</summary>
    public bool KeepMatrix { get; init; }

    internal bool IsToleranceGiven => tolerance is not null;
}
