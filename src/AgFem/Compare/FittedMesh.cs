using AgFem.Numerics;

namespace AgFem.Compare;

internal sealed record MeshCell(CellKind Kind, int[] Nodes);

/// <summary>A face of a cell that no other cell shares.</summary>
internal readonly record struct MeshFace(int Cell, CellFace Side);

/// <summary>The corners of a face, in any order.</summary>
internal readonly record struct FaceKey(int A, int B, int C, int D)
{
    public static FaceKey Of(IEnumerable<int> corners)
    {
        int[] sorted = [.. corners];
        Array.Sort(sorted);
        return new(sorted[0], sorted[1], sorted.Length > 2 ? sorted[2] : -1, sorted.Length > 3 ? sorted[3] : -1);
    }
}

/// <summary>A body-fitted mesh of quadratic cells. It is changed only while it is prepared for a solve.</summary>
internal sealed class FittedMesh(int dimension, string name)
{
    private readonly Dictionary<(int, int), int> diagonalToMiddle = [];

    public int Dimension => dimension;

    /// <summary>What messages call it, at the start of a sentence.</summary>
    public string Name => name;

    public List<Vec3> Points { get; } = [];

    public List<MeshCell> Cells { get; } = [];

    /// <summary>The nodes that the file lacked, which may therefore be moved onto the true boundary.</summary>
    public HashSet<int> AddedNodes { get; } = [];

    /// <summary>The faces of each physical group.</summary>
    public Dictionary<string, HashSet<FaceKey>> Groups { get; } = new(StringComparer.OrdinalIgnoreCase);

    public Box3 Bounds => Points.Aggregate(Box3.Empty, (box, point) => box.Including(point));

    /// <summary>
    /// Completes a cell that has only its corners. A node that no earlier cell made gets its place as asked.
    /// </summary>
    public MeshCell Complete(CellKind kind, int[] nodes, Func<int, Vec3> placeOf)
    {
        foreach (int node in kind.GmshOrder.AsSpan(kind.Corners.Length))
        {
            // The lowest corner and the one opposite name an edge, a face or a cell alike from every side.
            int[] parents = kind.Parents[node];
            int lowest = 0;
            for (int i = 1; i < parents.Length; i++)
                lowest = nodes[parents[i]] < nodes[parents[lowest]] ? i : lowest;
            (int, int) diagonal = (nodes[parents[lowest]], nodes[parents[^(lowest + 1)]]);
            if (diagonalToMiddle.TryAdd(diagonal, Points.Count))
                Points.Add(placeOf(node));
            nodes[node] = diagonalToMiddle[diagonal];
        }

        return new MeshCell(kind, nodes);
    }

    /// <summary>Drops the nodes that splitting left behind. No cell can be added after that.</summary>
    public void RemoveUnusedNodes()
    {
        Vec3[] former = [.. Points];
        int[] oldToNew = new int[former.Length];
        Points.Clear();
        foreach (int node in Cells.SelectMany(cell => cell.Nodes).Distinct())
        {
            oldToNew[node] = Points.Count;
            Points.Add(former[node]);
        }

        for (int i = 0; i < Cells.Count; i++)
            Cells[i] = Cells[i] with { Nodes = Array.ConvertAll(Cells[i].Nodes, node => oldToNew[node]) };
    }

    public FaceKey KeyOf(MeshFace face) => FaceKey.Of(NodesOf(face, face.Side.Corners));

    public int[] NodesOf(MeshFace face, int[] local) => Array.ConvertAll(local, node => Cells[face.Cell].Nodes[node]);

    public Box3 BoxAround(IEnumerable<int> nodes) =>
        nodes.Aggregate(Box3.Empty, (box, node) => box.Including(Points[node]));

    /// <summary>The nodes, joined where a cell holds both.</summary>
    public DisjointSets Bodies()
    {
        var bodies = new DisjointSets(Points.Count);
        foreach (MeshCell cell in Cells)
            Array.ForEach(cell.Nodes, node => bodies.Unite(node, cell.Nodes[0]));
        return bodies;
    }

    public MeshFace[] FindBoundary()
    {
        Dictionary<FaceKey, MeshFace> unpaired = [];
        for (int cell = 0; cell < Cells.Count; cell++)
        {
            foreach (CellFace side in Cells[cell].Kind.Faces)
            {
                FaceKey key = KeyOf(new MeshFace(cell, side));
                if (!unpaired.Remove(key))
                    unpaired[key] = new MeshFace(cell, side);
            }
        }

        return [.. unpaired.Values.OrderBy(face => face.Cell)];
    }

    /// <summary>The image of unit coordinates. Row i of the Jacobian is the gradient of coordinate i.</summary>
    public Vec3 Map(MeshCell cell, Vec3 unit, out Matrix3 jacobian)
    {
        Vec3 origin = Points[cell.Nodes[0]], offset = default, x = default, y = default;
        Vec3 z = dimension == 2 ? Vec3.Unit(2) : default;
        for (int node = 1; node < cell.Nodes.Length; node++)
        {
            Vec3 point = Points[cell.Nodes[node]] - origin;
            offset += cell.Kind.Shape(node, unit, out Vec3 slope) * point;
            (x, y, z) = (x + (point.X * slope), y + (point.Y * slope), z + (point.Z * slope));
        }

        jacobian = new Matrix3(x, y, z);
        return origin + offset;
    }

    /// <summary>The matrix that takes gradients in unit coordinates to model ones, times the determinant.</summary>
    public static Matrix3 Cofactors(in Matrix3 j) => new(j.Y.Cross(j.Z), j.Z.Cross(j.X), j.X.Cross(j.Y));

    /// <summary>A point of a face, and the outward normal whose length is the stretch of area there.</summary>
    public Vec3 Map(MeshFace face, Vec3 unit, out Vec3 normal)
    {
        Vec3 point = Map(Cells[face.Cell], unit, out Matrix3 jacobian);
        normal = Cofactors(jacobian) * face.Side.Normal;
        return point;
    }

    public double Determinant(MeshCell cell, Vec3 unit)
    {
        Map(cell, unit, out Matrix3 jacobian);
        return jacobian.Determinant;
    }

    public double VolumeOf(MeshCell cell) => cell.Kind.Rule.Sum(q => q.Weight * Determinant(cell, q.Point));

    public double AreaOf(MeshFace face) => face.Side.Rule.Sum(q =>
    {
        Map(face, q.Point, out Vec3 normal);
        return q.Weight * normal.Length;
    });

    /// <summary>Where a node would be if its cell were straight.</summary>
    public Vec3 StraightPlace(CellKind kind, int[] nodes, int node) =>
        kind.Parents[node].Aggregate(
            default(Vec3), (sum, parent) => sum + Points[nodes[parent]]) / kind.Parents[node].Length;

    /// <summary>
    /// Where a node belongs given the nodes around it: transfinite interpolation, which follows curved edges.
    /// </summary>
    public Vec3 BlendedPlace(CellKind kind, int[] nodes, int node)
    {
        if (kind.Parents[node].Length == 2)
            return StraightPlace(kind, nodes, node);
        Vec3 place = default;
        for (int other = 0; other < nodes.Length; other++)
        {
            if (other != node && !kind.Parents[other].Except(kind.Parents[node]).Any())
            {
                double steps = 2 * (kind.Nodes[other] - kind.Nodes[node]).Abs().Dot(Vec3.One);
                place -= Math.Pow(-0.5, steps) * Points[nodes[other]];
            }
        }

        return place;
    }
}
