using AgFem.Numerics;

namespace AgFem.Grids;

/// <summary>Integer coordinates of a cell or a node, or a count for each axis.</summary>
internal readonly record struct Index3(int X, int Y, int Z)
{
    public int this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    public static Index3 operator +(Index3 a, Index3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Index3 operator -(Index3 a, Index3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Index3 operator >>(Index3 a, int bits) => new(a.X >> bits, a.Y >> bits, a.Z >> bits);

    /// <summary>Bit a of the index gives a 1 on axis a.</summary>
    public static Index3 Corner(int index) => new(index & 1, (index >> 1) & 1, index >> 2);

    public Index3 With(int axis, int value) => new(axis == 0 ? value : X, axis == 1 ? value : Y, axis == 2 ? value : Z);

    public Vec3 ToVec3() => new(X, Y, Z);
}
