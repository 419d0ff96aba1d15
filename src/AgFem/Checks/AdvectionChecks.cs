using AgFem.Discretization;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Checks;

/// <summary>Warns where a flow outweighs conduction, by its Péclet number. All ranks make each call.</summary>
internal static class AdvectionChecks
{
    /// <summary>Beyond this, between two nodes, a layer at an outlet makes Galerkin's solution oscillate.</summary>
    private const double MostInCell = 1;

    /// <summary>Upstream of all values, errors grow by the exponential of this number over the whole model.</summary>
    private const double MostAgainstFlow = 10;

    /// <summary>A flow that follows a wall crosses its facets by less than this share of its speed.</summary>
    private const double Grazing = 0.2;

    /// <summary>The Gauss points along each axis of an element at which the flow is sampled.</summary>
    private const int Samples = 2;

    public static IEnumerable<string> Unresolved(DiscreteProblem model)
    {
        int order = model.Problem.Space.Order;
        (double peclet, Vec3 place) = Largest(model, element =>
        {
            Vec3 size = model.Grid.SizeOf(model.Mesh.CellOf(element));
            double Chord(Vec3 along) =>
                1 / Enumerable.Range(0, model.Grid.Dimension).Max(axis => Math.Abs(along[axis]) / size[axis]);
            return from point in PointsIn(model, element)
                   let flow = model.EquationOf(element).VelocityAt(point)
                   let along = flow.Normalized()
                   let spacing = Chord(along) / order
                   select (flow.Length * spacing / (2 * Conductivity(model, element, point, along)), point);
        });
        if (peclet > MostInCell)
        {
            yield return $"The advection is not resolved: the cell Peclet number is {peclet:G3} near "
                + $"{place.Format(model.Grid.Dimension)}, so the solution may oscillate. Make the cells there that "
                + "many times smaller, or raise space.order"
                + (model.Problem is { Adapt: null, Analysis: null } ? ", or add [adapt]." : ".");
        }
    }

    public static IEnumerable<string> FreeInflow(DiscreteProblem model)
    {
        (double peclet, Vec3 place) = Largest(model, element =>
            from index in Enumerable.Range(0, model.Mesh[element].Patches.Length)
            where new PatchConditions(model, element, model.Mesh[element].Patches[index].Tag)
                is { IsHeld: false, HasTransfer: false }
            let patch = CellPoints.OnSurface(model.Mesh, element, index)
            let points = CellPoints.Of(model.Mesh, element, patch)
            from q in Enumerable.Range(0, patch.Count)
            let flow = model.EquationOf(element).VelocityAt(points[q])
            let normal = PatchConditions.NormalAt(patch, q)
            where -flow.Dot(normal) > Grazing * flow.Length
            let depth = (normal * model.Grid.Box.Size).Length
            select (-flow.Dot(normal) * depth / Conductivity(model, element, points[q], normal), points[q]));
        if (peclet > MostAgainstFlow)
        {
            yield return $"The flow enters near {place.Format(model.Grid.Dimension)}, where no value is prescribed, "
                + "which can magnify errors greatly. Give that boundary a value, or convection.";
        }
    }

    private static double Conductivity(DiscreteProblem model, int element, Vec3 point, Vec3 along) =>
        model.EquationOf(element).Conduction(point, along, along);

    private static IEnumerable<Vec3> PointsIn(DiscreteProblem model, int element)
    {
        var rule = FittedRule.Gaussian(model.Grid.Dimension, model.Mesh[element].PhysicalBox, Samples, 1);
        var points = CellPoints.Of(model.Mesh, element, rule, 0);
        return Enumerable.Range(0, points.Count).Select(q => points[q])
            .Where(point => !model.Mesh[element].IsCut || model.Mesh.Holds(element, point));
    }

    private static (double Value, Vec3 Place) Largest(
        DiscreteProblem model, Func<int, IEnumerable<(double Value, Vec3 Place)>> inElement)
    {
        if (Array.TrueForAll(model.Setup.Regions.Materials, equation => equation.Velocity.Length == 0))
            return default;

        // Ties go by place, so that the message does not depend on the ranks.
        static (double, Vec3) Top(IEnumerable<(double Value, Vec3 Place)> all) =>
            all.Where(at => at.Value > 0).DefaultIfEmpty().MaxBy(at => (at.Value, at.Place.X, at.Place.Y, at.Place.Z));
        int[] moving = Array.FindAll(model.OwnCells, element => model.EquationOf(element).Velocity.Length > 0);
        var tops = new (double, Vec3)[moving.Length];
        model.Workers.For(moving.Length, i => tops[i] = Top(inElement(moving[i])));
        return Top(model.Ranks.Gather([Top(tops)]));
    }
}
