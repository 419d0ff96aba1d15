using AgFem.Aggregation;
using AgFem.Grids;

namespace AgFem.Diagnostics;

/// <summary>
/// Finds where a wall much thinner than a cell leaves a thick part. One polynomial spans both sides of that corner, so
/// no choice of roots lets the wall bend there.
/// </summary>
internal static class Fins
{
    private const double ThinSupport = 0.5;

    /// <summary>From an interior cell to the corner, to the wall, and to a cell with only wall around it.</summary>
    private const int StepsToThickPart = 3;

    /// <summary>The grid index of the first of some cells that lies at the foot of a fin, if any does.</summary>
    /// <param name="graph">The cells.</param>
    /// <param name="roots">Those of <see cref="RootRule.Auto"/>, under which only thin walls have cut roots.</param>
    /// <param name="cells">The cells to search, ascending.</param>
    public static long? FirstFoot(CellGraph graph, int[] roots, int[] cells)
    {
        bool IsThin(int cell) => graph.SupportOf(cell) < ThinSupport;
        foreach (int cell in cells)
        {
            if (roots[cell] == cell
                && IsThin(cell)
                && graph.Around([cell], 1).All(IsThin)
                && graph.Around([cell], StepsToThickPart).Any(near => !graph.Cut[near].IsCut))
            {
                return graph.Cut.Cells[cell];
            }
        }

        return null;
    }

    public static string Warning(CartesianGrid grid, long foot) =>
        $"A thin wall leaves a thick part near {grid.BoxOf(foot).Center.Format(grid.Dimension)}. If it bends "
        + "there, it is too stiff, by a tenth or more on a coarse grid. Raise grid.cells until the wall is about a "
        + "cell thick, or until the result settles.";
}
