using System.Collections.Immutable;

namespace AgFem;

/// <summary>
/// A shape, an equation on it and the way to discretise them. It is immutable: vary it with a <c>with</c> expression.
/// Problems may be solved from several threads at once. Under mpirun, all ranks instead solve one together.
/// </summary>
public sealed partial record Problem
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

    /// <summary>Natural modes or a transient. Null asks for the steady state.</summary>
    public Analysis? Analysis { get; init; }

    /// <summary>Parts of the domain with another material or load. A later one wins where they overlap.</summary>
    public IReadOnlyList<Region> Regions { get; init => field = Ensure.All(value, "region"); } = [];

    /// <summary>
    /// Supports and loads. A later one overrides an earlier one where they overlap, unless it is
    /// <see cref="BoundaryCondition.Added"/>; the rest is free.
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
}
