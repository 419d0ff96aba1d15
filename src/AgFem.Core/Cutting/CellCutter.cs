using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AgFem.Geometry;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Cutting;

/// <summary>Makes the rules of one cell after another. One instance serves one thread.</summary>
internal sealed class CellCutter
{
    /// <summary>Gauss points stop short of the ends of a curved piece by up to this share of it.</summary>
    private const double GaussInset = 0.04;

    /// <summary>The largest cross-section of a fold, relative to the square of the cell's diagonal.</summary>
    private const double LargestFold = 1e-4;

    private readonly CutModel model;
    private readonly PointCounts counts;
    private readonly PatchBuilder patches;
    private readonly Moments moments;
    private readonly QuadricSweep quadricSweep;
    private readonly List<(Vec3 Point, double Weight)> polygonPoints = [];
    private (Literal? Literal, BoundaryTag Tag) lastTag;

    public CellCutter(CutModel model, PointCounts counts, bool compress)
    {
        (this.model, this.counts) = (model, counts);
        Geometry = new CellGeometry(model.Tags, counts);
        patches = new PatchBuilder(counts, compress);
        quadricSweep = new QuadricSweep(counts, Geometry);
        moments = new Moments(counts.Dimension, PointsPerAxis);
    }

    /// <summary>What was found in the cell that was cut last.</summary>
    public CellGeometry Geometry { get; }

    private int PointsPerAxis => (2 * counts.Order) + 1;

    /// <summary>The cell's rules, or null when it is outside the domain.</summary>
    public ElementRules? Cut(CellTask task)
    {
        var frame = CellFrame.Of(model.Grid, task.Cell);
        bool fit = model.Options.Quadrature == QuadratureKind.MomentFitted;
        bool isQuadric = TryQuadric(frame, task, model.Regions);
        List<FlatPiece>? surface = isQuadric ? null : CutScenes(Start(task, model.Regions), fit);
        (Box3 box, double volume) = surface is null ? MeasureSegments(frame) : Measure(frame, surface);
        double fraction = volume * frame.Thickness / (frame.Size.X * frame.Size.Y * frame.Size.Z);
        if (!Geometry.IsCrossed && fraction > 0.5)
            return new ElementRules(null, 1, Box3.Unit, Geometry.OpenFaces, patches.Build(frame, Geometry));

        // A speck that no material joins to anything, and that is a rounding error thick, is no body.
        bool isSpeck =
            Geometry.OpenFaces == 0 && volume < frame.Tolerance * Math.Pow(box.Size.MaxAbs, frame.Dimension - 1);
        if (!(fraction > 0) || isSpeck)
            return null;

        var unitBox = new Box3(
            frame.ToUnit(box.Min), frame.Dimension == 2 ? frame.ToUnit(box.Max).With(2, 1) : frame.ToUnit(box.Max));
        VolumeRule rule = fit ? new FittedRule(frame.Dimension, unitBox, PointsPerAxis, FittedWeights(box, surface))
            : isQuadric ? new SweptRule(model.Cutters, task, SegmentsIn(frame).Count)
            : SegmentsIn(frame).Detached();
        return new ElementRules(rule, Math.Min(fraction, 1), unitBox, Geometry.OpenFaces, patches.Build(frame, Geometry));
    }

    /// <summary>The volume rule alone, with positive weights. It holds until the next cell is cut.</summary>
    public SegmentRule Subdivide(CellTask task)
    {
        var frame = CellFrame.Of(model.Grid, task.Cell);
        if (!TryQuadric(frame, task, []))
        {
            foreach (Scene scene in Start(task, []))
                Geometry.AddVolume(scene);
        }

        return SegmentsIn(frame);
    }

    private static (Box3 Box, double Volume) Measure(CellFrame frame, List<FlatPiece> surface)
    {
        Box3 box = surface.Aggregate(Box3.Empty, (all, flat) => all.Union(Box3.Around(flat.Corners)));
        return (box, surface.Sum(flat => Height(flat, box) * Area(frame, flat)) / frame.Dimension);
    }

    private static double Area(CellFrame frame, FlatPiece flat) =>
        ConvexPolygon.AreaVector(flat.Corners).Length / frame.Thickness;

    private static double Height(FlatPiece flat, Box3 box) => (flat.Corners[0] - box.Center).Dot(flat.Normal);

    private Scene[] Start(CellTask task, Csg[] regions)
    {
        var scene = Scene.Of(model.Grid, task, regions);
        Geometry.Start(scene.Frame);
        return model.Options.Cut == CutKind.Linear ? [.. scene.Flattened()] : [scene];
    }

    private bool TryQuadric(CellFrame frame, CellTask task, Csg[] regions)
    {
        if (
            task.Domain is not Literal { Atom: Quadric quadric } literal
            || frame is not { Dimension: 3, Walls: 0 }
            || model.Options.Cut != CutKind.Curved)
            return false;

        var formula = new Formula(literal, regions);
        if (regions.Length > 0)
        {
            Box3 box = frame.Box.Shifted(frame.Origin);
            formula = formula with { Regions = formula.RegionsWith(each => each.Within(box)) };
            if (!Array.TrueForAll(formula.Regions, region => region.IsConstant))
                return false;
        }

        if (regions.Length > 0 || lastTag.Literal != literal)
            lastTag = (regions.Length > 0 ? null : literal, model.Tags.At(formula, quadric, _ => false, -1));
        return quadricSweep.TrySweep(frame, quadric, literal.IsNegated, lastTag.Tag);
    }

    /// <summary>
    /// Fills the geometry. For a flat cut, returns the polygons around it, and makes no lines unless they are wanted.
    /// </summary>
    private List<FlatPiece>? CutScenes(Scene[] scenes, bool fit)
    {
        CellFrame frame = scenes[0].Frame;
        foreach (Scene scene in scenes)
            Geometry.AddSheets(scene);

        // Tessellation leaves tiny folds in real files. They are integrated as the signed surface that they are, which
        // keeps the volume and the boundary consistent. A shell that really runs through itself is trimmed instead.
        if (Geometry.FoldedArea > LargestFold * frame.Size.Dot(frame.Size))
        {
            Geometry.Start(frame);
            foreach (Scene scene in scenes)
                Geometry.AddSheets(scene, trimsOverlaps: true);
        }

        List<FlatPiece>? surface = Array.TrueForAll(scenes, scene => scene.IsFlat)
            ? ClosedSurface(frame, scenes)
            : null;
        if (surface is null || (!fit && Geometry.IsCrossed))
        {
            foreach (Scene scene in scenes)
                Geometry.AddVolume(scene);
        }

        return surface;
    }

    private SegmentRule SegmentsIn(CellFrame frame) => new(frame.Dimension, frame.Size, Geometry.Segments);

    /// <summary>
    /// The polygons around a flat cut. The sheets give them without cutting the volume, which is what makes STL parts
    /// cheap. If rounding has left that surface open, the faces of the convex pieces serve instead.
    /// </summary>
    private List<FlatPiece> ClosedSurface(CellFrame frame, Scene[] scenes)
    {
        Vec3 sum = default;
        double area = 0;
        foreach (FlatPiece flat in Geometry.Flats)
        {
            double part = Area(frame, flat);
            (sum, area) = (sum + (part * flat.Normal), area + part);
        }

        if (sum.MaxAbs <= (1e-12 * area) + (8 * frame.Tolerance * Math.Pow(frame.Size.MaxAbs, frame.Dimension - 2)))
            return Geometry.Flats;

        List<FlatPiece> faces = [];
        foreach (Scene scene in scenes)
        {
            PieceCutter.Cut(scene, (piece, _) => faces.AddRange(piece.Faces
                .Where(face => !frame.IsPrismEnd(face.CellFace))
                .Select(face => new FlatPiece(face.Corners, face.Plane.Normal, null))));
        }

        return faces;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Box3 Box, double Volume) MeasureSegments(CellFrame frame)
    {
        Vec3 low = frame.Size, high = default;
        double volume = 0;
        foreach (ref Segment segment in CollectionsMarshal.AsSpan(Geometry.Segments))
        {
            (low, high) = (
                Vec3.Min(low, Vec3.Min(segment.From, segment.To)), Vec3.Max(high, Vec3.Max(segment.From, segment.To)));
            volume += segment.Volume;
        }

        Vec3 inset = GaussInset * (high - low);
        (low, high) = (low - inset, high + inset);
        for (int axis = 0; axis < frame.Dimension; axis++)
        {
            low = (Geometry.OpenFaces & (1 << (2 * axis))) != 0 ? low.With(axis, 0) : low;
            high = (Geometry.OpenFaces & (2 << (2 * axis))) != 0 ? high.With(axis, frame.Size[axis]) : high;
        }

        return (new Box3(low, high).Intersection(frame.Box), volume);
    }

    private double[] FittedWeights(Box3 box, List<FlatPiece>? surface)
    {
        moments.Start(box);
        if (surface is null)
        {
            foreach (ref Segment segment in CollectionsMarshal.AsSpan(Geometry.Segments))
                moments.Add(segment);
            return moments.Weights();
        }

        foreach (FlatPiece flat in surface)
        {
            polygonPoints.Clear();
            Simplices.AddPoints(counts, flat.Corners, polygonPoints);
            double height = Height(flat, box);
            foreach ((Vec3 point, double weight) in polygonPoints)
                moments.Add(point, height * weight);
        }

        moments.FromBoundaryToVolume();
        return moments.Weights();
    }
}
