using System.Globalization;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Aggregation;

/// <summary>Gives every element a root, by a <see cref="RootRule"/>.</summary>
internal static class RootChoice
{
    /// <param name="ghosted">A rank's elements, with those that touch them.</param>
    /// <param name="rule">Null makes every element its own root, which leaves the space without aggregation.</param>
    /// <exception cref="InputException">The rule leaves a body without a root.</exception>
    public static Root[] For(GhostedMesh ghosted, RootRule? rule)
    {
        if (rule == RootRule.Auto)
            return AutomaticRoots.Choose(ghosted);
        if (rule == RootRule.InteriorFirst)
            return AutomaticRoots.ChooseInteriorFirst(ghosted);

        ElementMesh mesh = ghosted.Mesh;
        double least = rule?.LeastFraction ?? 0;
        Root[] roots = Sweeps.Seeds(ghosted, element => !mesh[element].IsCut || mesh[element].VolumeFraction >= least);
        List<int> orphans = Sweeps.Grow(ghosted, roots);
        Orphan[] fullest = ghosted.Ranks.Gather([.. Fullest(orphans.Select(element => Orphan.Of(mesh, element)))]);
        return fullest.Length == 0 ? roots : throw NoRootFound(mesh.Grid, rule!.Value, Fullest(fullest).First());
    }

    private static IEnumerable<Orphan> Fullest(IEnumerable<Orphan> orphans) =>
        orphans.OrderBy(orphan => (-orphan.Fraction, orphan.Id)).Take(1);

    private static InputException NoRootFound(CartesianGrid grid, RootRule rule, Orphan fullest)
    {
        string wanted = rule == RootRule.Interior ? "lies wholly inside the domain" : $"is filled to {rule}";
        string fraction = fullest.Fraction.ToString("G3", CultureInfo.InvariantCulture);
        return new InputException(
            $"The body near {grid.ToModel(fullest.Id.Cell, fullest.Center).Format(grid.Dimension)} has no root: "
            + $"none of its cells {wanted} (the fullest is filled to {fraction}). Set space.roots = \"auto\", "
            + "which copes with thin walls, or raise grid.cells.",
            "space.roots");
    }

    private readonly record struct Orphan(ElementId Id, double Fraction, Vec3 Center)
    {
        public static Orphan Of(ElementMesh mesh, int element) =>
            new(mesh.Ids[element], mesh[element].VolumeFraction, mesh[element].PhysicalBox.Center);
    }
}
