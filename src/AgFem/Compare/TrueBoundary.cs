using System.Collections.Concurrent;
using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem.Compare;

/// <summary>Where a line leaves the domain.</summary>
/// <param name="Point">The place.</param>
/// <param name="Names">Every selector that picks the boundary there.</param>
/// <param name="Surfaces">The smooth surfaces that it lies on.</param>
internal sealed record Exit(Vec3 Point, string[] Names, Surface[] Surfaces);

/// <summary>
/// Finds and names the domain's boundary near a point, from inside tests on the shapes and no cut cells.
/// </summary>
internal sealed class TrueBoundary(Shape domain, CartesianGrid grid)
{
    private readonly Csg formula = domain.Compile(Placement.On(grid));
    private readonly ConcurrentDictionary<Polyhedron, Lazy<BoxTree>> trees = [];

    /// <summary>Wide enough that faces which coincide to rounding are all crossed at once.</summary>
    private readonly double step = Math.Max(1e-9 * grid.Box.Size.MaxAbs, 100 * grid.Tolerance);

    /// <summary>The exit nearest to a point, on the line along a direction, if there is one within the reach.</summary>
    public Exit? Find(Vec3 point, Vec3 outward, double reach)
    {
        outward = outward.Normalized();
        bool IsInside(double t) => Contains(point + (t * outward));
        double sense = IsInside(-step) ? 1 : -1, near = -step, far = sense * 2 * step;
        for (; IsInside(far) == sense > 0; (near, far) = (far, sense * Math.Min(2 * Math.Abs(far), reach)))
        {
            if (!(Math.Abs(far) < reach))
                return null;
        }

        (double inner, double outer) = sense > 0 ? (near, far) : (far, near);
        while (outer - inner > 4 * step)
            (inner, outer) = IsInside((inner + outer) / 2)
                ? ((inner + outer) / 2, outer)
                : (inner, (inner + outer) / 2);
        return Describe(point + ((inner - step) * outward), point + ((outer + step) * outward));
    }

    private bool Contains(Vec3 point) => grid.Box.Contains(point) && formula.Contains(point);

    private Exit Describe(Vec3 inside, Vec3 outside)
    {
        Vec3 middle = 0.5 * (inside + outside);
        List<Surface> surfaces = [];
        Csg crossed = formula.Replace(literal =>
        {
            bool before = literal.Atom.Contains(inside);
            if (before == literal.Atom.Contains(outside))
                return literal.When(before);
            return literal.Atom is Polyhedron solid
                ? literal.On(solid, face: NearestFace(solid, middle, (outside - inside).Length))
                : literal;
        });
        crossed.CollectAtoms(surfaces);

        List<Face> faces = [];
        Func<Literal, bool> At(Vec3 point) => literal => literal.Atom.Contains(point) != literal.IsNegated;
        crossed.CollectFaces(At(inside), At(outside), faces);
        List<string> names = [.. faces.SelectMany(face => face.Names)];
        for (int wall = 0; wall < 2 * grid.Dimension; wall++)
        {
            var normal = (wall % 2 == 0 ? -1 : 1) * Vec3.Unit(wall / 2);
            var plane = Plane.Through(wall % 2 == 0 ? grid.Box.Min : grid.Box.Max, normal, step);
            if (plane.Contains(inside) && !plane.Contains(outside))
            {
                names.Add(BoundaryTag.WallNames[wall]);
                surfaces.Add(plane);
            }
        }

        return new Exit(middle, [.. names], [.. surfaces]);
    }

    private Face? NearestFace(Polyhedron solid, Vec3 point, double reach)
    {
        Vec3[] Corners(int facet) =>
            [.. Enumerable.Range(0, solid.CornersPerFacet).Select(k => solid.Corner(facet, k))];
        double Distance(Vec3[] c) =>
            Math.Min(Distances.ToTriangle(point, c[0], c[1], c[2]), Distances.ToTriangle(point, c[0], c[^2], c[^1]));
        BoxTree tree = trees.GetOrAdd(solid, _ => new Lazy<BoxTree>(() =>
            new BoxTree(
                [.. Enumerable.Range(0, solid.FacetCount).Select(facet => Box3.Around(Corners(facet)))]))).Value;
        List<int> near = tree.Find(new Box3(point, point).Grown(reach), []);
        return near.Count == 0 ? null : solid.FaceOf(near.MinBy(facet => Distance(Corners(facet))));
    }
}
