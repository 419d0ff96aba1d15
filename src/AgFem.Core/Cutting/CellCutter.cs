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
    private readonly CellGeometry found;
    private readonly PatchBuilder patches;
    private readonly Moments moments;
    private readonly QuadricSweep quadricSweep;
    private readonly List<(Vec3 Point, double Weight)> polygonPoints = [];
    private (Literal? Literal, BoundaryTag Tag) lastTag;

    public CellCutter(CutModel model, PointCounts counts, bool compress, Slabs? slabs = null)
    {
        (this.model, this.counts) = (model, counts);
        found = new CellGeometry(model.Tags, counts);
        patches = new PatchBuilder(counts, compress, slabs);
        quadricSweep = new QuadricSweep(counts, found);
        moments = new Moments(counts.Dimension, PointsPerAxis);
    }

    private int PointsPerAxis => (2 * counts.Order) + 1;

    private bool Fits => model.Options.Quadrature == QuadratureKind.MomentFitted;

    /// <summary>The rules of each piece of the task's material in its cell, ascending.</summary>
    /// <param name="task">What to cut.</param>
    /// <param name="splits">False keeps all of it together.</param>
    public ElementRules[] Cut(CellTask task, bool splits = true)
    {
        var frame = CellFrame.Of(model.Grid, task.Cell);
        Scene[]? scenes = TryQuadric(frame, task, model.Regions) ? null : CutScenes(Start(task, model.Regions));
        bool maySplit =
            splits && (scenes is null ? quadricSweep.MayBeSplit : found.IsCrossed && !StarTest.Passes(frame, found));
        SuspectGap? gap = maySplit || model.Materials.Length > 1 || Hairline.MayLieOnAFace(model, frame, found)
            ? Hairline.In(model, task, frame, found)
            : null;

        CellPieces? pieces = null;
        if (maySplit && !(scenes is not null && IsFlat(scenes) && SightTest.Passes(frame, found.Flats)))
        {
            pieces = PieceFinder.Find(scenes ?? Scene.AllOf(model, task, []), found.SweptParts, out Vec3? doubt);
            gap = doubt is { } place ? new SuspectGap(frame.ToModel(place), 0) : gap;
        }

        ElementRules[] all = pieces is null
            ? RulesOf(task, frame, scenes, found, null, 0) is { } only ? [only] : []
            : [.. found.Divide(pieces)
                .Select((share, piece) => RulesOf(task, frame, scenes, share, pieces, piece)).OfType<ElementRules>()];
        if (gap is not null && all.Length > 0)
            all[0] = all[0] with { Gap = gap };
        if (found.SingularArea > 0 && all.Length > 0)
            all[0] = all[0] with { SingularArea = found.SingularArea };
        return all;
    }

    /// <summary>The volume rule alone, with positive weights. It holds until the next cell is cut.</summary>
    /// <param name="task">What to cut. It may be a part of the material that the pieces divide.</param>
    /// <param name="pieces">Those of the cell, or null to take all.</param>
    /// <param name="piece">The one to take.</param>
    public SegmentRule Subdivide(CellTask task, CellPieces? pieces = null, int piece = 0)
    {
        var frame = CellFrame.Of(model.Grid, task.Cell);
        if (!TryQuadric(frame, task, []))
        {
            foreach (Scene scene in Start(task, []))
                found.AddVolume(scene);
        }

        if (pieces?.NewLocator() is { } locator)
            found.Segments.RemoveAll(segment => locator.PieceOf(segment) != piece);
        return SegmentsOf(frame, found);
    }

    private static bool IsFlat(Scene[] scenes) => Array.TrueForAll(scenes, scene => scene.IsFlat);

    private static SegmentRule SegmentsOf(CellFrame frame, CellGeometry geometry) =>
        new(frame.Dimension, frame.Size, geometry.Segments);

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
        Scene[] scenes = Scene.AllOf(model, task, regions);
        found.Start(scenes[0].Frame);
        return scenes;
    }

    /// <summary>The rules of one piece, or null when there is nothing of it. A lone quadric has no scenes.</summary>
    private ElementRules? RulesOf(
        CellTask task, CellFrame frame, Scene[]? scenes, CellGeometry geometry, CellPieces? pieces, int piece)
    {
        List<FlatPiece>? surface =
            scenes is not null && IsFlat(scenes) ? ClosedSurface(scenes, geometry, pieces, piece) : null;
        (Box3 box, double volume) = surface is null ? MeasureSegments(frame, geometry) : Measure(frame, surface);
        double fraction = volume * frame.Thickness / (frame.Size.X * frame.Size.Y * frame.Size.Z);

        // A speck that no material joins to anything, and that is a rounding error thick, is no body.
        bool isSpeck =
            geometry.OpenFaces == 0 && volume < frame.Tolerance * Math.Pow(box.Size.MaxAbs, frame.Dimension - 1);
        if (!(fraction > 0) || isSpeck)
            return null;

        bool isWhole = !geometry.IsCrossed && fraction > 0.5;
        Box3 unitBox = isWhole ? Box3.Unit : new Box3(
            frame.ToUnit(box.Min), frame.Dimension == 2 ? frame.ToUnit(box.Max).With(2, 1) : frame.ToUnit(box.Max));
        VolumeRule? rule = isWhole ? null
            : Fits ? new FittedRule(frame.Dimension, unitBox, PointsPerAxis, FittedWeights(box, surface, geometry))
            : scenes is null && pieces is null ? new SweptRule(model.Cutters, task, SegmentsOf(frame, geometry).Count)
            : SegmentsOf(frame, geometry).Detached();
        return new ElementRules(
            rule, isWhole ? 1 : Math.Min(fraction, 1), unitBox, geometry.OpenFaces, patches.Boundary(frame, geometry))
        {
            Piece = piece,
            Pieces = pieces,
            Interfaces = model.Materials.Length > 1 ? patches.Interfaces(frame, geometry, task.Material) : [],
        };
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
            lastTag = (regions.Length > 0 ? null : literal, model.Tags.At(formula, quadric, _ => false));
        return quadricSweep.TrySweep(frame, quadric, literal.IsNegated, lastTag.Tag);
    }

    /// <summary>Fills the geometry. A flat cut gets no lines unless they are wanted.</summary>
    private Scene[] CutScenes(Scene[] scenes)
    {
        CellFrame frame = scenes[0].Frame;
        foreach (Scene scene in scenes)
            found.AddSheets(scene);

        // Tessellation leaves tiny folds in real files. They are integrated as the signed surface that they are, which
        // keeps the volume and the boundary consistent. A shell that really runs through itself is trimmed instead.
        if (found.FoldedArea > LargestFold * frame.Size.Dot(frame.Size))
        {
            found.Start(frame);
            foreach (Scene scene in scenes)
                found.AddSheets(scene, trimsOverlaps: true);
        }

        if (!IsFlat(scenes) || (!Fits && found.IsCrossed))
        {
            foreach (Scene scene in scenes)
                found.AddVolume(scene);
        }

        return scenes;
    }

    /// <summary>
    /// The polygons around a flat cut. The sheets give them without cutting the volume, which is what makes STL parts
    /// cheap. If rounding has left that surface open, the faces of the convex pieces serve instead.
    /// </summary>
    private static List<FlatPiece> ClosedSurface(Scene[] scenes, CellGeometry geometry, CellPieces? pieces, int piece)
    {
        CellFrame frame = scenes[0].Frame;
        Vec3 sum = default;
        double area = 0;
        foreach (FlatPiece flat in geometry.Flats)
        {
            double part = Area(frame, flat);
            (sum, area) = (sum + (part * flat.Normal), area + part);
        }

        if (sum.MaxAbs <= (1e-12 * area) + (8 * frame.Tolerance * Math.Pow(frame.Size.MaxAbs, frame.Dimension - 2)))
            return geometry.Flats;

        List<FlatPiece> faces = [];
        PieceLocator? locator = pieces?.NewLocator();
        foreach (Scene scene in scenes)
        {
            PieceCutter.Cut(scene, (part, _) => faces.AddRange(part.Faces
                .Where(face => !frame.IsPrismEnd(face.CellFace) && (locator?.PieceAt(part.Middle) ?? piece) == piece)
                .Select(face => new FlatPiece(face.Corners, face.Plane.Normal, null))));
        }

        return faces;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Box3 Box, double Volume) MeasureSegments(CellFrame frame, CellGeometry geometry)
    {
        Vec3 low = frame.Size, high = default;
        double volume = 0;
        foreach (ref Segment segment in CollectionsMarshal.AsSpan(geometry.Segments))
        {
            (low, high) = (
                Vec3.Min(low, Vec3.Min(segment.From, segment.To)), Vec3.Max(high, Vec3.Max(segment.From, segment.To)));
            volume += segment.Volume;
        }

        Vec3 inset = GaussInset * (high - low);
        (low, high) = (low - inset, high + inset);
        for (int axis = 0; axis < frame.Dimension; axis++)
        {
            low = (geometry.OpenFaces & (1 << (2 * axis))) != 0 ? low.With(axis, 0) : low;
            high = (geometry.OpenFaces & (2 << (2 * axis))) != 0 ? high.With(axis, frame.Size[axis]) : high;
        }

        return (new Box3(low, high).Intersection(frame.Box), volume);
    }

    private double[] FittedWeights(Box3 box, List<FlatPiece>? surface, CellGeometry geometry)
    {
        moments.Start(box);
        if (surface is null)
        {
            foreach (ref Segment segment in CollectionsMarshal.AsSpan(geometry.Segments))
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
