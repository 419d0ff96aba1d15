namespace AgFem;

/// <summary>The seconds that each stage took, summed over the steps of an adaptive run.</summary>
public sealed record StageSeconds
{
    internal StageSeconds()
    {
    }

    /// <summary>Classification and quadrature.</summary>
    public double Cut { get; internal init; }

    /// <summary>Aggregates, unknowns and constraints.</summary>
    public double Space { get; internal init; }

    /// <summary>The matrix and the right-hand side.</summary>
    public double Assembly { get; internal init; }

    /// <summary>The linear solve, with its preconditioner or factorisation.</summary>
    public double Solve { get; internal init; }

    /// <summary>Energy, error norms and probes.</summary>
    public double Output { get; internal init; }

    /// <summary>Error estimates, hot spots and extremes.</summary>
    public double Estimate { get; internal init; }

    /// <summary>The part of <see cref="Assembly"/> spent packing arrays and evaluating data, on all threads.</summary>
    internal double Interop { get; init; }

    internal StageSeconds Plus(StageSeconds other) => new()
    {
        Cut = Cut + other.Cut,
        Space = Space + other.Space,
        Assembly = Assembly + other.Assembly,
        Solve = Solve + other.Solve,
        Output = Output + other.Output,
        Estimate = Estimate + other.Estimate,
        Interop = Interop + other.Interop,
    };
}

/// <summary>The distance from the exact solution.</summary>
public sealed record ErrorNorms
{
    internal ErrorNorms(double l2, double h1, double l2Relative, double h1Relative) =>
        (L2, H1, L2Relative, H1Relative) = (l2, h1, l2Relative, h1Relative);

    /// <summary>The L2 norm of the error.</summary>
    public double L2 { get; }

    /// <summary>The L2 norm of the error's gradient.</summary>
    public double H1 { get; }

    /// <summary><see cref="L2"/> over the same norm of the exact solution.</summary>
    public double L2Relative { get; }

    /// <summary><see cref="H1"/> over the same norm of the exact solution.</summary>
    public double H1Relative { get; }
}

/// <summary>What one boundary condition covers, and what it does to the body.</summary>
public sealed record BoundaryResult
{
    internal BoundaryResult(double area, IReadOnlyList<double> resultant) => (Area, Resultant) = (area, resultant);

    /// <summary>The measure of the boundary that it applies to.</summary>
    public double Area { get; }

    /// <summary>The flux (one number) or force that it applies to the body. It is empty before a solve.</summary>
    public IReadOnlyList<double> Resultant { get; }

    /// <summary>The moment of that force about the origin: one number in 2D, and none for Poisson's equation.</summary>
    public IReadOnlyList<double> Moment { get; internal init; } = [];
}

/// <summary>What the linear solver did.</summary>
public sealed record SolverReport
{
    internal SolverReport(SolverKind type, AssemblyKind assembly, int iterations, double residual) =>
        (Type, Assembly, Iterations, Residual) = (type, assembly, iterations, residual);

    /// <summary>The solver that gave the answer: direct or iterative.</summary>
    public SolverKind Type { get; }

    /// <summary>The assembly that was used: fast, or deal.II's.</summary>
    public AssemblyKind Assembly { get; }

    /// <summary>The count of iterations.</summary>
    public int Iterations { get; }

    /// <summary>The relative residual that was reached.</summary>
    public double Residual { get; }
}

/// <summary>The conditioning of a matrix.</summary>
public sealed record Spectrum
{
    internal Spectrum(double min, double max, double conditionEstimate) =>
        (Min, Max, ConditionEstimate) = (min, max, conditionEstimate);

    /// <summary>The smallest eigenvalue.</summary>
    public double Min { get; }

    /// <summary>The largest eigenvalue.</summary>
    public double Max { get; }

    /// <summary>An estimate of the condition number in the 1-norm.</summary>
    public double ConditionEstimate { get; }
}
