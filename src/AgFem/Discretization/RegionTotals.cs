using AgFem.Quadrature;

namespace AgFem.Discretization;

/// <summary>Sums over the regions of a problem, on all ranks.</summary>
internal static class RegionTotals
{
    public static double[] Volumes(DiscreteProblem model) => Sum(
        model,
        element => model.Mesh[element].VolumeFraction * model.Grid.VolumeOf(model.Mesh.CellOf(element)),
        (element, rule) => CellPoints.Of(model.Mesh, element, rule, 0).Weights.Sum());

    /// <param name="model">The problem.</param>
    /// <param name="ofElement">The integral over a whole element.</param>
    /// <param name="ofPart">That over a part of one.</param>
    public static double[] Sum(DiscreteProblem model, Func<int, double> ofElement, Func<int, VolumeRule, double> ofPart)
    {
        double[] sums = new double[model.Setup.Regions.Count];
        foreach (int element in sums.Length == 0 ? [] : model.OwnCells)
        {
            if (model.Setup.Regions.RegionOf(model.Mesh.Ids[element].Material) is >= 0 and int region)
                sums[region] += ofElement(element);
            foreach (LoadPart part in model.Loads.In(element))
                sums[part.Region] += part.Rule is { } rule ? ofPart(element, rule) : ofElement(element);
        }

        return model.Ranks.Sum(sums);
    }
}
