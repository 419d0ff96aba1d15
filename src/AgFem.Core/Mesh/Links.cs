using AgFem.Cutting;
using AgFem.Grids;

namespace AgFem.Mesh;

/// <summary>Material passes through a face of an element into another, which may be a level finer or coarser.</summary>
internal readonly record struct Link(int Face, int Other);

/// <summary>The links of all elements of a mesh. Each stands twice, once from each side.</summary>
internal sealed class Links
{
    private readonly int[] starts;
    private readonly Link[] links;

    /// <summary>The pieces that overlap on the faces of split cells, while the links are being found.</summary>
    private readonly Dictionary<(ElementId First, int Face), (int, int)[]> overlaps = [];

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
        overlaps.Clear();
    }

    public ReadOnlySpan<Link> this[int element] => links.AsSpan(starts[element]..starts[element + 1]);

    private void AddBeyond(ElementMesh mesh, int element, int face, List<Link> found)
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

    private bool AreJoined(ElementMesh mesh, int element, int face, int other)
    {
        if ((mesh[other].OpenFaces & (1 << (face ^ 1))) == 0 || mesh.Ids[element].Material != mesh.Ids[other].Material)
            return false;
        if (mesh[element].Pieces is null && mesh[other].Pieces is null)
            return true;

        // Both sides ask the same cell: the finer one, or else the first that is split.
        (int, bool, int) Claim(int side) => (mesh.CellOf(side).Level, mesh[side].Pieces is not null, -side);
        if (Claim(element).CompareTo(Claim(other)) < 0)
            (element, face, other) = (other, face ^ 1, element);
        (ElementId, int) key = (mesh.Ids[element] with { Piece = 0 }, face);
        if (!overlaps.TryGetValue(key, out (int, int)[]? pairs))
        {
            overlaps[key] = pairs =
                PieceLinks.Across(mesh.Model, mesh.TaskOf(element), mesh[element].Pieces, face, mesh[other].Pieces);
        }

        return pairs.Contains((mesh.Ids[element].Piece, mesh.Ids[other].Piece));
    }
}
