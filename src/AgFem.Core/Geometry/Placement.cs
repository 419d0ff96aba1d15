using AgFem.Expressions;
using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>
/// Where a shape stands in a model: the transforms and names above it. It makes the shape's atoms in model coordinates,
/// and moves what is a few rounding errors from a grid plane onto it, so that all cells agree on where it is.
/// </summary>
/// <param name="Grid">The grid that sets the scale of rounding errors.</param>
/// <param name="Map">From the shape's own coordinates to the model's.</param>
/// <param name="Names">The names above the shape, the innermost first.</param>
/// <param name="Height">The range along z, in the shape's own coordinates, over which a 2D shape must hold.</param>
internal sealed record Placement(CartesianGrid Grid, Affine Map, string[] Names, (double From, double To) Height)
{
    /// <summary>
    /// Planes closer together than this many tolerances attract nothing: coordinates would lie near them by chance.
    /// </summary>
    private const double LeastSnapSpacing = 1e8;

    /// <summary>The polyhedra placed so far, by their own vertices and their map.</summary>
    private readonly Dictionary<(Vec3[] Vertices, Affine Map), Polyhedron> polyhedra = [];

    /// <summary>
    /// Whether a polyhedron that was placed before serves again, under the names that it got then. A region that is a
    /// solid of the domain's own file is then not cut against a copy of itself.
    /// </summary>
    public bool SharesPolyhedra { get; init; }

    public static Placement On(CartesianGrid grid) =>
        new(grid, Affine.Identity, [], (-grid.Box.Size.MaxAbs, 4 * grid.Box.Size.MaxAbs));

    /// <summary>
    /// The selectors of a face called <paramref name="local"/> under some names, the innermost first.
    /// </summary>
    public static IEnumerable<string> Selectors(string[] names, string? local)
    {
        for (int i = 0; i < names.Length; i++)
        {
            if (local is not null)
                yield return $"{names[i]}.{local}";
            if (i > 0 && local is not null)
                yield return $"{names[i]}.{names[0]}.{local}";
            if (i > 0)
                yield return $"{names[i]}.{names[0]}";
            yield return names[i];
        }
    }

    public Face FaceCalled(string? local) => new([.. Selectors(Names, local)]);

    public double ToleranceAt(Vec3 point) =>
        Math.Max(Grid.Tolerance, CartesianGrid.Rounding * Math.Max(Map.Shift.Length, (Map.Linear * point).Length));

    public Literal HalfSpace(Vec3 point, Vec3 normal, string? name) =>
        new(PlaneAt(point, normal), face: FaceCalled(name));

    public Literal Quadric(Matrix3 frame, Vec3 center, double sign, double lift, double level, string? name) =>
        new(
            new Quadric(frame * Map.InverseLinear, Map.Apply(center), sign, lift, level)
            {
                Tolerance = ToleranceAt(center),
            },
            face: FaceCalled(name));

    /// <summary>
    /// Where an expression is negative. Unless it is a plane, each cell takes it apart: see <see cref="Unfolding"/>.
    /// </summary>
    public Csg Below(Expression expression, Face? face, bool inclusive = false) =>
        BelowPlane(expression, face, inclusive) ?? new Literal(SurfaceOf(expression, true), false, face, inclusive);

    /// <summary>Null when the expression is not linear.</summary>
    public Csg? BelowPlane(Expression expression, Face? face, bool inclusive) =>
        !expression.TryGetAffine(out Vec3 slope, out double offset) ? null
        : slope == default ? Csg.Of(offset < 0 || (inclusive && offset == 0))
        : new Literal(PlaneAt(-offset / slope.Dot(slope) * slope, slope), false, face, inclusive);

    public ExpressionSurface SurfaceOf(Expression expression, bool mayUnfold) =>
        new(this, expression, mayUnfold) { Tolerance = ToleranceAt(default) };

    public Csg Region(Condition condition) => condition switch
    {
        Below below => Below(below.Value, null, below.Inclusive),
        AllOf all => Csg.Intersection(all.Parts.Select(Region)),
        AnyOf any => Csg.Union(any.Parts.Select(Region)),
        Not not => Region(not.Part).Complement(),
        _ => throw new ArgumentOutOfRangeException(nameof(condition)),
    };

    /// <summary>A polyhedron whose facets turn counter-clockwise in its own coordinates.</summary>
    public Literal Polyhedron(
        Vec3[] vertices, int[] corners, int cornersPerFacet, Func<int, Face> faceOf, Func<Vec3, int> winding)
    {
        if (SharesPolyhedra && polyhedra.TryGetValue((vertices, Map), out Polyhedron? known))
            return new Literal(known);

        double tolerance = ToleranceAt(default);
        Vec3[] placed = Array.ConvertAll(vertices, vertex =>
        {
            Vec3 point = Map.Apply(vertex);
            for (int axis = 0; axis < Grid.Dimension; axis++)
                point = point.With(axis, Snap(axis, point[axis], 16 * tolerance));
            return point;
        });
        bool mirrored = Map.Linear.Determinant < 0;
        var body = new Polyhedron(placed, corners, cornersPerFacet, mirrored, faceOf, point => winding(Map.Undo(point)))
        {
            Tolerance = tolerance,
        };
        return new Literal(polyhedra[(vertices, Map)] = body);
    }

    private Plane PlaneAt(Vec3 point, Vec3 normal)
    {
        // An anchor far along the plane costs no accuracy when the plane is square to an axis.
        Vec3 direction = Map.InverseLinear.Combine(normal).Normalized();
        double tolerance = ToleranceAt(point * normal.Normalized().Abs());
        var plane = Plane.Through(Map.Apply(point), direction, tolerance);
        int axis = direction.LargestAxis;
        if (direction.With(axis, 0).Abs().Dot(Grid.Box.Size) > 4 * tolerance || axis >= Grid.Dimension)
            return plane;

        double sign = Math.Sign(direction[axis]);
        double place = -sign * plane.Distance(Grid.Box.Center.With(axis, 0));
        return new Plane(sign * Vec3.Unit(axis), sign * Snap(axis, place, 3 * tolerance)) { Tolerance = tolerance };
    }

    private double Snap(int axis, double coordinate, double reach)
    {
        // The planes of all levels count, so that refinement never changes the shape.
        int level = Math.Max(
            Math.Min(Math.ILogB(Grid.CellSize[axis] / (LeastSnapSpacing * Grid.Tolerance)), Grid.DeepestLevel), 0);
        double index = Math.Round(Math.ScaleB((coordinate - Grid.Box.Min[axis]) / Grid.CellSize[axis], level));
        double nearest = Grid.Plane(axis, (int)Math.Clamp(index, 0, Grid.Counts[axis] << level), level);
        return Math.Abs(nearest - coordinate) <= reach ? nearest : coordinate;
    }
}
