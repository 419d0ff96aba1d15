using AgFem.Bases;
using AgFem.Discretization;
using AgFem.Estimates;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Quadrature;

namespace AgFem.Analyses;

/// <summary>
/// Refines at holes, fillets, thin walls and small loaded patches before anything is solved. The estimates would find
/// them too, but at the price of a solve for each level.
/// </summary>
internal static class AdaptFeatures
{
    /// <summary>The largest cell, in radii of a hollow, if stresses are asked for, and if only the energy is.</summary>
    private const double RadiiForStress = 1, RadiiForEnergy = 4;

    /// <summary>
    /// A hollow whose radius is under this share of its breadth is a slit, which needs no small cells along it.
    /// </summary>
    private const double Slit = 0.1;

    /// <summary>A boundary whose normal varies this much faces both ways, as a wall's does.</summary>
    private const double TwoSided = 0.5;

    /// <summary>
    /// The largest cell, in thicknesses of a wall. Polynomials bend a wall well on cells far wider than it.
    /// </summary>
    private const double Thicknesses = 24;

    /// <summary>
    /// Without a solution it is a guess what matters, so the elements may only double, or grow by this many.
    /// </summary>
    private const int FewElements = 1500;

    public static CutDomain Resolve(ProblemSetup setup, CutDomain domain, AdaptSettings settings)
    {
        int dimension = setup.Grid.Dimension;
        double first = domain.CutCount + domain.InteriorCount;
        var basis = new CellBasis(setup.Problem.Space.Basis, dimension, setup.Problem.Space.Order);
        double most = Math.Min(
            first + Math.Max(first, FewElements),
            (settings.MaxDofs ?? double.PositiveInfinity) / (setup.Components * basis.Count));
        double[] breadths = Array.ConvertAll(
            setup.Boundaries.Measure(domain.Own, setup.Ranks, []), area => Math.Pow(area, 1.0 / (dimension - 1)));
        double radii = settings.Goals == AdaptGoals.Energy ? RadiiForEnergy : RadiiForStress;
        while (true)
        {
            ElementMesh mesh = domain.Own;
            bool[] isCoarse = new bool[mesh.Count];
            setup.Workers.For(mesh.Count, () => new Creases(mesh.Grid), (element, creases) => isCoarse[element] =
                mesh[element].Patches.Length > 0
                && (IsThinWall(mesh, element) || HoldsSmallCondition(setup, mesh, element, breadths)
                    || (HoldsHollow(mesh, element, radii) && IsRound(mesh, element, creases))));
            CellTree tree = domain.Tree.Refined(
                Enumerable.Range(0, mesh.Count).Where(element => isCoarse[element]).Select(mesh.CellOf), setup.Ranks);

            // About half of the children of a cut cell hold material.
            double added = (tree.SplitCells.Count - domain.Tree.SplitCells.Count) * (1 << (dimension - 1));
            double count = domain.CutCount + domain.InteriorCount + added;
            if (added == 0 || count > most || !setup.Budget.Fits(count, domain.CutCount + added))
                return domain;
            var finer = CutDomain.Of(setup, tree, domain);
            domain = finer with { Seconds = domain.Seconds + finer.Seconds };
        }
    }

    private static SurfaceShape ShapeOf(ElementMesh mesh, int element, ReadOnlySpan<SurfacePatch> patches) =>
        SurfaceShape.Of(patches, mesh.Grid.SizeOf(mesh.CellOf(element)), mesh.Grid.Dimension);

    private static bool IsThinWall(ElementMesh mesh, int element) =>
        ShapeOf(mesh, element, mesh[element].Patches) is { Turning: > TwoSided, IsHollow: false } wall
        && wall.Breadth > mesh.SideOf(element) / 2 && Thicknesses * 2 * wall.Radius < mesh.SideOf(element);

    /// <summary>A fillet shows best alone, and a hole of many named sides only as a whole.</summary>
    private static bool HoldsHollow(ElementMesh mesh, int element, double radii)
    {
        bool IsSmall(SurfaceShape shape) =>
            shape.IsHollow && -shape.Radius > Slit * shape.Breadth && -shape.Radius * radii < mesh.SideOf(element);
        SurfacePatch[] patches = mesh[element].Patches;
        return Array.Exists(patches, patch => IsSmall(ShapeOf(mesh, element, [patch])))
            || (patches.Length > 2 && IsSmall(ShapeOf(mesh, element, patches)));
    }

    /// <summary>A crease looks as sharp on every level, and so does a kink once a cell holds only one.</summary>
    private static bool IsRound(ElementMesh mesh, int element, Creases creases) =>
        creases.Find(mesh.TaskOf(element), mesh.BoxOf(element)) is null
        && creases.Kink.LevelsWithin(mesh.SideOf(element)) > 0;

    private static bool HoldsSmallCondition(ProblemSetup setup, ElementMesh mesh, int element, double[] breadths) =>
        Array.Exists(
            mesh[element].Patches,
            patch => setup.Boundaries.EntryOf(patch.Tag) is >= 0 and int entry && breadths[entry] < mesh.SideOf(element)
                && ShapeOf(mesh, element, mesh[element].Patches).Turning < TwoSided);
}
