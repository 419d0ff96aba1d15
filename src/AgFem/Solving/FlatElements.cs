using AgFem.Discretization;
using AgFem.Grids;
using AgFem.Interop;
using AgFem.Mesh;

namespace AgFem.Solving;

/// <summary>Describes where the elements lie and how they hang together, in the flat structs of solver.h.</summary>
internal static unsafe class FlatElements
{
    public static agfem_elements Describe(DiscreteProblem model, FlatModel flat, in agfem_model described)
    {
        int count = model.Mesh.Count;
        var treeCells = new agfem_tree_cell[count];
        int[] rootStart = new int[count + 1];
        List<int> roots = [];
        IReadOnlyList<MaterialInterface> bonds = model.Mesh.Interfaces;
        HashSet<int> bonded = [.. bonds.SelectMany(bond => new[] { bond.Element, bond.Other })];
        for (int element = 0; element < count; element++)
        {
            CellId cell = model.Mesh.CellOf(element);
            treeCells[element].level = cell.Level;
            for (int axis = 0; axis < 3; axis++)
                treeCells[element].position[axis] = cell.Position[axis];
            if (HasNitscheTerms(described, element) || bonded.Contains(element))
                roots.AddRange(model.Space.ConstrainingRoots(element));
            rootStart[element + 1] = roots.Count;
        }

        (int FirstUnknown, int SpannedAxes)[] nFaces = [.. model.Space.FreeNFaces()];
        return new agfem_elements
        {
            tree_cells = flat.Pin(treeCells),
            n_faces = nFaces.Length,
            first_unknown = flat.Pin(Array.ConvertAll(nFaces, nFace => nFace.FirstUnknown)),
            n_axes = flat.Pin(Array.ConvertAll(nFaces, nFace => (byte)nFace.SpannedAxes)),
            root_start = flat.Pin(rootStart),
            roots = flat.Pin(roots.ToArray()),
            n_interfaces = bonds.Count,
            interfaces = flat.Pin(bonds
                .Select(bond =>
                    new agfem_interface { cell = bond.Element, other = bond.Other, rule = flat.Patch(bond.Rule) })
                .ToArray()),
        };
    }

    private static bool HasNitscheTerms(in agfem_model described, int element)
    {
        int* starts = described.cells.patch_start;
        for (int patch = starts[element]; patch < starts[element + 1]; patch++)
        {
            if (described.equation.roles[patch].nitsche != 0)
                return true;
        }

        return false;
    }
}
