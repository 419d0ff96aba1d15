using AgFem.Equations;
using AgFem.Geometry;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Discretization;

/// <summary>
/// The conditions that act together on a piece of boundary. Arrays hold all points of one component, and then those of
/// the next; points are in model coordinates.
/// </summary>
internal readonly struct PatchConditions(DiscreteProblem model, Equation equation, int[] entries)
{
    public PatchConditions(DiscreteProblem model, int element, BoundaryTag tag)
        : this(model, model.EquationOf(element), model.Setup.Boundaries.EntriesOf(tag))
    {
    }

    /// <summary>Their places among the problem's conditions, ascending.</summary>
    public int[] Entries => entries;

    /// <summary>The prescribed displacement along the outward normal.</summary>
    public Field? Roller => Last(static terms => terms.Roller);

    public bool IsHeld => Any(static terms => terms.Holds);

    public bool HasLoad => Any(static terms => terms.HasLoad) || (equation.Heating is not null && IsHeld);

    public bool HasTransfer => Any(static terms => terms.Transfer is not null);

    /// <summary>Whether a term has the normal twice, which a compressed rule cannot integrate.</summary>
    public bool NeedsNormals => Any(static terms => (terms.Roller ?? terms.NormalTransfer) is not null);

    /// <summary>The same conditions, less all but one.</summary>
    public PatchConditions Only(int entry) => new(model, equation, [entry]);

    /// <summary>The condition that prescribes a component, or -1.</summary>
    public int HolderOf(int component) => equation.HolderOf(entries, component);

    public Field? Prescribed(int component) =>
        HolderOf(component) is >= 0 and int entry ? equation.Boundaries[entry].Prescribed[component] : null;

    /// <summary>Adds the flux or traction that acts where the solution is zero, times the weights.</summary>
    public void AddLoad(SurfacePatch patch, ReadOnlySpan<double> points, Span<double> load)
    {
        (int dimension, int count) = (equation.Dimension, patch.Count);
        foreach (int entry in entries)
        {
            BoundaryTerms terms = equation.Boundaries[entry];
            double share = terms.IsTotal ? 1 / model.BoundaryAreas[entry] : 1;
            for (int c = 0; c < equation.Components; c++)
            {
                Span<double> sum = load.Slice(c * count, count);
                if (terms.Load is not null)
                    Add(sum, share, ValuesOf(terms.Load[c], points), patch.Weights, 1);
                for (int axis = 0; axis < dimension && terms.NormalLoad is not null; axis++)
                {
                    if (terms.NormalLoad[(c * dimension) + axis] is var part && !Fields.IsZero(part))
                        Add(sum, 1, ValuesOf(part, points), patch.AreaVectors.AsSpan(axis), dimension);
                }

                for (int q = 0; q < count && model.Couples[entry] is { } couple; q++)
                    sum[q] += patch.Weights[q] * couple.At(Vec3.From(points.Slice(q * dimension, dimension)))[c];
            }

            if (terms is { Transfer: { } coefficient, Ambient: { } surroundings })
            {
                double[] transfer = ValuesOf(coefficient, points), ambient = ValuesOf(surroundings, points);
                for (int q = 0; q < count; q++)
                    load[q] += transfer[q] * ambient[q] * patch.Weights[q];
            }
        }
    }

    /// <summary>The coefficient of convection, or the stiffness of the springs across and along the normal.</summary>
    public (double[] Tangential, double[] Normal) Transfer(ReadOnlySpan<double> points)
    {
        double[] tangential = new double[points.Length / equation.Dimension], normal = new double[tangential.Length];
        foreach (int entry in entries)
        {
            if (equation.Boundaries[entry] is not { Transfer: { } field } terms)
                continue;
            double[] across = ValuesOf(field, points);
            double[] along = terms.NormalTransfer is { } other ? ValuesOf(other, points) : across;
            for (int q = 0; q < across.Length; q++)
                (tangential[q], normal[q]) = (tangential[q] + across[q], normal[q] + along[q]);
        }

        return (tangential, normal);
    }

    /// <summary>Adds the flux or traction that acts on a solution, whose values are interleaved.</summary>
    public void AddApplied(
        SurfacePatch patch, ReadOnlySpan<double> points, ReadOnlySpan<double> values, Span<double> load)
    {
        AddLoad(patch, points, load);
        if (!HasTransfer)
            return;
        (double[] tangential, double[] normal) = Transfer(points);
        for (int q = 0, components = equation.Components; q < patch.Count; q++)
        {
            Vec3 value = components == 1 ? new(values[q], 0, 0) : Vec3.From(values.Slice(q * components, components));
            Vec3 force = tangential[q] * value;
            if (normal[q] != tangential[q] && NormalAt(patch, q) is var direction)
                force += (normal[q] - tangential[q]) * direction.Dot(value) * direction;
            for (int c = 0; c < components; c++)
                load[(c * patch.Count) + q] -= patch.Weights[q] * force[c];
        }
    }

    /// <summary>The unit normal of a rule that is not compressed, or zero at a point without weight.</summary>
    public static Vec3 NormalAt(SurfacePatch patch, int q)
    {
        int dimension = patch.Points.Count / patch.Count;
        var area = Vec3.From(patch.AreaVectors.AsSpan(q * dimension, dimension));
        return area.Length > 0 ? area.Normalized() : default;
    }

    /// <summary>Takes from vectors their parts along the normal.</summary>
    public static void KeepTangential(SurfacePatch patch, Span<double> vectors)
    {
        for (int q = 0, components = vectors.Length / Math.Max(patch.Count, 1); q < patch.Count; q++)
        {
            Vec3 normal = NormalAt(patch, q);
            double along = 0;
            for (int c = 0; c < components; c++)
                along += normal[c] * vectors[(c * patch.Count) + q];
            for (int c = 0; c < components; c++)
                vectors[(c * patch.Count) + q] -= along * normal[c];
        }
    }

    private static void Add(Span<double> sum, double factor, double[] values, ReadOnlySpan<double> weights, int stride)
    {
        for (int q = 0; q < sum.Length; q++)
            sum[q] += factor * values[q] * weights[q * stride];
    }

    private double[] ValuesOf(Field field, ReadOnlySpan<double> points)
    {
        double[] values = new double[points.Length / equation.Dimension];
        field.Evaluate(points, equation.Dimension, values);
        return values;
    }

    private bool Any(Func<BoundaryTerms, bool> holds) => Last(terms => holds(terms) ? terms : null) is not null;

    private T? Last<T>(Func<BoundaryTerms, T?> part)
        where T : class
    {
        T? found = null;
        foreach (int entry in entries)
            found = part(equation.Boundaries[entry]) ?? found;
        return found;
    }
}
