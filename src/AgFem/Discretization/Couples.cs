using AgFem.Equations;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Discretization;

/// <summary>Spreads moments over their selections, as tractions that are linear about the centroid.</summary>
internal static class Couples
{
    /// <summary>For each condition, the traction that it adds to that of its force; null if there is none.</summary>
    public static RigidField?[] Of(ProblemSetup setup, ElementMesh own)
    {
        BoundaryTerms[] conditions = setup.Equation?.Boundaries ?? [];
        if (!Array.Exists(conditions, terms => terms.HasCouple))
            return new RigidField?[conditions.Length];

        var areas = new Inertia[conditions.Length];
        for (int element = 0; element < own.Count; element++)
        {
            foreach (SurfacePatch patch in own[element].Patches)
            {
                foreach (int entry in setup.Boundaries.EntriesOf(patch.Tag).Where(i => conditions[i].HasCouple))
                    areas[entry].Add(CellPoints.Of(own, element, patch));
            }
        }

        return
        [
            .. conditions.Zip(
                setup.Ranks.Reduce(areas, Inertia.Join), (terms, area) => Spread(terms, area, own.Grid.Dimension)),
        ];
    }

    private static RigidField? Spread(BoundaryTerms terms, Inertia area, int dimension)
    {
        if (!terms.HasCouple)
            return null;
        Vec3 moment = terms.Moment ?? default;
        if (terms.Through is { } point)
            moment += (point - area.Centroid).Cross(Vec3.From([.. terms.Load!.Select(f => f.Evaluate(default))]));
        return area.Carrying(new Wrench(default, moment), dimension);
    }
}
