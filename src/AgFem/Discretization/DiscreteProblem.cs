using AgFem.Aggregation;
using AgFem.Distributed;
using AgFem.Equations;
using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Spaces;

namespace AgFem.Discretization;

/// <summary>A problem on its way to a solver: cut, aggregated and numbered.</summary>
/// <remarks>
/// On several ranks, the mesh and the space are this rank's, with ghosts. The totals are those of all.
/// </remarks>
/// <param name="Setup">The problem.</param>
/// <param name="Domain">This rank's elements.</param>
/// <param name="Space">The space on them and on the ghosts.</param>
/// <param name="Walls">The faces that the space was asked to fix.</param>
/// <param name="Distribution">Null on one rank.</param>
internal sealed record DiscreteProblem(
    ProblemSetup Setup, CutDomain Domain, AggregatedSpace Space, WallCondition[] Walls, RowDistribution? Distribution)
{
    public Problem Problem => Setup.Problem;

    public Workers Workers => Setup.Workers;

    public Ranks Ranks => Setup.Ranks;

    /// <summary>
    /// That of the physics, or null when the problem has none. For a material or a load, use <see cref="EquationOf"/>.
    /// </summary>
    public Equation? Equation => Setup.Equation;

    public CartesianGrid Grid => Setup.Grid;

    public Aggregates Aggregates => Space.Aggregates;

    public ElementMesh Mesh => Aggregates.Mesh;

    /// <summary>The elements that this rank adds to sums and writes out, ascending.</summary>
    public int[] OwnCells => Aggregates.Ghosted.OwnElements;

    /// <summary>Where regions replace the load of an element's material.</summary>
    public RegionLoads Loads { get; } = new(Space.Aggregates.Mesh, Setup.Regions);

    /// <summary>Rules for data that is not smooth.</summary>
    public AdaptedData Data { get; } = new(Space.Aggregates.Mesh);

    /// <summary>The relative error that the rules leave, of the shape and of the data, beyond rounding.</summary>
    public double RuleError { get; init; }

    public Measures Measures { get; init; }

    /// <summary>For each boundary condition, the measure of the boundary on which it rules.</summary>
    public double[] BoundaryAreas { get; init; } = [];

    /// <summary>For each boundary condition, the traction that carries its moment, if it has one.</summary>
    public RigidField?[] Couples { get; init; } = [];

    /// <summary>The bodies, as <see cref="BodyOf"/> numbers them, that only a balanced flux or load acts on.</summary>
    public int[] FloatingBodies { get; init; } = [];

    /// <summary>For each body, what inertia relief has found, or null if it is held. Empty if all are.</summary>
    public FreeBody?[] FreeBodies { get; init; } = [];

    public StageSeconds Seconds { get; init; } = new();

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public double Volume => Measures.Volume;

    public double Area => Measures.Area;

    public long CutCells => Domain.CutCount;

    public long InteriorCells => Domain.InteriorCount;

    public long FreeDofs => Distribution?.UnknownCount ?? Space.FreeCount;

    public long AggregateCount => Aggregates.Count;

    public int MaxAggregateExtent => Aggregates.MaxExtent;

    public int BodyCount => Aggregates.BodyCount;

    /// <summary>
    /// Aggregates the elements, builds the space, and cuts the ghosts that this rank turns out to need.
    /// </summary>
    public static DiscreteProblem On(ProblemSetup setup, CutDomain domain)
    {
        SpaceSettings settings = setup.Problem.Space;

        // In a Lagrangian basis, a coarse function of the solver spreads over the cells around its vertex.
        var aggregates = Aggregates.Build(
            domain.Own,
            settings.Aggregation == AggregationKind.None ? null : settings.Roots,
            setup.Ranks,
            leadsNeighbors: settings.Basis == BasisKind.Lagrange);
        ElementMesh mesh = aggregates.Mesh;
        if (setup.Ranks.AreSeveral)
        {
            // Walls fix unknowns, and interfaces and loaded regions join in the rows: sketches show none of them.
            bool[] needsRules = aggregates.Ghosted.Share(own => setup.Regions.Loads.Length > 0
                || domain.Own[own].Interfaces.Length > 0
                || Array.Exists(domain.Own[own].Patches, patch => patch.Tag.Wall >= 0));
            mesh.Complete(aggregates.Ghosted.Ghosts.Where(ghost => needsRules[ghost]));
        }

        WallCondition[] walls = setup.Equation is { } equation ? setup.Boundaries.Walls(mesh, equation) : [];
        var options = new SpaceOptions(settings.Order)
        {
            Basis = settings.Basis,
            Components = setup.Components,
            Aggregation = settings.Aggregation,
            Boxes = settings.Boxes,
            Workers = setup.Workers,
        };
        var space = AggregatedSpace.Build(aggregates, options, walls);
        if (!setup.Ranks.AreSeveral)
            return new DiscreteProblem(setup, domain, space, walls, null);

        // A sliver's penalty draws on the energy of the roots that constrain it.
        var rows = new RowDistribution(space, setup.Problem.Solver.Condense);
        IEnumerable<int> lenders =
            rows.Integrated.Where(element => !aggregates.IsRoot(element)).SelectMany(space.ConstrainingRoots);
        mesh.Complete(rows.Integrated.Union(lenders));
        return new DiscreteProblem(setup, domain, space, walls, rows);
    }

    /// <summary>The equation in the element's material.</summary>
    public Equation EquationOf(int element) => Setup.Regions.Materials[Mesh.Ids[element].Material];

    public int BodyOf(int element) => Aggregates.BodyOf(element);

    /// <summary>The acceleration of the element's body, if inertia relief gives it one.</summary>
    public RigidField? AccelerationOf(int element) =>
        FreeBodies.Length == 0 ? null : FreeBodies[BodyOf(element)]?.Acceleration;

    /// <summary>
    /// The index of the boundary condition that leads on a piece of boundary, or -1 where it is free.
    /// </summary>
    public int EntryOf(BoundaryTag tag) => Setup.Boundaries.EntryOf(tag);

    public void Report(Stage stage) => Setup.Report(stage);

    /// <summary>
    /// The place in <see cref="OwnCells"/> of the element that holds a point, or -1 if it is another rank's, and the
    /// point's unit coordinates in it.
    /// </summary>
    public int Locate(IReadOnlyList<double> point, string key, out Vec3 unit) =>
        Domain.Locate(point, key, Ranks, out unit);
}
