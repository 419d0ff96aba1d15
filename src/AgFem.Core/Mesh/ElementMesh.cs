using AgFem.Cutting;
using AgFem.Grids;

namespace AgFem.Mesh;

/// <summary>
/// The cells of a grid that meet the domain, with their rules. An "active" index is a place in <see cref="Cells"/>.
/// </summary>
internal sealed partial class ElementMesh(CartesianGrid grid, long[] cells, ElementRules[] parts)
{
    public CartesianGrid Grid { get; } = grid;

    /// <summary>The grid indices of the active cells, ascending.</summary>
    public long[] Cells { get; } = cells;

    public CellId CellOf(int element) => new(0, Grid.CoordinatesOf(Cells[element]));

    public int Find(CellId cell) => Find(Grid.IndexOf(cell.Position));

    public int Count => Cells.Length;

    public ElementRules this[int active] => parts[active];

    /// <summary>The active index of a grid cell, or -1 when it is outside the domain.</summary>
    public int Find(long cell) => Math.Max(Array.BinarySearch(Cells, cell), -1);

    /// <summary>The active cell that material joins to this one through a face, or -1.</summary>
    public int JoinedNeighbor(int active, int face)
    {
        if ((parts[active].OpenFaces & (1 << face)) == 0)
            return -1;

        // Cells ascend, so the neighbour is no more places away than its index is.
        long cell = Grid.Neighbor(Cells[active], face), steps = cell - Cells[active];
        int first = (int)Math.Max(active + Math.Min(steps, 0), 0);
        int last = (int)Math.Min(active + Math.Max(steps, 0), Count - 1);
        int place = Cells.AsSpan(first..(last + 1)).BinarySearch(cell);
        return place >= 0 && (parts[first + place].OpenFaces & (1 << (face ^ 1))) != 0 ? first + place : -1;
    }
}
