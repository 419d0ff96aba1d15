using AgFem.Aggregation;
using AgFem.Bases;
using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem.Spaces;

/// <summary>
/// The vertices, edges, faces and cells that carry shape functions. Cells share an n-face only if material joins them
/// around it, so the two sides of a gap have an n-face each. The order of the n-faces is that of their first cells.
/// </summary>
internal sealed class NFaces
{
    private readonly int perCell;
    private readonly int[] ofCells;
    private readonly int[] firsts;

    /// <param name="graph">The cells.</param>
    /// <param name="basis">Tells which n-faces have functions.</param>
    /// <param name="acrossGaps">Cells that touch share their n-faces, joined or not, as in a plain mesh.</param>
    public NFaces(CellGraph graph, CellBasis basis, bool acrossGaps)
    {
        (Basis, perCell) = (basis, basis.NFaces.Length);
        var sets = new DisjointSets(graph.Count * perCell);
        for (int axis = 0; axis < graph.Dimension; axis++)
            UniteAlong(axis, graph, sets);
        if (acrossGaps)
            UniteAcrossGaps(graph, sets);
        (ofCells, firsts) = sets.Close();
    }

    public CellBasis Basis { get; }

    public int Count => firsts.Length;

    /// <summary>Pairs of cells that share an n-face although no material joins them around it.</summary>
    public List<(int Cell, int Other)> Bridges { get; } = [];

    /// <summary>The cell's n-faces, in the order of <see cref="CellBasis.NFaces"/>.</summary>
    public ReadOnlySpan<int> Of(int cell) => ofCells.AsSpan(cell * perCell, perCell);

    /// <summary>The lowest cell around an n-face. With <see cref="LocalOf"/>, it names it in any block.</summary>
    public int FirstCellOf(int nFace) => firsts[nFace] / perCell;

    /// <summary>What the n-face is to its first cell.</summary>
    public LocalNFace LocalOf(int nFace) => Basis.NFaces[firsts[nFace] % perCell];

    private void UniteAlong(int axis, CellGraph graph, DisjointSets sets)
    {
        Index3[] positions = [.. Basis.NFaces.Select(local => local.Position)];
        (int Lower, int Upper)[] pairs =
        [
            .. Enumerable.Range(0, perCell)
                .Where(local => positions[local][axis] == 0)
                .Select(local => (local, Array.IndexOf(positions, positions[local].With(axis, 2)))),
        ];
        for (int cell = 0; cell < graph.Count; cell++)
        {
            int below = graph.NeighborsOf(cell)[2 * axis];
            if (below < 0)
                continue;
            foreach ((int lower, int upper) in pairs)
                sets.Unite((cell * perCell) + lower, (below * perCell) + upper);
        }
    }

    private void UniteAcrossGaps(CellGraph graph, DisjointSets sets)
    {
        Dictionary<Index3, int> seen = [];
        for (int cell = 0; cell < graph.Count; cell++)
        {
            // Any group that is parted from another has a cell with a closed face.
            if (!graph.NeighborsOf(cell).Contains(-1))
                continue;
            for (int local = 0; local < perCell; local++)
            {
                int member = (cell * perCell) + local;
                Index3 centre = graph.PositionOf(cell) + graph.PositionOf(cell) + Basis.NFaces[local].Position;
                if (seen.TryAdd(centre, member) || sets.Find(seen[centre]) == sets.Find(member))
                    continue;
                Bridges.Add((cell, seen[centre] / perCell));
                sets.Unite(member, seen[centre]);
            }
        }
    }
}
