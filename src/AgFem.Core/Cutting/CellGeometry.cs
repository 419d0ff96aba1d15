using System.Runtime.InteropServices;
using AgFem.Geometry;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Cutting;

/// <summary>A convex polygon of the boundary of a cell's physical part, with its outward normal.</summary>
internal readonly record struct FlatPiece(Vec3[] Corners, Vec3 Normal, BoundaryTag? Tag);

/// <summary>A quadrature point on the boundary, with its outward normal.</summary>
internal readonly record struct SurfacePoint(Vec3 Point, double Weight, Vec3 Normal, BoundaryTag Tag);

/// <summary>A convex part of a cell, what is left of the formula on it, and how it is swept.</summary>
internal readonly record struct SweptPart(Polytope Polytope, Formula Formula, SweepPlan Plan);

/// <summary>
/// Cuts scenes and gathers what it finds in one cell, in the cell's coordinates. One instance serves one thread, and is
/// reused from cell to cell.
/// </summary>
internal sealed class CellGeometry(TagTable tags, PointCounts counts) : ISweepSink
{
    private readonly Sweep sweep = new();
    private readonly Dictionary<(ulong State, int Surface), Verdict> verdicts = [];
    private readonly sbyte[] smallStates = new sbyte[16];
    private CellFrame frame = null!;
    private Formula formula;
    private CurvedSurface[] surfaces = [];
    private Sheet? sheet;
    private double sweptArea;
    private int linePoints;

    /// <summary>The flat boundary, and without a tag the open parts of the cell's faces, which close it.</summary>
    public List<FlatPiece> Flats { get; } = [];

    public List<SurfacePoint> Points { get; } = [];

    /// <summary>The volume rule.</summary>
    public List<Segment> Segments { get; } = [];

    /// <summary>The convex parts that <see cref="AddVolume"/> swept, unless regions have divided them too.</summary>
    public List<SweptPart>? SweptParts { get; private set; }

    public int OpenFaces { get; private set; }

    /// <summary>Whether any boundary lies off the cell's faces.</summary>
    public bool IsCrossed { get; private set; }

    /// <summary>The part of the cell's faces around which a polyhedron winds neither once nor not at all.</summary>
    public double FoldedArea { get; private set; }

    /// <summary>About the boundary that got a rule of low order, since a level set is singular there.</summary>
    public double SingularArea { get; private set; }

    SweepMark ISweepSink.Mark
    {
        get => new(Segments.Count, Points.Count, sweptArea);
        set
        {
            CollectionsMarshal.SetCount(Segments, value.Segments);
            CollectionsMarshal.SetCount(Points, value.Points);
            sweptArea = value.Area;
        }
    }

    public void Start(CellFrame cell)
    {
        (frame, OpenFaces, IsCrossed, FoldedArea, SingularArea) = (cell, 0, false, 0, 0);
        SweptParts = [];
        Flats.Clear();
        Points.Clear();
        Segments.Clear();
    }

    /// <summary>Ends a cell whose lines and points were added directly.</summary>
    public void Finish(int openFaces) => (OpenFaces, IsCrossed) = (openFaces, Points.Count > 0);

    /// <summary>Shares what was found out among the pieces of the cell.</summary>
    public CellGeometry[] Divide(CellPieces pieces)
    {
        var shares = new CellGeometry[pieces.Count];
        for (int piece = 0; piece < shares.Length; piece++)
            shares[piece] = new CellGeometry(tags, counts) { OpenFaces = pieces.OpenFacesOf(piece), IsCrossed = true };

        PieceLocator locator = pieces.NewLocator();
        foreach (FlatPiece flat in Flats)
            shares[locator.PieceOf(flat)].Flats.Add(flat);
        foreach (SurfacePoint point in Points)
            shares[locator.PieceBehind(point.Point, point.Normal)].Points.Add(point);
        foreach (Segment segment in Segments)
            shares[locator.PieceOf(segment)].Segments.Add(segment);
        return shares;
    }

    /// <summary>Finds the boundary on planes and facets, and the open faces.</summary>
    public void AddSheets(Scene scene, bool trimsOverlaps = false) => SheetCutter.Cut(scene, trimsOverlaps, AddSheet);

    /// <summary>Finds the same boundary, but not all the open faces.</summary>
    public void AddBoundarySheets(Scene scene) => SheetCutter.CutBoundary(scene, AddSheet);

    /// <summary>Finds the volume rule, and the boundary on curved surfaces.</summary>
    public void AddVolume(Scene scene)
    {
        sheet = null;
        bool isFlat = scene.IsFlat;
        if (isFlat || !Array.TrueForAll(scene.Formula.Regions, region => region.IsConstant))
            SweptParts = null;
        PieceCutter.Cut(scene, (piece, left) =>
        {
            if (isFlat)
            {
                piece.Triangulate(frame.Dimension, (a, b, c, d) => Simplices.AddSegments(counts, a, b, c, d, Segments));
                return;
            }

            Refiner.Refine(frame, piece, left, (part, rest, plan) =>
            {
                SweptParts?.Add(new SweptPart(part, rest, plan));
                Run(part, rest, plan, counts);
            });
        });
    }

    void ISweepSink.Stretch(Vec3 from, Vec3 to, double weight, ulong state)
    {
        if (from == to)
            return;
        if (sheet is not { } on)
        {
            if (IsInside(state))
                Segments.Add(new Segment(from, to, weight, linePoints));
            return;
        }

        Verdict verdict = VerdictAt(state, -1);
        OpenFaces |= verdict.IsOpen && on.CellFace >= 0 ? 1 << on.CellFace : 0;
        if (verdict.Tag is null)
            return;
        IsCrossed |= on.CellFace < 0;
        var gauss = Gauss.Legendre(linePoints);
        double measure = weight * (to - from).Length;
        sweptArea += measure;
        for (int q = 0; q < gauss.Count; q++)
            Points.Add(
                new SurfacePoint(
                    from + (gauss.Nodes[q] * (to - from)), measure * gauss.Weights[q], verdict.Sense * on.Normal,
                    verdict.Tag));
    }

    void ISweepSink.Crossing(Vec3 point, Vec3 direction, double weight, ulong state, int surface)
    {
        if (sheet is not null || IsInside(state) == IsInside(state ^ (1UL << surface)))
            return;
        Verdict verdict = VerdictAt(state & ~(1UL << surface), surface);
        surfaces[surface].Value(point, out Vec3 gradient);
        Vec3 normal = gradient.Normalized();
        if (weight / Math.Abs(normal.Dot(direction)) is var area && double.IsFinite(area))
        {
            Points.Add(new SurfacePoint(point, area, verdict.Sense * normal, verdict.Tag!));
            sweptArea += area;
        }

        IsCrossed = true;
    }

    private void AddSheet(Sheet found)
    {
        sheet = found;
        if (found.Formula.First<CurvedSurface>() is null)
        {
            (formula, surfaces) = (found.Formula, []);
            Verdict verdict = Judge(0, -1);
            bool opens = verdict.IsOpen && found.CellFace >= 0;
            if (opens || verdict.Tag is not null)
                Flats.Add(new FlatPiece(found.Corners, verdict.Sense * found.Winding * found.Normal, verdict.Tag));
            FoldedArea += found.Winding == 1 ? 0 : ConvexPolygon.AreaVector(found.Corners).Length;
            OpenFaces |= opens ? 1 << found.CellFace : 0;
            IsCrossed |= verdict.Tag is not null && found.CellFace < 0;
            return;
        }

        bool holdsBoundary = found.HasTwoSides || frame.IsWall(found.CellFace);
        if (!holdsBoundary && (found.CellFace < 0 || OpensAtOnce(found)))
            return;

        var polygon = new Polytope([
            new PolytopeFace(found.Corners, Plane.Through(found.Corners[0], found.Normal, frame.Tolerance)),
        ]);
        Refiner.Refine(
            frame, polygon, holdsBoundary ? found.Formula : found.Formula with { Regions = [] },
            (part, rest, plan) => Run(part, rest, plan, holdsBoundary ? counts : PointCounts.Rough));
    }

    /// <summary>Most faces show at a corner that material passes through them, which saves a sweep.</summary>
    private bool OpensAtOnce(Sheet face)
    {
        foreach (Vec3 corner in face.Corners)
        {
            if (
                face.Formula.Domain.Holds(literal =>
                    ((Surface)literal.Atom).SignedDistance(corner) * (literal.IsNegated ? 1 : -1)
                    > literal.Atom.Tolerance))
                OpenFaces |= 1 << face.CellFace;
            if ((OpenFaces & (1 << face.CellFace)) != 0)
                return true;
        }

        return false;
    }

    private void Run(Polytope piece, Formula left, SweepPlan plan, PointCounts pointCounts)
    {
        (formula, surfaces, sweptArea) = (left, plan.Surfaces, 0);
        verdicts.Clear();
        Array.Clear(smallStates);
        linePoints = counts.OnLine(counts.CurvedDegree + (piece.IsPolygon ? 1 : 0), plan.Inner.MaxAbs == 1);
        sweep.Run(frame, piece, plan, pointCounts, this);
        SingularArea +=
            plan.IsSingular && !piece.IsPolygon ? SingularBudget.FaceShare(frame, piece) * frame.FaceArea : 0;
    }

    private bool IsInside(ulong state)
    {
        if (state >= (ulong)smallStates.Length)
            return Holds(state, null, false);
        if (smallStates[state] == 0)
            smallStates[state] = (sbyte)(Holds(state, null, false) ? 1 : -1);
        return smallStates[state] > 0;
    }

    private bool Holds(ulong state, Atom? carrier, bool insideCarrier) =>
        formula.Domain.Holds(literal =>
            (literal.Atom == carrier ? insideCarrier : Has(state, literal.Atom)) != literal.IsNegated);

    private bool Has(ulong state, Atom atom) => ((state >> Array.IndexOf<Atom>(surfaces, atom)) & 1) != 0;

    private Verdict VerdictAt(ulong state, int surface)
    {
        if (!verdicts.TryGetValue((state, surface), out Verdict verdict))
            verdicts[(state, surface)] = verdict = Judge(state, surface);
        return verdict;
    }

    /// <summary>
    /// Compares the two sides of a curved surface or, with -1, of the sheet. A hull's face is seen from behind only.
    /// </summary>
    private Verdict Judge(ulong state, int surface)
    {
        Atom carrier = surface < 0 ? Sheet.Back : surfaces[surface];
        bool behind = Holds(state, carrier, true), inFront = Holds(state, carrier, false);
        int cellFace = sheet?.CellFace ?? -1;
        bool isWall = frame.IsWall(cellFace);
        bool isBoundary = sheet is { OnHull: true } ? behind && (isWall || !inFront) : behind != inFront;
        return new Verdict(
            isBoundary ? tags.At(formula, carrier, atom => Has(state, atom), cellFace, isWall) : null,
            behind ? 1 : -1,
            behind && !isBoundary);
    }

    /// <summary>
    /// The tag where there is boundary, the sign of its outward normal, and whether material passes through.
    /// </summary>
    private readonly record struct Verdict(BoundaryTag? Tag, int Sense, bool IsOpen);
}
