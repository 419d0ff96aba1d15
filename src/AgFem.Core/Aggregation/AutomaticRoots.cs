using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Aggregation;

/// <summary>
/// <see cref="RootRule.Auto"/>. Every element but the slivers is a root. One polynomial that is continued over well
/// filled cells makes corners, fillets and walls too stiff, and the unknowns that it saves cost less than that error.
/// </summary>
internal static class AutomaticRoots
{
    /// <summary>How many of its widths a root may be extended. An aggregate is at most 2 * Reach + 1 long.</summary>
    public const int Reach = 2;

    // A cell with this share of material is never a sliver.
    private const double AmpleSupport = 0.25;

    // A cell is a sliver when a neighbour holds this many times its material. The first ratio applies where the
    // material stays close to that neighbour; the second where it goes on through the cell, as a fin does.
    private const double ClingingRatio = 2;
    private const double PassingRatio = 200;

    public static Root[] Choose(GhostedMesh ghosted)
    {
        ElementMesh mesh = ghosted.Mesh;
        Root[] roots = Sweeps.Seeds(ghosted, element => !IsSliver(mesh, element));
        AdoptOrphans(ghosted, roots, Sweeps.Grow(ghosted, roots, Reach * mesh.Grid.Dimension, Reach));
        return roots;
    }

    /// <summary>An element that no root reaches makes the best supported one around it a root.</summary>
    private static void AdoptOrphans(GhostedMesh ghosted, Root[] roots, List<int> orphans)
    {
        if (ghosted.Ranks.Sum(orphans.Count) == 0)
            return;
        ElementMesh mesh = ghosted.Mesh;
        var wishes = new Root[mesh.Count];
        orphans.ForEach(orphan => wishes[orphan] = BestAround(mesh, orphan));
        ghosted.Update(wishes);
        foreach (Root wish in wishes.Where(wish => wish.Exists))
        {
            if (mesh.Find(wish.Id) is >= 0 and int element)
                roots[element] = wish;
        }

        ghosted.Update(roots);
        Sweeps.Grow(ghosted, roots, 1, Reach);
    }

    private static bool IsSliver(ElementMesh mesh, int element)
    {
        if (mesh[element].VolumeFraction >= AmpleSupport)
            return false;

        (Box3 material, double support) = (mesh[element].PhysicalBox, Root.Of(mesh, element).Support);
        foreach ((int face, int other) in mesh.LinksOf(element))
        {
            double depth = face % 2 == 0 ? material.Max[face / 2] : 1 - material.Min[face / 2];
            if (Root.Of(mesh, other).Support > (depth < 0.5 ? ClingingRatio : PassingRatio) * support)
                return true;
        }

        return false;
    }

    private static Root BestAround(ElementMesh mesh, int element)
    {
        var best = Root.Of(mesh, element);
        foreach (Link link in mesh.LinksOf(element))
        {
            if (Root.Of(mesh, link.Other) is var other && other.IsBetterSupportedThan(best))
                best = other;
        }

        return best;
    }
}
