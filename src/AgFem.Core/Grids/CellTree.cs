using AgFem.Numerics;

namespace AgFem.Grids;

/// <summary>
/// A quadtree or octree in each cell of a grid. Leaves that touch in more than a point differ by at most one level,
/// so what a hanging n-face hangs on never hangs itself. A tree is immutable, and every rank holds all of it.
/// </summary>
internal sealed class CellTree
{
    private readonly HashSet<CellId> split;

    /// <summary>The tree whose leaves are the cells of the grid.</summary>
    public CellTree(CartesianGrid grid)
        : this(grid, [])
    {
    }

    /// <summary>The tree that halves these cells, ancestors included. The caller sees to the balance.</summary>
    public CellTree(CartesianGrid grid, HashSet<CellId> split)
    {
        (Grid, this.split) = (grid, split);
        Levels = split.Count == 0 ? 1 : split.Max(cell => cell.Level) + 2;
    }

    public CartesianGrid Grid { get; }

    /// <summary>The count of levels: 1 for a uniform grid.</summary>
    public int Levels { get; }

    /// <summary>The cells that are halved, in no order.</summary>
    public IReadOnlyCollection<CellId> SplitCells => split;

    private int ChildCount => 1 << Grid.Dimension;

    public bool IsSplit(CellId cell) => cell.Level < Levels - 1 && split.Contains(cell);

    public bool CanSplit(CellId cell) => cell.Level < Grid.DeepestLevel;

    /// <summary>
    /// The tree with some cells halved, and those that a balance across corners too then asks for. A cell that cannot
    /// be split is left.
    /// </summary>
    public CellTree Refined(IEnumerable<CellId> cells)
    {
        HashSet<CellId> grown = [.. split];
        var pending = new Stack<CellId>(cells.Where(CanSplit));
        while (pending.TryPop(out CellId cell))
        {
            if (!grown.Add(cell) || cell.Level == 0)
                continue;

            // All neighbours of a split cell must exist, so their parents are split. The corners reach each of those.
            for (int corner = 0; corner < ChildCount; corner++)
            {
                Index3 step = Index3.Corner(corner) + Index3.Corner(corner) - Index3.Corner(ChildCount - 1);
                if (cell.Shifted(step).Parent is var parent && Grid.Contains(parent) && !grown.Contains(parent))
                    pending.Push(parent);
            }
        }

        return grown.Count == split.Count ? this : new CellTree(Grid, grown);
    }

    /// <summary>The same on all ranks together, with the cells that any of them gives.</summary>
    public CellTree Refined(IEnumerable<CellId> cells, Communicator ranks) => Refined(ranks.Gather([.. cells]));

    /// <summary>The leaf that holds a point, or the nearest one when the point is outside the box.</summary>
    public CellId LeafAt(Vec3 point)
    {
        Index3 finest = Grid.CellAt(point, Levels - 1).Position;
        var cell = new CellId(0, finest >> (Levels - 1));
        while (IsSplit(cell))
            cell = new CellId(cell.Level + 1, finest >> (Levels - 2 - cell.Level));
        return cell;
    }

    /// <summary>The cell itself if it is a leaf, or else the leaves that it is divided into.</summary>
    public IEnumerable<CellId> LeavesIn(CellId cell) =>
        IsSplit(cell) ? Enumerable.Range(0, ChildCount).Select(cell.Child).SelectMany(LeavesIn) : [cell];

    /// <summary>
    /// Adds the other leaves that touch a leaf at a face, an edge or a corner. A coarser one may repeat.
    /// </summary>
    public void AddTouching(CellId leaf, List<CellId> found)
    {
        for (int k = 0; k < (Grid.Dimension == 3 ? 27 : Grid.Dimension == 2 ? 9 : 3); k++)
        {
            Index3 step = new Index3(k % 3, k / 3 % 3, k / 9) - Index3.Corner(ChildCount - 1);
            CellId next = leaf.Shifted(step);
            if (step == default || !Grid.Contains(next))
                continue;
            while (next.Level > 0 && !IsSplit(next.Parent))
                next = next.Parent;
            AddFacing(next, step, found);
        }
    }

    public List<CellId> Touching(CellId leaf)
    {
        List<CellId> found = [];
        AddTouching(leaf, found);
        return found;
    }

    /// <summary>Adds the leaves in a cell that touch its neighbour one step back.</summary>
    private void AddFacing(CellId cell, Index3 step, List<CellId> found)
    {
        if (!IsSplit(cell))
        {
            found.Add(cell);
            return;
        }

        for (int child = 0; child < ChildCount; child++)
        {
            // The near half of an upper neighbour is its lower one.
            (int x, int y, int z) = step + Index3.Corner(child);
            if (x is 0 or 1 && y is 0 or 1 && z is 0 or 1)
                AddFacing(cell.Child(child), step, found);
        }
    }
}
