using System.Numerics;
using AgFem.Grids;
using AgFem.Interop;

namespace AgFem.Distributed;

/// <summary>
/// Lays p4est's octree over the grid's longest side. A cell belongs to the tile that holds its centre, and the tiles
/// have codes in Morton order, so a box of the octree is a range of codes.
/// </summary>
internal sealed class Tiling
{
    /// <summary>The deepest tree that p4est allows.</summary>
    private const int MostDepth = 18;

    private readonly CartesianGrid grid;
    private readonly long longest;

    public Tiling(CellTree tree)
    {
        (grid, longest) = (tree.Grid, (long)tree.Grid.Counts.ToVec3().MaxAbs);
        Depth = Math.Min(
            BitOperations.Log2(BitOperations.RoundUpToPowerOf2((ulong)longest)) + tree.Levels - 1, MostDepth);
    }

    public int Dimension => grid.Dimension;

    public int Depth { get; }

    /// <summary>The side of the whole octree, in tiles.</summary>
    public int Side => 1 << Depth;

    public static long Code(Index3 tile) => Spread(tile.X) | (Spread(tile.Y) << 1) | (Spread(tile.Z) << 2);

    public static unsafe Index3 CornerOf(agfem_leaf leaf) => new(leaf.corner[0], leaf.corner[1], leaf.corner[2]);

    public long CodeOf(CellId cell) => CodeAt(cell.Position + cell.Position + new Index3(1, 1, 1), cell.Level + 1);

    /// <summary>Bounds on the codes of all cells, of any level, within a block.</summary>
    public (long Lowest, long Highest) CodesIn(CellBlock block) =>
        (CodeAt(block.From, block.Level), CodeAt(block.To, block.Level));

    /// <summary>Bounds on the codes in a box of the octree.</summary>
    public (long Lowest, long Highest) CodesIn(Index3 corner, int side) =>
        (Code(corner), Code(corner + new Index3(side - 1, side - 1, Dimension == 3 ? side - 1 : 0)));

    /// <summary>The background cells of a box of the octree. There may be none.</summary>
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

    /// <summary>The code of the tile at a node of some level.</summary>
    private long CodeAt(Index3 node, int level)
    {
        int Along(int axis) => axis < Dimension ? (int)((long)node[axis] * Side / (longest << level)) : 0;
        return Code(new Index3(Along(0), Along(1), Along(2)));
    }
}
