using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Compare;

/// <summary>Bends a mesh onto curved boundaries, as far as its cells stay valid.</summary>
internal static class MeshCurving
{
    /// <summary>Turns cells that the file lists in mirror order.</summary>
    public static void Orient(FittedMesh mesh)
    {
        for (int i = 0; i < mesh.Cells.Count; i++)
        {
            (CellKind kind, int[] nodes) = mesh.Cells[i];
            Vec3 Along(int axis) => axis < mesh.Dimension
                ? mesh.Points[nodes[kind.NodeAt(Vec3.Unit(axis))]] - mesh.Points[nodes[0]]
                : Vec3.Unit(axis);
            double sense = kind.IsSimplex
                ? Along(0).Dot(Along(1).Cross(Along(2)))
                : mesh.Determinant(mesh.Cells[i], kind.Center);
            if (sense < 0)
                mesh.Cells[i] = new MeshCell(kind, Array.ConvertAll(kind.Mirrored, node => nodes[node]));
        }
    }

    /// <summary>Moves the boundary nodes that the file lacked onto the surfaces of the faces around them.</summary>
    public static void Bend(FittedMesh mesh, MeshFace[] faces, Exit?[] exits)
    {
        ILookup<int, Surface> nodeToSurfaces = (
            from i in Enumerable.Range(0, faces.Length)
            from node in mesh.NodesOf(faces[i], faces[i].Side.Nodes).Where(mesh.AddedNodes.Contains)
            from surface in exits[i]?.Surfaces ?? []
            select (node, surface)).Distinct().ToLookup(pair => pair.node, pair => pair.surface);

        // Edges go first, since the middles of faces, and then of cells, follow them.
        HashSet<int> placed = [];
        foreach (int parents in new[] { 2, 4, 8 })
        {
            foreach ((CellKind kind, int[] nodes) in mesh.Cells)
            {
                for (int local = 0; local < nodes.Length; local++)
                {
                    int node = nodes[local];
                    if (kind.Parents[local].Length != parents || !mesh.AddedNodes.Contains(node) || !placed.Add(node))
                        continue;
                    Vec3 start = mesh.BlendedPlace(kind, nodes, local), end = Project(start, [.. nodeToSurfaces[node]]);
                    double reach = 0.7 * (start - mesh.Points[nodes[kind.Parents[local][0]]]).Length;
                    mesh.Points[node] = (end - start).Length <= reach ? end : start;
                }
            }
        }
    }

    /// <summary>
    /// Relaxes curved cells that fold over towards their straight form, and returns how many it touched.
    /// </summary>
    public static int Untangle(FittedMesh mesh, Workers workers)
    {
        HashSet<int> relaxed = [], moved = [];
        bool[] folded = new bool[mesh.Cells.Count];
        for (int round = 0; ; round++)
        {
            workers.For(folded.Length, i => folded[i] =
                (round == 0 || folded[i] || mesh.Cells[i].Nodes.Any(moved.Contains)) && IsFolded(mesh, mesh.Cells[i]));
            int[] bad = [.. Enumerable.Range(0, folded.Length).Where(i => folded[i])];
            if (bad.Length == 0)
                return relaxed.Count;
            if (round == 20)
            {
                throw new InputException(
                    $"{mesh.Name} has {bad.Length} flat or folded cells, one of them at "
                    + $"{mesh.BoxAround(mesh.Cells[bad[0]].Nodes).Center.Format(mesh.Dimension)}. Mesh it again.");
            }

            relaxed.UnionWith(bad);
            moved.Clear();
            foreach ((CellKind kind, int[] nodes) in bad.Select(i => mesh.Cells[i]))
            {
                foreach (int local in kind.GmshOrder.Skip(kind.Corners.Length).Where(local => moved.Add(nodes[local])))
                {
                    Vec3 straight = mesh.StraightPlace(kind, nodes, local);
                    mesh.Points[nodes[local]] =
                        straight + ((round < 5 ? 0.5 : 0) * (mesh.Points[nodes[local]] - straight));
                }
            }
        }
    }

    /// <summary>
    /// Tests just inside the nodes, since a corner between two edges on one smooth curve is rightly flat.
    /// </summary>
    private static bool IsFolded(FittedMesh mesh, MeshCell cell) =>
        cell.Kind.Nodes.Select(node => node + (0.05 * (cell.Kind.Center - node)))
            .Concat(cell.Kind.Rule.Select(q => q.Point))
            .Any(unit => !(mesh.Determinant(cell, unit) > 0));

    /// <summary>Newton steps onto each surface in turn converge to their common edge.</summary>
    private static Vec3 Project(Vec3 point, Surface[] surfaces)
    {
        for (int sweep = 0; sweep < 30 && surfaces.Any(surface => surface is not Plane); sweep++)
        {
            foreach (Surface surface in surfaces)
                point -= surface.Value(point, out Vec3 gradient) / gradient.Dot(gradient) * gradient;
        }

        return point;
    }
}
