using AgFem.Numerics;

namespace AgFem.Geometry;

internal sealed class BoxShape(int dimension, Vec3 min, Vec3 max) : Shape(dimension)
{
    private static readonly string[] Sides = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"];

    public Vec3 Min { get; } = min;

    public Vec3 Max { get; } = max;

    internal override IEnumerable<string> FaceNames => Sides.Take(2 * Dimension);

    internal override Csg Compile(Placement placement) =>
        Csg.Intersection(
            FaceNames.Select(
                (name, face) =>
                {
                    Vec3 axis = Vec3.Unit(face / 2);
                    return face % 2 == 0
                        ? placement.HalfSpace(Min * axis, -axis, name)
                        : placement.HalfSpace(Max * axis, axis, name);
                }));

    internal override Box3 BoundsUnder(Affine map) =>
        Box3.Around([.. Enumerable.Range(0, 8).Select(corner => map.Apply(new Box3(Min, Max).Corner(corner)))]);
}

internal sealed class HalfSpaceShape(int dimension, Vec3 point, Vec3 normal) : Shape(dimension)
{
    public Vec3 Point { get; } = point;

    public Vec3 Normal { get; } = normal;

    internal override Csg Compile(Placement placement) => placement.HalfSpace(Point, Normal, null);

    internal override Box3 BoundsUnder(Affine map) => Behind(map, Normal);

    internal override Box3 ComplementBoundsUnder(Affine map) => Behind(map, -Normal);

    private Box3 Behind(Affine map, Vec3 outward)
    {
        Vec3 direction = map.InverseLinear.Combine(outward);
        int axis = direction.LargestAxis;
        Box3 all = Box3.Everything;
        if (direction.With(axis, 0) != default)
            return all;
        double place = map.Apply(Point)[axis];
        return direction[axis] > 0
            ? all with
            {
                Max = all.Max.With(axis, place),
            }
            : all with
            {
                Min = all.Min.With(axis, place),
            };
    }
}

internal sealed class HullShape(int dimension, Vec3[] points) : Shape(dimension)
{
    public Vec3[] Points { get; } = points;

    /// <summary>
    /// Triangles in 3D and edges in 2D, as indices of <see cref="Points"/>, with their outward normals.
    /// </summary>
    public IReadOnlyList<(int[] Corners, Vec3 Normal)> Facets { get; } = ConvexHull.Facets(dimension, points);

    internal override Csg Compile(Placement placement) =>
        Csg.Intersection(Facets.Select(facet => placement.HalfSpace(Points[facet.Corners[0]], facet.Normal, null)));

    internal override Box3 BoundsUnder(Affine map) => Box3.Around(Array.ConvertAll(Points, map.Apply));
}
