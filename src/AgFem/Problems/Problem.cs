using System.Collections.Immutable;
using AgFem.Analyses;
using AgFem.Discretization;
using AgFem.Distributed;
using AgFem.Solving;

namespace AgFem;

/// <summary>
/// A shape, an equation on it and the way to discretise them. It is immutable: vary it with a <c>with</c> expression.
/// Problems may be solved from several threads at once. Under mpirun, all ranks instead solve one together.
/// </summary>
public sealed record Problem
{
    /// <summary>Starts a problem on a shape.</summary>
    public Problem(Shape domain) => Domain = domain;

    /// <summary>The body, or bodies, to solve on.</summary>
    public Shape Domain { get; init => field = Ensure.Given(value, "domain"); }

    /// <summary>The background grid. By default it has 32 cells along the longest side of the domain.</summary>
    public Grid Grid { get; init => field = Ensure.Given(value, "grid"); } = new(32);

    /// <summary>Places where the grid is made finer by hand.</summary>
    public IReadOnlyList<Refinement> Refinements { get; init => field = Ensure.All(value, "refine"); } = [];

    /// <summary>Refines the grid until the estimated errors are small. Null leaves it as it is given.</summary>
    public AdaptSettings? Adapt { get; init; }

    /// <summary>The finite element space and its quadrature.</summary>
    public SpaceSettings Space { get; init => field = Ensure.Given(value, "space"); } = new();

    /// <summary>The linear solver.</summary>
    public SolverSettings Solver { get; init => field = Ensure.Given(value, "solver"); } = new();

    /// <summary>The equation. <see cref="Inspect"/> needs none.</summary>
    public Physics? Physics { get; init; }

    /// <summary>
    /// Supports and loads. A later one overrides an earlier one where they overlap; the rest is free.
    /// </summary>
    public IReadOnlyList<BoundaryCondition> Boundaries { get; init => field = Ensure.All(value, "boundary"); } = [];

    /// <summary>Points in or on the domain at which to report the solution.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Probes
    {
        get;
        init => field = Ensure.All(value, "output.probes")
            .Select((point, i) => Ensure.Point(point, $"output.probes[{i}]")).ToImmutableArray();
    } = [];

    /// <summary>How many threads to use, or null for all that the process may.</summary>
    public int? Threads
    {
        get;
        init => field = value is { } count ? Ensure.Between(count, 1, Limits.Threads, "threads") : null;
    }

    /// <summary>Warnings that arose while a case file was read.</summary>
    internal IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Cuts the grid and builds the space, without solving. It does not need deal.II.</summary>
    /// <exception cref="InputException">The model or a setting is wrong.</exception>
    public Inspection Inspect(IProgress<Stage>? progress = null, CancellationToken cancellation = default) =>
        Ranks.World.Together(() => new Inspection(
            Stages.Discretize(Setup(willSolve: false, progress, cancellation))));

    /// <summary>Solves the problem.</summary>
    /// <exception cref="InputException">The model or a setting is wrong, or the problem is ill-posed.</exception>
    /// <exception cref="NumericalException">The solver gave no answer that can be trusted.</exception>
    public Solution Solve(IProgress<Stage>? progress = null, CancellationToken cancellation = default) =>
        Ranks.World.Together(() => SolveOnThisRank(progress, cancellation));

    /// <summary>Solves the problem, solves it again on a body-fitted mesh, and measures the differences.</summary>
    /// <param name="mesh">A Gmsh .msh file, or null to have the Gmsh program mesh the domain.</param>
    /// <param name="meshSize">The size of the elements that Gmsh makes: by default, about that of a cell.</param>
    /// <param name="progress">Told of each stage.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">The problem is wrong, or no mesh that matches it is at hand.</exception>
    /// <exception cref="NumericalException">One of the solvers gave no answer that can be trusted.</exception>
    public Comparison Compare(
        string? mesh = null,
        double? meshSize = null,
        IProgress<Stage>? progress = null,
        CancellationToken cancellation = default) => Comparison.Run(this, mesh, meshSize, progress, cancellation);

    private ProblemSetup Setup(bool willSolve, IProgress<Stage>? progress, CancellationToken cancellation) =>
        new(FaceSelections.Resolve(this, cancellation), Ranks.World, willSolve, progress, cancellation);

    private Solution SolveOnThisRank(IProgress<Stage>? progress, CancellationToken cancellation)
    {
        _ = Physics ?? throw new InputException(
            "There is nothing to solve. Give the physics: poisson or elasticity.", "physics");
        if (Solver.Spectrum || Solver.KeepMatrix)
            Ranks.World.RequireOne(Solver.Spectrum ? "The spectrum" : "A copy of the matrix");
        return AdaptiveRun.Solve(
            AdaptOrder.Chosen(this).Setup(willSolve: true, progress, cancellation), progress as IProgress<AdaptStep>);
    }
}
