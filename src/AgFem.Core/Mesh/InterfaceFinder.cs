using AgFem.Cutting;
using AgFem.Grids;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Mesh;

/// <summary>Where two elements of different materials are bonded.</summary>
/// <param name="Element">The one of the earlier material.</param>
/// <param name="Other">It lies in the same cell or, on a grid plane, in a face neighbour of any level.</param>
/// <param name="Rule">
/// In the first one's unit coordinates, with normals out of it. It has positive weights, and points on the interface.
/// </param>
internal sealed record MaterialInterface(int Element, int Other, SurfacePatch Rule);

/// <summary>Gives the interface patches of each element to the elements on their other side.</summary>
internal static class InterfaceFinder
{
    public static MaterialInterface[] AllOf(ElementMesh mesh)
    {
        int[] elements = [.. Enumerable.Range(0, mesh.Count).Where(element => mesh[element].Interfaces.Length > 0)];
        if (elements.Length == 0)
            return [];

        var found = new MaterialInterface[elements.Length][];
        mesh.Model.Options.Workers.For(elements.Length, index =>
        {
            int element = elements[index];
            found[index] = [.. mesh[element].Interfaces.SelectMany(patch => Of(mesh, element, patch))];
        });
        return [.. found.SelectMany(some => some)];
    }

    private static IEnumerable<MaterialInterface> Of(ElementMesh mesh, int element, SurfacePatch patch)
    {
        CellId cell = mesh.CellOf(element);
        int face = patch.Tag.CellFace;
        if (face < 0)
            return Towards(mesh, element, patch, cell);

        CellId beyond = cell.Beyond(face);
        if (!mesh.Tree.IsSplit(beyond))
        {
            bool isLeaf = beyond.Level == 0 || mesh.Tree.IsSplit(beyond.Parent);
            return Towards(mesh, element, patch, isLeaf ? beyond : beyond.Parent);
        }

        // The rule must break where the finer neighbours meet, so the halves of this cell are cut.
        return Enumerable.Range(0, 1 << mesh.Grid.Dimension)
            .Where(child => ((child >> (face / 2)) & 1) == face % 2)
            .Select(cell.Child)
            .SelectMany(half => InHalf(mesh, element, patch, half)
                .SelectMany(part => Towards(mesh, element, part, half.Beyond(face))));
    }

    /// <summary>The parts of a patch that lie in a child of its cell, in the parent's coordinates.</summary>
    private static IEnumerable<SurfacePatch> InHalf(ElementMesh mesh, int element, SurfacePatch whole, CellId half)
    {
        int dimension = mesh.Grid.Dimension;
        ElementRules[] pieces = mesh.Model.Cutters.Use(cutter => cutter.Cut(mesh.TaskOf(element) with { Cell = half }));
        foreach (SurfacePatch part in pieces.SelectMany(piece => piece.Interfaces).Where(part => part.Tag == whole.Tag))
        {
            for (int q = 0; q < part.Count; q++)
            {
                Span<double> point = part.Points.AsSpan(q * dimension, dimension);
                half.InUnitsOf(half.Parent, Vec3.From(point)).CopyTo(point);
            }

            // A piece of the half lies in one piece of the cell, so its best point speaks for it.
            Vec3 place = PlaceOf(mesh, element, part, part.Weights.AsSpan().IndexOf(part.Weights.Max()));
            if (mesh.IsNearestPiece(element, place))
                yield return part;
        }
    }

    /// <summary>
    /// Shares a patch out among the pieces of the other material in a cell. There are none where that cell is not held
    /// here, or where the material is a rounding error thick.
    /// </summary>
    private static IEnumerable<MaterialInterface> Towards(
        ElementMesh mesh, int element, SurfacePatch patch, CellId cell)
    {
        ElementRange others = mesh.ElementsIn(cell, patch.Tag.Material);
        if (others.IsEmpty)
            return [];
        if (mesh[others.First].Pieces is not { } pieces)
            return [new MaterialInterface(element, others.First, patch)];

        PieceLocator locator = pieces.NewLocator();
        ILookup<int, int> pointsOf = Enumerable.Range(0, patch.Count)
            .ToLookup(q => locator.PieceAt(PlaceOf(mesh, element, patch, q) - pieces.Frame.Origin));
        return others.All.Where(other => pointsOf.Contains(mesh[other].Piece))
            .Select(other => new MaterialInterface(element, other, patch.Only([.. pointsOf[mesh[other].Piece]])));
    }

    private static Vec3 PlaceOf(ElementMesh mesh, int element, SurfacePatch patch, int point) =>
        mesh.Grid.ToModel(
            mesh.CellOf(element), Vec3.From(patch.Points.AsSpan(point * mesh.Grid.Dimension, mesh.Grid.Dimension)));
}
