using AgFem.Aggregation;
using AgFem.Grids;
using AgFem.Mesh;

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

    /// <summary>The first of a rank's cells that lies at the foot of a fin, if any does.</summary>
    public static CellId? FirstFoot(Aggregates aggregates)
    {
        ElementMesh graph = aggregates.Mesh;
        bool IsThin(int cell) => graph[cell].VolumeFraction < ThinSupport;
        foreach (int cell in aggregates.Ghosted.OwnElements)
        {
            if (aggregates.IsRoot(cell)
                && IsThin(cell)
                && graph.Around(cell, 1).All(IsThin)
                && graph.Around(cell, StepsToThickPart).Any(near => !graph[near].IsCut))
            {
                return graph.CellOf(cell);
            }
        }

        return null;
    }

    public static string Warning(CartesianGrid grid, CellId foot) =>
        $"A thin wall leaves a thick part near {grid.BoxOf(foot).Center.Format(grid.Dimension)}. If it bends "
        + "there, it is too stiff, by a tenth or more on a coarse grid. Raise grid.cells until the wall is about a "
        + "cell thick, or until the result settles.";
}
