using AgFem.Cutting;
using AgFem.Expressions;
using AgFem.Geometry;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Mesh;

/// <summary>The share of a formula's gross integral that is in doubt, and where most of that is.</summary>
internal readonly record struct Shortfall(double Share, Vec3 Place)
{
    /// <summary>From what each of a rank's sites has in doubt and adds to a gross integral. It is collective.</summary>
    public static Shortfall Of((double Lost, double Gross, Vec3 Place)[] sites, double gross, Communicator ranks)
    {
        double[] sums = ranks.Sum([sites.Sum(site => site.Lost), sites.Sum(site => site.Gross)]);
        if (sums[0] == 0)
            return default;
        (double Lost, Vec3 Place)[] worst = ranks.Gather<(double, Vec3)>(
            [.. sites.Select(site => (site.Lost, site.Place)).OrderBy(site => -site.Lost).Take(1)]);

        // What overflows is lost in full.
        double share = sums[0] / (gross + sums[1]);
        return new Shortfall(double.IsNaN(share) ? 1 : share, worst.MaxBy(site => site.Lost).Place);
    }
}

/// <summary>
/// Positive rules that are adapted to data: divided along its kinks and jumps, and halved around its peaks. A formula
/// is surveyed once, on all its sites, since a peak is resolved against the total and not against its own tails.
/// </summary>
internal sealed class DataRules(ElementMesh mesh)
{
    /// <summary>The boxes that one site may get, and about those that all sites of a formula may.</summary>
    private const int MostBoxes = 2048, MostBoxesInAll = 60_000;

    /// <summary>A site with more kinks than can be cut at once is halved up to so many times.</summary>
    private const int MostKinkHalvings = 63;

    /// <summary>
    /// A formula is sharp when steps of a greater sweep than 1 cost the cells' own rules this share of it.
    /// </summary>
    private const double Notable = 1e-6;

    /// <summary>
    /// On the flanks of a peak, the cells' own rules are replaced down to this sweep and this share. Their errors would
    /// have cancelled those at the peak.
    /// </summary>
    private const double FlankSweep = 0.25, FlankShare = 1e-7;

    /// <summary>Sites with at least this share of the largest error are resolved first, to find the total.</summary>
    private const double Leading = 0.01;

    private readonly Dictionary<Expression, DataScale> scales = [];
    private readonly int dimension = mesh.Grid.Dimension;

    private int OwnPoints => mesh.Model.Options.Order + 1;

    /// <summary>Those formulas of some fields that may need an adapted rule somewhere.</summary>
    public Expression[] RoughAmong(IEnumerable<Field?> fields) =>
    [
        .. fields.Select(field => field?.Expression).OfType<Expression>().Distinct()
            .Where(formula => scales.ContainsKey(formula) || formula.BranchOn(mesh.Grid.Box).HasKinks),
    ];

    /// <summary>Finds whether a formula has peaks, and what cannot be resolved of it. It is collective.</summary>
    /// <param name="formula">The data.</param>
    /// <param name="ownSites">Those of this rank.</param>
    /// <param name="ranks">The processes.</param>
    public Shortfall Survey(Expression formula, IEnumerable<DataSite> ownSites, Communicator ranks)
    {
        bool isGentle = IsGentleOn(formula, mesh.Grid.Box);
        if (isGentle && !formula.BranchOn(mesh.Grid.Box).HasKinks)
            return default;
        DataSite[] sites = [.. ownSites];
        DataScale? scale = isGentle ? null : ScaleOf(formula, sites, ranks);
        if (scale is { } found)
            scales[formula] = found;

        return Shortfall.Of(
            Map(sites, site => LostOn(site, formula)), scale?.Gross ?? GrossOf(formula, sites, ranks), ranks);
    }

    /// <summary>
    /// The rule in a volume for formulas from <see cref="RoughAmong"/>, or null where the usual one serves.
    /// </summary>
    public VolumeRule? Inside(DataSite site, Expression[] formulas) =>
        Needs(site, formulas) ? CutterOf(site).Volume(Boxes(site, formulas).Select(part => part.Box)) : null;

    /// <summary>The same on a patch.</summary>
    public SurfacePatch? On(DataSite site, Expression[] formulas) =>
        Needs(site, formulas)
            ? CutterOf(site).Surface(TagOf(site), Boxes(site, formulas).Select(part => part.Box)) : null;

    /// <summary>
    /// A rule of so many points along each axis, in model coordinates, that takes no notice of any data.
    /// </summary>
    public (double[] Points, double[] Weights) Plain(DataSite site, int points) =>
        Placed(site, [new RuleBox(DataPartition.BoxOf(mesh, site), points, [Csg.True], !mesh[site.Element].IsCut
            && site.Part is null)]);

    private bool IsGentleOn(Expression formula, Box3 box)
    {
        if (new Sharpness(formula, box).Error(OwnPoints, leastSweep: 1) == 0)
            return true;
        int axis = Enumerable.Range(0, dimension).MaxBy(k => formula.Uses(k) ? box.Size[k] / mesh.Grid.CellSize[k] : 0);
        return box.Size[axis] >= 2 * mesh.Grid.CellSize[axis]
            && IsGentleOn(formula, box with { Max = box.Max.With(axis, box.Center[axis]) })
            && IsGentleOn(formula, box with { Min = box.Min.With(axis, box.Center[axis]) });
    }

    private (Sharpness Sharpness, double Measure) At(DataSite site, Expression formula) =>
        DataPartition.BoxOf(mesh, site) is var box
            ? (new Sharpness(formula, box), DataPartition.MeasureOf(box, dimension, site))
            : default;

    private double GrossOf(Expression formula, DataSite[] sites, Communicator ranks) => ranks.Sum(
        [Map(sites, site =>
            At(site, formula) is var (sharpness, measure) ? DataPartition.SureSize(sharpness) * measure : 0).Sum()])[0];

    /// <summary>Null when the formula has no peak that matters.</summary>
    private DataScale? ScaleOf(Expression formula, DataSite[] sites, Communicator ranks)
    {
        (double Sure, double Error, double Left)[] each = Map(sites, site =>
        {
            (Sharpness sharpness, double measure) = At(site, formula);
            return (
                DataPartition.SureSize(sharpness) * measure,
                sharpness.Error(OwnPoints, leastSweep: 1) * measure,
                sharpness.Error(DataPartition.MostPoints) * measure);
        });
        double[] sums = ranks.Sum([each.Sum(site => site.Sure), each.Sum(site => site.Error)]);
        if (sums[1] <= Notable * sums[0])
            return null;

        int BoxesFor(long count) => (int)Math.Clamp(MostBoxesInAll / Math.Max(count, 1), 1, MostBoxes);
        double largest = ranks.Max(each.Select(site => site.Error).DefaultIfEmpty().Max());
        DataSite[] leading = [.. sites.Where((_, i) => each[i].Error >= Leading * largest)];
        var first = new DataScale(Rounded(sums[0]), BoxesFor(ranks.Sum(leading.Length)));
        double peaks =
            ranks.Sum([Map(leading, site => new DataPartition(mesh, site).Resolve(formula, first)).Sum()])[0];
        double gross = Rounded(sums[0] + peaks);
        return new DataScale(
            gross, BoxesFor(ranks.Sum(each.Count(site => site.Left > DataPartition.Tolerance * gross))));
    }

    /// <summary>Down to a power of two, so that the order of a sum changes no rule.</summary>
    private static double Rounded(double sum) => double.IsNormal(sum) ? Math.ScaleB(1, Math.ILogB(sum)) : 0;

    private bool Needs(DataSite site, Expression[] formulas)
    {
        if (formulas.Length == 0)
            return false;
        Box3 box = DataPartition.BoxOf(mesh, site);
        return Array.Exists(formulas, formula => formula.BranchOn(box).HasKinks
            || (scales.TryGetValue(formula, out DataScale scale)
                && new Sharpness(
                    formula, box).Error(OwnPoints, FlankSweep) * DataPartition.MeasureOf(box, dimension, site)
                    > FlankShare * scale.Gross));
    }

    private IEnumerable<(RuleBox Box, bool IsMissed, bool IsAtPole)> Boxes(DataSite site, Expression[] formulas)
    {
        var partition = new DataPartition(mesh, site);
        foreach (Expression formula in formulas)
        {
            if (scales.TryGetValue(formula, out DataScale scale))
                partition.Resolve(formula, scale);
        }

        return partition.Boxes(formulas, MostKinkHalvings);
    }

    /// <summary>
    /// Where bounds leave a doubt, two rules are compared. What lies at a pole counts in full: it fades with the
    /// width of the boxes if the pole has an integral, and not otherwise.
    /// </summary>
    private (double Lost, double Gross, Vec3 Place) LostOn(DataSite site, Expression formula)
    {
        if (!Needs(site, [formula]))
            return default;
        (RuleBox Box, bool IsMissed, bool IsAtPole)[] doubtful =
            [.. Boxes(site, [formula]).Where(part => part.IsMissed || part.IsAtPole)];
        (double lost, double gross, double most, Vec3 place) = (0, 0, -1, default);
        PartCutter? cutter = null;
        foreach ((RuleBox box, _, bool isAtPole) in doubtful)
        {
            (double Net, double Gross) Integral(int count)
            {
                (double[] points, double[] weights) =
                    Placed(site, [box with { Points = count }], cutter ??= CutterOf(site));
                double[] values = new double[weights.Length];
                formula.Evaluate(points, dimension, values);
                return (
                    values.Zip(weights, (f, w) => f * w).Sum(), values.Zip(weights, (f, w) => Math.Abs(f) * w).Sum());
            }

            (double net, double size) = Integral(DataPartition.MostPoints);
            double doubt = isAtPole ? size : Math.Abs(net - Integral(DataPartition.MostPoints - 3).Net);
            (lost, gross) = (lost + doubt, gross + (isAtPole ? 0 : size));
            (most, place) = doubt <= most ? (most, place) : (doubt, box.Box.Center);
        }

        return (lost, gross, place);
    }

    private (double[] Points, double[] Weights) Placed(DataSite site, RuleBox[] boxes, PartCutter? cutter = null)
    {
        cutter ??= CutterOf(site);
        double[] points, weights;
        if (site.Patch < 0)
        {
            VolumeRule rule = cutter.Volume(boxes);
            weights = new double[rule.Count];
            points = new double[weights.Length * dimension];
            rule.CopyTo(points, weights);
        }
        else
        {
            SurfacePatch patch = cutter.Surface(TagOf(site), boxes);
            (points, weights) = ([.. patch.Points], [.. patch.Weights]);
        }

        Box3 cell = mesh.Grid.BoxOf(mesh.CellOf(site.Element));
        for (int axis = 0; axis < dimension; axis++)
        {
            (double origin, double side) = (cell.Min[axis], cell.Size[axis]);
            for (int k = axis; k < points.Length; k += dimension)
                points[k] = origin + (side * points[k]);
        }

        return (points, weights);
    }

    private BoundaryTag TagOf(DataSite site) => mesh[site.Element].Patches[site.Patch].Tag;

    private PartCutter CutterOf(DataSite site) =>
        new(mesh.Model, site.Part ?? mesh.TaskOf(site.Element), mesh[site.Element]);

    private T[] Map<T>(DataSite[] sites, Func<DataSite, T> function)
    {
        var results = new T[sites.Length];
        mesh.Model.Options.Workers.For(sites.Length, i => results[i] = function(sites[i]));
        return results;
    }
}
