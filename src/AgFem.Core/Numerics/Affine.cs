namespace AgFem.Numerics;

/// <summary>A 3 by 3 matrix, by rows.</summary>
internal readonly record struct Matrix3(Vec3 X, Vec3 Y, Vec3 Z)
{
    public double Determinant => X.Dot(Y.Cross(Z));

    public Matrix3 Transposed => new(new(X.X, Y.X, Z.X), new(X.Y, Y.Y, Z.Y), new(X.Z, Y.Z, Z.Z));

    public static Vec3 operator *(in Matrix3 m, Vec3 v) => new(m.X.Dot(v), m.Y.Dot(v), m.Z.Dot(v));

    public static Matrix3 operator *(in Matrix3 a, in Matrix3 b) => new(b.Combine(a.X), b.Combine(a.Y), b.Combine(a.Z));

    public static Matrix3 Diagonal(Vec3 d) => new(new(d.X, 0, 0), new(0, d.Y, 0), new(0, 0, d.Z));

    /// <summary>Rows that form a right-handed orthonormal frame whose last vector is along the axis.</summary>
    public static Matrix3 FrameAround(Vec3 axis)
    {
        Vec3 z = axis.Normalized();
        Vec3 x = z.Perpendicular();
        return new Matrix3(x, z.Cross(x), z);
    }

    /// <summary>The transpose times a vector.</summary>
    public Vec3 Combine(Vec3 v) => (v.X * X) + (v.Y * Y) + (v.Z * Z);

    /// <summary>The box around the image of a box.</summary>
    public Box3 Map(in Box3 box)
    {
        Vec3 center = this * box.Center;
        Vec3 reach = new Matrix3(X.Abs(), Y.Abs(), Z.Abs()) * (0.5 * box.Size);
        return new Box3(center - reach, center + reach);
    }
}

/// <summary>The invertible map x -> Linear x + Shift.</summary>
internal sealed record Affine(Matrix3 Linear, Matrix3 InverseLinear, Vec3 Shift)
{
    public static Affine Identity { get; } = Scaling(Vec3.One);

    public static Affine Scaling(Vec3 factors) =>
        new(Matrix3.Diagonal(factors), Matrix3.Diagonal(Vec3.One / factors), default);

    public static Affine Translation(Vec3 shift) => Identity with { Shift = shift };

    /// <summary>Quarter turns about a coordinate axis are exact.</summary>
    public static Affine Rotation(Vec3 axis, double degrees)
    {
        Vec3 k = axis.Normalized();
        (double sin, double cos) = double.SinCosPi(degrees / 180);
        Vec3 Turned(Vec3 v) => (k.Dot(v) * k) + (cos * (v - (k.Dot(v) * k))) + (sin * k.Cross(v));
        var inverse = new Matrix3(Turned(Vec3.Unit(0)), Turned(Vec3.Unit(1)), Turned(Vec3.Unit(2)));
        return new Affine(inverse.Transposed, inverse, default);
    }

    public Vec3 Apply(Vec3 point) => (Linear * point) + Shift;

    public Vec3 Undo(Vec3 point) => InverseLinear * (point - Shift);

    /// <summary>The map that applies <paramref name="first"/> and then this one.</summary>
    public Affine After(Affine first) =>
        new(Linear * first.Linear, first.InverseLinear * InverseLinear, Apply(first.Shift));

    /// <summary>Half the sides of the box around the image of an ellipsoid with these semi-axes.</summary>
    public Vec3 Reach(Vec3 a, Vec3 b, Vec3 c = default)
    {
        Matrix3 rows = new Matrix3(Linear * a, Linear * b, Linear * c).Transposed;
        return new Vec3(rows.X.Length, rows.Y.Length, rows.Z.Length);
    }
}
