using AgFem.Grids;
using AgFem.Interop;
using AgFem.Numerics;
using static AgFem.Exports.Calls;

namespace AgFem.Exports;

/// <summary>The cells of an agfem_partition, and the tree that those of all ranks form.</summary>
internal sealed unsafe record Leaves(CellTree Tree, CellId[] Owned, CellId[] Ghosts)
{
    /// <summary>All ranks call it together.</summary>
    public static Leaves Read(agfem_partition partition, CartesianGrid grid, Communicator ranks)
    {
        int owned = Between(partition.n_owned, 0, Array.MaxLength, "n_owned");
        var cells = new CellId[owned + Between(partition.n_ghosts, 0, Array.MaxLength - owned, "n_ghosts")];
        for (int i = 0; i < cells.Length; i++)
            cells[i] = CellOf(Given(partition.leaves, "leaves")[i], grid);

        HashSet<CellId> split = [];
        foreach (CellId leaf in cells.AsSpan(0, owned))
        {
            for (CellId cell = leaf; cell.Level > 0 && split.Add(cell.Parent);)
                cell = cell.Parent;
        }

        var tree = new CellTree(grid, [.. ranks.Gather([.. split])]);
        if (tree.Levels > 1)
            Array.ForEach(cells, leaf => Check(tree, leaf));
        return new Leaves(tree, cells[..owned], cells[owned..]);
    }

    public static agfem_leaf_id Flat(CellId cell)
    {
        var leaf = new agfem_leaf_id { level = cell.Level };
        (leaf.position[0], leaf.position[1], leaf.position[2]) = cell.Position;
        return leaf;
    }

    private static CellId CellOf(agfem_leaf_id leaf, CartesianGrid grid)
    {
        var position = new Index3(leaf.position[0], leaf.position[1], leaf.position[2]);
        var cell = new CellId(Between(leaf.level, 0, Math.Max(grid.DeepestLevel, 0), "A leaf's level"), position);
        return grid.Contains(cell) && (grid.Dimension == 3 || position.Z == 0)
            ? cell
            : throw new InputException(
                $"The leaf ({position.X}, {position.Y}, {position.Z}) of level {cell.Level} lies outside the grid.");
    }

    private static void Check(CellTree tree, CellId leaf)
    {
        int dimension = tree.Grid.Dimension;
        string Place() => tree.Grid.BoxOf(leaf).Center.Format(dimension);
        if (tree.IsSplit(leaf))
            throw new InputException($"The leaf at {Place()} overlaps a finer one.");

        bool SharesMoreThanAPoint(CellId finer)
        {
            Index3 step = (finer.Position >> (finer.Level - leaf.Level)) - leaf.Position;
            return Enumerable.Range(0, dimension).Any(axis => step[axis] == 0);
        }

        if (leaf.Level + 2 < tree.Levels
            && tree.Touching(leaf).Exists(other => other.Level > leaf.Level + 1 && SharesMoreThanAPoint(other)))
        {
            throw new InputException(
                $"The leaf at {Place()} shares a face or an edge with one two or more levels finer. Refine it.");
        }
    }
}
