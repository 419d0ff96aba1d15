using AgFem.Interop;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Solving;

/// <summary>The points of a rule in model coordinates, at which fields are evaluated in one batch.</summary>
internal readonly unsafe ref struct Sites
{
    private readonly Span<double> points;
    private readonly int dimension;
    private readonly Scratch scratch;

    /// <summary>From points in a cell's unit coordinates.</summary>
    public Sites(ElementMesh cuts, int cell, ReadOnlySpan<double> unit, Scratch scratch)
    {
        (dimension, this.scratch) = (cuts.Grid.Dimension, scratch);
        points = scratch.Take(unit.Length);
        Vec3 corner = cuts.Grid.ToModel(cuts.CellOf(cell), default);
        for (int axis = 0; axis < dimension; axis++)
        {
            double origin = corner[axis], size = cuts.Grid.SizeOf(cuts.CellOf(cell))[axis];
            for (int k = axis; k < unit.Length; k += dimension)
                points[k] = origin + (size * unit[k]);
        }
    }

    private Sites(Span<double> points, int dimension, Scratch scratch)
    {
        this.points = points;
        (this.dimension, this.scratch) = (dimension, scratch);
    }

    public int Count => points.Length / dimension;

    public ReadOnlySpan<double> Points => points;

    public static Sites Of(ElementMesh cuts, int cell, agfem_volume_rule* rule, Scratch scratch)
    {
        int dimension = cuts.Grid.Dimension, perAxis = rule->points_per_axis;
        if (perAxis == 0)
            return new Sites(cuts, cell, new Span<double>(rule->points, rule->n_points * dimension), scratch);

        // Every interior cell comes this way, so the tensor product is written in one pass.
        Span<double> lines = scratch.Take(dimension * perAxis), points = scratch.Take(rule->n_points * dimension);
        double[] nodes = Gauss.Legendre(perAxis).Nodes;
        Vec3 corner = cuts.Grid.ToModel(cuts.CellOf(cell), default), size = cuts.Grid.SizeOf(cuts.CellOf(cell));
        for (int axis = 0; axis < dimension; axis++)
        {
            double low = rule->box_min[axis], width = rule->box_max[axis] - low;
            for (int i = 0; i < perAxis; i++)
                lines[(axis * perAxis) + i] = corner[axis] + (size[axis] * (low + (width * nodes[i])));
        }

        double* next = Scratch.AddressOf(points);
        foreach (double z in dimension == 3 ? lines[(2 * perAxis)..] : lines[..1])
        {
            foreach (double y in lines.Slice(perAxis, perAxis))
            {
                foreach (double x in lines[..perAxis])
                {
                    (next[0], next[1]) = (x, y);
                    if (dimension == 3)
                        next[2] = z;
                    next += dimension;
                }
            }
        }

        return new Sites(points, dimension, scratch);
    }

    public Span<double> ValuesOf(Field field)
    {
        Span<double> values = scratch.Take(Count);
        Evaluate(field, values);
        return values;
    }

    public Span<double> FiniteValuesOf(Field field, string key)
    {
        Span<double> values = ValuesOf(field);
        CheckFinite(field, values, key);
        return values;
    }

    /// <summary>The finite values of one field after those of another, or null without any.</summary>
    public double* Rows(ReadOnlySpan<Field> fields, string key)
    {
        if (fields.IsEmpty)
            return null;
        Span<double> rows = scratch.Take(fields.Length * Count);
        for (int k = 0; k < fields.Length; k++)
            FiniteValuesOf(fields[k], key).CopyTo(rows[(k * Count)..]);
        return Scratch.AddressOf(rows);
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
