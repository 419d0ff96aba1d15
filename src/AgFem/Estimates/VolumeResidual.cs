using AgFem.Cutting;
using AgFem.Discretization;
using AgFem.Equations;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Estimates;

/// <summary>What the equation leaves unbalanced inside an element: the load plus the divergence of the flux.</summary>
/// <param name="Square">The integral of its square.</param>
/// <param name="Work">The integral of flux times gradient.</param>
/// <param name="Stiffness">The mean of <see cref="Moduli.Stiffness"/>, or 0 if no point of material was found.</param>
internal readonly record struct VolumeResidual(double Square, double Work, double Stiffness)
{
    /// <summary>The step of a difference quotient, in cells: it balances rounding against curvature.</summary>
    private const double Step = 1e-7;

    private static readonly double[]?[] KnownDerivatives = new double[64][];

    public static VolumeResidual Of(FieldSampler sampler, int element, ref Ranges ranges)
    {
        VolumeResidual residual = WithOneLoad(sampler, element, ref ranges);
        double square = residual.Square;
        foreach (LoadPart part in sampler.Solved.Model.Loads.In(element))
        {
            if (part.Rule is { } rule)
                square += Change(sampler, element, rule, part.Equation.Load);
        }

        return residual with { Square = Math.Abs(square) };
    }

    private static VolumeResidual WithOneLoad(FieldSampler sampler, int element, ref Ranges ranges)
    {
        ElementRules rules = sampler.Mesh[element];
        Material material = sampler.Solved.MaterialOf(element);
        if (!rules.IsCut)
        {
            int count = sampler.Order + 1;
            Span<double> weights = sampler.LatticeWeights(count, sampler.Dimension, sampler.Mesh.VolumeOf(element));
            return OnLattice(sampler, element, Box3.Unit, count, weights, ref ranges);
        }

        Box3 cell = sampler.Mesh.BoxOf(element);
        return rules.Volume is FittedRule fitted && material.LawRange.Covers(cell) && material.LoadRange.Covers(cell)
            ? OnLattice(sampler, element, fitted.Box, fitted.PointsPerAxis, fitted.Weights, ref ranges)
            : OnInnerPoints(sampler, element);
    }

    /// <summary>
    /// The flux is differentiated as the polynomial through its samples, which also sees a jump in the law.
    /// </summary>
    private static VolumeResidual OnLattice(
        FieldSampler sampler, int element, Box3 box, int count, ReadOnlySpan<double> weights, ref Ranges ranges)
    {
        (int dimension, int components) = (sampler.Dimension, sampler.Components);
        Span<double> unit = sampler.Lattice(box, count);
        Samples samples = sampler.At(element, unit);
        if (!sampler.Mesh[element].IsCut)
            ranges.Include(samples);

        Span<double> residual = Loads(sampler, element, unit), flux = samples.Flux;
        Vec3 sides = box.Size * sampler.Mesh.Grid.SizeOf(sampler.Mesh.CellOf(element));
        double[] derivative = Derivative(count);
        for (int axis = 0, stride = 1; axis < dimension; axis++, stride *= count)
        {
            double scale = sides[axis] > 0 ? 1 / sides[axis] : 0;
            int jump = stride * components * dimension;
            for (int q = 0, i = 0; q < weights.Length; i = i + 1 == count ? 0 : i + 1)
            {
                ReadOnlySpan<double> row = derivative.AsSpan(i * count, count);
                for (int end = q + stride; q < end; q++)
                {
                    for (int c = 0; c < components; c++)
                    {
                        int own = (((q * components) + c) * dimension) + axis, place = own - (i * jump);
                        double slope = 0, here = flux[own];
                        for (int j = 0; j < row.Length; j++, place += jump)
                            slope += row[j] * (flux[place] - here);
                        residual[(q * components) + c] += scale * slope;
                    }
                }
            }
        }

        return Integrated(samples, residual, weights);
    }

    /// <summary>
    /// For data that need not be defined off the domain: the Gauss points that are in it, and differences.
    /// </summary>
    private static VolumeResidual OnInnerPoints(FieldSampler sampler, int element)
    {
        (int dimension, int components, int count) = (sampler.Dimension, sampler.Components, sampler.Order + 2);
        Span<double> unit = sampler.Lattice(sampler.Mesh[element].PhysicalBox, count);
        Span<double> weights = sampler.LatticeWeights(count, dimension, 1);
        int kept = 0;
        double share = 0;
        for (int q = 0; q < weights.Length; q++)
        {
            var at = Vec3.From(unit.Slice(q * dimension, dimension));
            bool isInside = sampler.Mesh.HoldsUnit(element, at);
            for (int axis = 0; axis < dimension && isInside; axis++)
                isInside = sampler.Mesh.HoldsUnit(element, at + (Step * Vec3.Unit(axis)));
            if (!isInside)
                continue;
            at.CopyTo(unit.Slice(kept * dimension, dimension));
            share += weights[kept++] = weights[q];
        }

        if (kept == 0)
            return default;
        unit = unit[..(kept * dimension)];
        weights = weights[..kept];
        foreach (ref double weight in weights)
            weight *= sampler.Mesh.VolumeOf(element) / share;

        Samples samples = sampler.At(element, unit);
        Span<double> residual = Loads(sampler, element, unit);
        AddDivergence(sampler, element, unit, samples, residual);
        return Integrated(samples, residual, weights);
    }

    /// <summary>What another load on a part of the element adds to the square.</summary>
    private static double Change(FieldSampler sampler, int element, VolumeRule rule, Field[] load)
    {
        Span<double> weights = sampler.Scratch.Take(rule.Count);
        Span<double> unit = sampler.Scratch.Take(rule.Count * sampler.Dimension);
        rule.CopyTo(unit, weights);
        Span<double> replaced = Loads(sampler, element, unit), own = Loads(sampler, element, unit, load);
        Span<double> divergence = sampler.Scratch.Take(own.Length);
        divergence.Clear();
        AddDivergence(sampler, element, unit, sampler.At(element, unit), divergence);
        double change = 0;
        for (int k = 0; k < own.Length; k++)
        {
            double both = own[k] + replaced[k] + (2 * divergence[k]);
            change += weights[k / sampler.Components] * (own[k] - replaced[k]) * both;
        }

        return double.IsFinite(change) ? change : 0;
    }

    private static void AddDivergence(
        FieldSampler sampler, int element, ReadOnlySpan<double> unit, in Samples samples, Span<double> residual)
    {
        int dimension = sampler.Dimension;
        Span<double> moved = sampler.Scratch.Take(unit.Length);
        for (int axis = 0; axis < dimension; axis++)
        {
            for (int k = 0; k < unit.Length; k++)
                moved[k] = unit[k] + (k % dimension == axis ? Step : 0);
            Span<double> further = sampler.At(element, moved).Flux;
            double length = Step * sampler.Mesh.Grid.SizeOf(sampler.Mesh.CellOf(element))[axis];
            for (int k = 0; k < residual.Length; k++)
                residual[k] += (further[(k * dimension) + axis] - samples.Flux[(k * dimension) + axis]) / length;
        }
    }

    /// <summary>The load of a region that covers the element, or else that of its material.</summary>
    private static Span<double> Loads(FieldSampler sampler, int element, ReadOnlySpan<double> unit)
    {
        Material material = sampler.Solved.MaterialOf(element);
        LoadPart covering = sampler.Solved.Model.Loads.In(element).FirstOrDefault(part => part.Rule is null);
        return Loads(sampler, element, unit, covering.Equation?.Load ?? (material.IsLoaded ? material.Load : []));
    }

    private static Span<double> Loads(FieldSampler sampler, int element, ReadOnlySpan<double> unit, Field[] load)
    {
        int components = sampler.Components;
        Span<double> loads = sampler.Scratch.Take(unit.Length / sampler.Dimension * components);
        loads.Clear();
        sampler.Solved.Inertia?.AddTo(loads, sampler, element, unit);
        TransportLoad.AddTo(loads, sampler, element, unit);
        Equation own = sampler.Solved.Model.EquationOf(element);
        RigidField? acceleration = sampler.Solved.Model.AccelerationOf(element);
        if (load.Length + own.Weight.Length == 0 && acceleration is null)
            return loads;
        Span<double> points = sampler.Placed(element, unit);
        foreach ((int c, Field field) in load.Index().Concat(own.Weight.Index()))
        {
            // A load may have a pole that can be integrated, and that a point of this rule happens to hit.
            Span<double> values = sampler.ValuesOf(field, points);
            for (int q = 0; q < values.Length; q++)
                loads[(q * components) + c] += double.IsFinite(values[q]) ? values[q] : 0;
        }

        for (int c = 0; c < components && acceleration is { } rigid && !loads.IsEmpty; c++)
            rigid.AddInertia(points, sampler.ValuesOf(own.Density, points), c, loads[c..], components);
        return loads;
    }

    private static VolumeResidual Integrated(
        in Samples samples, ReadOnlySpan<double> residual, ReadOnlySpan<double> weights)
    {
        int components = residual.Length / weights.Length;
        double square = 0, work = 0, stiffness = 0, volume = 0;
        for (int q = 0; q < weights.Length; q++)
        {
            foreach (double r in residual.Slice(q * components, components))
                square += weights[q] * r * r;
            work += weights[q] * samples.Work(q);
            (stiffness, volume) = (stiffness + (weights[q] * samples.LawAt(q).Stiffness), volume + weights[q]);
        }

        // Fitted weights can take a sum of squares below zero, and a law need not make sense off the domain.
        return stiffness / volume > 0 && double.IsFinite(square)
            ? new VolumeResidual(Math.Abs(square), Math.Abs(work), stiffness / volume)
            : default;
    }

    /// <summary>
    /// Entry [i * count + j], for i other than j, is the slope at Gauss point i of the polynomial of j.
    /// </summary>
    private static double[] Derivative(int count)
    {
        if (KnownDerivatives[count] is { } known)
            return known;
        double[] x = Gauss.Legendre(count).Nodes, table = new double[count * count];
        double[] products = [.. x.Select(a => x.Where(b => b != a).Aggregate(1.0, (product, b) => product * (a - b)))];
        for (int k = 0; k < table.Length; k++)
        {
            (int i, int j) = Math.DivRem(k, count);
            table[k] = i == j ? 0 : products[i] / (products[j] * (x[i] - x[j]));
        }

        return KnownDerivatives[count] = table;
    }
}
