using System.Numerics;
using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Interop;

namespace AgFem.Distributed;

/// <summary>
/// Lays an octree over the grid's longest side. A cell belongs to the leaf that holds its centre, and the leaves have
/// codes in Morton order, so a box of the tree is a range of codes.
/// </summary>
internal sealed class Tiling
{
    /// <summary>The deepest tree that p4est allows.</summary>
    private const int MostDepth = 18;

    private readonly CartesianGrid grid;
    private readonly long longest;
    private readonly long[] spreadOfCell;

    public Tiling(CartesianGrid grid)
    {
        (this.grid, longest) = (grid, (long)grid.Counts.ToVec3().MaxAbs);
        Depth = Math.Min(BitOperations.Log2(BitOperations.RoundUpToPowerOf2((ulong)longest)), MostDepth);
        spreadOfCell = [.. Enumerable.Range(0, (int)longest).Select(index => Spread(Coordinate(index)))];
    }

    public int Dimension => grid.Dimension;

    public int Depth { get; }

    /// <summary>The side of the whole tree, in its own coordinates.</summary>
    public int Side => 1 << Depth;

    public static long Code(Index3 corner) => Spread(corner.X) | (Spread(corner.Y) << 1) | (Spread(corner.Z) << 2);

    public static unsafe Index3 CornerOf(agfem_leaf leaf) => new(leaf.corner[0], leaf.corner[1], leaf.corner[2]);

    public long CodeOfCell(Index3 cell) =>
        spreadOfCell[cell.X] | (spreadOfCell[cell.Y] << 1) | (Dimension == 3 ? spreadOfCell[cell.Z] << 2 : 0);

    /// <summary>Where a cell's centre lies in the tree.</summary>
    public Index3 PlaceOf(Index3 cell) =>
        new(Coordinate(cell.X), Coordinate(cell.Y), Dimension == 3 ? Coordinate(cell.Z) : 0);

    /// <summary>The most that two cells lie apart in the tree, when they lie so many cells apart.</summary>
    public int Span(int cells) => (int)Math.Min(((cells * (long)Side) + longest - 1) / longest, Side);

    /// <summary>The cells of a box of the tree. There may be none.</summary>
    public CellBlock CellsOf(Index3 corner, int side)
    {
        int First(int axis, int at) => (int)Math.Min(((2 * longest * at) + Side - 1) / (2 * Side), grid.Counts[axis]);
        Index3 Cell(Index3 at, int flat) => new(First(0, at.X), First(1, at.Y), Dimension == 3 ? First(2, at.Z) : flat);
        return new CellBlock(Cell(corner, 0), Cell(corner + new Index3(side, side, side), 1));
    }

    private static long Spread(int coordinate)
    {
        long bits = 0;
        for (int bit = 0; coordinate >> bit > 0; bit++)
            bits |= (long)((coordinate >> bit) & 1) << (3 * bit);
        return bits;
    }

    private int Coordinate(int index) => (int)(((2L * index) + 1) * Side / (2 * longest));
}
