using AgFem.Cutting;
using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem.Estimates;

/// <summary>A mild edge between two facets of what stands for a curved face.</summary>
/// <param name="Angle">By how much the normal turns there.</param>
/// <param name="Width">That of the narrower facet, across the edge.</param>
internal readonly record struct Kink(double Angle, double Width)
{
    /// <summary>Cells of half this many facets, and up to so many, give the stress of the curved face best.</summary>
    private const double FacetsInCell = 3;

    /// <summary>How often a cell may be halved before it begins to resolve the kink.</summary>
    public int LevelsWithin(double side) =>
        Width > 0 ? (int)Math.Max(Math.Ceiling(Math.Log2(side / (FacetsInCell * Width))), 0) : int.MaxValue;
}

/// <summary>
/// Finds the re-entrant edges of the domain in a cell, from the surfaces and facets that are near it. An edge is
/// re-entrant when three of the four quadrants around it hold material. One instance serves one thread.
/// </summary>
internal sealed class Creases(CartesianGrid grid)
{
    /// <summary>
    /// Facets that turn by up to 30 degrees, as on a bore of twelve sides, stand for one curved face.
    /// </summary>
    public static readonly double MildKink = double.DegreesToRadians(32);

    /// <summary>Surfaces that meet at less than this are tangent, or too nearly so to raise the stress.</summary>
    private static readonly double Tangent = double.DegreesToRadians(5);

    /// <summary>How far from an edge its quadrants are probed, and by how much a cell is grown, in cells.</summary>
    private const double Probe = 1e-4, Margin = 1e-6;

    /// <summary>Where two faceted shapes meet, so many facets of each are tried against each other.</summary>
    private const int MostSheets = 48;

    /// <summary>
    /// Facets wider than this share of the model are faces of their own, and a smaller angle is rounding.
    /// </summary>
    private const double WideFacet = 0.2, LeastKink = 1e-3;

    private const int NewtonSteps = 8;

    private readonly int dimension = grid.Dimension;
    private readonly Dictionary<(Polyhedron, Vec3, Vec3), int> openEdges = [];
    private readonly List<Surface> surfaces = [];
    private readonly List<(Atom Owner, Surface Surface, Vec3 Start)> sheets = [];

    /// <summary>The sharpest of the kinks that the last search met.</summary>
    public Kink Kink { get; private set; }

    /// <summary>A point of a re-entrant edge in a box that is within the task's cell, if there is one.</summary>
    public Vec3? Find(CellTask task, Box3 box)
    {
        box = box.Grown(Margin * box.Size.MaxAbs);
        Kink = default;
        return BetweenFacets(task, box) ?? BetweenAtoms(task, box);
    }

    private static double Angle(Vec3 a, Vec3 b) => Math.Atan2(a.Cross(b).Length, a.Dot(b));

    private static Vec3 Middle(FacetRef facet)
    {
        Vec3 sum = default;
        for (int corner = 0; corner < facet.Owner.CornersPerFacet; corner++)
            sum += facet.Owner.Corner(facet.Index, corner);
        return sum / facet.Owner.CornersPerFacet;
    }

    private static double Width(FacetRef facet, Vec3 from, Vec3 to)
    {
        double width = 0;
        for (int corner = 0; corner < facet.Owner.CornersPerFacet; corner++)
            width = Math.Max(width, (facet.Owner.Corner(facet.Index, corner) - from).Cross(to - from).Length);
        return width / (to - from).Length;
    }

    /// <summary>The middle of the part of a segment that is in a box.</summary>
    private static Vec3? Clipped(Vec3 from, Vec3 to, in Box3 box)
    {
        double first = 0, last = 1;
        for (int axis = 0; axis < 3; axis++)
        {
            double low = box.Min[axis] - from[axis], high = box.Max[axis] - from[axis], run = to[axis] - from[axis];
            if (run == 0 && (low > 0 || high < 0))
                return null;
            if (run != 0)
                (first, last) =
                    (Math.Max(first, (run > 0 ? low : high) / run), Math.Min(last, (run > 0 ? high : low) / run));
        }

        return first <= last ? from + ((first + last) / 2 * (to - from)) : null;
    }

    /// <summary>The shortest step that changes two functions with these unit gradients by these amounts.</summary>
    private static Vec3 Step(Vec3 a, Vec3 b, double alongA, double alongB)
    {
        double cosine = a.Dot(b);
        return (((alongA - (cosine * alongB)) * a) + ((alongB - (cosine * alongA)) * b)) / (1 - (cosine * cosine));
    }

    private Vec3? BetweenFacets(CellTask task, in Box3 box)
    {
        openEdges.Clear();
        foreach ((Polyhedron owner, int facet) in task.Facets)
        {
            for (int corner = 0; corner < owner.CornersPerFacet; corner++)
            {
                Vec3 from = owner.Corner(facet, corner), to = owner.Corner(facet, (corner + 1) % owner.CornersPerFacet);
                if (Clipped(from, to, box) is not { } point)
                    continue;
                if (!openEdges.Remove((owner, to, from), out int other))
                {
                    openEdges[(owner, from, to)] = facet;
                    continue;
                }

                (Vec3 a, Vec3 b) = (owner.NormalOf(facet), owner.NormalOf(other));
                double angle = Angle(a, b);
                if (!(angle > LeastKink))
                    continue;
                double width = Math.Min(Width(new(owner, facet), from, to), Width(new(owner, other), from, to));
                if (angle <= (width > WideFacet * grid.Box.Size.MaxAbs ? Tangent : MildKink))
                    Kink = angle > Kink.Angle ? new Kink(angle, width) : Kink;
                else if (MayBeHollow(task, new FacetRef(owner, other), a, from) && IsReentrant(task, box, point, a, b))
                    return dimension == 2 ? point.With(2, 0) : point;
            }
        }

        return null;
    }

    /// <summary>
    /// Saves probing the convex edges of a solid that is added, and the concave ones of one that is taken away.
    /// </summary>
    private static bool MayBeHollow(CellTask task, FacetRef facet, Vec3 otherNormal, Vec3 onEdge)
    {
        bool isConvex = (Middle(facet) - onEdge).Dot(otherNormal) < 0;
        return task.Domain.Find(literal => literal.Atom == facet.Owner && literal.IsNegated == isConvex) is not null;
    }

    private Vec3? BetweenAtoms(CellTask task, in Box3 box)
    {
        if (task.Domain is Literal || task.Domain.IsConstant)
            return null;
        surfaces.Clear();
        sheets.Clear();
        task.Domain.CollectAtoms(surfaces);
        foreach (Surface surface in surfaces)
            sheets.Add((surface, surface, box.Center));
        for (int i = 0; i < task.Facets.Length; i += 1 + (task.Facets.Length / MostSheets))
        {
            FacetRef facet = task.Facets[i];
            var plane = Plane.Through(Middle(facet), facet.Owner.NormalOf(facet.Index), 0);
            sheets.Add((facet.Owner, plane, Vec3.Max(box.Min, Vec3.Min(box.Max, Middle(facet)))));
        }

        for (int i = 0; i < sheets.Count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                if (sheets[i].Owner != sheets[j].Owner
                    && Meeting(task, box, sheets[i].Surface, sheets[j].Surface, sheets[i].Start) is { } point)
                    return point;
            }
        }

        return null;
    }

    private Vec3? Meeting(CellTask task, in Box3 box, Surface first, Surface second, Vec3 point)
    {
        for (int step = 0; step < NewtonSteps; step++)
        {
            point = Vec3.Max(box.Min, Vec3.Min(box.Max, point));
            point = dimension == 2 ? point.With(2, 0) : point;
            double u = first.Value(point, out Vec3 a), v = second.Value(point, out Vec3 b);
            (u, v, a, b) = (u / a.Length, v / b.Length, a.Normalized(), b.Normalized());
            Vec3 move = Step(a, b, -u, -v);
            if (!move.IsFinite)
                return null;
            if (move.Length < Margin * box.Size.MaxAbs)
                return IsReentrant(task, box, point + move, a, b) ? point + move : null;
            point += move;
        }

        return null;
    }

    private static bool IsReentrant(CellTask task, in Box3 box, Vec3 point, Vec3 a, Vec3 b)
    {
        int voids = 0;
        double turn = 0;
        for (int quadrant = 0; quadrant < 4 && voids < 2; quadrant++)
        {
            (int alongA, int alongB) = (((quadrant & 1) * 2) - 1, (quadrant & 2) - 1);
            Vec3 direction = Step(a, b, alongA, alongB).Normalized();
            if (!direction.IsFinite)
                return false;
            if (!task.Domain.Contains(point + (Probe * box.Size.MaxAbs * direction)))
                (voids, turn) = (voids + 1, Angle(alongA * a, alongB * b));
        }

        return voids == 1 && turn > Tangent;
    }
}
