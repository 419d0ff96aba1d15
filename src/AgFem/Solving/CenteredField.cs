using AgFem.Discretization;
using AgFem.Numerics;

namespace AgFem.Solving;

/// <summary>
/// A displacement in the frame that moves with each free body: it has no momentum and no angular momentum.
/// </summary>
internal sealed class CenteredField : ICellField, IDisposable
{
    private readonly DiscreteProblem model;
    private readonly NativeField field;
    private readonly RigidField[] motions;

    private CenteredField(DiscreteProblem model, NativeField field)
    {
        (this.model, this.field) = (model, field);
        var parts = new Wrench[model.OwnCells.Length];
        model.Workers.For(parts.Length, i => parts[i] = Momentum(model.OwnCells[i]));
        var sums = new Wrench[model.BodyCount];
        foreach ((int element, Wrench part) in model.OwnCells.Zip(parts))
            sums[model.BodyOf(element)] += part;
        motions =
        [
            .. model.FreeBodies.Zip(
                model.Ranks.Reduce(sums, (a, b) => a + b),
                (body, sum) => body?.Mass.Carrying(sum, model.Grid.Dimension) ?? default),
        ];
    }

    /// <summary>It takes over the field, which serves as it is when no body is free.</summary>
    public static ICellField Of(DiscreteProblem model, NativeField field) =>
        model.FreeBodies.Length == 0 ? field : new CenteredField(model, field);

    public void Evaluate(int active, ReadOnlySpan<double> points, Span<double> values, Span<double> gradients)
    {
        field.Evaluate(active, points, values, gradients);
        RigidField motion = motions[model.BodyOf(active)];
        for (int q = 0, d = model.Grid.Dimension; q < points.Length / d; q++)
        {
            Vec3 move = motion.At(model.Grid.ToModel(model.Mesh.CellOf(active), Vec3.From(points.Slice(q * d, d))));
            for (int c = 0; c < d; c++)
            {
                values[(q * d) + c] -= move[c];
                Vec3 slope = Vec3.Unit(c).Cross(motion.Turn);
                for (int axis = 0; axis < d; axis++)
                    gradients[(((q * d) + c) * d) + axis] -= slope[axis];
            }
        }
    }

    public void Dispose() => field.Dispose();

    private Wrench Momentum(int element)
    {
        if (model.FreeBodies[model.BodyOf(element)] is not { } body)
            return default;
        int d = model.Grid.Dimension;
        var points = CellPoints.Inside(model.Mesh, element, model.Problem.Space.Order + 1);
        Box3 box = model.Grid.BoxOf(model.Mesh.CellOf(element));
        double[] unit = new double[points.Points.Length], values = new double[unit.Length];
        for (int k = 0; k < unit.Length; k++)
            unit[k] = (points.Points[k] - box.Min[k % d]) / box.Size[k % d];
        field.Evaluate(element, unit, values, new double[d * unit.Length]);
        Wrench sum = default;
        foreach ((int q, double density) in points.ValuesOf(model.EquationOf(element).Density).Index())
        {
            Vec3 momentum = density * points.Weights[q] * Vec3.From(values.AsSpan(q * d, d));
            sum += Wrench.Of(momentum, points[q] - body.Mass.Centroid);
        }

        return sum;
    }
}
