using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Quadrature;

namespace AgFem.Pipeline;

/// <summary>
/// Checks that materials are in range and that data is finite wherever a solve will sample it. What interval bounds
/// prove over the whole grid, as they do for most data, is never sampled here.
/// </summary>
internal sealed class DataChecks
{
    private readonly Problem problem;
    private readonly Equation? equation;
    private readonly CartesianGrid grid;
    private readonly Datum[] inVolume = [], exact = [];
    private readonly Datum[][] onBoundary = [];

    public DataChecks(Problem problem, Equation? equation, CartesianGrid grid)
    {
        (this.problem, this.equation, this.grid) = (problem, equation, grid);
        if (equation is null)
            return;
        exact = Doubtful((equation.Exact ?? []).Select(field => Finite(field, "physics.exact")));
        inVolume = Doubtful([.. Materials(equation), .. equation.Load.Select(LoadDatum)]);
        onBoundary = [.. equation.Boundaries.Select((terms, i) => Doubtful(BoundaryData(terms, i)))];
    }

    /// <summary>Compressed surface rules sample data off the surface, which is safe only for smooth data.</summary>
    public bool BoundaryDataIsSmooth =>
        onBoundary.All(data => data.Length == 0) && !inVolume.Any(datum => double.IsFinite(datum.Low));

    /// <summary>A clause on data that moment-fitted rules would integrate badly in some cut cell, or null.</summary>
    public string? ObstacleToMomentFitting(CutGrid cuts, Workers workers)
    {
        if (inVolume.Length == 0)
            return null;
        var obstacles = new Datum?[cuts.Count];
        workers.For(cuts.Count, cell =>
        {
            if (cuts[cell].Volume is not FittedRule rule)
                return;
            var box = new Box3(
                grid.ToModel(cuts.Cells[cell], rule.Box.Min), grid.ToModel(cuts.Cells[cell], rule.Box.Max));
            obstacles[cell] = Array.Find(inVolume, datum => datum.Field.Expression is null
                ? !LooksSmooth(datum, CellPoints.Of(cuts, cell, rule, 0).ValuesOf(datum.Field))
                : !datum.IsSmoothOn(box, grid.Dimension));
        });
        int first = Array.FindIndex(obstacles, datum => datum is not null);
        return first < 0
            ? null
            : $"{obstacles[first]!.Subject} is not smooth near "
                + $"{grid.BoxOf(cuts.Cells[first]).Center.Format(grid.Dimension)}";
    }

    public void CheckOn(CutGrid cuts, BoundaryMap boundaries, Workers workers, List<string> warnings)
    {
        if (equation is null)
            return;
        if (inVolume.Length + exact.Length + onBoundary.Sum(data => data.Length) > 0)
            workers.For(cuts.Count, cell => CheckCell(cuts, boundaries, cell));

        // A sheet in plane stress changes thickness freely, so it does not lock.
        int order = problem.Space.Order;
        if (equation is { PoissonRatio: { } ratio, IsPlaneStress: false } && order < 4)
        {
            double highest = Enumerable.Range(0, ratio.Expression?.TryGetConstant(out _) == true ? 1 : cuts.Count)
                .Max(cell => ratio.Evaluate(grid.ToModel(cuts.Cells[cell], cuts[cell].PhysicalBox.Center)));
            if (highest >= (order == 1 ? 0.45 : order == 2 ? 0.49 : 0.499))
            {
                warnings.Add(
                    $"A Poisson ratio of {highest:G6} may cause locking at order {order}: displacements come out too "
                    + "small. Set space.order to 4 or more.");
            }
        }
    }

    private static Datum Finite(Field field, string key) => new(field, key, key);

    private static Datum Positive(Field field, string key) =>
        Finite(field, key) with { Low = 0, Range = "positive and finite" };

    /// <summary>
    /// A lambda can only be sampled. A steep material would let negative weights make the matrix indefinite.
    /// </summary>
    private static bool LooksSmooth(Datum datum, double[] samples) =>
        samples.All(datum.Allows) && (datum.Low != 0 || samples.Max() <= 2 * samples.Min());

    private static IEnumerable<Datum> Materials(Equation equation)
    {
        yield return Positive(equation.Modulus, equation.IsElasticity ? "physics.young" : "physics.conductivity");
        if (equation.PoissonRatio is { } ratio)
        {
            yield return Finite(ratio, "physics.poisson_ratio") with
            {
                Low = -1,
                High = 0.5,
                Range = "above -1 and below 0.5. For a rubber-like material, take 0.499 and order 4 or more",
            };
        }
    }

    private Datum LoadDatum(Field field) => problem.Physics switch
    {
        Poisson { Source: not null } => Finite(field, "physics.source"),
        Elasticity { BodyForce: not null } => Finite(field, "physics.body_force"),
        _ => new(field, "physics.exact", "The load derived from physics.exact"),
    };

    private IEnumerable<Datum> BoundaryData(BoundaryTerms terms, int entry)
    {
        string key = $"boundary[{entry}].{problem.Boundaries[entry].KeyName}";
        Field?[] fields = [.. terms.Prescribed, .. terms.Load ?? [], .. terms.NormalLoad ?? [], terms.Ambient];
        IEnumerable<Datum> data = fields.OfType<Field>().Select(field => Finite(field, key));
        if (terms.Transfer is not { } transfer)
            return data;
        return data.Append(
            Finite(transfer, $"{key}.coefficient") with { Low = -double.Epsilon, Range = "zero or positive" });
    }

    /// <summary>The data that must be sampled. A constant is judged at once.</summary>
    private Datum[] Doubtful(IEnumerable<Datum> data) =>
    [
        .. data.Where(datum => datum.Field.Expression is { } formula && formula.TryGetConstant(out double value)
            ? (datum.Allows(value) ? false : throw datum.Refusal(value, ""))
            : !datum.IsSmoothOn(grid.Box, grid.Dimension)),
    ];

    private void CheckCell(CutGrid cuts, BoundaryMap boundaries, int cell)
    {
        int perAxis = problem.Space.Order + 1;
        Box3 box = grid.BoxOf(cuts.Cells[cell]);
        if (exact.Any(datum => !datum.IsSmoothOn(box, grid.Dimension)))
            CheckAll(exact, CellPoints.Of(cuts, cell, cuts[cell].IsCut ? cuts.AccurateRule(cell) : null, perAxis));
        if (inVolume.Length > 0)
            CheckAll(inVolume, CellPoints.Of(cuts, cell, cuts[cell].Volume, perAxis));
        foreach (SurfacePatch patch in cuts[cell].Patches)
        {
            if (boundaries.EntryOf(patch.Tag) is >= 0 and int entry && onBoundary[entry].Length > 0)
                CheckAll(onBoundary[entry], CellPoints.Of(cuts, cell, patch));
        }

        static void CheckAll(Datum[] data, CellPoints points) => Array.ForEach(data, datum => datum.Check(points));
    }
}
