using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Aggregation;

/// <summary>The active cells, linked where material passes through a face.</summary>
internal sealed class CellGraph
{
    private readonly int faces;
    private readonly int[] neighbors;
    private readonly Index3[] positions;

    public CellGraph(ElementMesh cut, Workers workers)
    {
        Cut = cut;
        faces = 2 * cut.Grid.Dimension;
        neighbors = new int[checked(cut.Count * faces)];
        positions = new Index3[cut.Count];
        workers.For(cut.Count, cell =>
        {
            positions[cell] = cut.Grid.CoordinatesOf(cut.Cells[cell]);
            for (int face = 0; face < faces; face++)
                neighbors[(cell * faces) + face] = cut.JoinedNeighbor(cell, face);
        });
    }

    public ElementMesh Cut { get; }

    public int Count => Cut.Count;

    public int Dimension => Cut.Grid.Dimension;

    /// <summary>The joined cell beyond each face, or -1.</summary>
    public ReadOnlySpan<int> NeighborsOf(int cell) => neighbors.AsSpan(cell * faces, faces);

    public Index3 PositionOf(int cell) => positions[cell];

    public double SupportOf(int cell) => Cut[cell].VolumeFraction;

    /// <summary>A point of the model in the cell's material or close to it, for messages.</summary>
    public string PlaceOf(int cell) =>
        Cut.Grid.ToModel(Cut.CellOf(cell), Cut[cell].PhysicalBox.Center).Format(Dimension);

    /// <summary>More material wins, and then the lower grid index.</summary>
    public bool IsBetterSupported(int cell, int other) =>
        SupportOf(cell) != SupportOf(other) ? SupportOf(cell) > SupportOf(other) : cell < other;

    /// <summary>
    /// Whether a root is a better choice than another for a point, given in half cells from the lower corner of a cell.
    /// Distances count cells, not lengths: those are what a polynomial is extrapolated over.
    /// </summary>
    public bool IsNearer(int root, int other, int cell, Index3 point)
    {
        int Distance(int candidate)
        {
            Index3 cells = positions[cell] - positions[candidate];
            (int x, int y, int z) = cells + cells + point - new Index3(1, 1, 1);
            return (x * x) + (y * y) + (z * z);
        }

        int lead = Distance(other) - Distance(root);
        return lead != 0 ? lead > 0 : IsBetterSupported(root, other);
    }

    /// <summary>The cells that a path of at most so many steps joins to the given ones.</summary>
    public HashSet<int> Around(IEnumerable<int> cells, int steps)
    {
        HashSet<int> reached = [.. cells];
        List<int> front = [.. reached];
        for (int step = 0; step < steps; step++)
        {
            List<int> next = [];
            foreach (int cell in front)
            {
                foreach (int neighbor in NeighborsOf(cell))
                {
                    if (neighbor >= 0 && reached.Add(neighbor))
                        next.Add(neighbor);
                }
            }

            front = next;
        }

        return reached;
    }

    /// <summary>Numbers the connected bodies in the order of their first cells.</summary>
    public (int[] BodyOf, int Count) LabelBodies()
    {
        var sets = new DisjointSets(Count);
        for (int cell = 0; cell < Count; cell++)
        {
            for (int face = 0; face < faces; face += 2)
            {
                if (NeighborsOf(cell)[face] is >= 0 and int neighbor)
                    sets.Unite(cell, neighbor);
            }
        }

        (int[] labels, int[] firsts) = sets.Close();
        return (labels, firsts.Length);
    }
}
