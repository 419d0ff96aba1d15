using System.Runtime.InteropServices;
using AgFem.Discretization;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Solving;

namespace AgFem.Estimates;

/// <summary>A solution with the laws that give its flux. Any number of threads may read it.</summary>
internal sealed class SolvedField(DiscreteProblem model, ICellField values)
{
    private readonly Material[] materials =
        Array.ConvertAll(model.Setup.Regions.Materials, equation => new Material(equation, model.Grid.Box));

    public DiscreteProblem Model => model;

    public ICellField Values => values;

    public InertialLoad? Inertia { get; init; }

    /// <summary>By how much the equation magnifies the errors that the residuals show.</summary>
    public double Amplification { get; init; } = 1;

    public Bonds Bonds { get; } = new(model.Mesh);

    public Material MaterialOf(int element) => materials[model.Mesh.Ids[element].Material];
}

/// <summary>
/// Evaluates a solution and its flux, which in elasticity is the stress. One instance serves one thread, and what it
/// returns holds until its <see cref="Scratch"/> is reset.
/// </summary>
internal sealed class FieldSampler(SolvedField solved)
{
    public SolvedField Solved => solved;

    public ElementMesh Mesh { get; } = solved.Model.Mesh;

    public int Dimension { get; } = solved.Model.Grid.Dimension;

    public int Components { get; } = solved.Model.Equation!.Components;

    public int Order { get; } = solved.Model.Space.Basis.Order;

    public Scratch Scratch { get; } = new();

    /// <summary>The points, which are in the element's unit coordinates, in those of the model.</summary>
    public Span<double> Placed(int element, ReadOnlySpan<double> unit)
    {
        CellId cell = Mesh.CellOf(element);
        Vec3 corner = Mesh.Grid.ToModel(cell, default), size = Mesh.Grid.SizeOf(cell);
        Span<double> points = Scratch.Take(unit.Length);
        for (int axis = 0; axis < Dimension; axis++)
        {
            (double origin, double side) = (corner[axis], size[axis]);
            for (int k = axis; k < unit.Length; k += Dimension)
                points[k] = origin + (side * unit[k]);
        }

        return points;
    }

    public Span<double> ValuesOf(Field field, ReadOnlySpan<double> points)
    {
        Span<double> values = Scratch.Take(points.Length / Dimension);
        if (field.Expression?.TryGetConstant(out double constant) == true)
            values.Fill(constant);
        else
            field.Evaluate(points, Dimension, values);
        return values;
    }

    /// <summary>
    /// Tensor Gauss points on a box, x running fastest. An axis to hold gets one point, at its minimum.
    /// </summary>
    public Span<double> Lattice(Box3 box, int count, int heldAxis = -1)
    {
        double[] nodes = Gauss.Legendre(count).Nodes;
        int total = 1;
        for (int axis = 0; axis < Dimension; axis++)
            total *= axis == heldAxis ? 1 : count;
        Span<double> points = Scratch.Take(total * Dimension);
        for (int axis = 0, run = 1; axis < Dimension; axis++)
        {
            (double low, double width) = (box.Min[axis], axis == heldAxis ? 0 : box.Size[axis]);
            for (int k = axis, i = 0; k < points.Length; i = i + 1 == count ? 0 : i + 1)
            {
                double x = low + (width * nodes[i]);
                for (int end = k + (run * Dimension); k < end; k += Dimension)
                    points[k] = x;
            }

            run *= axis == heldAxis ? 1 : count;
        }

        return points;
    }

    /// <summary>The weights of a <see cref="Lattice"/> with some axes, which sum to a measure.</summary>
    public Span<double> LatticeWeights(int count, int axes, double measure)
    {
        double[] line = Gauss.Legendre(count).Weights;
        Span<double> weights = Scratch.Take(axes == 1 ? count : axes == 2 ? count * count : count * count * count);
        weights[0] = measure;
        for (int axis = 0, filled = 1; axis < axes; axis++, filled *= count)
        {
            for (int i = count - 1; i >= 0; i--)
            {
                for (int q = 0; q < filled; q++)
                    weights[(i * filled) + q] = line[i] * weights[q];
            }
        }

        return weights;
    }

    /// <summary>The solution at points in unit coordinates, at all of which the material must be defined.</summary>
    public Samples At(int element, ReadOnlySpan<double> unit)
    {
        int count = unit.Length / Dimension, width = Components * Dimension;
        Span<double> values = Scratch.Take(count * Components), gradients = Scratch.Take(count * width);
        if (count > 0)
            solved.Values.Evaluate(element, unit, values, gradients);

        Material material = solved.MaterialOf(element);
        Span<Moduli> moduli =
            MemoryMarshal.Cast<double, Moduli>(Scratch.Take(Moduli.Numbers * (material.IsUniform ? 1 : count)));
        if (material.IsUniform)
            moduli[0] = material.At(default);
        else
            material.At(Placed(element, unit), Scratch.Take(3 * count), moduli);

        Span<double> flux = Scratch.Take(count * width);
        for (int q = 0, step = moduli.Length == 1 ? 0 : 1; q < count; q++)
            Apply(moduli[q * step], gradients.Slice(q * width, width), flux.Slice(q * width, width));
        var samples = new Samples(Dimension, Components, values, gradients, flux, moduli);
        return material.Anisotropy is { } matrix ? Conducted(samples, matrix.Entries, Placed(element, unit)) : samples;
    }

    /// <summary>The samples, with a matrix of conductivities and the flux that it gives.</summary>
    private Samples Conducted(Samples samples, Field[] entries, scoped ReadOnlySpan<double> points)
    {
        Span<double> matrices = Scratch.Take(entries.Length * samples.Count);
        samples.Flux.Clear();
        for (int k = 0; k < entries.Length; k++)
        {
            (int row, int column) = Math.DivRem(k, Dimension);
            Span<double> entry = matrices.Slice(k * samples.Count, samples.Count);
            entries[k].Evaluate(points, Dimension, entry);
            for (int q = 0; q < entry.Length; q++)
                samples.Flux[(q * Dimension) + row] += entry[q] * samples.Gradients[(q * Dimension) + column];
        }

        return samples with { Conductivities = matrices };
    }

    private static void Apply(in Moduli law, ReadOnlySpan<double> g, Span<double> flux)
    {
        double mu = law.Mu;
        if (g.Length < 4)
        {
            for (int k = 0; k < g.Length; k++)
                flux[k] = mu * g[k];
        }
        else if (g.Length == 4)
        {
            double mean = (law.Lambda * (g[0] + g[3])) - law.Pressure;
            (flux[0], flux[3]) = (mean + (2 * mu * g[0]), mean + (2 * mu * g[3]));
            flux[1] = flux[2] = mu * (g[1] + g[2]);
        }
        else
        {
            double mean = (law.Lambda * (g[0] + g[4] + g[8])) - law.Pressure;
            (flux[0], flux[4], flux[8]) = (mean + (2 * mu * g[0]), mean + (2 * mu * g[4]), mean + (2 * mu * g[8]));
            flux[1] = flux[3] = mu * (g[1] + g[3]);
            flux[2] = flux[6] = mu * (g[2] + g[6]);
            flux[5] = flux[7] = mu * (g[5] + g[7]);
        }
    }
}
