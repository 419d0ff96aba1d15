using AgFem.Geometry;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Cutting;

/// <summary>A box of the model within a cell, and the rule that it is to get.</summary>
/// <param name="Box">It is flat along an axis that it spans in full, and to which the patch on it is square.</param>
/// <param name="Points">The Gauss points along each axis.</param>
/// <param name="Regions">They fill the box, and no line of the rule passes from one to another.</param>
/// <param name="IsWhole">Whether bounds show all of it to be material.</param>
internal readonly record struct RuleBox(Box3 Box, int Points, Csg[] Regions, bool IsWhole = false);

/// <summary>Makes one positive rule from those of some boxes in a cell. One instance serves one thread.</summary>
/// <param name="model">The shape.</param>
/// <param name="task">The material in the cell.</param>
/// <param name="rules">Those of the element, which tell the piece of the material that is meant.</param>
internal sealed class PartCutter(CutModel model, CellTask task, ElementRules rules)
{
    /// <summary>Data needs fewer digits than the shape's own measures do.</summary>
    private const double DigitsSaved = 2;

    private readonly CellFrame frame = CellFrame.Of(model.Grid, task.Cell);
    private readonly TagTable tags = new();
    private readonly Dictionary<int, (PointCounts Counts, CellGeometry Geometry)> byPoints = [];
    private readonly PieceLocator? locator = rules.Pieces?.NewLocator();

    public VolumeRule Volume(IEnumerable<RuleBox> boxes)
    {
        List<Segment> segments = [];
        Scene[]? scenes = null;
        foreach (RuleBox part in boxes)
        {
            Box3 box = InCell(part.Box);
            if (part is { IsWhole: true, Regions.Length: 1 })
            {
                AddLattice(box, Gauss.Legendre(part.Points), segments);
                continue;
            }

            CellGeometry geometry = Start(part.Points).Geometry;
            foreach (Scene scene in scenes ??= Scene.AllOf(model, task, []))
            {
                foreach (Csg region in part.Regions)
                {
                    if (scene.Clipped(
                        box, new Formula(Csg.Both(scene.Formula.Domain, InCell(region)), [])) is { } within)
                        geometry.AddVolume(within);
                }
            }

            segments.AddRange(geometry.Segments);
        }

        if (locator is not null)
            segments.RemoveAll(segment => locator.PieceOf(segment) != rules.Piece);
        return new SegmentRule(frame.Dimension, frame.Size, segments);
    }

    /// <summary>The rule on the boundary that has a tag.</summary>
    public SurfacePatch Surface(BoundaryTag tag, IEnumerable<RuleBox> boxes)
    {
        List<SurfacePoint> found = [];
        List<(Vec3 Point, double Weight)> onPolygon = [];
        Dictionary<BoundaryTag, bool> isWanted = [];
        bool IsWanted(BoundaryTag? other) =>
            other is not null
                && (isWanted.TryGetValue(other, out bool known) ? known : isWanted[other] = IsPartOf(other, tag));

        Scene[] scenes = Scene.AllOf(model, task, model.Regions);
        foreach (RuleBox part in boxes)
        {
            (PointCounts counts, CellGeometry geometry) = Start(part.Points);
            foreach (Scene scene in scenes)
            {
                Formula split =
                    scene.Formula with { Regions = [.. scene.Formula.Regions, .. part.Regions.Select(InCell)] };
                if (scene.Clipped(InCell(part.Box), split) is not { } within)
                    continue;
                geometry.AddSheets(within);
                if (within.Formula.Domain.Find(static literal => literal.Atom is CurvedSurface) is not null)
                    geometry.AddVolume(within);
            }

            found.AddRange(geometry.Points.Where(point => IsWanted(point.Tag)));
            foreach (FlatPiece flat in geometry.Flats.Where(flat => IsWanted(flat.Tag)))
            {
                onPolygon.Clear();
                Simplices.AddPoints(counts, flat.Corners, onPolygon);
                found.AddRange(onPolygon.Select(at => new SurfacePoint(at.Point, at.Weight, flat.Normal, tag)));
            }
        }

        if (locator is not null)
            found.RemoveAll(point => locator.PieceBehind(point.Point, point.Normal) != rules.Piece);
        return PatchOf(tag, found);
    }

    /// <summary>Whether two tags differ only by the regions that were added here.</summary>
    private bool IsPartOf(BoundaryTag part, BoundaryTag whole) =>
        part.Wall == whole.Wall && part.Material == whole.Material && part.IsClipped == whole.IsClipped
        && part.Names.Count == whole.Names.Count && part.Names.All(whole.Names.Contains)
        && part.Regions.Where(region => region < model.Regions.Length).SequenceEqual(whole.Regions);

    private SurfacePatch PatchOf(BoundaryTag tag, List<SurfacePoint> points)
    {
        int dimension = frame.Dimension, count = points.Count;
        var patch =
            new SurfacePatch(tag, new double[count * dimension], new double[count], new double[count * dimension]);
        foreach ((int q, SurfacePoint at) in points.Index())
        {
            (at.Point / frame.Size).CopyTo(patch.Points.AsSpan(q * dimension, dimension));
            (at.Weight * at.Normal).CopyTo(patch.AreaVectors.AsSpan(q * dimension, dimension));
            patch.Weights.AsSpan()[q] = at.Weight;
        }

        return patch;
    }

    private void AddLattice(Box3 box, Gauss gauss, List<Segment> segments)
    {
        Gauss layers = frame.Dimension == 3 ? gauss : Gauss.Legendre(1);
        double section = box.Size.Y * box.Size.Z / frame.Thickness;
        for (int k = 0; k < layers.Count; k++)
        {
            for (int j = 0; j < gauss.Count; j++)
            {
                Vec3 from = box.Min + (box.Size * new Vec3(0, gauss.Nodes[j], layers.Nodes[k]));
                segments.Add(
                    new Segment(
                        from, from.With(0, box.Max.X), section * gauss.Weights[j] * layers.Weights[k], gauss.Count));
            }
        }
    }

    /// <summary>No rule is of lower degree than the cell's own, since it may serve the matrix too.</summary>
    private (PointCounts Counts, CellGeometry Geometry) Start(int points)
    {
        if (!byPoints.TryGetValue(points, out (PointCounts Counts, CellGeometry Geometry) known))
        {
            var least = PointCounts.For(frame.Dimension, model.Options);
            var counts = new PointCounts(
                frame.Dimension,
                Math.Max(least.Order, points - 1),
                Math.Max(least.CurvedDegree, (2 * points) - 2),
                Math.Max(least.FlatDegree, (2 * points) - 2),
                least.Digits - DigitsSaved)
            {
                FewestAcross = points,
            };
            byPoints[points] = known = (counts, new CellGeometry(tags, counts));
        }

        known.Geometry.Start(frame);
        return known;
    }

    private Csg InCell(Csg region) =>
        region.Replace(literal => literal.On(((Surface)literal.Atom).SeenFrom(frame.Origin)));

    private Box3 InCell(Box3 box)
    {
        Box3 local = box.Shifted(-frame.Origin);
        for (int axis = 0; axis < 3; axis++)
        {
            if (box.Size[axis] == 0)
                local = new Box3(local.Min.With(axis, 0), local.Max.With(axis, frame.Size[axis]));
        }

        return local;
    }
}
