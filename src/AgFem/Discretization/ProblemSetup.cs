using AgFem.Cutting;
using AgFem.Distributed;
using AgFem.Equations;
using AgFem.Geometry;
using AgFem.Grids;

namespace AgFem.Discretization;

/// <summary>What follows from a problem before any cell is cut. It serves every refinement of the grid.</summary>
internal sealed class ProblemSetup
{
    /// <summary>A domain with fewer names than this is simple, and soon cut.</summary>
    private const int FewSelectors = 100;

    private readonly IProgress<Stage>? progress;
    private readonly Lazy<CutModel> shape;

    /// <param name="problem">The problem.</param>
    /// <param name="ranks">The processes that share it.</param>
    /// <param name="willSolve">
    /// False for an inspection, which needs less memory and only warns of ill-posedness.
    /// </param>
    /// <param name="progress">Told of each stage.</param>
    /// <param name="cancellation">Stops the work.</param>
    public ProblemSetup(
        Problem problem, Ranks ranks, bool willSolve, IProgress<Stage>? progress, CancellationToken cancellation)
    {
        (Problem, Ranks, WillSolve, this.progress) = (problem, ranks, willSolve, progress);
        Workers = new Workers(problem.Threads ?? ranks.Threads, cancellation) { Meter = progress as IWorkMeter };
        Grid = BackgroundGrid.Around(
            problem.Domain, [.. problem.Grid.Cells], problem.Grid.Min?.ToArray(), problem.Grid.Max?.ToArray());
        Regions = new Regions(problem, Grid.Box);
        Budget = new MemoryBudget(problem, Grid, Components, willSolve, ranks);
        Boundaries = MapBoundaries();
        shape = new(Compile);
        IEnumerable<Field?> temperatures =
            Regions.Materials.Select(material => material.Heating?.Temperature).Distinct();
        if (willSolve
            && temperatures.SelectMany(field => field?.Prepare?.Invoke(cancellation) ?? []).ToArray() is [_, ..] notes)
        {
            Problem = problem with { Notes = [.. problem.Notes, .. notes] };
        }
    }

    public Problem Problem { get; }

    public Ranks Ranks { get; }

    public bool WillSolve { get; }

    public Workers Workers { get; }

    public Regions Regions { get; }

    /// <summary>That of the physics, outside all regions. Null when the problem has none.</summary>
    public Equation? Equation => Regions.Materials.FirstOrDefault();

    public int Components => Equation?.Components ?? 1;

    public CartesianGrid Grid { get; }

    public MemoryBudget Budget { get; }

    public BoundaryMap Boundaries { get; }

    /// <summary>The domain, compiled for the grid.</summary>
    public CutModel Shape => shape.Value;

    public void Report(Stage stage)
    {
        Workers.Cancellation.ThrowIfCancellationRequested();
        progress?.Report(stage);
    }

    private CutModel Compile() => new(Problem.Domain, Grid, new CutOptions(Problem.Space.Order)
    {
        TensorProduct = Problem.Space.Basis != BasisKind.Trunk,
        Cut = Problem.Space.Cut,
        Quadrature = Problem.Space.Quadrature,
        Regions = Boundaries.Regions,
        Materials = Regions.MaterialPlaces,
        Workers = Workers,
    });

    private BoundaryMap MapBoundaries()
    {
        try
        {
            return new BoundaryMap(Problem);
        }
        catch (InputException) when (Problem.Domain.Selectors.Count < FewSelectors)
        {
            // If the domain is empty, that is the fault to report, not a name that it lacks.
            Budget.TrialCut(Workers);
            throw;
        }
    }
}
