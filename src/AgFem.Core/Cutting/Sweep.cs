using System.Runtime.InteropServices;
using AgFem.Geometry;
using AgFem.Quadrature;

namespace AgFem.Cutting;

/// <summary>The counts of a sink's lines and points, and the boundary measure that the points add up to.</summary>
internal readonly record struct SweepMark(int Segments, int Points, double Area);

/// <summary>
/// Takes what a sweep finds on its lines. Bit i of a state says that it is inside surface i of the plan.
/// </summary>
internal interface ISweepSink
{
    /// <summary>What has been taken so far. Setting an earlier value takes back all that came after it.</summary>
    SweepMark Mark { get; set; }

    /// <summary>A stretch of a line between surfaces, with the measure across it that it stands for.</summary>
    void Stretch(Vec3 from, Vec3 to, double weight, ulong state);

    /// <summary>
    /// A point at which a line along <paramref name="direction"/> passes a surface, coming from a state.
    /// </summary>
    void Crossing(Vec3 point, Vec3 direction, double weight, ulong state, int surface);
}

/// <summary>
/// Dimension reduction on a convex piece (Saye, SIAM J. Sci. Comput. 37, 2015), for any number of surfaces. Gauss rules
/// across the slices break at every vertex of the cut piece, and those within a slice at every vertex of the cut slice,
/// so that each meets a smooth integrand, at sharp edges too.
/// </summary>
internal sealed class Sweep
{
    private const int MostHalvings = 6;

    private readonly List<double> outerBreaks = [];
    private readonly List<double> middleBreaks = [];
    private readonly List<(Vec3 From, Vec3 To)> outline = [];
    private readonly List<Vec3> seeds = [];
    private readonly List<Vec3> meetings = [];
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

    public void Run(
        CellFrame cell, Polytope polytope, SweepPlan sweepPlan, PointCounts pointCounts, ISweepSink sweepSink)
    {
        (frame, piece, plan, counts, sink) = (cell, polytope, sweepPlan, pointCounts, sweepSink);
        if (plan.Surfaces.Length > 64)
        {
            throw new NumericalException(
                $"More than 64 curved surfaces meet near {frame.ToModel(piece.Middle).Format(frame.Dimension)}. "
                + "Use more cells, or fewer shapes there.");
        }

        middleAxis = plan.Inner.Cross(plan.Outer);
        size = Refiner.SizeOf(frame, piece);
        double cellSize = Math.Min(frame.Size.Length, 30 * size);
        allowedError =
            Math.Max(Math.Pow(10, 1 - counts.Digits) * cellSize, frame.Tolerance)
            * (frame.Dimension == 3 ? cellSize : 1);
        middleTurns = plan.SurfaceBend > SweepPlan.MostBend;
        parts = plan.Bend > SweepPlan.MostBend ? Roots.MostParts : 1;
        (double from, double to) = piece.Range(plan.Outer);
        if (piece.IsPolygon)
            SweepPolygon(from);
        else if (frame.Dimension == 2)
            Slice(0.5 * (from + to), 1);
        else
            SweepSlices(from, to);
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

    private void SweepSlices(double from, double to)
    {
        outerBreaks.Clear();
        foreach ((Vec3[] corners, Plane plane, _) in piece.Faces)
        {
            for (int i = 0; i < corners.Length; i++)
            {
                // Each edge is in two faces. Their corners need not turn the same way, so both may list it.
                Vec3 a = corners[i], b = corners[(i + 1) % corners.Length];
                outerBreaks.Add(a.Dot(plan.Outer));
                if (Math.Abs((b - a).Dot(plan.Outer)) > frame.Tolerance)
                    AddRoots(a.Dot(plan.Outer) < b.Dot(plan.Outer) ? (a, b) : (b, a), plan.Outer, outerBreaks);
            }

            if (Math.Abs(plane.Normal.Dot(plan.Outer)) < 1)
            {
                foreach ((int a, int b) in plan.Pairs)
                    AddMeetings(plane, plan.Surfaces[a], plan.Surfaces[b], corners, plan.Outer, outerBreaks);
                foreach (CurvedSurface surface in plan.Surfaces)
                    AddTurnings(plane, surface, corners, plan.Outer, outerBreaks);
            }
        }

        foreach ((int a, int b) in plan.Pairs)
        {
            AddTurnings(plan.Surfaces[a], plan.Surfaces[b], piece.Vertices, plan.Outer, outerBreaks);
            for (int c = 0; c < b; c++)
            {
                if (plan.Pairs.Contains((a, c)) && plan.Pairs.Contains((b, c)))
                    AddMeetings(
                        plan.Surfaces[c], plan.Surfaces[a], plan.Surfaces[b], piece.Vertices, plan.Outer, outerBreaks);
            }
        }

        Tidy(outerBreaks, from, to);
        var gauss = Gauss.Legendre(counts.Across(2, plan.Bend, size / frame.Size.Length));
        for (int i = 1; i < outerBreaks.Count; i++)
            Integrate(
                new Slices(this), outerBreaks[i - 1], outerBreaks[i], gauss, allowedError,
                plan.Bend > SweepPlan.MostBend);
    }

    private void Integrate<TStep>(in TStep step, double from, double to, Gauss gauss, double allowed, bool mayTurn)
        where TStep : struct, IStep
    {
        if (mayTurn)
            Adapt(new Eased<TStep>(step, from, to), 0, 1, gauss, allowed, MostHalvings);
        else
            Adapt(step, from, to, gauss, allowed, MostHalvings);
    }

    /// <summary>
    /// Applies a Gauss rule, and takes it back for two halves when the boundary's measure along it is not smooth
    /// enough. The bend is only an estimate, and says nothing at a contact; this is the check on it.
    /// </summary>
    private void Adapt<TStep>(in TStep step, double from, double to, Gauss gauss, double allowed, int halvings)
        where TStep : struct, IStep
    {
        Span<double> areas = stackalloc double[gauss.Count];
        SweepMark start = sink.Mark;
        double before = start.Area, length = to - from;
        for (int q = 0; q < areas.Length; q++)
        {
            step.At(from + (length * gauss.Nodes[q]), length * gauss.Weights[q]);
            double after = sink.Mark.Area;
            (areas[q], before) = (after - before, after);
        }

        if (halvings > 0 && gauss.EstimateError(areas) > allowed)
        {
            sink.Mark = start;
            Adapt(step, from, 0.5 * (from + to), gauss, allowed, halvings - 1);
            Adapt(step, 0.5 * (from + to), to, gauss, allowed, halvings - 1);
        }
    }

    private void Slice(double place, double weight)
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

        SweepOutline(place, weight);
    }

    private void SweepOutline(double place, double weight)
    {
        middleBreaks.Clear();
        seeds.Clear();
        double lowest = double.PositiveInfinity, highest = double.NegativeInfinity;
        foreach (ref (Vec3 From, Vec3 To) edge in CollectionsMarshal.AsSpan(outline))
        {
            double from = edge.From.Dot(middleAxis), to = edge.To.Dot(middleAxis);
            if (from > to)
                (edge, from, to) = ((edge.To, edge.From), to, from);
            (lowest, highest) = (double.MinNative(lowest, from), double.MaxNative(highest, to));
            middleBreaks.Add(from);
            if (to - from > frame.Tolerance)
                AddRoots(edge, middleAxis, middleBreaks);
            if (plan.Pairs.Count > 0 || middleTurns)
                seeds.Add(0.5 * (edge.From + edge.To));
        }

        foreach ((int a, int b) in plan.Pairs)
            AddMeetings(
                new Plane(plan.Outer, place), plan.Surfaces[a], plan.Surfaces[b], CollectionsMarshal.AsSpan(seeds),
                middleAxis,
                middleBreaks);
        for (int i = 0; i < plan.Surfaces.Length && middleTurns; i++)
            AddTurnings(
                new Plane(plan.Outer, place), plan.Surfaces[i], CollectionsMarshal.AsSpan(seeds), middleAxis,
                middleBreaks);

        Tidy(middleBreaks, lowest, highest);
        for (int i = 1; i < middleBreaks.Count; i++)
            SweepStrip(middleBreaks[i - 1], middleBreaks[i], highest - lowest, weight);
    }

    /// <summary>
    /// Between two breaks a slice is a trapezoid, whose lines run from one edge of the outline to another.
    /// </summary>
    private void SweepStrip(double start, double end, double sliceWidth, double weight)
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

        if (!(lowest < highest))
            return;

        double length = end - start;
        double bend = plan.SurfaceBend * (middleTurns ? 1 : Math.Sqrt(length / sliceWidth));
        var gauss = Gauss.Legendre(counts.Across(piece.IsPolygon ? 2 : 1, bend, size / frame.Size.Length));
        double allowed = piece.IsPolygon || frame.Dimension == 2 ? allowedError : allowedError * weight / size;
        Integrate(new Lines(this, lower, upper, weight * length), 0, 1, gauss, allowed, middleTurns);
    }

    private void Line(Vec3 from, Vec3 to, double weight)
    {
        passes.Clear();
        Vec3 along = to - from;
        ulong state = 0;
        for (int surface = 0; surface < plan.Surfaces.Length; surface++)
        {
            // What lies on a face of the piece belongs to the sheet there.
            Grazing grazing =
                piece.IsPolygon || !plan.Surfaces[surface].IsNowhereFlat ? Grazing.Ignored : Grazing.Exact;
            int count = Roots.OnSegment(plan.Surfaces[surface], from, along, parts, grazing, roots, out bool inside);
            state |= (inside ? 1UL : 0) << surface;
            for (int i = 0; i < count; i++)
                passes.Add((roots[i], surface));
        }

        if (passes.Count > 1)
            passes.Sort();
        Vec3 start = from;
        foreach ((double t, int surface) in passes)
        {
            Vec3 point = from + (t * along);
            sink.Stretch(start, point, weight, state);
            sink.Crossing(point, plan.Inner, weight, state, surface);
            (start, state) = (point, state ^ (1UL << surface));
        }

        sink.Stretch(start, to, weight, state);
    }

    private void AddRoots((Vec3 From, Vec3 To) edge, Vec3 axis, List<double> breaks)
    {
        Vec3 along = edge.To - edge.From;
        foreach (CurvedSurface surface in plan.Surfaces)
        {
            int count = Roots.OnSegment(surface, edge.From, along, parts, Grazing.Listed, roots, out _);
            for (int i = 0; i < count; i++)
                breaks.Add((edge.From + (roots[i] * along)).Dot(axis));
        }
    }

    /// <summary>Only a piece that halving has not resolved can hold a turning point.</summary>
    private void AddTurnings(Surface a, Surface b, ReadOnlySpan<Vec3> starts, Vec3 axis, List<double> breaks)
    {
        if (plan.Bend > SweepPlan.MostBend)
            AddMeetings(a, b, new Turning(a, b, axis, 1e-6 * size), starts, axis, breaks);
    }

    /// <summary>Starting from all sides finds both points where two surfaces only just cross.</summary>
    private void AddMeetings(Surface a, Surface b, Surface c, ReadOnlySpan<Vec3> starts, Vec3 axis, List<double> breaks)
    {
        meetings.Clear();
        for (int i = 0; i <= starts.Length && starts.Length > 0; i++)
        {
            Vec3 start = i < starts.Length ? starts[i] : ConvexPolygon.Middle(starts);
            if (Roots.TryMeet(a, b, c, start, size, out Vec3 point) && IsNew(point))
            {
                meetings.Add(point);
                breaks.Add(point.Dot(axis));
            }
        }
    }

    private bool IsNew(Vec3 point)
    {
        foreach (Vec3 known in meetings)
        {
            if ((known - point).MaxAbs < 1e-7 * size)
                return false;
        }

        foreach (PolytopeFace face in piece.Faces)
        {
            if (face.Plane.Distance(point) > (1e-7 * size) + frame.Tolerance)
                return false;
        }

        return true;
    }

    /// <summary>Sorts the breaks, from one end to the other, and merges those that rounding alone parts.</summary>
    private void Tidy(List<double> breaks, double from, double to)
    {
        breaks.Sort();
        double near = (1e-14 * size) + (frame.Tolerance / 16), last = from;
        int kept = 0;
        for (int i = 0; i < breaks.Count; i++)
        {
            if (breaks[i] > last + near && breaks[i] < to - near)
                breaks[kept++] = last = breaks[i];
        }

        CollectionsMarshal.SetCount(breaks, kept);
        if (from < to)
        {
            breaks.Insert(0, from);
            breaks.Add(to);
        }
    }

    private interface IStep
    {
        void At(double place, double weight);
    }

    /// <summary>
    /// Slows down at both ends, which makes the square root that a turning point leaves there smooth.
    /// </summary>
    private readonly struct Eased<TStep>(TStep step, double from, double to) : IStep
        where TStep : struct, IStep
    {
        public void At(double place, double weight) =>
            step.At(
                from + ((to - from) * place * place * (3 - (2 * place))),
                weight * (to - from) * 6 * place * (1 - place));
    }

    private readonly struct Slices(Sweep sweep) : IStep
    {
        public void At(double place, double weight) => sweep.Slice(place, weight);
    }

    private readonly struct Lines(
        Sweep sweep, (Vec3 Start, Vec3 End) lower, (Vec3 Start, Vec3 End) upper, double measure) : IStep
    {
        public void At(double place, double weight)
        {
            Vec3 from = lower.Start + (place * (lower.End - lower.Start)),
                to = upper.Start + (place * (upper.End - upper.Start));
            sweep.Line(from, from + ((to - from).Dot(sweep.plan.Inner) * sweep.plan.Inner), measure * weight);
        }
    }
}
