namespace AgFem.Grids;

/// <summary>
/// A cell of the background grid, or one that halving it has made. Cells sort by level, and then with x running fastest.
/// </summary>
/// <param name="Level">How often the background cell was halved.</param>
/// <param name="Position">Its place among all cells of that level.</param>
internal readonly record struct CellId(int Level, Index3 Position) : IComparable<CellId>
{
    /// <summary>Its side, in cells of the background grid.</summary>
    public double Width => WidthAt(Level);

    public static double WidthAt(int level) => 1.0 / (1L << level);

    public int CompareTo(CellId other) => Level != other.Level ? Level - other.Level
        : Position.Z != other.Position.Z ? Position.Z - other.Position.Z
        : Position.Y != other.Position.Y ? Position.Y - other.Position.Y
        : Position.X - other.Position.X;
}
