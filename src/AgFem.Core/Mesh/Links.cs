using AgFem.Geometry;
using AgFem.Grids;

namespace AgFem.Mesh;

/// <summary>Material passes through a face of an element into another, which may be a level finer or coarser.</summary>
internal readonly record struct Link(int Face, int Other);

/// <summary>The links of all elements of a mesh. Each stands twice, once from each side.</summary>
internal sealed class Links
{
    private readonly int[] starts;
    private readonly Link[] links;

    public Links(ElementMesh mesh)
    {
        starts = new int[mesh.Count + 1];
        var found = new List<Link>(mesh.Count * 2 * mesh.Grid.Dimension);
        for (int element = 0; element < mesh.Count; element++)
        {
            for (int face = 0; face < 2 * mesh.Grid.Dimension; face++)
            {
                if ((mesh[element].OpenFaces & (1 << face)) != 0)
                    AddBeyond(mesh, element, face, found);
            }

            starts[element + 1] = found.Count;
        }

        links = [.. found];
    }

    public ReadOnlySpan<Link> this[int element] => links.AsSpan(starts[element]..starts[element + 1]);

    private static void AddBeyond(ElementMesh mesh, int element, int face, List<Link> found)
    {
        void AddIn(CellId cell)
        {
            foreach (int other in mesh.ElementsIn(cell))
            {
                if (AreJoined(mesh, element, face, other))
                    found.Add(new Link(face, other));
            }
        }

        CellId beyond = mesh.CellOf(element).Beyond(face);
        if (!mesh.Tree.IsSplit(beyond))
        {
            AddIn(beyond.Level == 0 || mesh.Tree.IsSplit(beyond.Parent) ? beyond : beyond.Parent);
            return;
        }

        for (int child = 0; child < 1 << mesh.Grid.Dimension; child++)
        {
            if (((child >> (face / 2)) & 1) != face % 2)
                AddIn(beyond.Child(child));
        }
    }

    private static bool AreJoined(ElementMesh mesh, int element, int face, int other) =>
        (mesh[other].OpenFaces & (1 << (face ^ 1))) != 0 && mesh.Ids[element].Material == mesh.Ids[other].Material;
}
