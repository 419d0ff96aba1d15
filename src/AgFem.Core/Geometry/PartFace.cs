using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem;

/// <summary>What a face is a piece of.</summary>
public enum FaceKind
{
    /// <summary>A plane.</summary>
    Plane,

    /// <summary>A circular cylinder.</summary>
    Cylinder,

    /// <summary>Any other surface.</summary>
    Curved,
}

/// <summary>A face of a CAD file, or a smooth patch of a mesh between sharp edges.</summary>
public sealed class PartFace
{
    /// <summary>The share of its area that a plane may lose in projection: normals spread by 0.1 degrees.</summary>
    private const double Flatness = 2e-6;

    /// <summary>How far corners may lie off a cylinder, relative to its width. Text files have few digits.</summary>
    private const double Roundness = 1e-3;

    private PartFace(string name, (Vec3 A, Vec3 B, Vec3 C)[] triangles, double sense)
    {
        Vec3[] normals = [.. triangles.Select(t => sense / 2 * (t.B - t.A).Cross(t.C - t.A))];
        (Name, Area) = (name, normals.Sum(normal => normal.Length));
        Vec3 center = Sum(triangles.Select((t, i) => normals[i].Length * (t.A + t.B + t.C))) / (3 * Area);
        Vec3[] corners = [.. triangles.SelectMany(t => new[] { t.A - center, t.B - center, t.C - center }).Distinct()];
        (Center, Point) = (center.ToArray(3), Middle(triangles[Largest(normals)]).ToArray(3));

        if (Sum(normals).Length > (1 - Flatness) * Area)
            (Kind, Direction) = (FaceKind.Plane, Sum(normals).Normalized().ToArray(3));
        else if (AxisOf(normals) is var axis && RadiusAbout(axis, corners) is { } radius)
            (Kind, Direction, Radius) = (FaceKind.Cylinder, axis.ToArray(3), radius);
    }

    /// <summary>What selects it, such as "part.face3". In a shape without a name, it is the last word alone.</summary>
    public string Name { get; }

    /// <summary>The area of its triangles.</summary>
    public double Area { get; }

    /// <summary>The centroid, which need not lie on the face.</summary>
    public IReadOnlyList<double> Center { get; }

    /// <summary>A point on the face.</summary>
    public IReadOnlyList<double> Point { get; }

    /// <summary>What it is a piece of.</summary>
    public FaceKind Kind { get; } = FaceKind.Curved;

    /// <summary>The outward normal of a plane, or the axis of a cylinder; else null.</summary>
    public IReadOnlyList<double>? Direction { get; }

    /// <summary>That of a cylinder; else null.</summary>
    public double? Radius { get; }

    internal static IEnumerable<PartFace> AllOf(PlacedPart part)
    {
        (PartModel model, Affine map) = (part.Model, part.Map);
        var names = new NumberedFaces(model, 0, part.Names);
        return model.Shells.SelectMany((shell, s) => model.Faces.Of[s].Select((face, t) => (face, shell, t)))
            .GroupBy(triangle => triangle.face).OrderBy(face => face.Key)
            .Select(face => new PartFace(
                names.SelectorsOf(face.Key).FirstOrDefault() ?? model.Faces.Names[face.Key],
                [
                    .. face.Where(triangle => triangle.shell == face.First().shell)
                        .Select(triangle => triangle.shell.Corners(triangle.t))
                        .Select(t => (map.Apply(t.A), map.Apply(t.B), map.Apply(t.C))),
                ],
                Math.Sign(map.Linear.Determinant) * (face.First().shell.Parent < 0 ? 1 : -1)));
    }

    private static Vec3 Sum(IEnumerable<Vec3> terms) => terms.Aggregate(default(Vec3), (sum, term) => sum + term);

    private static Vec3 Middle((Vec3 A, Vec3 B, Vec3 C) t) => (t.A + t.B + t.C) / 3;

    private static int Largest(Vec3[] normals) => normals.Index().MaxBy(normal => normal.Item.Length).Index;

    /// <summary>The direction that the normals have least of, by inverse iteration on their second moments.</summary>
    private static Vec3 AxisOf(Vec3[] normals)
    {
        Vec3 Row(int axis) => Sum(normals.Where(n => n != default).Select(n => n[axis] / n.Length * n));
        (Vec3 x, Vec3 y, Vec3 z) = (Row(0), Row(1), Row(2));
        var adjugate = new Matrix3(y.Cross(z), z.Cross(x), x.Cross(y));
        Vec3 axis = new[] { adjugate.X, adjugate.Y, adjugate.Z }.MaxBy(row => row.Length).Normalized();
        for (int step = 0; step < 4; step++)
            axis = (adjugate * axis).Normalized();
        return axis[axis.LargestAxis] < 0 ? -axis : axis;
    }

    /// <summary>Fits a circle to the corners as seen along an axis. Null where they lie off it.</summary>
    private static double? RadiusAbout(Vec3 axis, Vec3[] corners)
    {
        // Any three points lie on a circle, so two planes that meet at an angle would pass as well.
        const int FewestCorners = 8;
        if (corners.Length < FewestCorners || !axis.IsFinite)
            return null;
        var frame = Matrix3.FrameAround(axis);
        Vec3[] seen = [.. corners.Select(corner => (frame * corner).With(2, 0))];
        Vec3 mean = Sum(seen) / seen.Length;
        seen = [.. seen.Select(point => point - mean)];
        double xx = seen.Sum(p => p.X * p.X), xy = seen.Sum(p => p.X * p.Y), yy = seen.Sum(p => p.Y * p.Y);
        Vec3 load = Sum(seen.Select(p => p.Dot(p) / 2 * p));
        double determinant = (xx * yy) - (xy * xy);
        Vec3 center = new Vec3((yy * load.X) - (xy * load.Y), (xx * load.Y) - (xy * load.X), 0) / determinant;
        double radius = seen.Average(point => (point - center).Length);
        double slack = Roundness * Box3.Around(seen).Size.Length;
        return seen.All(point => Math.Abs((point - center).Length - radius) <= slack) ? radius : null;
    }
}
