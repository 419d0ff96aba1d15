using AgFem.Discretization;
using AgFem.Quadrature;

namespace AgFem.Solving;

/// <summary>Shares a solution's energy out among the regions.</summary>
internal static class RegionEnergies
{
    public static double[] Of(DiscreteProblem model, SystemResults results) => RegionTotals.Sum(
        model, element => results.Energies[element], (element, rule) => InPart(model, results.Field, element, rule));

    public static double InPart(DiscreteProblem model, NativeField field, int element, VolumeRule rule)
    {
        (int dimension, int components) = (model.Grid.Dimension, model.Space.Components);
        double[] unit = new double[rule.Count * dimension], weights = new double[rule.Count];
        double[] values = new double[weights.Length * components], gradients = new double[unit.Length * components];
        rule.CopyTo(unit, weights);
        field.Evaluate(element, unit, values, gradients);
        var points = CellPoints.Of(model.Mesh, element, rule, 0);
        int size = components * dimension;
        return weights.Select(
            (weight, q) =>
                weight * model.EquationOf(element).EnergyDensity(points[q], gradients.AsSpan(q * size, size))).Sum();
    }
}
