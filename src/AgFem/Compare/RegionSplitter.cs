using AgFem.Expressions;
using AgFem.Numerics;

namespace AgFem.Compare;

/// <summary>
/// Splits triangles and tetrahedra where the edge of a <c>where</c> region crosses the boundary, so that a condition
/// covers whole faces. The refined space contains the original one, so thin pieces cost no accuracy.
/// </summary>
internal sealed class RegionSplitter(FittedMesh mesh, Expression level)
{
    /// <summary>A crossing nearer than this to the end of an edge is taken to be at that end.</summary>
    private const double Nearest = 1e-4;

    // An edge is known by its middle node.
    private readonly Dictionary<int, (int Node, int From, double Share)> edgeToCrossing = [];

    public static IEnumerable<Expression> LevelsOf(Condition condition) => condition switch
    {
        Below below => [below.Value],
        AllOf all => all.Parts.SelectMany(LevelsOf),
        AnyOf any => any.Parts.SelectMany(LevelsOf),
        _ => LevelsOf(((Not)condition).Part),
    };

    /// <summary>Splits the edges of some faces, and returns the former index of each cell.</summary>
    public int[] Split(IEnumerable<MeshFace> faces)
    {
        foreach (MeshFace face in faces)
        {
            foreach (int middle in face.Side.Nodes.Except(face.Side.Corners))
                Mark(mesh.Cells[face.Cell], middle);
        }

        MeshCell[] former = [.. mesh.Cells];
        List<int> origins = [];
        mesh.Cells.Clear();
        foreach ((int index, MeshCell cell) in former.Index())
        {
            Divide(cell);
            origins.AddRange(Enumerable.Repeat(index, mesh.Cells.Count - origins.Count));
        }

        return [.. origins];
    }

    private void Mark(MeshCell cell, int middle)
    {
        int[] ends = cell.Kind.Parents[middle];
        Vec3 from = cell.Kind.Nodes[ends[0]], along = cell.Kind.Nodes[ends[1]] - from;
        Vec3 At(double share) => mesh.Map(cell, from + (share * along), out _);
        double low = Nearest, high = 1 - Nearest, start = level.Evaluate(At(low)), end = level.Evaluate(At(high));

        // On a face that lies in the level set, the signs are only noise.
        level.Evaluate(At(0.5), out Vec3 gradient);
        double noise = 1e-9 * gradient.Length * (At(1) - At(0)).Length;
        if (!(start * end < 0 && Math.Abs(end - start) > noise) || edgeToCrossing.ContainsKey(cell.Nodes[middle]))
            return;
        for (int halving = 0; halving < 52; halving++)
            (low, high) = level.Evaluate(At((low + high) / 2)) * start > 0
                ? ((low + high) / 2, high)
                : (low, (low + high) / 2);
        edgeToCrossing[cell.Nodes[middle]] = (mesh.Points.Count, cell.Nodes[ends[0]], low);
        mesh.Points.Add(At(low));
    }

    /// <summary>
    /// Every cell takes its edges in one global order, so that neighbours divide their common face alike.
    /// </summary>
    private void Divide(MeshCell cell)
    {
        (CellKind kind, int[] nodes) = cell;
        int edge = nodes.Where(edgeToCrossing.ContainsKey).DefaultIfEmpty(-1).Min();
        if (edge < 0)
        {
            mesh.Cells.Add(cell);
            return;
        }

        (int crossing, int from, double share) = edgeToCrossing[edge];
        int[] ends = kind.Parents[Array.IndexOf(nodes, edge)];
        share = nodes[ends[0]] == from ? share : 1 - share;
        Vec3 unit = kind.Nodes[ends[0]] + (share * (kind.Nodes[ends[1]] - kind.Nodes[ends[0]]));
        foreach (int end in ends)
        {
            int[] half = [.. nodes];
            half[end] = crossing;
            Vec3 Corner(int corner) => corner == end ? unit : kind.Nodes[corner];
            Vec3 Middle(int node) => 0.5 * (Corner(kind.Parents[node][0]) + Corner(kind.Parents[node][1]));
            Divide(mesh.Complete(kind, half, node => mesh.Map(cell, Middle(node), out _)));
        }
    }
}
