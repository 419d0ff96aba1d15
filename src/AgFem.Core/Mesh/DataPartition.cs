using AgFem.Cutting;
using AgFem.Expressions;
using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Mesh;

/// <summary>Where data is integrated: in an element, or on one of its patches.</summary>
/// <param name="Element">Its place in the mesh.</param>
/// <param name="Patch">The place of the patch in the element, or -1 for the volume.</param>
/// <param name="Part">The part of the element's material that is meant, or null for all of it.</param>
internal readonly record struct DataSite(int Element, int Patch = -1, CellTask? Part = null);

/// <summary>What a sharp formula is measured against.</summary>
/// <param name="Gross">About the integral of its size over all its sites.</param>
/// <param name="MostBoxes">The work that one site may take.</param>
internal readonly record struct DataScale(double Gross, int MostBoxes);

/// <summary>Halves the box of a site, the worst part first, until bounds show that no peak is missed in any.</summary>
internal sealed class DataPartition
{
    /// <summary>More points along an axis gain less than halving does.</summary>
    public const int MostPoints = 8;

    /// <summary>The error that one box may have, relative to the gross integral. The model of it is cautious.</summary>
    public const double Tolerance = 1e-8;

    /// <summary>A box with a curved surface in it takes about this many times the work.</summary>
    private const int CurvedWork = 4;

    /// <summary>No box is thinner than this many rounding errors.</summary>
    private const double Thinnest = 256;

    /// <summary>A box is at a pole when it is within this factor of the thinnest.</summary>
    private const double AtPole = 128;

    /// <summary>A formula whose error is below this share of its range is about as large as its bounds say.</summary>
    private const double Resolved = 1e-3;

    private readonly ElementMesh mesh;
    private readonly DataSite site;
    private readonly int leastPoints;
    private readonly bool isFlat;
    private List<Leaf> leaves;

    public DataPartition(ElementMesh mesh, DataSite site)
    {
        (this.mesh, this.site, leastPoints) = (mesh, site, Math.Max(mesh.Model.Options.Order + 2, 4));
        Box3 box = BoxOf(mesh, site);
        isFlat = Sides(box).Count() < mesh.Grid.Dimension;
        leaves = [new Leaf(box, site.Part ?? mesh.TaskOf(site.Element), leastPoints)];
    }

    /// <summary>The cell of a site, flattened onto its patch where that is square to an axis.</summary>
    public static Box3 BoxOf(ElementMesh mesh, DataSite site)
    {
        Box3 box = mesh.Grid.BoxOf(mesh.CellOf(site.Element));
        int dimension = mesh.Grid.Dimension;
        ReadOnlySpan<double> unit = site.Patch < 0 ? [] : mesh[site.Element].Patches[site.Patch].Points.AsSpan();
        for (int axis = 0; axis < dimension && unit.Length > dimension; axis++)
        {
            int k = axis;
            while (k < unit.Length && Math.Abs(unit[k] - unit[axis]) * box.Size[axis] <= mesh.Grid.Tolerance)
                k += dimension;
            double place = box.Min[axis] + (unit[axis] * box.Size[axis]);
            if (k >= unit.Length)
                return new Box3(box.Min.With(axis, place), box.Max.With(axis, place));
        }

        return box;
    }

    /// <summary>The volume of a box or, for a patch, the area of its largest face.</summary>
    public static double MeasureOf(Box3 box, int dimension, DataSite site)
    {
        (double x, double y, double z) = (box.Size.X, box.Size.Y, dimension == 2 ? 1 : box.Size.Z);
        return site.Patch < 0 ? x * y * z : Math.Max(Math.Max(x, y) * z, dimension == 2 ? 0 : x * y);
    }

    /// <summary>A formula's size on a box, erring towards less.</summary>
    public static double SureSize(in Sharpness sharpness)
    {
        Interval size = sharpness.Range.Abs();
        return size.IsFinite && sharpness.Error(MostPoints) <= Resolved * size.Width ? (size.Low + size.High) / 2
            : double.IsFinite(size.Low) ? size.Low
            : 0;
    }

    /// <summary>Refines for one more formula. Returns about the integral of its size.</summary>
    public double Resolve(Expression formula, DataScale scale)
    {
        var queue = new PriorityQueue<(Leaf Leaf, Sharpness Sharpness), (double, double)>();
        List<(Leaf Leaf, Sharpness Sharpness)> kept = [];
        double gross = 0;
        int work = 0;
        void Add(Leaf leaf)
        {
            var sharpness = new Sharpness(formula, leaf.Box);
            double measure = Measure(leaf);
            gross += SureSize(sharpness) * measure;
            work += leaf.Task.Domain.Find(static literal => literal.Atom is CurvedSurface) is null
                && !formula.BranchOn(leaf.Box).HasKinks ? 1 : CurvedWork;
            queue.Enqueue((leaf, sharpness), (-sharpness.Error(MostPoints) * measure, -measure));
        }

        bool Serves(Leaf leaf, Sharpness sharpness, int points) =>
            sharpness.Error(points) * Measure(leaf) <= Tolerance * (scale.Gross + Math.Max(gross, 0));

        leaves.ForEach(Add);
        while (queue.TryDequeue(out (Leaf Leaf, Sharpness Sharpness) worst, out _))
        {
            // Each halving adds two boxes and takes one away.
            if (work < 2 * scale.MostBoxes && !Serves(worst.Leaf, worst.Sharpness, MostPoints)
                && Halves(worst.Leaf, worst.Sharpness.BestAxis(MostPoints)) is { } halves)
            {
                gross -= SureSize(worst.Sharpness) * Measure(worst.Leaf);
                Array.ForEach(halves, Add);
            }
            else
            {
                kept.Add(worst);
            }
        }

        leaves = kept.ConvertAll(item =>
        {
            int points = item.Leaf.Points;
            while (points < MostPoints && !Serves(item.Leaf, item.Sharpness, points))
                points++;
            bool isMissed = item.Leaf.IsMissed || !Serves(item.Leaf, item.Sharpness, MostPoints);
            return item.Leaf with { Points = points, IsMissed = isMissed };
        });
        return Math.Max(gross, 0);
    }

    /// <summary>The boxes, each divided along the kinks of the formulas, and what is in doubt on each.</summary>
    public IEnumerable<(RuleBox Box, bool IsMissed, bool IsAtPole)> Boxes(Expression[] formulas, int mostHalvings)
    {
        var placement = Placement.On(mesh.Grid);
        var pending = new Queue<Leaf>(leaves);
        while (pending.TryDequeue(out Leaf leaf))
        {
            Csg[]? regions = SmoothRegions.Of(formulas, leaf.Box, placement);
            if (regions is null && mostHalvings-- > 0 && Halves(leaf, LongestUsed(leaf.Box, formulas)) is { } halves)
            {
                Array.ForEach(halves, pending.Enqueue);
                continue;
            }

            yield return (
                new RuleBox(leaf.Box, leaf.Points, regions ?? [Csg.True], leaf.Task.Domain == Csg.True),
                leaf.IsMissed || regions is null,
                Sides(leaf.Box).Min() < AtPole * Thinnest * mesh.Grid.Tolerance);
        }
    }

    private static IEnumerable<double> Sides(Box3 box) => box.Size.ToArray(3).Where(side => side > 0);

    private static int LongestUsed(Box3 box, Expression[] formulas) =>
        Enumerable.Range(0, 3).MaxBy(axis => formulas.Any(formula => formula.Uses(axis)) ? box.Size[axis] : 0);

    private double Measure(Leaf leaf) => MeasureOf(leaf.Box, mesh.Grid.Dimension, site);

    /// <summary>Those halves that may meet the site. Null when they would be too thin.</summary>
    private Leaf[]? Halves(Leaf leaf, int axis)
    {
        Box3 box = leaf.Box;
        if (box.Size[axis] < 2 * Thinnest * mesh.Grid.Tolerance)
            return null;
        double middle = box.Center[axis];
        Box3[] halves = [box with { Max = box.Max.With(axis, middle) }, box with { Min = box.Min.With(axis, middle) }];
        return
        [
            .. halves.Select(half => leaf with { Box = half, Task = Narrowed(leaf.Task, half) })
                .Where(half =>
                    half.Task.Domain != Csg.False && (site.Patch < 0 || isFlat || half.Task.Domain != Csg.True)),
        ];
    }

    /// <summary>Bounds say nothing of linear cuts, which do not follow the shape.</summary>
    private CellTask Narrowed(CellTask task, Box3 box) =>
        mesh.Model.Options.Cut == CutKind.Linear ? task : task.Within(box.Grown(mesh.Grid.Tolerance));

    private readonly record struct Leaf(Box3 Box, CellTask Task, int Points, bool IsMissed = false);
}
