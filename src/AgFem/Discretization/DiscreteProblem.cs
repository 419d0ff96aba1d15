using System.Diagnostics;
using AgFem.Aggregation;
using AgFem.Checks;
using AgFem.Cutting;
using AgFem.Diagnostics;
using AgFem.Distributed;
using AgFem.Equations;
using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Reports;
using AgFem.Spaces;

namespace AgFem.Discretization;

/// <summary>A problem on its way to a solver: cut, aggregated, numbered and checked.</summary>
/// <remarks>
/// On several ranks, the cells and the space are this rank's, with ghosts. The totals are those of all.
/// </remarks>
internal sealed class DiscreteProblem
{
    private readonly IProgress<Stage>? progress;
    private readonly BoundaryMap boundaries;
    private readonly ElementMesh own;
    private readonly Measures measures;

    /// <param name="problem">The problem.</param>
    /// <param name="willSolve">False for an inspection, which needs less memory and only warns of
    /// ill-posedness.</param>
    /// <param name="progress">Told of each stage.</param>
    /// <param name="cancellation">Stops the work.</param>
    public DiscreteProblem(Problem problem, bool willSolve, IProgress<Stage>? progress, CancellationToken cancellation)
    {
        (Problem, this.progress) = (problem, progress);
        Workers = new Workers(problem.Threads ?? Ranks.Threads, cancellation);
        Shape domain = problem.Domain;
        Equation = problem.Physics is { } physics
            ? EquationBuilder.Build(physics, problem.Boundaries, domain.Dimension)
            : null;
        Grid = BackgroundGrid.Around(
            domain, [.. problem.Grid.Cells], problem.Grid.Min?.ToArray(), problem.Grid.Max?.ToArray());
        SameProblem.Check(problem, Equation, Grid, Ranks);
        var budget = new MemoryBudget(problem, Grid, Equation?.Components ?? 1, willSolve);
        boundaries = MapBoundaries(budget);
        var data = new DataChecks(problem, Equation, Grid);
        Warnings = [.. problem.Notes, .. domain.Notes];

        Report(Stage.Cut);
        budget.CheckBeforeCutting(Workers);
        var clock = Stopwatch.StartNew();
        (ElementMesh own, Territories? territories) = Cut();
        double cutSeconds = clock.Elapsed.TotalSeconds;

        clock.Restart();
        this.own = own;
        CutCells = Ranks.Sum(Enumerable.Range(0, own.Count).Count(cell => own[cell].IsCut));
        InteriorCells = Ranks.Sum(own.Count) - CutCells;
        if (InteriorCells + CutCells == 0)
            throw BackgroundGrid.EmptyDomain();
        budget.Check(InteriorCells + CutCells, CutCells);
        measures = Ranks.Reduce([own.Measures], (a, b) => a + b)[0];
        int firstOnCuts = Warnings.Count;
        BoundaryAreas = boundaries.Measure(own, Warnings);
        foreach ((int i, IReadOnlyList<double> probe) in problem.Probes.Index())
            Locate(probe, $"output.probes[{i}]", out _);
        data.CheckOn(own, boundaries, Workers, Warnings);

        Report(Stage.Space);
        bool seeksFins = Equation is { IsElasticity: true }
            && problem.Space.Roots == RootRule.Auto
            && problem.Space.Aggregation != AggregationKind.None;
        Portion = territories is null ? null : new Portion(own, territories, Ranks, problem.Space, seeksFins, Workers);
        OwnCells = Portion?.OwnCells ?? [.. Enumerable.Range(0, own.Count)];
        Aggregates = Portion?.Aggregates ?? (problem.Space.Aggregation == AggregationKind.None
            ? Aggregates.Singletons(own, Workers)
            : Aggregates.Build(own, problem.Space.Roots, Workers));
        Warnings.InsertRange(firstOnCuts, [.. GapWarnings(), .. measures.Warnings(Grid)]);
        AggregateCount = Ranks.Sum(OwnCells.Count(Aggregates.IsRoot));
        MaxAggregateExtent = Ranks.Max(Aggregates.MaxExtent);
        string onLongest = Aggregates.MaxExtent < MaxAggregateExtent ? "" : string.Concat(Aggregates.Warnings);
        Warnings.AddRange(Ranks.GatherText(onLongest).Where(warning => warning.Length > 0).Take(1));
        if (seeksFins)
            Warnings.AddRange(FinWarnings());
        FloatingBodies = CheckPosedness(willSolve);
        Walls = Equation is null ? [] : boundaries.Walls(Mesh, Equation);
        Space = BuildSpace();
        Portion?.Adopt(Space, problem.Solver.Condense);
        Seconds = new StageSeconds { Cut = cutSeconds, Space = clock.Elapsed.TotalSeconds };
    }

    public Problem Problem { get; }

    public Workers Workers { get; }

    public Ranks Ranks { get; } = Ranks.World;

    /// <summary>Null on one rank.</summary>
    public Portion? Portion { get; }

    /// <summary>The cells that this rank adds to sums and writes out, ascending.</summary>
    public int[] OwnCells { get; }

    /// <summary>Null when the problem has no physics.</summary>
    public Equation? Equation { get; }

    public CartesianGrid Grid { get; }

    public ElementMesh Mesh => Aggregates.Cut;

    public Aggregates Aggregates { get; }

    /// <summary>The faces that the space was asked to fix.</summary>
    public WallCondition[] Walls { get; }

    public AggregatedSpace Space { get; }

    /// <summary>For each boundary condition, the measure of the boundary on which it rules.</summary>
    public double[] BoundaryAreas { get; }

    /// <summary>
    /// The bodies, as <see cref="BodyOf"/> numbers them, that only a balanced flux acts on.
    /// </summary>
    public int[] FloatingBodies { get; }

    public StageSeconds Seconds { get; }

    public List<string> Warnings { get; }

    public double Volume => measures.Volume;

    public double Area => measures.Area;

    public long CutCells { get; }

    public long InteriorCells { get; }

    public long FreeDofs => Portion?.Duties.UnknownCount ?? Space.FreeCount;

    public long AggregateCount { get; }

    public int MaxAggregateExtent { get; }

    public int BodyCount => Portion?.BodyCount ?? Aggregates.BodyCount;

    public int BodyOf(int cell) => Portion?.BodyOf[cell] ?? Aggregates.BodyOf(cell);

    /// <summary>
    /// The index of the boundary condition that rules on a piece of boundary, or -1 where it is free.
    /// </summary>
    public int EntryOf(BoundaryTag tag) => boundaries.EntryOf(tag);

    public void Report(Stage stage)
    {
        Workers.Cancellation.ThrowIfCancellationRequested();
        progress?.Report(stage);
    }

    /// <summary>
    /// The place in <see cref="OwnCells"/> of the cell that holds a point, or -1 if it is another rank's, and the
    /// point's unit coordinates in it.
    /// </summary>
    public int Locate(IReadOnlyList<double> point, string key, out Vec3 unit)
    {
        Ensure.Length(point.Count, Grid.Dimension, key);
        var at = Vec3.From([.. point]);
        int cell = own.Locate(at, out unit, out int tries);
        (int Tries, int Rank)[] finds = Ranks.Gather<(int, int)>(cell >= 0 ? [(tries, Ranks.Rank)] : []);
        return finds.Length > 0
            ? (finds.Min().Rank == Ranks.Rank ? cell : -1)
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

    private (ElementMesh Own, Territories? Territories) Cut()
    {
        var options = new CutOptions(Problem.Space.Order)
        {
            TensorProduct = Problem.Space.Basis != BasisKind.Trunk,
            Cut = Problem.Space.Cut,
            Quadrature = Problem.Space.Quadrature,
            Regions = boundaries.Regions,
            Workers = Workers,
        };
        var model = new CutModel(Problem.Domain, Grid, options);
        Territories? territories = Ranks.AreSeveral ? new Territories(model, Ranks) : null;
        return (ElementMesh.Build(model, territories is null ? null : territories.MayOwn), territories);
    }

    private IEnumerable<string> GapWarnings()
    {
        (CellId Cell, Narrow.Shore Near, Narrow.Shore Far)[] gaps =
            [.. GapFinder.Gaps(Mesh, own.Narrows).Select(gap => (gap.Cell, gap.Near, gap.Far))];
        return GapFinder.Warnings(Grid, Ranks.Gather(gaps).Select(gap => new Narrow(gap.Cell, gap.Near, gap.Far)));
    }

    private IEnumerable<string> FinWarnings()
    {
        long? foot = Portion is null ? Fins.FirstFoot(Aggregates.Graph, Aggregates.Roots, OwnCells) : Portion.FinFoot;
        return Ranks.Gather<long>(foot is { } cell ? [cell] : []).Order().Take(1)
            .Select(first => Fins.Warning(Grid, first));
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
