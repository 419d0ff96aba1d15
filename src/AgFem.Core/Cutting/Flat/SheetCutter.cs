using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>
/// Finds the flat parts of a scene's boundary. Each face of the hull, each plane and each facet is split by the others
/// into sheets. Where they overlap, the hull owns the sheet before a plane, a plane before a facet, and an earlier
/// polyhedron before a later one, so that every piece is met once.
/// </summary>
/// <param name="scene">What to cut.</param>
/// <param name="trimsOverlaps">
/// Also split each polyhedron's facets by its own, and drop the parts that it buries.
/// </param>
/// <param name="found">Takes each sheet.</param>
internal sealed class SheetCutter(Scene scene, bool trimsOverlaps, Action<Sheet> found)
{
    private readonly List<Polyhedron> bodies = scene.Formula.All<Polyhedron>();
    private readonly List<Fragment> flush = [];
    private readonly List<Vec3> crossings = [];
    private Sheet whole;
    private Fragment facet;
    private int ownerRank;

    public static void Cut(Scene scene, bool trimsOverlaps, Action<Sheet> found) =>
        new SheetCutter(scene, trimsOverlaps, found).CutAll(withOpenFaces: true);

    /// <summary>Leaves out those faces of the hull that can hold no boundary, which cost the most.</summary>
    public static void CutBoundary(Scene scene, Action<Sheet> found) =>
        new SheetCutter(scene, false, found).CutAll(withOpenFaces: false);

    /// <summary>Only the sheets on those faces of the cell that are no walls.</summary>
    public static void CutInnerFaces(Scene scene, Action<Sheet> found)
    {
        var cutter = new SheetCutter(scene, false, found);
        foreach ((Vec3[] corners, Plane plane, int cellFace) in scene.Hull.Faces)
        {
            if (cellFace >= 0 && !scene.Frame.IsPrismEnd(cellFace) && !scene.Frame.IsWall(cellFace))
                cutter.CutPlane(corners, plane, 0, true, cellFace);
        }
    }

    private void CutAll(bool withOpenFaces)
    {
        // Facets were moved onto the grid's planes beforehand, so the hull takes only those that lie exactly on it.
        List<(Plane Plane, double Tolerance)> carriers = [];
        foreach ((Vec3[] corners, Plane plane, int cellFace) in scene.Hull.Faces)
        {
            if (scene.Frame.IsPrismEnd(cellFace))
                continue;
            carriers.Add((plane, plane.Normal.Abs().MaxAbs == 1 ? 0 : plane.Tolerance));
            if (withOpenFaces || scene.Frame.IsWall(cellFace) || MayHoldBoundary(plane, carriers[^1].Tolerance))
                CutPlane(corners, plane, carriers[^1].Tolerance, true, cellFace);
        }

        List<Plane> planes = [];
        scene.Formula.Domain.CollectAtoms(planes);
        foreach (Plane plane in planes)
        {
            if (plane.SideOf(scene.Hull.Vertices) == Side.Unknown && scene.Hull.Section(plane) is { } section)
            {
                carriers.Add((plane, plane.Tolerance));
                CutPlane(section, plane, plane.Tolerance, false, -1);
            }
        }

        foreach (Fragment fragment in scene.Fragments)
        {
            if (bodies.Contains(fragment.Owner) && !IsCarried(fragment, carriers))
                CutFacet(fragment);
        }
    }

    private bool MayHoldBoundary(Plane face, double tolerance) =>
        scene.Formula.Domain.Find(literal => literal.Atom == face || literal.Atom is CurvedSurface) is not null
        || scene.Fragments.Exists(fragment => face.Holds(fragment.Corners, tolerance));

    private static bool IsCarried(in Fragment fragment, List<(Plane Plane, double Tolerance)> carriers)
    {
        foreach ((Plane plane, double tolerance) in carriers)
        {
            if (Math.Abs(plane.Distance(fragment.Corners[0])) <= tolerance && plane.Holds(fragment.Corners, tolerance))
                return true;
        }

        return false;
    }

    private void CutPlane(Vec3[] corners, Plane plane, double tolerance, bool onHull, int cellFace)
    {
        Formula formula = scene.Formula.Replace(literal =>
            literal.Atom switch
            {
                CurvedSurface { IsNowhereFlat: false } surface when onHull => OnFlatPart(
                    literal, surface, corners, plane.Normal),
                _ => literal.Atom == plane ? literal.On(Sheet.Back) : literal,
            });
        (whole, ownerRank) = (new Sheet(corners, plane.Normal, formula, onHull, cellFace), -1);
        Split(corners, formula, Traces(plane, tolerance, null));
    }

    /// <summary>
    /// A level set such as x y is no plane in the cell, and yet a whole face of the cell can lie on it.
    /// </summary>
    private static Literal OnFlatPart(Literal literal, CurvedSurface surface, Vec3[] corners, Vec3 normal)
    {
        double value = surface.Value(ConvexPolygon.GenericPoint(corners), out Vec3 gradient),
            noise = surface.Tolerance * gradient.Length;
        return
            Math.Abs(value) < noise
            && Array.TrueForAll(corners, corner => Math.Abs(surface.Value(corner, out _)) < noise)
            ? literal.On(Sheet.Back, gradient.Dot(normal) < 0)
            : literal;
    }

    private void CutFacet(Fragment fragment)
    {
        Csg OnFacet(Literal literal) =>
            literal.Atom == fragment.Owner
                ? literal.On(Sheet.Back, face: fragment.Owner.FaceOf(fragment.Facet))
                : literal;

        // A region such as "z >= 1" may end exactly on the facet, and then its inequality decides.
        Csg OnRegion(Literal literal) =>
            literal.Atom is Plane plane && plane.Holds(fragment.Corners, 16 * plane.Tolerance)
                ? Csg.Of(literal.IncludesBoundary)
                : literal;

        var formula = new Formula(scene.Formula.Domain.Replace(OnFacet), scene.Formula.RegionsWith(OnRegion));
        (whole, ownerRank) = (
            new Sheet(fragment.Corners, fragment.Normal, formula, false, -1), bodies.IndexOf(fragment.Owner));
        flush.Clear();
        facet = fragment;
        Polyhedron? skipped = trimsOverlaps ? null : fragment.Owner;
        Split(
            fragment.Corners, formula,
            bodies is [var only] && only == skipped
                ? []
                : Traces(fragment.Plane, 16 * fragment.Owner.Tolerance, skipped));
    }

    /// <summary>The segments in which facets meet a plane. Also notes the facets that lie in it.</summary>
    private List<(Vec3 From, Vec3 To)> Traces(Plane plane, double tolerance, Polyhedron? skipped)
    {
        flush.Clear();
        List<(Vec3, Vec3)> traces = [];
        foreach (Fragment fragment in scene.Fragments)
        {
            if (fragment.Owner == skipped)
                continue;
            crossings.Clear();
            ConvexPolygon.AddCrossings(fragment.Corners, plane, tolerance, crossings);
            if (crossings.Count > 2 && plane.Holds(fragment.Corners, tolerance))
                flush.Add(fragment);
            for (int i = crossings.Count > 2 ? 0 : 1; i < crossings.Count; i++)
                traces.Add((crossings[(i + crossings.Count - 1) % crossings.Count], crossings[i]));
        }

        return traces;
    }

    private void Split(Vec3[]? corners, Formula formula, List<(Vec3 From, Vec3 To)> traces)
    {
        if (corners is null)
            return;
        formula = formula.Among(corners);
        Sheet sheet = whole with { Corners = corners, Formula = formula };
        if (
            formula.Domain == Csg.False
            || (!sheet.OnHull && !sheet.HasTwoSides && (ownerRank >= 0 || flush.Count == 0)))
            return;

        if (formula.First<Plane>() is { } plane)
        {
            SplitBy(plane, corners, formula.Given(plane, true), formula.Given(plane, false), traces);
        }
        else if (formula.First<Polyhedron>() is null && !(trimsOverlaps && ownerRank >= 0))
        {
            found(sheet);
        }
        else if (TakeKnife(traces, corners) is { } knife)
        {
            SplitBy(knife, corners, formula, formula, traces);
        }
        else
        {
            Resolve(sheet);
        }
    }

    private void SplitBy(
        Plane plane, Vec3[] corners, Formula behind, Formula inFront, List<(Vec3 From, Vec3 To)> traces)
    {
        List<(Vec3, Vec3)> back = [], front = [];
        foreach ((Vec3 from, Vec3 to) in traces)
        {
            double a = plane.Distance(from), b = plane.Distance(to);
            bool reachesBack = Math.Min(a, b) < -plane.Tolerance, reachesFront = Math.Max(a, b) > plane.Tolerance;
            if (reachesBack && reachesFront)
            {
                Vec3 crossing = from + (a / (a - b) * (to - from));
                back.Add((a < 0 ? from : to, crossing));
                front.Add((a < 0 ? to : from, crossing));
            }
            else if (reachesBack || reachesFront)
            {
                (reachesBack ? back : front).Add((from, to));
            }
        }

        Split(ConvexPolygon.Behind(corners, plane, plane.Tolerance), behind, back);
        Split(ConvexPolygon.InFront(corners, plane, plane.Tolerance), inFront, front);
    }

    /// <summary>
    /// Takes out traces until one divides the polygon. The knife stands square on it, however flat the facet lies.
    /// </summary>
    private Plane? TakeKnife(List<(Vec3 From, Vec3 To)> traces, Vec3[] corners)
    {
        while (traces.Count > 0)
        {
            int middle = traces.Count / 2;
            (Vec3 from, Vec3 to) = traces[middle];
            traces[middle] = traces[^1];
            traces.RemoveAt(traces.Count - 1);
            Vec3 across = whole.Normal.Cross(to - from);
            if (across.Length > scene.Frame.Tolerance
                && Plane.Through(from, across.Normalized(), scene.Frame.Tolerance) is var knife
                && knife.SideOf(corners) == Side.Unknown)
            {
                return knife;
            }
        }

        return null;
    }

    /// <summary>No facet crosses the sheet any more, so one point tells its side of each polyhedron.</summary>
    private void Resolve(Sheet sheet)
    {
        Vec3 middle = ConvexPolygon.GenericPoint(sheet.Corners);
        if (ownerRank >= 0 && ((trimsOverlaps && IsBuried(middle)) || IsOwnedByAnother(sheet, middle)))
            return;

        int winding = 1;
        Csg domain = sheet.Formula.Domain.Replace(literal =>
        {
            if (literal.Atom is not Polyhedron body)
                return literal;
            foreach (Fragment fragment in flush)
            {
                if (fragment.Owner == body && ConvexPolygon.Covers(fragment.Corners, middle))
                    return literal.On(Sheet.Back, fragment.Normal.Dot(sheet.Normal) < 0, body.FaceOf(fragment.Facet));
            }

            int turns = body.WindingNumber(scene.Frame.ToModel(middle));
            if (
                turns is 0 or 1
                || trimsOverlaps
                || literal != sheet.Formula.Domain
                || literal.IsNegated
                || !sheet.OnHull)
                return literal.When(turns > 0);
            winding = turns;
            return Csg.True;
        });
        if (domain != Csg.False)
            found(sheet with { Formula = sheet.Formula with { Domain = domain }, Winding = winding });
    }

    /// <summary>Whether an earlier polyhedron has a facet here, and meets the sheet in its own turn.</summary>
    private bool IsOwnedByAnother(Sheet sheet, Vec3 point) => flush.Exists(other =>
        bodies.IndexOf(other.Owner) < ownerRank
        && ConvexPolygon.Covers(other.Corners, point)
        && sheet.Formula.Domain.Find(literal => literal.Atom == other.Owner) is not null);

    /// <summary>Whether the facet has its polyhedron in front of it too, or an earlier facet lying on it.</summary>
    private bool IsBuried(Vec3 point) =>
        facet.Owner.Contains(scene.Frame.ToModel(point + (1e3 * facet.Owner.Tolerance * facet.Normal)))
        || flush.Exists(other =>
            other.Owner == facet.Owner && other.Facet < facet.Facet && ConvexPolygon.Covers(other.Corners, point));
}
