using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>
/// Brings a formula's literals into a convex hull: drops the atoms that miss it, and gives surfaces that coincide in it
/// one atom, the hull's own faces first. That is what makes a shared face no boundary, and counts a flush one once.
/// </summary>
internal sealed class AtomMerger(CellFrame frame, Polytope hull, List<Fragment> fragments, Func<Surface, Surface> adapt)
{
    private readonly Dictionary<Atom, (Atom? Merged, bool Flag)> seen = [];

    private List<Surface> Distinct => field ??= [.. hull.Faces.Select(face => face.Plane)];

    public Csg Replace(Literal literal)
    {
        if (!seen.TryGetValue(literal.Atom, out (Atom? Merged, bool Flag) found))
            seen[literal.Atom] = found = Merge(literal.Atom);
        return found.Merged is null ? literal.When(found.Flag) : literal.On(found.Merged, found.Flag);
    }

    /// <summary>The atom to use and whether it is flipped; or no atom, and whether the hull is inside.</summary>
    private (Atom? Merged, bool Flag) Merge(Atom atom)
    {
        if (atom is not Surface original)
        {
            return Fragment.AnyOf(atom, fragments)
                ? (atom, false)
                : (null, atom.Contains(frame.ToModel(hull.Middle)));
        }

        Surface surface = adapt(original);
        Side side = surface is Plane flat ? Clearance(flat) : surface.SideOf(Box3.Around(hull.Vertices));
        if (side == Side.Unknown && surface is SampledSurface sampled)
            side = new SurfaceSamples(sampled, hull).SideOfAll(clearance: 2);
        if (side != Side.Unknown)
            return (null, side == Side.Inside);
        if (surface is CurvedSurface { IsNowhereFlat: false } curved)
            surface = AsPlane(curved) ?? surface;

        foreach (Surface known in Distinct)
        {
            int sense = (surface, known) switch
            {
                (Plane a, Plane b) => Sense(a, b),
                (CurvedSurface a, CurvedSurface b) => Sense(a, b),
                _ => 0,
            };
            if (sense != 0)
                return (known, sense < 0);
        }

        Distinct.Add(surface);
        return (surface, false);
    }

    private Side Clearance(Plane plane)
    {
        (double low, double high) = plane.Range(hull.Vertices);
        return low > plane.Tolerance ? Side.Outside : high < -plane.Tolerance ? Side.Inside : Side.Unknown;
    }

    /// <summary>1 when two planes coincide, -1 when they do with opposite insides, else 0.</summary>
    private int Sense(Plane a, Plane b)
    {
        double cosine = a.Normal.Dot(b.Normal);
        int sense = Math.Sign(cosine);
        return Math.Abs(cosine) > 0.99
            && new Plane(a.Normal - (sense * b.Normal), a.Offset - (sense * b.Offset))
                .Holds(hull.Vertices, Math.Max(a.Tolerance, b.Tolerance))
            ? sense : 0;
    }

    /// <summary>
    /// Two level sets of one surface need not be proportional, so points of one are tried on the other.
    /// </summary>
    private int Sense(CurvedSurface a, CurvedSurface b)
    {
        if (a is ExpressionSurface one && b is ExpressionSurface another
            && one.MayPartFrom(another, Box3.Around(hull.Vertices)))
        {
            return 0;
        }

        int sense = 0, agreeing = 0;
        Vec3 middle = hull.Middle;
        for (int i = 0; i < hull.Vertices.Length; i++)
        {
            // Uneven starts keep the points off the curves of symmetry along which distinct surfaces often touch.
            Vec3 start = hull.Vertices[i] + (0.061 * (i + 1) % 0.5 * (middle - hull.Vertices[i]));
            if (!a.TryProject(start, 4 * frame.Size.Length, out Vec3 point))
                continue;
            a.Value(point, out Vec3 normal);
            double value = b.Value(point, out Vec3 other);
            int here = Math.Sign(normal.Dot(other));
            if (Math.Abs(value) > 2 * Math.Max(a.Tolerance, b.Tolerance) * other.Length || here == -sense)
                return 0;
            (sense, agreeing) = (here, agreeing + 1);
        }

        return 2 * agreeing > hull.Vertices.Length ? sense : 0;
    }

    /// <summary>A level set such as x^2 - 1 is a plane within one cell, and may then lie on a face of it.</summary>
    private Plane? AsPlane(CurvedSurface surface)
    {
        if (!surface.TryProject(hull.Middle, frame.Size.Length, out Vec3 anchor))
            return null;
        surface.Value(anchor, out Vec3 gradient);
        var tangent = Plane.Through(anchor, gradient.Normalized(), surface.Tolerance);

        // A gradient by differences is too rough to place the plane, so prefer a known one that is close.
        foreach (Plane candidate in Distinct.OfType<Plane>().Append(tangent))
        {
            double cosine = candidate.Normal.Dot(tangent.Normal);
            if (Math.Abs(cosine) < 1 - 1e-12 || Math.Abs(candidate.Distance(anchor)) > surface.Tolerance)
                continue;
            Plane plane = cosine > 0 ? candidate : candidate.Flipped();
            if (
                hull.Vertices.All(vertex => Agrees(surface, plane, vertex))
                && surface.IsNearlyQuadraticOn(Box3.Around(hull.Vertices)))
                return plane;
        }

        return null;
    }

    private static bool Agrees(CurvedSurface surface, Plane plane, Vec3 point)
    {
        double height = plane.Distance(point);
        return Math.Abs(surface.SignedDistance(point - (height * plane.Normal))) <= surface.Tolerance
            && (Math.Abs(height) <= 2 * surface.Tolerance || surface.Contains(point) == height < 0);
    }
}
