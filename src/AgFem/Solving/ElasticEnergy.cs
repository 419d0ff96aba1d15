using AgFem.Discretization;
using AgFem.Quadrature;

namespace AgFem.Solving;

/// <summary>Integrates the energy of the strain that is not thermal, which the solver cannot tell apart.</summary>
internal static class ElasticEnergy
{
    /// <summary>The results, with the energies of heated elements put right.</summary>
    public static SystemResults Corrected(DiscreteProblem model, SystemResults results)
    {
        if (Array.TrueForAll(model.Setup.Regions.Materials, equation => equation.Heating is null))
            return results;
        double[] energies = [.. results.Energies];
        int[] heated = Array.FindAll(model.OwnCells, element => model.EquationOf(element).Heating is not null);
        model.Workers.For(heated.Length, i =>
        {
            int element = heated[i];
            double volume = model.Grid.VolumeOf(model.Mesh.CellOf(element));
            energies[element] = model.Mesh[element].IsCut
                ? model.Mesh.WithAccurateRule(
                    element, rule => RegionEnergies.InPart(model, results.Field, element, rule))
                : RegionEnergies.InPart(
                    model,
                    results.Field,
                    element,
                    FittedRule.Gaussian(
                        model.Grid.Dimension, Numerics.Box3.Unit, model.Problem.Space.Order + 2, volume));
        });
        return results with
        {
            Energies = energies,
            Totals = results.Totals with { energy = model.Ranks.Sum([energies.Sum()])[0] },
        };
    }
}
