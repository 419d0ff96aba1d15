namespace AgFem.Numerics;

/// <summary>A closed axis-aligned box. It may be flat, empty or unbounded.</summary>
internal readonly record struct Box3(Vec3 Min, Vec3 Max)
{
    /// <summary>
    /// Where to sample or split a box: off its middle, on which edges, peaks and singularities like to lie.
    /// </summary>
    public const double OffCenter = 0.4637;

    public static Box3 Empty => new(double.PositiveInfinity * Vec3.One, double.NegativeInfinity * Vec3.One);

    public static Box3 Everything => new(double.NegativeInfinity * Vec3.One, double.PositiveInfinity * Vec3.One);

    public static Box3 Unit => new(default, Vec3.One);

    public Vec3 Size => Max - Min;

    public Vec3 Center => 0.5 * (Min + Max);

    public bool IsEmpty => Min.X > Max.X || Min.Y > Max.Y || Min.Z > Max.Z;

    public static Box3 Around(ReadOnlySpan<Vec3> points)
    {
        Box3 box = Empty;
        foreach (Vec3 point in points)
            box = box.Including(point);
        return box;
    }

    /// <summary>Bit a of the index picks the upper end of axis a.</summary>
    public Vec3 Corner(int index) =>
        new((index & 1) == 0 ? Min.X : Max.X, (index & 2) == 0 ? Min.Y : Max.Y, (index & 4) == 0 ? Min.Z : Max.Z);

    public Box3 Including(Vec3 point) => new(Vec3.Min(Min, point), Vec3.Max(Max, point));

    public Box3 Union(Box3 other) => new(Vec3.Min(Min, other.Min), Vec3.Max(Max, other.Max));

    public Box3 Intersection(Box3 other) => new(Vec3.Max(Min, other.Min), Vec3.Min(Max, other.Max));

    public Box3 Grown(double margin) => new(Min - (margin * Vec3.One), Max + (margin * Vec3.One));

    public Box3 Shifted(Vec3 shift) => new(Min + shift, Max + shift);

    public bool Overlaps(in Box3 other) =>
        Min.X <= other.Max.X && other.Min.X <= Max.X
        && Min.Y <= other.Max.Y && other.Min.Y <= Max.Y
        && Min.Z <= other.Max.Z && other.Min.Z <= Max.Z;

    public bool Contains(Vec3 point) => Overlaps(new Box3(point, point));

    public override string ToString() => $"{Min} to {Max}";
}
