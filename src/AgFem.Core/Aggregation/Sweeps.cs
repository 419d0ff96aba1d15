using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Aggregation;

/// <summary>
/// Grows aggregates from their roots, one layer of elements at a time. Each rank decides for its own elements, and the
/// ranks exchange roots after each sweep, so one layer of ghosts serves however long an aggregate grows.
/// </summary>
internal static class Sweeps
{
    /// <summary>For each element: itself where its owner takes it for a root, and otherwise none.</summary>
    public static Root[] Seeds(GhostedMesh ghosted, Func<int, bool> isRoot) =>
        ghosted.Share(own => isRoot(ghosted.OwnElements[own]) ? Root.Of(ghosted.Own, own) : default);

    /// <summary>
    /// In each sweep, an element without a root takes the nearest of its neighbours' roots. A sweep sees only the state
    /// before it, so the order of the elements has no influence.
    /// </summary>
    /// <param name="ghosted">The elements.</param>
    /// <param name="roots">The root of each, filled in as the aggregates grow.</param>
    /// <param name="sweeps">The most sweeps to make.</param>
    /// <param name="reach">How many of its own widths a root may be extended along any axis.</param>
    /// <returns>The rank's elements that are left without a root.</returns>
    public static List<int> Grow(
        GhostedMesh ghosted, Root[] roots, int sweeps = int.MaxValue, double reach = double.PositiveInfinity)
    {
        List<int> pending = [.. ghosted.OwnElements.Where(element => !roots[element].Exists)];
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            List<Root> chosen = pending.ConvertAll(element => NearestRoot(ghosted.Mesh, roots, element, reach));
            for (int i = 0; i < pending.Count; i++)
                roots[pending[i]] = chosen[i];
            if (ghosted.Ranks.Sum(pending.RemoveAll(element => roots[element].Exists)) == 0)
                break;
            ghosted.Update(roots);
        }

        return pending;
    }

    private static Root NearestRoot(ElementMesh mesh, Root[] roots, int element, double reach)
    {
        (CellId cell, int dimension) = (mesh.CellOf(element), mesh.Grid.Dimension);
        Root best = default;
        foreach (Link link in mesh.LinksOf(element))
        {
            if (roots[link.Other] is { Exists: true } root
                && root.ReachTo(cell, dimension) <= reach
                && (!best.Exists || root.IsNearerThan(best, cell, Box3.Unit.Center, dimension)))
            {
                best = root;
            }
        }

        return best;
    }
}
