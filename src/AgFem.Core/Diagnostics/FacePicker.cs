using AgFem.Expressions;
using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Diagnostics;

/// <summary>What some points pick of a boundary.</summary>
/// <param name="Faces">The faces of shapes that make it up.</param>
/// <param name="Region">Where those faces also have pieces elsewhere, it holds on the picked ones only.</param>
/// <param name="Doubts">Sentences on what may not be as it was meant.</param>
internal sealed record PickedFaces(SurveyedFace[] Faces, Condition? Region, string[] Doubts);

/// <summary>
/// Finds the smooth face nearest to a point: all of the boundary that is connected to it on the same surface. It may
/// run over several shapes that are flush, and it stops where a cut parts one shape's face in two.
/// </summary>
internal sealed class FacePicker(BoundarySurvey survey)
{
    /// <summary>The gaps between tiles of one face, in cells. Curved cells are drawn at different depths.</summary>
    private const double FlatGap = 1e-6, CurvedGap = 0.15, PointGap = 1;

    /// <summary>The planes that may be spent on parting a face from its other pieces.</summary>
    private const int MostPlanes = 2000;

    private readonly List<BoundaryTile> tiles = survey.Tiles;
    private readonly double cell = survey.Grid.CellSize.MaxAbs, tolerance = 1e-8 * survey.Grid.Box.Size.MaxAbs;
    private readonly Dictionary<SurveyedFace, (Surface? Surface, Vec3 Sample)> carriers = [];
    private readonly ILookup<SurveyedFace, BoundaryTile> tilesOf = survey.Tiles
        .SelectMany(tile => tile.Faces, (tile, face) => (tile, face)).ToLookup(pair => pair.face, pair => pair.tile);

    // Tiles fall short of a curved rim, so a plane must pass them at some distance.
    private readonly double clearance = survey.Grid.CellSize.MaxAbs
        * (survey.Tiles.Exists(tile => tile.Faces[0].Atom is CurvedSurface) ? CurvedGap : FlatGap);

    private BoxTree? tree;
    private int planes;

    /// <summary>Null when no face is eligible.</summary>
    public PickedFaces? Pick(IEnumerable<Vec3> points, Func<BoundaryTile, bool> isEligible, string key)
    {
        HashSet<BoundaryTile> picked = new(ReferenceEqualityComparer.Instance);
        List<string> doubts = [];
        foreach (Vec3 point in points)
        {
            if (Nearest(point, isEligible) is not [BoundaryTile best, ..] rivals)
                return null;
            Spread(best, picked, isEligible);
            if (Array.Find(rivals, tile => !picked.Contains(tile)) is { } rival)
            {
                doubts.Add(
                    $"The point {point.Format(survey.Grid.Dimension)} is as near to {Describe(rival)} as to "
                    + $"{Describe(best)}, which was taken. Move it onto the face that is meant.");
            }
        }

        // Where faces coincide, the first is enough, and the others may reach further.
        SurveyedFace[] faces = [.. picked.Select(tile => tile.Faces[0]).Distinct()];
        Vec3[][] others = [.. faces.SelectMany(face => tilesOf[face])
            .Where(tile => !picked.Contains(tile) && isEligible(tile)).Select(tile => tile.Corners)];
        planes = 0;
        Condition? region = others.Length == 0 ? null : Separate([.. picked.Select(tile => tile.Corners)], others);
        if (planes > MostPlanes)
        {
            throw new InputException(
                "A cut too narrow to follow parts the face from more of the same surface, near "
                + $"{others[0][0].Format(survey.Grid.Dimension)}. Select it with on and where.",
                key);
        }

        return new PickedFaces(faces, region, [.. doubts]);
    }

    private string Describe(BoundaryTile tile) =>
        tile.Faces[0].Name ?? $"the face at {tile.Middle.Format(survey.Grid.Dimension)}";

    /// <summary>The tiles that tie for nearest. Beyond an edge, the one that faces the point wins.</summary>
    private BoundaryTile[] Nearest(Vec3 point, Func<BoundaryTile, bool> isEligible)
    {
        double[] distances = [.. tiles.Select(tile => isEligible(tile) ? tile.DistanceTo(point) : double.NaN)];
        double least = distances.Where(double.IsFinite).DefaultIfEmpty().Min();
        BoundaryTile[] nearest = [.. tiles.Where((tile, i) => distances[i] <= least + tolerance)];
        double Facing(BoundaryTile tile) =>
            tile.Normal.IsFinite ? Math.Abs(tile.Normal.Dot(point - tile.Corners[0])) : 0;
        double most = nearest.Select(Facing).DefaultIfEmpty().Max();
        return [.. nearest.Where(tile => Facing(tile) >= most - tolerance)];
    }

    private void Spread(BoundaryTile seed, HashSet<BoundaryTile> picked, Func<BoundaryTile, bool> isEligible)
    {
        // Tiles can be long, and their boxes overlap those of many others. A lone shell's faces are connected anyway.
        if (survey.IsOneShell)
        {
            picked.UnionWith(tilesOf.Where(face => Continues(seed.Faces[0], face.Key)).SelectMany(face => face));
            return;
        }

        tree ??= new BoxTree([.. tiles.Select(tile => Box3.Around(tile.Corners))]);
        Stack<BoundaryTile> front = new(picked.Add(seed) ? [seed] : []);
        for (List<int> near = []; front.TryPop(out BoundaryTile? from);)
        {
            double gap = cell * (from.Corners.Length == 1 ? PointGap
                : from.Faces[0].Atom is CurvedSurface ? CurvedGap
                : FlatGap);
            bool Reaches(BoundaryTile a, BoundaryTile b) => Array.Exists(a.Corners, c => b.DistanceTo(c) <= gap);
            foreach (BoundaryTile to in tree.Find(Box3.Around(from.Corners).Grown(gap), near).Select(i => tiles[i]))
            {
                // Two flush faces can look opposite ways, and meet along an edge.
                if (!picked.Contains(to) && from.Faces.Any(a => to.Faces.Any(b => Continues(a, b)))
                    && !(gap <= FlatGap * cell && from.Normal.Dot(to.Normal) < -0.5)
                    && (Reaches(from, to) || Reaches(to, from)) && isEligible(to))
                {
                    picked.Add(to);
                    front.Push(to);
                }
            }
        }
    }

    /// <summary>Faces that a file or a polygon keeps apart stay so, unless they halve one round surface.</summary>
    private bool Continues(SurveyedFace a, SurveyedFace b)
    {
        if (a == b || a.Id is not { } one || b.Id is not { } other)
            return a == b;
        if (a.Numbered is { } part && b.Numbered is not null)
            return one.Atom == other.Atom && part.WholeOf(one.Face) == part.WholeOf(other.Face);
        return one.Atom != other.Atom && LiesOn(a, b) && LiesOn(b, a);
    }

    private bool LiesOn(SurveyedFace face, SurveyedFace other) =>
        CarrierOf(other).Surface is { } surface
        && Math.Abs(surface.SignedDistance(CarrierOf(face).Sample)) <= tolerance;

    /// <summary>The surface that a face lies on, if it is a level set or flat, and a point well within it.</summary>
    private (Surface? Surface, Vec3 Sample) CarrierOf(SurveyedFace face)
    {
        if (carriers.TryGetValue(face, out (Surface?, Vec3) known))
            return known;
        BoundaryTile largest = tilesOf[face].MaxBy(tile => tile.Corners is [var a, var b, var c]
            ? (b - a).Cross(c - a).Length
            : (tile.Corners[^1] - tile.Corners[0]).Length)!;
        Vec3 sample = largest.Middle;
        if (face.Atom is CurvedSurface curved && curved.TryProject(sample, cell, out Vec3 onSurface))
            sample = onSurface;
        var plane = Plane.Through(sample, largest.Normal, tolerance);
        return carriers[face] = (
            face.Atom as Surface ?? (tilesOf[face].All(tile => plane.Holds(tile.Corners, tolerance)) ? plane : null),
            sample);
    }

    /// <summary>Halves space until each part holds polygons of one kind only.</summary>
    private Condition Separate(Vec3[][] own, Vec3[][] others)
    {
        if (own.Length == 0 || others.Length == 0 || ++planes > MostPlanes)
            return others.Length == 0 ? new AllOf([]) : new AnyOf([]);
        Box3 Around(Vec3[][] polygons) => Box3.Around([.. polygons.SelectMany(corners => corners)]);
        (Box3 one, Box3 other) = (Around(own), Around(others));
        (Box3 common, Box3 both) = (one.Intersection(other), one.Union(other));

        // Where the two boxes are apart along an axis, their intersection is inside out there.
        int across = Enumerable.Range(0, survey.Grid.Dimension).MinBy(axis => common.Size[axis]);
        bool areApart = -common.Size[across] > clearance;
        across = areApart ? across : both.Size.LargestAxis;
        var plane = new Plane(Vec3.Unit(across), (areApart ? common : both).Center[across]);
        Condition below = new Below(Expression.Parse($"{"xyz"[across]}") - Expression.Constant(plane.Offset), false);
        Vec3[][] Clipped(Vec3[][] polygons, Plane by) =>
            [.. polygons.Select(corners => Polygons.Behind(corners, by)).Where(corners => corners.Length > 0)];
        Condition Side(Plane by) => Separate(Clipped(own, by), Clipped(others, by));
        return new AnyOf([new AllOf([below, Side(plane)]), new AllOf([new Not(below), Side(plane.Flipped())])]);
    }
}
