using System.Runtime.InteropServices;
using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>
/// Dimension reduction on a convex piece (Saye, SIAM J. Sci. Comput. 37, 2015), for any number of surfaces. Gauss rules
/// across the slices break at every vertex of the cut piece, and those within a slice at every vertex of the cut slice,
/// so that each meets a smooth integrand, at sharp edges too.
/// </summary>
internal sealed class Sweep
{
    /// <summary>Stands for the surface at a place where a line touches one without crossing it.</summary>
    private const int Touched = -1;

    /// <summary>The Gauss points across a piece in which a level set is singular.</summary>
    private const int SingularPoints = 3;

    private readonly Breaks outerBreaks = new();
    private readonly Breaks middleBreaks = new();
    private readonly List<(Vec3 From, Vec3 To)> outline = [];
    private readonly List<Vec3> seeds = [];
    private readonly List<(double T, int Surface)> passes = [];
    private readonly double[] roots = new double[Roots.Most];
    private CellFrame frame = null!;
    private Polytope piece = null!;
    private SweepPlan plan = null!;
    private PointCounts counts = null!;
    private ISweepSink sink = null!;
    private Vec3 middleAxis;
    private double size;
    private double allowedError;
    private int parts;
    private bool middleTurns;

    /// <summary>Only a piece that halving has not resolved can hold a turning point.</summary>
    private bool MayTurn => plan.Bend > SweepPlan.MostBend && !plan.IsSingular;

    public void Run(
        CellFrame cell, Polytope polytope, SweepPlan sweepPlan, PointCounts pointCounts, ISweepSink sweepSink)
    {
        Start(cell, polytope, sweepPlan, pointCounts, sweepSink);
        (double from, double to) = piece.Range(plan.Outer);
        if (piece.IsPolygon)
            SweepPolygon(from);
        else if (frame.Dimension == 2)
            Slice(0.5 * (from + to), 1);
        else
            SweepSlices();
    }

    /// <summary>Takes up a piece, for a caller that chooses the slices and lines itself.</summary>
    public void Start(
        CellFrame cell, Polytope polytope, SweepPlan sweepPlan, PointCounts pointCounts, ISweepSink sweepSink)
    {
        (frame, piece, plan, sink) = (cell, polytope, sweepPlan, sweepSink);
        counts = plan.DigitsSaved > 0 && pointCounts.Digits > plan.DigitsSaved
            ? pointCounts with { Digits = pointCounts.Digits - plan.DigitsSaved }
            : pointCounts;
        if (plan.Surfaces.Length > 64)
        {
            throw new NumericalException(
                $"More than 64 curved surfaces meet near {frame.ToModel(piece.Middle).Format(frame.Dimension)}. "
                + "Use more cells, or fewer shapes there.");
        }

        middleAxis = plan.Middle;
        size = Refiner.SizeOf(frame, piece);
        double cellSize = Math.Min(frame.Size.Length, 30 * size);
        allowedError =
            Math.Max(Math.Pow(10, 1 - counts.Digits) * cellSize, frame.Tolerance)
            * (frame.Dimension == 3 ? cellSize : 1);
        middleTurns = plan.SurfaceBend > SweepPlan.MostBend && !plan.IsSingular;
        parts = plan.RootParts;
    }

    /// <summary>The ends of the slabs, within each of which all slices are alike.</summary>
    public ReadOnlySpan<double> Slabs()
    {
        outerBreaks.Start(piece, plan, plan.Outer, size, frame.Tolerance);
        foreach ((Vec3[] corners, Plane plane, _) in piece.Faces)
        {
            for (int i = 0; i < corners.Length; i++)
                outerBreaks.AddEdge(corners[i], corners[(i + 1) % corners.Length]);
            if (Math.Abs(plane.Normal.Dot(plan.Outer)) < 1)
                outerBreaks.AddPlane(plane, corners, MayTurn);
        }

        outerBreaks.AddInterior(MayTurn);
        (double from, double to) = piece.Range(plan.Outer);
        return outerBreaks.Between(from, to);
    }

    /// <summary>Moves to a slice. Returns the ends of its strips, within each of which all lines are alike.</summary>
    public ReadOnlySpan<double> Strips(double place)
    {
        FindOutline(place);
        return OutlineBreaks(place);
    }

    /// <summary>Hands the sink one line of a strip of the current slice, at a share of the strip's width.</summary>
    public void LineOfStrip(double start, double end, double share)
    {
        if (TryStrip(start, end, 1, out Lines lines))
            lines.At(share, 1);
    }

    private void SweepPolygon(double place)
    {
        Vec3[] corners = piece.Faces[0].Corners;
        if (frame.Dimension == 2)
        {
            (double from, double to) = piece.Range(plan.Inner);
            Vec3 foot = (corners[0] - (corners[0].Dot(plan.Inner) * plan.Inner)).With(2, 0);
            parts = Roots.MostParts;
            Line(foot + (from * plan.Inner), foot + (to * plan.Inner), 1);
            return;
        }

        outline.Clear();
        for (int i = 0; i < corners.Length; i++)
            outline.Add((corners[i], corners[(i + 1) % corners.Length]));
        SweepOutline(place, 1);
    }

    private void SweepSlices()
    {
        ReadOnlySpan<double> breaks = Slabs();
        var gauss = Across(2, plan.Bend);
        for (int i = 1; i < breaks.Length; i++)
            new CheckedGauss(gauss, allowedError, sink).Integrate(new Slices(this), breaks[i - 1], breaks[i], MayTurn);
    }

    private Gauss Across(int integrations, double bend) =>
        Gauss.Legendre(plan.IsSingular ? SingularPoints : counts.Across(integrations, bend, size / frame.Size.Length));

    private void Slice(double place, double weight)
    {
        FindOutline(place);
        SweepOutline(place, weight);
    }

    private void FindOutline(double place)
    {
        outline.Clear();
        foreach (PolytopeFace face in piece.Faces)
        {
            Vec3 from = face.Corners[^1], first = default;
            double before = from.Dot(plan.Outer) - place;
            bool hasFirst = false;
            foreach (Vec3 to in face.Corners)
            {
                double after = to.Dot(plan.Outer) - place;
                if (before < 0 != after < 0)
                {
                    Vec3 point = before < 0
                        ? from + (before / (before - after) * (to - from))
                        : to + (after / (after - before) * (from - to));
                    if (hasFirst)
                        outline.Add((first, point));
                    (first, hasFirst) = (point, !hasFirst);
                }

                (from, before) = (to, after);
            }
        }
    }

    private void SweepOutline(double place, double weight)
    {
        ReadOnlySpan<double> breaks = OutlineBreaks(place);
        for (int i = 1; i < breaks.Length; i++)
            SweepStrip(breaks[i - 1], breaks[i], breaks[^1] - breaks[0], weight);
    }

    private ReadOnlySpan<double> OutlineBreaks(double place)
    {
        middleBreaks.Start(piece, plan, middleAxis, size, frame.Tolerance);
        seeds.Clear();
        double lowest = double.PositiveInfinity, highest = double.NegativeInfinity;
        foreach (ref (Vec3 From, Vec3 To) edge in CollectionsMarshal.AsSpan(outline))
        {
            double from = edge.From.Dot(middleAxis), to = edge.To.Dot(middleAxis);
            if (from > to)
                (edge, from, to) = ((edge.To, edge.From), to, from);
            (lowest, highest) = (double.MinNative(lowest, from), double.MaxNative(highest, to));
            middleBreaks.AddEdge(edge.From, edge.To);
            if (plan.Pairs.Count > 0 || middleTurns)
                seeds.Add(0.5 * (edge.From + edge.To));
        }

        if (seeds.Count > 0)
            middleBreaks.AddPlane(new Plane(plan.Outer, place), CollectionsMarshal.AsSpan(seeds), middleTurns);
        return middleBreaks.Between(lowest, highest);
    }

    /// <summary>
    /// Between two breaks a slice is a trapezoid, whose lines run from one edge of the outline to another.
    /// </summary>
    private bool TryStrip(double start, double end, double weight, out Lines lines)
    {
        (Vec3 Start, Vec3 End) lower = default, upper = default;
        double middle = 0.5 * (start + end), lowest = double.PositiveInfinity, highest = double.NegativeInfinity;
        foreach ((Vec3 a, Vec3 b) in outline)
        {
            double from = a.Dot(middleAxis), to = b.Dot(middleAxis);
            if (middle < from || middle >= to)
                continue;
            Vec3 slope = (b - a) / (to - from);
            (Vec3 Start, Vec3 End) side = (a + ((start - from) * slope), a + ((end - from) * slope));
            double height = (side.Start + side.End).Dot(plan.Inner);
            if (height < lowest)
                (lower, lowest) = (side, height);
            if (height > highest)
                (upper, highest) = (side, height);
        }

        lines = new Lines(this, lower, upper, weight * (end - start));
        return lowest < highest;
    }

    private void SweepStrip(double start, double end, double sliceWidth, double weight)
    {
        if (!TryStrip(start, end, weight, out Lines lines))
            return;

        if (TryUncrossed(lines))
            return;

        // A narrow strip bends less, unless a surface is so steep that the strip may end just short of its rim.
        bool isSteep = plan.SurfaceBend > SweepPlan.GoodBend;
        double bend = plan.SurfaceBend * (middleTurns || isSteep ? 1 : Math.Sqrt((end - start) / sliceWidth));
        var gauss = Across(piece.IsPolygon ? 2 : 1, bend);
        double allowed = piece.IsPolygon || frame.Dimension == 2 ? allowedError : allowedError * weight / size;
        new CheckedGauss(gauss, allowed, sink).Integrate(lines, 0, 1, middleTurns);
    }

    /// <summary>
    /// All lines of a strip are alike. Where one meets no surface, the others need no search, which is dear on a user's
    /// level set, and a polynomial rule is exact across them.
    /// </summary>
    private bool TryUncrossed(in Lines lines)
    {
        if (frame.Dimension == 2 || piece.IsPolygon || plan.Bend > SweepPlan.MostBend
            || plan.Surfaces is not [{ IsNowhereFlat: false }])
        {
            return false;
        }

        (Vec3 from, Vec3 to) = lines.EndsAt(Box3.OffCenter);
        ulong state = FindPasses(from, to - from);
        if (passes.Count > 0)
            return false;
        var gauss = Gauss.Legendre(counts.Across(1, 0, size / frame.Size.Length));
        for (int q = 0; q < gauss.Count; q++)
        {
            (from, to) = lines.EndsAt(gauss.Nodes[q]);
            sink.Stretch(from, to, lines.Measure * gauss.Weights[q], state);
        }

        return true;
    }

    /// <summary>Lists where a line passes the surfaces. Returns the state at its start.</summary>
    private ulong FindPasses(Vec3 from, Vec3 along)
    {
        passes.Clear();
        ulong state = 0;
        for (int surface = 0; surface < plan.Surfaces.Length; surface++)
        {
            // What lies on a face of the piece belongs to the sheet there. Where a surface only touches a sheet, the
            // two sides of the contact may be different bodies, so no Gauss rule may span it.
            Grazing grazing = piece.IsPolygon ? Grazing.Listed
                : plan.Surfaces[surface].IsNowhereFlat ? Grazing.Exact
                : Grazing.Ignored;
            int count = Roots.OnSegment(plan.Surfaces[surface], from, along, parts, grazing, roots, out bool inside);
            state |= (inside ? 1UL : 0) << surface;
            for (int i = 0; i < count; i++)
                passes.Add((Math.Abs(roots[i]), roots[i] < 0 ? Touched : surface));
        }

        if (passes.Count > 1)
            passes.Sort();
        return state;
    }

    private void Line(Vec3 from, Vec3 to, double weight)
    {
        Vec3 along = to - from;
        ulong state = FindPasses(from, along);
        Vec3 start = from;
        foreach ((double t, int surface) in passes)
        {
            Vec3 point = from + (t * along);
            sink.Stretch(start, point, weight, state);
            start = point;
            if (surface == Touched)
                continue;
            sink.Crossing(point, plan.Inner, weight, state, surface);
            state ^= 1UL << surface;
        }

        sink.Stretch(start, to, weight, state);
    }

    private readonly struct Slices(Sweep sweep) : IStep
    {
        public void At(double place, double weight) => sweep.Slice(place, weight);
    }

    private readonly struct Lines(
        Sweep sweep, (Vec3 Start, Vec3 End) lower, (Vec3 Start, Vec3 End) upper, double measure) : IStep
    {
        public double Measure => measure;

        public (Vec3 From, Vec3 To) EndsAt(double place)
        {
            Vec3 from = lower.Start + (place * (lower.End - lower.Start)),
                to = upper.Start + (place * (upper.End - upper.Start));
            return (from, from + ((to - from).Dot(sweep.plan.Inner) * sweep.plan.Inner));
        }

        public void At(double place, double weight)
        {
            (Vec3 from, Vec3 to) = EndsAt(place);
            sweep.Line(from, to, measure * weight);
        }
    }
}
