using AgFem.Numerics;

namespace AgFem.Grids;

/// <summary>
/// A cell of the background grid, or one that halving has made. Cells sort by level, and then with x running fastest.
/// </summary>
/// <param name="Level">How often the background cell was halved.</param>
/// <param name="Position">Its place among all cells of that level.</param>
internal readonly record struct CellId(int Level, Index3 Position) : IComparable<CellId>
{
    /// <summary>Its side, in cells of the background grid.</summary>
    public double Width => WidthAt(Level);

    public CellId Parent => new(Level - 1, Position >> 1);

    public static double WidthAt(int level) => 1.0 / (1L << level);

    /// <summary>Bit a of the index picks the upper half along axis a.</summary>
    public CellId Child(int index) => new(Level + 1, Position + Position + Index3.Corner(index));

    public CellId Shifted(Index3 cells) => new(Level, Position + cells);

    /// <summary>The cell of the same level beyond a face. It may lie outside the grid.</summary>
    public CellId Beyond(int face) => Shifted(default(Index3).With(face / 2, face % 2 == 0 ? -1 : 1));

    /// <summary>
    /// A point in this cell's unit coordinates, in those of another. Halving is exact, and so is this.
    /// </summary>
    public Vec3 InUnitsOf(CellId other, Vec3 unit) =>
        (Math.ScaleB(1, other.Level - Level) * Position.ToVec3()) - other.Position.ToVec3()
        + (Math.ScaleB(1, other.Level - Level) * unit);

    public Box3 InUnitsOf(CellId other, Box3 box) => new(InUnitsOf(other, box.Min), InUnitsOf(other, box.Max));

    public int CompareTo(CellId other) => Level != other.Level ? Level - other.Level
        : Position.Z != other.Position.Z ? Position.Z - other.Position.Z
        : Position.Y != other.Position.Y ? Position.Y - other.Position.Y
        : Position.X - other.Position.X;

    /// <summary>It is the same in every process, which <see cref="HashCode"/> is not.</summary>
    public override int GetHashCode() =>
        Position.X + (Position.Y * 19349663) + (Position.Z * 83492791) + (Level * 73856093);
}
