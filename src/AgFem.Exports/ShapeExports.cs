using System.Runtime.InteropServices;
using AgFem.Geometry;
using AgFem.Interop;
using AgFem.Numerics;
using static AgFem.Exports.Calls;

namespace AgFem.Exports;

/// <summary>The shape functions of agfem.h.</summary>
internal static unsafe class ShapeExports
{
    [UnmanagedCallersOnly(EntryPoint = "agfem_shape_box")]
    public static agfem_status Box(int dimension, double* min, double* max, nint* shape) =>
        Create(shape, () => Shape.Box(Point(min, dimension), Point(max, dimension)));

    [UnmanagedCallersOnly(EntryPoint = "agfem_shape_ball")]
    public static agfem_status Ball(int dimension, double* center, double radius, nint* shape) =>
        Create(shape, () => Shape.Ball(Point(center, dimension), radius));

    [UnmanagedCallersOnly(EntryPoint = "agfem_shape_ellipsoid")]
    public static agfem_status Ellipsoid(int dimension, double* center, double* radii, nint* shape) =>
        Create(shape, () => Shape.Ellipsoid(Point(center, dimension), Point(radii, dimension)));

    [UnmanagedCallersOnly(EntryPoint = "agfem_shape_cone")]
    public static agfem_status Cone(double* from, double* to, double fromRadius, double toRadius, nint* shape) =>
        Create(shape, () => Shape.Cone(Point(from, 3), Point(to, 3), fromRadius, toRadius));

    [UnmanagedCallersOnly(EntryPoint = "agfem_shape_torus")]
    public static agfem_status Torus(double* center, double* axis, double major, double minor, nint* shape) =>
        Create(shape, () => Shape.Torus(Point(center, 3), Point(axis, 3), major, minor));

    [UnmanagedCallersOnly(EntryPoint = "agfem_shape_half_space")]
    public static agfem_status HalfSpace(int dimension, double* point, double* normal, nint* shape) =>
        Create(shape, () => Shape.HalfSpace(Point(point, dimension), Point(normal, dimension)));

    [UnmanagedCallersOnly(EntryPoint = "agfem_shape_polygon")]
    public static agfem_status Polygon(int count, double* points, nint* shape) =>
        Create(shape, () => Shape.Polygon(Points(points, count, 2)));

    [UnmanagedCallersOnly(EntryPoint = "agfem_shape_hull")]
    public static agfem_status Hull(int dimension, int count, double* points, nint* shape) =>
        Create(shape, () => Shape.Hull(Points(points, count, dimension)));

    [UnmanagedCallersOnly(EntryPoint = "agfem_shape_extrusion")]
    public static agfem_status Extrusion(nint profile, double from, double to, nint* shape) =>
        Create(shape, () => Shape.Extrusion(Handles.Get<Shape>(profile), from, to));

    [UnmanagedCallersOnly(EntryPoint = "agfem_shape_implicit")]
    public static agfem_status Implicit(int dimension, byte* expression, nint* shape) =>
        Create(shape, () => Shape.Implicit(dimension, Utf8(expression)));

    [UnmanagedCallersOnly(EntryPoint = "agfem_shape_stl")]
    public static agfem_status Stl(byte* path, nint* shape) => Create(shape, () => Shape.Stl(Utf8(path)));

    [UnmanagedCallersOnly(EntryPoint = "agfem_shape_triangles")]
    public static agfem_status Triangles(int pointCount, double* points, int count, int* corners, nint* shape) =>
        Create(shape, () =>
        {
            Vec3[] vertices = Array.ConvertAll(Points(points, pointCount, 3), point => Vec3.From(point));
            if (Array.FindIndex(vertices, vertex => !vertex.IsFinite || !Soup.IsUsable(vertex)) is >= 0 and int bad)
                throw new InputException($"Point {bad} of the triangles is not finite, or is far too large.");
            Vec3 Corner(int k) => vertices[Between(Given(corners)[k], 0, pointCount - 1, "A triangle's corner")];

            var file = new PartFile("mesh", "the program's triangles");
            (Soup soup, int solid) = (file.NewBody(), file.SolidNamed(""));
            Between(count, 1, PartFile.MostTriangles, "n_triangles");
            for (int k = 0; k < 3 * count; k += 3)
                soup.Add(Corner(k), Corner(k + 1), Corner(k + 2), solid);
            return new PartShape(new PartModel(file, fillHoles: false));
        });

    [UnmanagedCallersOnly(EntryPoint = "agfem_shape_level_set")]
    public static agfem_status LevelSet(
        int dimension,
        delegate* unmanaged<void*, double*, double*, double*, int> function,
        void* context,
        int givesGradient,
        nint* shape) =>
        Create(shape, () =>
        {
            Given((byte*)function, nameof(function));
            Between(dimension, 2, 3);

            double Evaluate(Vec3 point, Vec3* gradient)
            {
                double value = double.NaN;
                return function(context, (double*)&point, &value, (double*)gradient) == 0
                    ? value
                    : throw new CallbackException($"The level set failed at {point.Format(dimension)}.");
            }

            return givesGradient == 0
                ? Shape.Implicit(dimension, Field.From((x, y, z) => Evaluate(new Vec3(x, y, z), null)))
                : Shape.Sampled(dimension, (Vec3 point, out Vec3 gradient) =>
                {
                    Vec3 slope = default;
                    double value = Evaluate(point, &slope);
                    gradient = slope;
                    return value;
                });
        });

    [UnmanagedCallersOnly(EntryPoint = "agfem_shape_from_case")]
    public static agfem_status FromCase(byte* path, nint* shape, agfem_grid* grid) => Create(shape, () =>
        CaseFile.LoadGeometry(Utf8(path)).Run(problem =>
        {
            if (grid is not null)
            {
                Grid given = problem.Grid;
                *grid = FlatModel.Grid(
                    BackgroundGrid.Around(
                        problem.Domain, [.. given.Cells], given.Min?.ToArray(), given.Max?.ToArray()));
            }

            return problem.Domain;
        }));

    [UnmanagedCallersOnly(EntryPoint = "agfem_shape_combine")]
    public static agfem_status Combine(agfem_operation operation, nint left, nint right, nint* shape) =>
        Create(shape, () => operation switch
        {
            agfem_operation.AGFEM_UNION => Handles.Get<Shape>(left) + Handles.Get<Shape>(right),
            agfem_operation.AGFEM_DIFFERENCE => Handles.Get<Shape>(left) - Handles.Get<Shape>(right),
            agfem_operation.AGFEM_INTERSECTION => Handles.Get<Shape>(left) & Handles.Get<Shape>(right),
            _ => throw new InputException($"{(int)operation} is no agfem_operation."),
        });

    [UnmanagedCallersOnly(EntryPoint = "agfem_shape_named")]
    public static agfem_status Named(nint original, byte* name, nint* shape) =>
        Derive(original, shape, given => given.Named(Utf8(name)));

    [UnmanagedCallersOnly(EntryPoint = "agfem_shape_scaled")]
    public static agfem_status Scaled(nint original, double* factors, nint* shape) =>
        Derive(original, shape, given => given.Scaled(Point(factors, given.Dimension)));

    [UnmanagedCallersOnly(EntryPoint = "agfem_shape_translated")]
    public static agfem_status Translated(nint original, double* shift, nint* shape) =>
        Derive(original, shape, given => given.Translated(Point(shift, given.Dimension)));

    [UnmanagedCallersOnly(EntryPoint = "agfem_shape_rotated")]
    public static agfem_status Rotated(nint original, double* axis, double degrees, nint* shape) =>
        Derive(
            original, shape, given => axis is null ? given.Rotated(degrees) : given.Rotated(Point(axis, 3), degrees));

    [UnmanagedCallersOnly(EntryPoint = "agfem_shape_dimension")]
    public static agfem_status Dimension(nint shape, int* dimension) =>
        Guard(() => *Given(dimension) = Handles.Get<Shape>(shape).Dimension);

    [UnmanagedCallersOnly(EntryPoint = "agfem_shape_destroy")]
    public static agfem_status Destroy(nint shape) => Handles.Destroy<Shape>(shape);

    private static agfem_status Derive(nint original, nint* shape, Func<Shape, Shape> change) =>
        Create(shape, () => change(Handles.Get<Shape>(original)));

    private static double[][] Points(double* points, int count, int dimension)
    {
        Given(points);
        var list = new double[Between(count, 3, Array.MaxLength / 3, "n_points")][];
        for (int i = 0; i < count; i++)
            list[i] = Point(points + (i * dimension), dimension);
        return list;
    }
}
