using AgFem.Grids;

namespace AgFem.Core.Tests;

internal static class RandomTrees
{
    /// <summary>A tree with a few random leaves of each level halved.</summary>
    public static CellTree On(CartesianGrid grid, int levels, Random random)
    {
        var tree = new CellTree(grid);
        for (int level = 0; level + 1 < levels; level++)
        {
            CellId[] finest = [.. tree.Leaves().Where(leaf => leaf.Level == level)];
            tree = tree.Refined(random.GetItems(finest, 1 + Math.Min(finest.Length / 8, 12)));
        }

        return tree;
    }

    public static IEnumerable<CellId> Leaves(this CellTree tree) =>
        tree.Grid.AllCells.Cells().SelectMany(tree.LeavesIn).Order();
}
