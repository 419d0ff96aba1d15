using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Interop;
using AgFem.Quadrature;

namespace AgFem.Solving;

/// <summary>The points of a rule in model coordinates, at which fields are evaluated in one batch.</summary>
internal readonly unsafe ref struct Sites
{
    private readonly Span<double> points;
    private readonly int dimension;
    private readonly Scratch scratch;

    /// <summary>From points in a cell's unit coordinates.</summary>
    public Sites(CutGrid cuts, int cell, ReadOnlySpan<double> unit, Scratch scratch)
    {
        (dimension, this.scratch) = (cuts.Grid.Dimension, scratch);
        points = scratch.Take(unit.Length);
        Vec3 corner = cuts.Grid.ToModel(cuts.Cells[cell], default);
        for (int axis = 0; axis < dimension; axis++)
        {
            double origin = corner[axis], size = cuts.Grid.CellSize[axis];
            for (int k = axis; k < unit.Length; k += dimension)
                points[k] = origin + (size * unit[k]);
        }
    }

    public int Count => points.Length / dimension;

    public static Sites Of(CutGrid cuts, int cell, agfem_volume_rule* rule, Scratch scratch)
    {
        int dimension = cuts.Grid.Dimension, perAxis = rule->points_per_axis;
        if (perAxis == 0)
            return new Sites(cuts, cell, new Span<double>(rule->points, rule->n_points * dimension), scratch);

        Span<double> unit = scratch.Take(rule->n_points * dimension);
        double[] nodes = Gauss.Legendre(perAxis).Nodes;
        for (int axis = 0, run = 1; axis < dimension; axis++, run *= perAxis)
        {
            double low = rule->box_min[axis], width = rule->box_max[axis] - low;
            for (int k = axis; k < unit.Length;)
            {
                foreach (double node in nodes)
                {
                    for (int repeat = 0; repeat < run; repeat++, k += dimension)
                        unit[k] = low + (width * node);
                }
            }
        }

        return new Sites(cuts, cell, unit, scratch);
    }

    public Span<double> ValuesOf(Field field)
    {
        Span<double> values = scratch.Take(Count);
        Evaluate(field, values);
        return values;
    }

    public void Evaluate(Field field, Span<double> values) => field.Evaluate(points, dimension, values);

    /// <summary>Throws unless all values lie strictly between the limits.</summary>
    public void Check(Field field, ReadOnlySpan<double> values, string key, double low, double high)
    {
        for (int q = 0; q < values.Length; q++)
        {
            if (values[q] > low && values[q] < high)
                continue;
            string at = Vec3.From(points.Slice(q * dimension, dimension)).Format(dimension);
            throw new InputException(
                FormattableString.Invariant($"In {key}, {field} is {values[q]:G6} at {at}, which is out of its range. ")
                + "Check the expression there.",
                key);
        }
    }

    public void CheckFinite(Field field, ReadOnlySpan<double> values, string key) =>
        Check(field, values, key, double.NegativeInfinity, double.PositiveInfinity);
}
