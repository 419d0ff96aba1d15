using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>One facet of a polyhedron.</summary>
internal readonly record struct FacetRef(Polyhedron Owner, int Index);

/// <summary>The part of a polyhedron's facet within a cell, in the cell's coordinates.</summary>
internal readonly record struct Fragment(Polyhedron Owner, int Facet, Vec3[] Corners, Vec3 Normal)
{
    public Plane Plane => Plane.Through(Corners[0], Normal, Owner.Tolerance);

    public static List<Fragment> Within(Polytope hull, Box3 cell, ReadOnlySpan<FacetRef> facets)
    {
        var fragments = new List<Fragment>(facets.Length);
        if (facets.IsEmpty)
            return fragments;

        static Plane[] Planes(Vec3 corner) =>
            [new(Vec3.Unit(0), corner.X), new(Vec3.Unit(1), corner.Y), new(Vec3.Unit(2), corner.Z)];
        Plane[] lower = Planes(cell.Min), upper = Planes(cell.Max);
        foreach ((Polyhedron owner, int facet) in facets)
        {
            Vec3 normal = owner.NormalOf(facet);
            Vec3[]? corners = new Vec3[owner.CornersPerFacet];
            for (int i = 0; i < corners.Length; i++)
                corners[i] = owner.Corner(facet, i);

            // Where a facet runs almost along a grid plane, one rounding error moves their crossing far. That plane
            // therefore cuts first, in the model's coordinates, so that the cells on its two sides get the same bits.
            int axis = normal.LargestAxis;
            corners = normal.IsFinite ? ConvexPolygon.InFront(corners, lower[axis], 0) : null;
            corners = corners is null ? null : ConvexPolygon.Behind(corners, upper[axis], 0);
            if (corners is null)
                continue;
            for (int i = 0; i < corners.Length; i++)
                corners[i] -= cell.Min;
            if (hull.Clip(corners) is { } inside)
                fragments.Add(new Fragment(owner, facet, inside, normal));
        }

        return fragments;
    }

    public static bool AnyOf(Atom body, List<Fragment> fragments)
    {
        foreach (Fragment fragment in fragments)
        {
            if (fragment.Owner == body)
                return true;
        }

        return false;
    }

    /// <summary>Shares fragments out to the two sides of a plane, and drops those that lie in it.</summary>
    public static (List<Fragment> Behind, List<Fragment> InFront) Split(
        List<Fragment> fragments, Plane plane, int except = -1)
    {
        List<Fragment> behind = [], inFront = [];
        for (int i = 0; i < fragments.Count; i++)
        {
            if (i == except)
                continue;
            Fragment fragment = fragments[i];
            (Vec3[]? back, Vec3[]? front) = ConvexPolygon.Split(fragment.Corners, plane);
            if (back is not null)
                behind.Add(fragment with { Corners = back });
            if (front is not null)
                inFront.Add(fragment with { Corners = front });
        }

        return (behind, inFront);
    }
}
