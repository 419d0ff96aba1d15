using System.Globalization;
using System.Text;
using AgFem.Expressions;
using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Compare;

/// <summary>
/// Describes a shape to Gmsh's OpenCASCADE kernel. Each step leaves a list of entities in a variable of its own. Only
/// numbers go into the script, never a user's text.
/// </summary>
internal sealed class GeoWriter
{
    /// <summary>Gmsh folds the facets around a cone's tip, unless so many faces meet there.</summary>
    private const int TipSectors = 3;

    private readonly StringBuilder script = new("SetFactory(\"OpenCASCADE\");\nGeometry.OCCUnionUnify = 0;\n");
    private readonly Dictionary<string, string> files;
    private readonly bool importsCad;
    private int variables;

    private GeoWriter(Dictionary<string, string>? files) => (this.files, importsCad) = (files ?? [], files is not null);

    /// <param name="domain">The shape.</param>
    /// <param name="parts">Parts of it whose boundaries the cells must follow.</param>
    /// <param name="box">The grid's box, which clips it.</param>
    /// <param name="map">From the model's coordinates to those of the script.</param>
    /// <param name="files">
    /// Takes the CAD files that the script imports, by its names for them. Without it, their triangles stand in.
    /// </param>
    public static string Write(
        Shape domain, Shape[] parts, Box3 box, Affine map, Dictionary<string, string>? files = null)
    {
        var writer = new GeoWriter(files);
        int d = domain.Dimension;
        Box3 window = box.Grown(0.1 * box.Size.MaxAbs), clip = Clipping(domain, box, window);
        string Clipped(Shape shape)
        {
            string whole = writer.Add(shape, map, Mapped(window, map));
            return clip == window ? whole : writer.Combine(
                SetOperation.Intersection, whole, writer.Add(new BoxShape(d, clip.Min, clip.Max), map, default), d);
        }

        string body = Clipped(domain);
        foreach (Shape part in parts)
            writer.Line($"{body}() += {Clipped(part)}();");

        // Pieces that only touch get common nodes, and those that overlap are split.
        writer.Line($"If (#{body}() > 1) BooleanFragments{{ {Kind(d)}{{{body}()}}; Delete; }}{{}} EndIf");
        return writer.script.ToString();
    }

    /// <summary>
    /// The window, drawn in to those walls of the box that cut the shape. The others would only touch it.
    /// </summary>
    public static Box3 Clipping(Shape domain, Box3 box, Box3 window)
    {
        Box3 bounds = domain.Bounds.Grown(-1e-9 * box.Size.MaxAbs);
        for (int axis = 0; axis < domain.Dimension; axis++)
        {
            window = new Box3(
                bounds.Min[axis] < box.Min[axis] ? window.Min.With(axis, box.Min[axis]) : window.Min,
                bounds.Max[axis] > box.Max[axis] ? window.Max.With(axis, box.Max[axis]) : window.Max);
        }

        return window;
    }

    public static string Numbers(params IEnumerable<double> values) =>
        string.Join(", ", values.Select(value => value.ToString("R", CultureInfo.InvariantCulture)));

    public static InputException CannotMesh(string cause) =>
        new($"The domain cannot be meshed automatically: {cause}. Give a mesh of your own with --mesh.");

    private static string Kind(int dimension) => dimension == 2 ? "Surface" : "Volume";

    private static HullShape HullOf(BoxShape box) =>
        new(box.Dimension, [.. Enumerable.Range(0, 1 << box.Dimension).Select(new Box3(box.Min, box.Max).Corner)]);

    private static Box3 Mapped(Box3 box, Affine map) => map.Linear.Map(box).Shifted(map.Shift);

    private static Affine Frame(Vec3 origin, Vec3 axis)
    {
        var rows = Matrix3.FrameAround(axis);
        return new Affine(rows.Transposed, rows, origin);
    }

    private void Line(string text) => script.Append(text).Append('\n');

    private void Rotate(Vec3 axis, Vec3 center, double angle, string list) =>
        Line($"Rotate {{{{{Numbers(axis.ToArray(3))}}}, {{{Numbers(center.ToArray(3))}}}, {Numbers(angle)}}} {list}");

    /// <summary>Makes an entity with the tag t, and returns the variable that lists it.</summary>
    private string Entity(string definition)
    {
        Line($"t = newreg; {definition}; s{++variables}() = {{t}};");
        return $"s{variables}";
    }

    private string Add(Shape shape, Affine map, Box3 window) => shape switch
    {
        NamedShape or LabelledShape => Add(shape.Parts[0], map, window),
        PartShape { Model.Source: { } source } when importsCad => Placed(
            map.After(Affine.Scaling(source.Scale * Vec3.One)), (local, _) => AddCad(source, local)),
        TransformedShape moved => Add(moved.Inner, map.After(moved.Transform), window),
        CombinedShape combined => combined.Parts.Select(part => Add(part, map, window))
            .Aggregate((left, right) => Combine(combined.Operation, left, right, shape.Dimension)),
        BoxShape box => Add(HullOf(box), map, window),
        HalfSpaceShape half => AddHalfSpace(half.Dimension, half.Point, half.Normal, map, window),
        ImplicitShape { LevelSet.Expression: Expression level }
            when level.TryGetAffine(out Vec3 slope, out double offset) && slope != default =>
            AddHalfSpace(shape.Dimension, -offset / slope.Dot(slope) * slope, slope, map, window),
        PolygonShape polygon => Entity(GeoFacets.Polygon(polygon.Points.Select(map.Apply))),
        HullShape hull => Entity(GeoFacets.Hull(hull, map)),
        PartShape stl => stl.Model.Shells.Index().Where(body => body.Item.Parent < 0)
            .Select(body => stl.Model.Shells.Where(shell => shell.Parent == body.Index).Prepend(body.Item)
                .Select(shell => Entity(GeoFacets.Shell(shell, map)))
                .Aggregate((solid, cavity) => Combine(SetOperation.Difference, solid, cavity, 3)))
            .Aggregate((left, right) => Combine(SetOperation.Union, left, right, 3)),
        EllipsoidShape { Dimension: 2 } disk =>
            AddEllipse(map.Apply(disk.Center), map.Linear * Matrix3.Diagonal(disk.Radii)),
        EllipsoidShape ball => Placed(
            map.After(Affine.Translation(ball.Center)).After(Affine.Scaling(ball.Radii)),
            (local, _) => Entity($"Sphere(t) = {{0, 0, 0, {Numbers(local.Linear.Z.Z)}}}")),
        ConeShape cone =>
            Placed(map.After(Frame(cone.From, cone.To - cone.From)), (local, _) => AddCone(cone, local.Linear.Z.Z)),
        TorusShape torus => Placed(
            map.After(Frame(torus.Center, torus.Axis)),
            (local, _) => AddTorus(torus, local.Linear.Z.Z)),
        ExtrusionShape prism => Placed(
            map.After(Affine.Translation(new Vec3(0, 0, prism.From))),
            (local, back) => AddPrism(prism, local, Mapped(window, back))),
        _ => throw CannotMesh("an implicit shape has no CAD model"),
    };

    private string Combine(SetOperation operation, string left, string right, int dimension)
    {
        // Gmsh refuses an empty operand, which an earlier step may have left.
        string result = $"s{++variables}", kind = Kind(dimension);
        Line($"If (#{left}() && #{right}())");
        Line($"  {result}() = Boolean{operation}{{ {kind}{{{left}()}}; Delete; }}{{ {kind}{{{right}()}}; Delete; }};");
        Line("Else");
        Line(operation switch
        {
            SetOperation.Union => $"  {result}() = {{{left}(), {right}()}};",
            SetOperation.Difference => $"  {result}() = {left}(); Recursive Delete {{ {kind}{{{right}()}}; }}",
            _ => $"  {result}() = {{}}; Recursive Delete {{ {kind}{{{left}(), {right}()}}; }}",
        });
        Line("EndIf");
        return result;
    }

    private string AddHalfSpace(int dimension, Vec3 point, Vec3 normal, Affine map, Box3 window)
    {
        // A block that stands on the plane and covers the window behind it.
        Vec3 up = map.InverseLinear.Combine(normal).Normalized();
        Vec3 center = dimension == 2 ? window.Center.With(2, 0) : window.Center;
        double height = (center - map.Apply(point)).Dot(up), reach = window.Size.Length;
        Vec3 side = dimension == 2 ? up.Cross(Vec3.Unit(2)) : up.Perpendicular();
        var axes = new Matrix3(up, side, up.Cross(side));
        var block = new BoxShape(
            dimension,
            new Vec3(-reach - Math.Abs(height), -reach, dimension == 2 ? 0 : -reach),
            new Vec3(0, reach, reach));
        return Add(block, new Affine(axes.Transposed, axes, center - (height * up)), window);
    }

    /// <summary>The image of the unit disk, by the principal axes of the map.</summary>
    private string AddEllipse(Vec3 center, Matrix3 map)
    {
        double a = map.X.Dot(map.X), b = map.X.Dot(map.Y), c = map.Y.Dot(map.Y), spread = double.Hypot((a - c) / 2, b);
        spread = spread < 1e-13 * (a + c) ? 0 : spread;
        double major = Math.Sqrt(((a + c) / 2) + spread), minor = Math.Sqrt(((a + c) / 2) - spread);
        string disk = Entity($"Disk(t) = {{{Numbers(center.X, center.Y, 0, major, minor)}}}");
        if (spread > 0 && Math.Atan2(2 * b, a - c) / 2 is not 0 and double angle)
            Rotate(Vec3.Unit(2), center, angle, $"{{ Surface{{{disk}()}}; }}");
        return disk;
    }

    /// <summary>Scaling on import keeps planes and cylinders what they are. IGES has faces, and no solids.</summary>
    private string AddCad(CadSource source, Affine local)
    {
        string result = $"s{++variables}", name = $"{result}.{source.Format.Label().ToLowerInvariant()}";
        int sews = source.Format == PartFormat.Iges ? 1 : 0;
        files[name] = source.Path;
        Line($"Geometry.OCCScaling = {Numbers(local.Linear.Z.Z)};");
        Line($"Geometry.OCCSewFaces = {sews}; Geometry.OCCMakeSolids = {sews};");
        Line($"{result}() = ShapeFromFile(\"{name}\");\nGeometry.OCCScaling = 1;");
        if (local.Linear.X.X < 0)
            Line($"Symmetry {{1, 0, 0, 0}} {{ Volume{{{result}()}}; }}");
        return result;
    }

    private string AddCone(ConeShape cone, double scale)
    {
        string start = $"0, 0, 0, 0, 0, {Numbers(scale * (cone.To - cone.From).Length, scale * cone.FromRadius)}";
        if (cone.FromRadius == cone.ToRadius)
            return Entity($"Cylinder(t) = {{{start}}}");
        string sizes = $"{start}, {Numbers(scale * cone.ToRadius)}";
        if (Math.Min(cone.FromRadius, cone.ToRadius) > 0)
            return Entity($"Cone(t) = {{{sizes}}}");

        // The sectors' faces stay apart, since the script's first lines keep a union from merging faces.
        const double Angle = 2 * Math.PI / TipSectors;
        string Sector(int index)
        {
            string sector = Entity($"Cone(t) = {{{sizes}, {Numbers(Angle)}}}");
            Rotate(Vec3.Unit(2), default, index * Angle, $"{{ Volume{{{sector}()}}; }}");
            return sector;
        }

        return Enumerable.Range(0, TipSectors).Select(Sector)
            .Aggregate((left, right) => Combine(SetOperation.Union, left, right, 3));
    }

    private string AddTorus(TorusShape torus, double scale) =>
        Entity($"Torus(t) = {{0, 0, 0, {Numbers(scale * torus.Major, scale * torus.Minor)}}}");

    private string AddPrism(ExtrusionShape prism, Affine local, Box3 window)
    {
        string profile = Add(prism.Profile, local, window), result = $"s{++variables}";
        Line($"{result}() = {{}};\nFor i In {{0 : #{profile}() - 1}}");
        double height = local.Linear.Z.Z * (prism.To - prism.From);
        Line($"  made() = Extrude {{0, 0, {Numbers(height)}}} {{ Surface{{{profile}(i)}}; }};");
        Line($"  {result}() += made(1);\nEndFor");
        return result;
    }

    /// <summary>
    /// Builds a solid at the origin, scaled and perhaps mirrored in x, and moves it into place. Only an uneven scale
    /// needs a general map, which turns spheres and cylinders into splines, on which Boolean operations are frail.
    /// </summary>
    private string Placed(Affine map, Func<Affine, Affine, string> build)
    {
        double determinant = map.Linear.Determinant, scale = Math.Cbrt(Math.Abs(determinant));
        var local = Affine.Scaling(scale * new Vec3(Math.Sign(determinant), 1, 1));
        Affine rest = map.After(new Affine(local.InverseLinear, local.Linear, default));
        string solid = build(local, new Affine(rest.InverseLinear, rest.Linear, rest.Undo(default)));
        string list = $"{{ Volume{{{solid}()}}; }}";
        Matrix3 r = rest.Linear, square = r * r.Transposed;
        Vec3 shift = rest.Shift;
        if ((square.X - Vec3.Unit(0)).Length + (square.Y - Vec3.Unit(1)).Length
            + (square.Z - Vec3.Unit(2)).Length > 1e-12)
        {
            double[] rows = [.. r.X.ToArray(3), shift.X, .. r.Y.ToArray(3), shift.Y, .. r.Z.ToArray(3), shift.Z];
            Line($"Affine {{{Numbers(rows)}}} {list}");
            return solid;
        }

        // The rows of 4 q q^T, for the rotation's quaternion q. The longest is the most accurate multiple of q.
        double trace = r.X.X + r.Y.Y + r.Z.Z;
        Vec3 spin = new(r.Z.Y - r.Y.Z, r.X.Z - r.Z.X, r.Y.X - r.X.Y);
        (double w, Vec3 axis) = Enumerable.Range(0, 3)
            .Select(
                i => (W: spin[i], Axis: (r * Vec3.Unit(i)) + r.Combine(Vec3.Unit(i)) + ((1 - trace) * Vec3.Unit(i))))
            .Append((W: 1 + trace, Axis: spin)).MaxBy(q => double.Hypot(q.W, q.Axis.Length));
        if (axis.Length > 1e-14)
            Rotate(axis.Normalized(), default, 2 * Math.Atan2(axis.Length, w), list);
        Line($"Translate {{{Numbers(shift.ToArray(3))}}} {list}");
        return solid;
    }
}
