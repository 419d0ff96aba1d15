using System.Runtime.InteropServices;
using AgFem.Geometry;
using AgFem.Quadrature;

namespace AgFem.Cutting;

/// <summary>Takes what a sweep finds on its lines. Bit i of a state says that it is inside surface i of the plan.</summary>
internal interface ISweepSink
{
    /// <summary>A stretch of a line between surfaces, with the measure across it that it stands for.</summary>
    void Stretch(Vec3 from, Vec3 to, double weight, ulong state);

    /// <summary>A point at which a line along <paramref name="direction"/> passes a surface, coming from a state.</summary>
    void Crossing(Vec3 point, Vec3 direction, double weight, ulong state, int surface);
}

/// <summary>
/// Dimension reduction on a convex piece (Saye, SIAM J. Sci. Comput. 37, 2015), for any number of surfaces. Gauss rules
/// across the slices break at every vertex of the cut piece, and those within a slice at every vertex of the cut slice,
/// so that each meets a smooth integrand, at sharp edges too.
/// </summary>
internal sealed class Sweep
{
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
    private double middleExtent;
    private int parts;

    public void Run(CellFrame cell, Polytope polytope, SweepPlan sweepPlan, PointCounts pointCounts, ISweepSink sweepSink)
    {
        (frame, piece, plan, counts, sink) = (cell, polytope, sweepPlan, pointCounts, sweepSink);
        if (plan.Surfaces.Length > 64)
        {
            throw new NumericalException(
                $"More than 64 curved surfaces meet near {frame.ToModel(piece.Middle).Format(frame.Dimension)}. Use more cells, or fewer shapes there.");
        }

        middleAxis = plan.Inner.Cross(plan.Outer);
        size = Refiner.SizeOf(frame, piece);
        parts = plan.Bend > SweepPlan.MostBend ? Roots.MostParts : 1;
        (double from, double to) = piece.Range(middleAxis);
        middleExtent = to - from;
        (from, to) = piece.Range(plan.Outer);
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
                    AddMeetings(plane, a, b, corners, plan.Outer, outerBreaks);
            }
        }

        foreach ((int a, int b) in plan.Pairs)
        {
            for (int c = 0; c < b; c++)
            {
                if (plan.Pairs.Contains((a, c)) && plan.Pairs.Contains((b, c)))
                    AddMeetings(plan.Surfaces[c], a, b, piece.Vertices, plan.Outer, outerBreaks);
            }
        }

        Tidy(outerBreaks, from, to);
        var gauss = Gauss.Legendre(counts.Across(2, plan.Bend, size / frame.Size.Length));
        for (int i = 1; i < outerBreaks.Count; i++)
        {
            double start = outerBreaks[i - 1], length = outerBreaks[i] - start;
            for (int q = 0; q < gauss.Count; q++)
                Slice(start + (length * gauss.Nodes[q]), length * gauss.Weights[q]);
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
            if (plan.Pairs.Count > 0)
                seeds.Add(0.5 * (edge.From + edge.To));
        }

        foreach ((int a, int b) in plan.Pairs)
            AddMeetings(new Plane(plan.Outer, place), a, b, CollectionsMarshal.AsSpan(seeds), middleAxis, middleBreaks);

        Tidy(middleBreaks, lowest, highest);
        for (int i = 1; i < middleBreaks.Count; i++)
            SweepStrip(middleBreaks[i - 1], middleBreaks[i], weight);
    }

    /// <summary>Between two breaks a slice is a trapezoid, whose lines run from one edge of the outline to another.</summary>
    private void SweepStrip(double start, double end, double weight)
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
        var gauss = Gauss.Legendre(counts.Across(1, plan.SurfaceBend * Math.Sqrt(length / middleExtent), size / frame.Size.Length));
        for (int q = 0; q < gauss.Count; q++)
        {
            double t = gauss.Nodes[q];
            Vec3 from = lower.Start + (t * (lower.End - lower.Start)), to = upper.Start + (t * (upper.End - upper.Start));
            Line(from, from + ((to - from).Dot(plan.Inner) * plan.Inner), weight * length * gauss.Weights[q]);
        }
    }

    private void Line(Vec3 from, Vec3 to, double weight)
    {
        passes.Clear();
        Vec3 along = to - from;
        ulong state = 0;
        Grazing grazing = piece.IsPolygon ? Grazing.Ignored : Grazing.Exact;
        for (int surface = 0; surface < plan.Surfaces.Length; surface++)
        {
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

    /// <summary>Starting from all sides finds both points where two surfaces only just cross.</summary>
    private void AddMeetings(Surface third, int a, int b, ReadOnlySpan<Vec3> starts, Vec3 axis, List<double> breaks)
    {
        meetings.Clear();
        for (int i = 0; i <= starts.Length && starts.Length > 0; i++)
        {
            Vec3 start = i < starts.Length ? starts[i] : ConvexPolygon.Middle(starts);
            if (Roots.TryMeet(third, plan.Surfaces[a], plan.Surfaces[b], start, size, out Vec3 point) && IsNew(point))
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
}
