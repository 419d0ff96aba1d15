using AgFem.Grids;

namespace AgFem.Aggregation;

/// <summary>Grows aggregates from their roots, one layer of cells at a time.</summary>
internal static class Sweeps
{
    public const int NoRoot = -1;

    /// <summary>For each cell: itself where it is a root, and otherwise <see cref="NoRoot"/>.</summary>
    public static int[] Seeds(CellGraph graph, Func<int, bool> isRoot) =>
        [.. Enumerable.Range(0, graph.Count).Select(cell => isRoot(cell) ? cell : NoRoot)];

    /// <summary>
    /// In each sweep, a cell without a root takes the nearest of its neighbours' roots. A sweep sees only the state
    /// before it, so the order of the cells has no influence.
    /// </summary>
    /// <param name="graph">The cells.</param>
    /// <param name="roots">The root of each cell, filled in as the aggregates grow.</param>
    /// <param name="sweeps">The most sweeps to make.</param>
    /// <param name="reach">How many cells a root may be away along any axis.</param>
    /// <returns>The cells that are left without a root.</returns>
    public static List<int> Grow(CellGraph graph, int[] roots, int sweeps = int.MaxValue, int reach = int.MaxValue)
    {
        List<int> pending = [.. Enumerable.Range(0, graph.Count).Where(cell => roots[cell] == NoRoot)];
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            List<int> chosen = pending.ConvertAll(cell => NearestRoot(graph, roots, cell, reach));
            for (int i = 0; i < pending.Count; i++)
                roots[pending[i]] = chosen[i];
            if (pending.RemoveAll(cell => roots[cell] != NoRoot) == 0)
                break;
        }

        return pending;
    }

    private static int NearestRoot(CellGraph graph, int[] roots, int cell, int reach)
    {
        int best = NoRoot;
        foreach (int neighbor in graph.NeighborsOf(cell))
        {
            int root = neighbor < 0 ? NoRoot : roots[neighbor];
            if (root == NoRoot || (graph.PositionOf(cell) - graph.PositionOf(root)).ToVec3().MaxAbs > reach)
                continue;
            if (best == NoRoot || graph.IsNearer(root, best, cell, new Index3(1, 1, 1)))
                best = root;
        }

        return best;
    }
}
