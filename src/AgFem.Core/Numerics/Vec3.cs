using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace AgFem.Numerics;

/// <summary>A point or a vector. Two-dimensional models leave <see cref="Z"/> at zero.</summary>
internal readonly record struct Vec3(double X, double Y, double Z)
{
    public static Vec3 One => new(1, 1, 1);

    public double Length => Math.Sqrt(Dot(this));

    public double MaxAbs => Math.Max(Math.Abs(X), Math.Max(Math.Abs(Y), Math.Abs(Z)));

    public bool IsFinite => double.IsFinite(X) && double.IsFinite(Y) && double.IsFinite(Z);

    /// <summary>The axis of the component of largest magnitude.</summary>
    public int LargestAxis => Math.Abs(X) >= Math.Abs(Y)
        ? (Math.Abs(X) >= Math.Abs(Z) ? 0 : 2)
        : (Math.Abs(Y) >= Math.Abs(Z) ? 1 : 2);

    public double this[int axis]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => axis == 0 ? X : axis == 1 ? Y : Z;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 operator +(Vec3 a, Vec3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 operator -(Vec3 a, Vec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 operator -(Vec3 a) => new(-a.X, -a.Y, -a.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 operator *(double s, Vec3 a) => new(s * a.X, s * a.Y, s * a.Z);

    /// <summary>The product component by component.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 operator *(Vec3 a, Vec3 b) => new(a.X * b.X, a.Y * b.Y, a.Z * b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 operator /(Vec3 a, double s) => new(a.X / s, a.Y / s, a.Z / s);

    /// <summary>The quotient component by component.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 operator /(Vec3 a, Vec3 b) => new(a.X / b.X, a.Y / b.Y, a.Z / b.Z);

    public static Vec3 Unit(int axis) => default(Vec3).With(axis, 1);

    /// <summary>Takes one to three coordinates; the missing ones are zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 From(ReadOnlySpan<double> values) =>
        new(values[0], values.Length > 1 ? values[1] : 0, values.Length > 2 ? values[2] : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 Min(Vec3 a, Vec3 b) =>
        new(double.MinNative(a.X, b.X), double.MinNative(a.Y, b.Y), double.MinNative(a.Z, b.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 Max(Vec3 a, Vec3 b) =>
        new(double.MaxNative(a.X, b.X), double.MaxNative(a.Y, b.Y), double.MaxNative(a.Z, b.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(Vec3 b) => (X * b.X) + (Y * b.Y) + (Z * b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3 Cross(Vec3 b) => new((Y * b.Z) - (Z * b.Y), (Z * b.X) - (X * b.Z), (X * b.Y) - (Y * b.X));

    public Vec3 Abs() => new(Math.Abs(X), Math.Abs(Y), Math.Abs(Z));

    public Vec3 Normalized() => this / Length;

    /// <summary>A unit vector at right angles to this one; a coordinate axis where one will do.</summary>
    public Vec3 Perpendicular()
    {
        Vec3 size = Abs();
        return Unit(size.Z <= size.X && size.Z <= size.Y ? 2 : size.Y <= size.X ? 1 : 0).Cross(this).Normalized();
    }

    public Vec3 With(int axis, double value) =>
        new(axis == 0 ? value : X, axis == 1 ? value : Y, axis == 2 ? value : Z);

    /// <summary>Writes two or three coordinates, as many as fit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyTo(Span<double> values)
    {
        (values[0], values[1]) = (X, Y);
        if (values.Length > 2)
            values[2] = Z;
    }

    public double[] ToArray(int dimension) => dimension switch { 1 => [X], 2 => [X, Y], _ => [X, Y, Z] };

    /// <summary>The point as messages show it: "(0.5, 2)".</summary>
    public string Format(int dimension) =>
        $"({string.Join(", ", ToArray(dimension).Select(x => x.ToString("G6", CultureInfo.InvariantCulture)))})";

    /// <summary>Plain comparison, which is several times faster than the generated one that also matches NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Equals(Vec3 other) => X == other.X && Y == other.Y && Z == other.Z;

    /// <summary>Adding zero gives both zeros the same bits.</summary>
    public override int GetHashCode()
    {
        const ulong Mixer = 0x9E3779B97F4A7C15;
        static ulong Mixed(ulong hash, double value) =>
            BitOperations.RotateLeft((hash ^ BitConverter.DoubleToUInt64Bits(value + 0.0)) * Mixer, 29);
        return (int)((Mixed(Mixed(Mixed(0, X), Y), Z) * Mixer) >> 32);
    }

    public override string ToString() => Format(3);
}
