using AgFem.Cutting;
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

    /// <summary>
    /// From this order or this total degree, the functions of a cell are nearly dependent on a corner of it, which
    /// costs digits. Continuing them costs little accuracy there, so only the fullest cells around are roots.
    /// </summary>
    private const int HighOrder = 5, HighDegree = 7;

    private static readonly Slivers AtLowDegree = new(Ample: 0.25, ClingingRatio: 2, PassingRatio: 200);
    private static readonly Slivers AtHighDegree = new(Ample: 0.95, ClingingRatio: 1.05, PassingRatio: 1.05);

    public static Root[] Choose(GhostedMesh ghosted)
    {
        ElementMesh mesh = ghosted.Mesh;
        Slivers slivers =
            mesh.Options is { } options && IsHigh(options, mesh.Grid.Dimension) ? AtHighDegree : AtLowDegree;
        Root[] roots = Sweeps.Seeds(ghosted, element => !IsSliver(mesh, element, slivers));
        AdoptOrphans(ghosted, roots, Sweeps.Grow(ghosted, roots, Reach * mesh.Grid.Dimension, Reach));
        return roots;
    }

    /// <summary>
    /// <see cref="RootRule.InteriorFirst"/>. An element that no interior root reaches marks a thin wall. The cells
    /// where that wall leaves a thick part are thin too.
    /// </summary>
    public static Root[] ChooseInteriorFirst(GhostedMesh ghosted)
    {
        ElementMesh mesh = ghosted.Mesh;
        int sweeps = Reach * mesh.Grid.Dimension;
        var isThin = new bool[mesh.Count];
        List<int> far = Sweeps.Grow(ghosted, Sweeps.Seeds(ghosted, element => !mesh[element].IsCut), sweeps, Reach);
        far.ForEach(element => isThin[element] = true);
        for (int step = 0; step < Reach; step++)
        {
            ghosted.Update(isThin);
            bool[] wasThin = [.. isThin];
            foreach (int element in ghosted.OwnElements)
            {
                foreach (Link link in mesh.LinksOf(element))
                    isThin[element] |= wasThin[link.Other];
            }
        }

        Root[] roots = Sweeps.Seeds(
            ghosted, element => !mesh[element].IsCut || (isThin[element] && !IsSliver(mesh, element, AtLowDegree)));
        AdoptOrphans(ghosted, roots, Sweeps.Grow(ghosted, roots, sweeps, Reach));
        return roots;
    }

    private static bool IsHigh(CutOptions options, int dimension) => options.Order >= HighOrder
        || (options.TensorProduct ? dimension * options.Order : options.Order + dimension - 1) >= HighDegree;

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

    private static bool IsSliver(ElementMesh mesh, int element, Slivers slivers)
    {
        if (mesh[element].VolumeFraction >= slivers.Ample)
            return false;

        (Box3 material, double support) = (mesh[element].PhysicalBox, Root.Of(mesh, element).Support);
        foreach ((int face, int other) in mesh.LinksOf(element))
        {
            double depth = face % 2 == 0 ? material.Max[face / 2] : 1 - material.Min[face / 2];
            if (Root.Of(mesh, other).Support > (depth < 0.5 ? slivers.ClingingRatio : slivers.PassingRatio) * support)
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

    /// <summary>A cell is a sliver when a neighbour holds some times its material.</summary>
    /// <param name="Ample">The share of material from which a cell is never one.</param>
    /// <param name="ClingingRatio">How many times, where its material stays close to that neighbour.</param>
    /// <param name="PassingRatio">How many times, where its material goes on through the cell, as a fin's does.</param>
    private sealed record Slivers(double Ample, double ClingingRatio, double PassingRatio);
}
