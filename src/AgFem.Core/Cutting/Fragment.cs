using AgFem.Geometry;

namespace AgFem.Cutting;

/// <summary>One facet of a polyhedron.</summary>
internal readonly record struct FacetRef(Polyhedron Owner, int Index);

/// <summary>The part of a polyhedron's facet within a cell, in the cell's coordinates.</summary>
internal readonly record struct Fragment(Polyhedron Owner, int Facet, Vec3[] Corners, Vec3 Normal)
{
    public Plane Plane => Plane.Through(Corners[0], Normal, Owner.Tolerance);

    public static List<Fragment> Within(Polytope hull, ReadOnlySpan<FacetRef> facets, Vec3 origin)
    {
        var fragments = new List<Fragment>(facets.Length);
        foreach ((Polyhedron owner, int facet) in facets)
        {
            var corners = new Vec3[owner.CornersPerFacet];
            for (int i = 0; i < corners.Length; i++)
                corners[i] = owner.Corner(facet, i) - origin;
            if (hull.Clip(corners) is { } inside && owner.NormalOf(facet) is { IsFinite: true } normal)
                fragments.Add(new Fragment(owner, facet, inside, normal));
        }

        return fragments;
    }

    /// <summary>Shares fragments out to the two sides of a plane, and drops those that lie in it.</summary>
    public static (List<Fragment> Behind, List<Fragment> InFront) Split(List<Fragment> fragments, Plane plane)
    {
        List<Fragment> behind = [], inFront = [];
        foreach (Fragment fragment in fragments)
        {
            Vec3[]? back = ConvexPolygon.Behind(fragment.Corners, plane, plane.Tolerance);
            Vec3[]? front = ConvexPolygon.InFront(fragment.Corners, plane, plane.Tolerance);
            if (back is not null && back != front)
                behind.Add(fragment with { Corners = back });
            if (front is not null && back != front)
                inFront.Add(fragment with { Corners = front });
        }

        return (behind, inFront);
    }
}
