using System.Runtime.InteropServices;
using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>The places along one direction of a sweep at which its integrand is not smooth.</summary>
internal sealed class Breaks
{
    private readonly List<double> places = [];
    private readonly List<Vec3> meetings = [];
    private Polytope piece = null!;
    private SweepPlan plan = null!;
    private Vec3 axis;
    private double size;
    private double tolerance;

    public void Start(Polytope polytope, SweepPlan sweepPlan, Vec3 direction, double pieceSize, double rounding)
    {
        (piece, plan, axis, size, tolerance) = (polytope, sweepPlan, direction, pieceSize, rounding);
        places.Clear();
    }

    /// <summary>Adds the start of an edge, and the points at which surfaces cross or touch it.</summary>
    public void AddEdge(Vec3 from, Vec3 to)
    {
        places.Add(from.Dot(axis));
        if (Math.Abs((to - from).Dot(axis)) <= tolerance)
            return;

        // Two faces share an edge, and get the same bits when both walk it upwards.
        (Vec3 start, Vec3 along) = from.Dot(axis) < to.Dot(axis) ? (from, to - from) : (to, from - to);
        Span<double> roots = stackalloc double[Roots.Most];
        foreach (CurvedSurface surface in plan.Surfaces)
        {
            int count = Roots.OnSegment(surface, start, along, plan.RootParts, Grazing.Listed, roots, out _);
            foreach (double root in roots[..count])
                places.Add((start + (Math.Abs(root) * along)).Dot(axis));
        }
    }

    /// <summary>
    /// Adds the points of a plane at which two surfaces meet and, if asked, those where a surface's curve turns back.
    /// </summary>
    public void AddPlane(Plane plane, ReadOnlySpan<Vec3> starts, bool withTurnings)
    {
        foreach ((int a, int b) in plan.Pairs)
        {
            AddMeetings(plane, plan.Surfaces[a], plan.Surfaces[b], starts);
            if (meetings is [var only] && plan.Bend > SweepPlan.MostBend)
                AddTwin(plane, plan.Surfaces[a], plan.Surfaces[b], only);
        }

        for (int i = 0; i < plan.Surfaces.Length && withTurnings; i++)
            AddTurnings(plane, plan.Surfaces[i], starts);
    }

    /// <summary>Adds the points within the piece at which three surfaces meet, or the edge of two turns back.</summary>
    public void AddInterior(bool withTurnings)
    {
        foreach ((int a, int b) in plan.Pairs)
        {
            if (withTurnings)
                AddTurnings(plan.Surfaces[a], plan.Surfaces[b], piece.Vertices);
            for (int c = 0; c < b; c++)
            {
                if (plan.Pairs.Contains((a, c)) && plan.Pairs.Contains((b, c)))
                    AddMeetings(plan.Surfaces[c], plan.Surfaces[a], plan.Surfaces[b], piece.Vertices);
            }
        }
    }

    /// <summary>The breaks from one end to the other, without those that rounding alone parts.</summary>
    public ReadOnlySpan<double> Between(double from, double to)
    {
        places.Sort();
        double near = (1e-14 * size) + (tolerance / 16), last = from;
        int kept = 0;
        for (int i = 0; i < places.Count; i++)
        {
            if (places[i] > last + near && places[i] < to - near)
                places[kept++] = last = places[i];
        }

        CollectionsMarshal.SetCount(places, kept);
        if (from < to)
        {
            places.Insert(0, from);
            places.Add(to);
        }

        return CollectionsMarshal.AsSpan(places);
    }

    private void AddTurnings(Surface a, Surface b, ReadOnlySpan<Vec3> starts) =>
        AddMeetings(a, b, new Turning(a, b, axis, 1e-6 * size), starts);

    /// <summary>Starting from all sides finds both points where two surfaces only just cross.</summary>
    private void AddMeetings(Surface a, Surface b, Surface c, ReadOnlySpan<Vec3> starts)
    {
        meetings.Clear();
        for (int i = 0; i <= starts.Length && starts.Length > 0; i++)
            AddMeeting(a, b, c, i < starts.Length ? starts[i] : ConvexPolygon.Middle(starts));
    }

    /// <summary>
    /// Surfaces that are nearly tangent cross twice, and searches from afar can all end at the same crossing. Their
    /// common tangent leads to the other.
    /// </summary>
    private void AddTwin(Plane plane, Surface a, Surface b, Vec3 meeting)
    {
        a.Value(meeting, out Vec3 normal);
        Vec3 step = size * normal.Cross(plane.Normal).Normalized();
        for (int side = -1; side <= 1; side += 2)
            AddMeeting(plane, a, b, meeting + (side * step));
    }

    private void AddMeeting(Surface a, Surface b, Surface c, Vec3 start)
    {
        if (start.IsFinite && Roots.TryMeet(a, b, c, start, size, out Vec3 point) && IsNew(point))
        {
            meetings.Add(point);
            places.Add(point.Dot(axis));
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
            if (face.Plane.Distance(point) > (1e-7 * size) + tolerance)
                return false;
        }

        return true;
    }
}
