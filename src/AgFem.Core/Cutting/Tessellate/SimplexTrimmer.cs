using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>
/// Trims tetrahedra by one level set that is known at their corners. It draws the same picture as first-order cuts on
/// convex pieces do, many times faster, which matters because most of a picture is of this kind.
/// </summary>
internal sealed class SimplexTrimmer(MeshBuilder mesh, BoundaryTag tag)
{
    /// <summary>Adds the part of a tetrahedron where the interpolated values are negative.</summary>
    public void Add(ReadOnlySpan<(Vec3 Point, double Value)> corners)
    {
        Span<(Vec3 Point, double Value)> sorted = stackalloc (Vec3, double)[4];
        int inside = 0, outside = 4;
        foreach ((Vec3 Point, double Value) corner in corners)
            sorted[corner.Value < 0 ? inside++ : --outside] = corner;

        (var a, var b, var c, var d) = (sorted[0], sorted[1], sorted[2], sorted[3]);
        switch (inside)
        {
            case 1:
                mesh.AddTetrahedron(a.Point, Crossing(a, b), Crossing(a, c), Crossing(a, d));
                AddFacet(Crossing(a, b), Crossing(a, c), Crossing(a, d), a.Point);
                break;
            case 2:
                AddPrism([a.Point, Crossing(a, c), Crossing(a, d), b.Point, Crossing(b, c), Crossing(b, d)]);
                AddFacet(Crossing(a, d), Crossing(b, c), Crossing(a, c), a.Point);
                AddFacet(Crossing(a, d), Crossing(b, c), Crossing(b, d), a.Point);
                break;
            case 3:
                AddPrism([a.Point, b.Point, c.Point, Crossing(a, d), Crossing(b, d), Crossing(c, d)]);
                AddFacet(Crossing(a, d), Crossing(b, d), Crossing(c, d), a.Point);
                break;
            case 4:
                mesh.AddTetrahedron(a.Point, b.Point, c.Point, d.Point);
                break;
        }
    }

    private static Vec3 Crossing((Vec3 Point, double Value) inside, (Vec3 Point, double Value) outside) =>
        outside.Point + (outside.Value / (outside.Value - inside.Value) * (inside.Point - outside.Point));

    private void AddPrism(ReadOnlySpan<Vec3> corners)
    {
        for (int first = 0; first < 3; first++)
            mesh.AddTetrahedron(corners[first], corners[first + 1], corners[first + 2], corners[first + 3]);
    }

    private void AddFacet(Vec3 a, Vec3 b, Vec3 c, Vec3 inner) => mesh.AddTriangularFacet(a, b, c, a - inner, tag);
}
