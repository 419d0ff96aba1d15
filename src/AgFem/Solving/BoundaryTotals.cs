using AgFem.Discretization;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Solving;

/// <summary>
/// Gives each condition its own force and moment. Where several act together, the solver credits all to the one that
/// leads there, and the shares of the others are integrated here.
/// </summary>
internal static class BoundaryTotals
{
    /// <summary>How many numbers the solver gives for each condition.</summary>
    public static int Width(int components) => components * (components + 1) / 2;

    public static BoundaryResult[] Of(DiscreteProblem model, ICellField field, double[] resultants)
    {
        int components = model.Space.Components;
        Wrench[] totals = Array.ConvertAll([.. resultants.Chunk(Width(components))], sums => components switch
        {
            1 => new Wrench(new Vec3(sums[0], 0, 0), default),
            2 => new Wrench(Vec3.From(sums.AsSpan(0, 2)), new Vec3(0, 0, sums[2])),
            _ => new Wrench(Vec3.From(sums.AsSpan(0, 3)), Vec3.From(sums.AsSpan(3))),
        });
        if (model.Problem.Boundaries.Any(condition => condition.IsAdded))
            totals = [.. totals.Zip(model.Ranks.Reduce(Transfers(model, field), (a, b) => a + b), (a, b) => a + b)];
        return
        [
            .. model.BoundaryAreas.Zip(totals, (area, total) =>
                new BoundaryResult(area, total.Force.ToArray(components).AsReadOnly())
                {
                    Moment = components == 1 ? [] : components == 2 ? [total.Moment.Z] : [.. total.Moment.ToArray(3)],
                }),
        ];
    }

    /// <summary>What each condition gains from those that lead, or loses as a leader.</summary>
    private static Wrench[] Transfers(DiscreteProblem model, ICellField field)
    {
        var gains = new Wrench[model.BoundaryAreas.Length];
        foreach (int element in model.OwnCells)
        {
            foreach ((int index, SurfacePatch stored) in model.Mesh[element].Patches.Index())
            {
                var conditions = new PatchConditions(model, element, stored.Tag);
                if (conditions.Entries.Length < 2)
                    continue;
                int leader = model.EntryOf(stored.Tag);
                SurfacePatch patch =
                    model.Data.OnSurface(element, index, model.EquationOf(element), conditions.Entries);
                foreach (int entry in conditions.Entries.Where(entry => entry != leader && patch.Count > 0))
                {
                    Wrench share = ShareOf(model, field, element, patch, conditions, entry);
                    (gains[entry], gains[leader]) = (gains[entry] + share, gains[leader] - share);
                }
            }
        }

        return gains;
    }

    private static Wrench ShareOf(
        DiscreteProblem model, ICellField field, int element, SurfacePatch patch, PatchConditions conditions, int entry)
    {
        (int components, int dimension, int count) = (model.Space.Components, model.Grid.Dimension, patch.Count);
        var points = CellPoints.Of(model.Mesh, element, patch);
        double[] values = new double[components * count], gradients = new double[dimension * values.Length];
        double[] own = new double[values.Length], all = new double[values.Length];
        field.Evaluate(element, patch.Points, values, gradients);
        conditions.Only(entry).AddApplied(patch, points.Points, values, own);
        conditions.AddApplied(patch, points.Points, values, all);

        Wrench share = default;
        for (int q = 0; q < count; q++)
        {
            Vec3 force = default;
            for (int c = 0; c < components; c++)
            {
                // A second support bears what the loads leave of the stress.
                double part = conditions.HolderOf(c) != entry ? own[(c * count) + q]
                    : Stress.At(model.EquationOf(element), points[q], gradients.AsSpan(q * dimension * dimension))!
                        .Row(c).Dot(Vec3.From(patch.AreaVectors.AsSpan(q * dimension, dimension)))
                        - all[(c * count) + q];
                force = force.With(c, part);
            }

            share += Wrench.Of(force, points[q]);
        }

        return share;
    }
}
