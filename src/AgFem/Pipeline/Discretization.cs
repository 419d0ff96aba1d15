using System.Diagnostics;
using AgFem.Aggregation;
using AgFem.Constraints;
using AgFem.Geometry;
using AgFem.Grids;

namespace AgFem.Pipeline;

/// <summary>A problem on its way to a solver: cut, aggregated, numbered and checked.</summary>
internal sealed class Discretization
{
    private readonly IProgress<Stage>? progress;
    private readonly BoundaryMap boundaries;

    /// <param name="problem">The problem.</param>
    /// <param name="willSolve">False for an inspection, which needs less memory and only warns of
    /// ill-posedness.</param>
    /// <param name="progress">Told of each stage.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Discretization(Problem problem, bool willSolve, IProgress<Stage>? progress, CancellationToken cancellation)
    {
        (Problem, this.progress) = (problem, progress);
        Workers = new Workers(problem.Threads ?? Environment.ProcessorCount, cancellation);
        Shape domain = problem.Domain;
        Equation = problem.Physics is { } physics
            ? EquationBuilder.Build(physics, problem.Boundaries, domain.Dimension)
            : null;
        Grid = CartesianGrid.Around(
            domain, [.. problem.Grid.Cells], problem.Grid.Min?.ToArray(), problem.Grid.Max?.ToArray());
        var budget = new MemoryBudget(problem, Grid, Equation?.Components ?? 1, willSolve);
        boundaries = MapBoundaries(budget);
        var data = new DataChecks(problem, Equation, Grid);
        Warnings = [.. problem.Notes, .. domain.Notes];

        Report(Stage.Cut);
        budget.CheckBeforeCutting(Workers);
        var clock = Stopwatch.StartNew();
        Cuts = Cut();
        double cutSeconds = clock.Elapsed.TotalSeconds;

        clock.Restart();
        CutCells = Enumerable.Range(0, Cuts.Count).Count(cell => Cuts[cell].IsCut);
        budget.Check(Cuts.Count, CutCells);
        Warnings.AddRange(Cuts.Warnings);
        BoundaryAreas = boundaries.Measure(Cuts, Warnings);
        foreach ((int i, IReadOnlyList<double> probe) in problem.Probes.Index())
            Locate(probe, $"output.probes[{i}]", out _);
        data.CheckOn(Cuts, boundaries, Workers, Warnings);

        Report(Stage.Space);
        Aggregates = problem.Space.Aggregation == AggregationKind.None
            ? Aggregates.Singletons(Cuts, Workers)
            : Aggregates.Build(Cuts, problem.Space.Roots, Workers);
        Warnings.AddRange(Aggregates.Warnings);
        FloatingBodies = CheckPosedness(willSolve);
        Walls = Equation is null ? [] : boundaries.Walls(Cuts, Equation);
        Space = BuildSpace();
        Seconds = new StageSeconds { Cut = cutSeconds, Space = clock.Elapsed.TotalSeconds };
    }

    public Problem Problem { get; }

    public Workers Workers { get; }

    /// <summary>Null when the problem has no physics.</summary>
    public Equation? Equation { get; }

    public CartesianGrid Grid { get; }

    public CutGrid Cuts { get; }

    public Aggregates Aggregates { get; }

    /// <summary>The faces that the space was asked to fix.</summary>
    public WallCondition[] Walls { get; }

    public AggregatedSpace Space { get; }

    /// <summary>For each boundary condition, the measure of the boundary on which it rules.</summary>
    public double[] BoundaryAreas { get; }

    /// <summary>
    /// The bodies, as <see cref="Aggregates.BodyOf"/> numbers them, that only a balanced flux acts on.
    /// </summary>
    public int[] FloatingBodies { get; }

    public StageSeconds Seconds { get; }

    public List<string> Warnings { get; }

    public double Volume => Cuts.Volume;

    public double Area => Cuts.Area;

    public long CutCells { get; }

    public long InteriorCells => Cuts.Count - CutCells;

    public long FreeDofs => Space.FreeCount;

    public long AggregateCount => Aggregates.Count;

    public int MaxAggregateExtent => Aggregates.MaxExtent;

    /// <summary>
    /// The index of the boundary condition that rules on a piece of boundary, or -1 where it is free.
    /// </summary>
    public int EntryOf(BoundaryTag tag) => boundaries.EntryOf(tag);

    public void Report(Stage stage)
    {
        Workers.Cancellation.ThrowIfCancellationRequested();
        progress?.Report(stage);
    }

    /// <summary>The active cell that holds a point, and the point's unit coordinates in it.</summary>
    public int Locate(IReadOnlyList<double> point, string key, out Vec3 unit)
    {
        Ensure.Length(point.Count, Grid.Dimension, key);
        var at = Vec3.From([.. point]);
        int cell = Cuts.Locate(at, out unit);
        return cell >= 0
            ? cell
            : throw new InputException(
                $"The point {at.Format(Grid.Dimension)} is outside the domain. Move it inside, "
                + "or give more digits if it is meant to be on a curved boundary.",
                key);
    }

    private BoundaryMap MapBoundaries(MemoryBudget budget)
    {
        try
        {
            return new BoundaryMap(Problem.Boundaries, Problem.Domain);
        }
        catch (InputException) when (Problem.Domain.Selectors.Count < 100)
        {
            // If the domain is empty, that is the fault to report, not a name that it lacks. A simple one is soon cut.
            budget.TrialCut(Workers);
            throw;
        }
    }

    private CutGrid Cut()
    {
        var options = new CutOptions(Problem.Space.Order)
        {
            TensorProduct = Problem.Space.Basis != BasisKind.Trunk,
            Cut = Problem.Space.Cut,
            Quadrature = Problem.Space.Quadrature,
            Regions = boundaries.Regions,
            Workers = Workers,
        };
        return CutGrid.Build(Problem.Domain, Grid, options);
    }

    private int[] CheckPosedness(bool willSolve)
    {
        try
        {
            if (Equation is { IsElasticity: false })
                return FluxBalance.FloatingBodies(this, Equation);
            if (Equation is not null)
                RigidMotions.Refuse(this, Equation);
        }
        catch (InputException fault) when (!willSolve)
        {
            Warnings.Add(fault.Message);
        }

        return [];
    }

    private AggregatedSpace BuildSpace()
    {
        var options = new SpaceOptions(Problem.Space.Order)
        {
            Basis = Problem.Space.Basis,
            Components = Equation?.Components ?? 1,
            Aggregation = Problem.Space.Aggregation,
            Boxes = Problem.Space.Boxes,
            Workers = Workers,
        };
        return AggregatedSpace.Build(Aggregates, options, Walls);
    }
}
