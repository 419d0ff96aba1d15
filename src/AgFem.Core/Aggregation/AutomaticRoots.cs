using AgFem.Numerics;

namespace AgFem.Aggregation;

/// <summary>
/// <see cref="RootRule.Auto"/>. Cells aggregate to interior roots wherever those are near. A cell that none reaches
/// marks a thin wall. There, every cut cell but the slivers becomes a root, because a wall that follows one polynomial
/// over several cells is too stiff.
/// </summary>
internal static class AutomaticRoots
{
    /// <summary>How many cells a root may be away along any axis. An aggregate is at most 2 * Reach + 1 long.</summary>
    public const int Reach = 2;

    // A cell with this share of material is never a sliver.
    private const double AmpleSupport = 0.25;

    // A cell is a sliver when a neighbour holds this many times its material. The first ratio applies where the
    // material stays close to that neighbour; the second where it goes on through the cell, as a fin does.
    private const double ClingingRatio = 2;
    private const double PassingRatio = 200;

    /// <summary>How many cells away, along any axis, the grid can influence a cell's root.</summary>
    public static int Influence(int dimension) => (2 * SweepCount(dimension)) + Reach + 3;

    public static int[] Choose(CellGraph graph)
    {
        int sweeps = SweepCount(graph.Dimension);
        int[] roots = Sweeps.Seeds(graph, cell => !graph.Cut[cell].IsCut);
        List<int> far = Sweeps.Grow(graph, roots, sweeps, Reach);
        if (far.Count == 0)
            return roots;

        // The cells where a wall leaves a thick part are thin too, although an interior root reaches them.
        HashSet<int> thin = graph.Around(far, Reach);
        roots = Sweeps.Seeds(graph, cell => !graph.Cut[cell].IsCut || (thin.Contains(cell) && !IsSliver(graph, cell)));
        foreach (int cell in Sweeps.Grow(graph, roots, sweeps, Reach))
        {
            int best = BestAround(graph, cell);
            roots[best] = best;
        }

        Sweeps.Grow(graph, roots, 1, Reach);
        return roots;
    }

    private static int SweepCount(int dimension) => Reach * dimension;

    private static bool IsSliver(CellGraph graph, int cell)
    {
        double support = graph.SupportOf(cell);
        if (support >= AmpleSupport)
            return false;

        Box3 material = graph.Cut[cell].PhysicalBox;
        ReadOnlySpan<int> neighbors = graph.NeighborsOf(cell);
        for (int face = 0; face < neighbors.Length; face++)
        {
            double depth = face % 2 == 0 ? material.Max[face / 2] : 1 - material.Min[face / 2];
            double ratio = depth < 0.5 ? ClingingRatio : PassingRatio;
            if (neighbors[face] >= 0 && graph.SupportOf(neighbors[face]) > ratio * support)
                return true;
        }

        return false;
    }

    private static int BestAround(CellGraph graph, int cell)
    {
        int best = cell;
        foreach (int neighbor in graph.NeighborsOf(cell))
        {
            if (neighbor >= 0 && graph.IsBetterSupported(neighbor, best))
                best = neighbor;
        }

        return best;
    }
}
