using AgFem.Discretization;
using AgFem.Equations;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Estimates;

/// <summary>By how much the solution misses the conditions on an element's boundary.</summary>
/// <param name="Square">The integral of the squared flux or traction that is left unbalanced.</param>
/// <param name="Largest">The largest value of that flux.</param>
/// <param name="MisfitSquare">The integral of the squared distance from prescribed values.</param>
/// <param name="LargestMisfit">The largest such distance.</param>
/// <param name="MisfitWork">The work of the flux on that distance, which the energy is off by.</param>
/// <param name="Stiffness">The largest <see cref="Moduli.Stiffness"/> that was met.</param>
internal readonly record struct BoundaryResidual(
    double Square, double Largest, double MisfitSquare, double LargestMisfit, double MisfitWork, double Stiffness)
{
    public static BoundaryResidual operator +(BoundaryResidual a, BoundaryResidual b) => new(
        a.Square + b.Square,
        Math.Max(a.Largest, b.Largest),
        a.MisfitSquare + b.MisfitSquare,
        Math.Max(a.LargestMisfit, b.LargestMisfit),
        a.MisfitWork + b.MisfitWork,
        Math.Max(a.Stiffness, b.Stiffness));
}

/// <summary>Integrates what is left on the boundary and on interfaces. One instance serves one thread.</summary>
internal sealed class BoundaryResiduals(FieldSampler sampler, DataRange[] dataRanges)
{
    /// <summary>The largest value of a residual over its root mean square, where only that is known.</summary>
    private const double Crest = 2.5;

    private readonly DiscreteProblem model = sampler.Solved.Model;
    private readonly SurfaceProjection projection = new(sampler);
    private readonly int dimension = sampler.Dimension, components = sampler.Components;

    /// <summary>Where the data of each of the problem's conditions is defined.</summary>
    public static DataRange[] RangesOf(DiscreteProblem model) => Array.ConvertAll(
        model.Equation!.Boundaries,
        terms => new DataRange(terms.Fields, model.Grid.Box));

    public BoundaryResidual Of(int element, ref Ranges ranges)
    {
        BoundaryResidual sum = default;
        SurfacePatch[] patches = model.Mesh[element].Patches;
        for (int i = 0; i < patches.Length; i++)
        {
            int entry = model.EntryOf(patches[i].Tag);
            Equation equation = model.EquationOf(element);
            bool isStiff = entry >= 0 && model.Data.IsStiff(element, i, equation, entry);
            SurfacePatch patch = (entry < 0 ? null : model.Data.ForCondition(element, i, equation, entry))
                ?? (patches[i].IsCompressed && (isStiff || !IsDefinedAround(element, entry))
                    ? model.Mesh.AccuratePatch(element, i)
                    : patches[i]);
            if (patch.Count > 0)
                sum += On(element, patch, entry, isStiff, ref ranges);
        }

        foreach (Bond bond in sampler.Solved.Bonds.Of(element))
            sum += Across(element, bond, ref ranges);
        return sum;
    }

    /// <summary>
    /// Adds one component of the flux that a condition applies, times the weights, at points of the model.
    /// </summary>
    public void AddApplied(
        int element, int component, SurfacePatch patch, ReadOnlySpan<double> points, ReadOnlySpan<double> values,
        Span<double> sum)
    {
        int entry = model.EntryOf(patch.Tag);
        BoundaryTerms terms = model.EquationOf(element).Boundaries[entry];
        if (terms.Load is not null)
        {
            double share = terms.IsTotal ? 1 / model.BoundaryAreas[entry] : 1;
            Span<double> load = sampler.ValuesOf(terms.Load[component], points);
            for (int q = 0; q < sum.Length; q++)
                sum[q] += share * load[q] * patch.Weights[q];
        }

        for (int axis = 0; axis < dimension && terms.NormalLoad is not null; axis++)
        {
            Span<double> load = sampler.ValuesOf(terms.NormalLoad[(component * dimension) + axis], points);
            for (int q = 0; q < sum.Length; q++)
                sum[q] += load[q] * patch.AreaVectors[(q * dimension) + axis];
        }

        if (terms is { Transfer: { } coefficient, Ambient: { } surroundings })
        {
            Span<double> transfer = sampler.ValuesOf(coefficient, points);
            Span<double> ambient = sampler.ValuesOf(surroundings, points);
            for (int q = 0; q < sum.Length; q++)
                sum[q] += transfer[q] * (ambient[q] - values[(q * components) + component]) * patch.Weights[q];
        }
    }

    private bool IsDefinedAround(int element, int entry) =>
        sampler.Solved.MaterialOf(element).LawRange.Covers(model.Mesh.BoxOf(element))
        && (entry < 0 || dataRanges[entry].Covers(model.Mesh.BoxOf(element)));

    private BoundaryResidual On(int element, SurfacePatch patch, int entry, bool isStiff, ref Ranges ranges)
    {
        int count = patch.Count;
        Samples samples = sampler.At(element, patch.Points);
        if (patch.IsCompressed)
            ranges.IncludeFitted(samples, patch.Weights);
        else
            ranges.Include(samples);

        Span<double> points = entry < 0 ? [] : sampler.Placed(element, patch.Points);
        Span<double> unbalanced = sampler.Scratch.Take(components * count);
        BoundaryResidual result = default(BoundaryResidual) with { Stiffness = samples.LawAt(count / 2).Stiffness };
        for (int c = 0; c < components; c++)
        {
            Span<double> left = unbalanced.Slice(c * count, count);
            for (int q = 0; q < count; q++)
            {
                left[q] = -Vec3.From(samples.Flux.Slice(((q * components) + c) * dimension, dimension))
                    .Dot(Vec3.From(patch.AreaVectors.AsSpan(q * dimension, dimension)));
            }

            if (entry >= 0 && model.EquationOf(element).Boundaries[entry].Prescribed[c] is { } prescribed)
            {
                result += Misfit(patch, sampler.ValuesOf(prescribed, points), samples.Values[c..], left);
                left.Clear();
            }
            else if (entry >= 0)
            {
                AddApplied(element, c, patch, points, samples.Values, left);
                if (isStiff)
                    result += OfStiffConvection(element, patch, entry, points, samples, left);
            }
        }

        return result + Unbalanced(patch, unbalanced);
    }

    /// <summary>
    /// The stiffer side bears the flux that is left over, and the softer one gives way to the jump of the value.
    /// </summary>
    private BoundaryResidual Across(int element, Bond bond, ref Ranges ranges)
    {
        SurfacePatch patch = bond.Rule;
        Samples near = sampler.At(element, patch.Points), far = sampler.At(bond.Other, bond.OtherPoints);
        ranges.Include(near);
        int count = patch.Count;
        double stiffness = near.LawAt(count / 2).Stiffness;
        double share = stiffness / (stiffness + far.LawAt(count / 2).Stiffness);
        Span<double> unbalanced = sampler.Scratch.Take(components * count);
        Span<double> inflow = sampler.Scratch.Take(count), wanted = sampler.Scratch.Take(count);
        BoundaryResidual result = default(BoundaryResidual) with { Stiffness = stiffness };
        for (int c = 0; c < components; c++)
        {
            for (int q = 0, k = c; q < count; q++, k += components)
            {
                var outward = Vec3.From(patch.AreaVectors.AsSpan(q * dimension, dimension));
                inflow[q] = -Vec3.From(near.Flux.Slice(k * dimension, dimension)).Dot(outward);
                double beyond = Vec3.From(far.Flux.Slice(k * dimension, dimension)).Dot(outward);
                unbalanced[(c * count) + q] = share * (inflow[q] + beyond);
                wanted[q] = (share * near.Values[k]) + ((1 - share) * far.Values[k]);
            }

            result += Misfit(patch, wanted, near.Values[c..], inflow);
        }

        return result + Unbalanced(patch, unbalanced);
    }

    /// <summary>
    /// Where convection outweighs the penalty, what it leaves unbalanced is a misfit of the value, and no flux.
    /// </summary>
    private BoundaryResidual OfStiffConvection(
        int element, SurfacePatch patch, int entry, ReadOnlySpan<double> points, Samples samples, Span<double> left)
    {
        Span<double> wanted = sampler.ValuesOf(model.EquationOf(element).Boundaries[entry].Transfer!, points);
        double factor = model.Data.PenaltyOver(element);
        for (int q = 0; q < wanted.Length; q++)
        {
            double transfer = wanted[q], penalty = factor * samples.LawAt(q).Stiffness;
            wanted[q] = samples.Values[q] + (transfer > penalty ? left[q] / (patch.Weights[q] * transfer) : 0);
            left[q] = transfer > penalty ? 0 : left[q];
        }

        return Misfit(patch, wanted, samples.Values, left);
    }

    private BoundaryResidual Misfit(
        SurfacePatch patch, ReadOnlySpan<double> wanted, ReadOnlySpan<double> values, ReadOnlySpan<double> flux)
    {
        double square = 0, largest = 0, work = 0;
        for (int q = 0; q < wanted.Length; q++)
        {
            double misfit = wanted[q] - values[q * components];
            if (!double.IsFinite(misfit))
                continue;
            (square, work) = (square + (patch.Weights[q] * misfit * misfit), work + (flux[q] * misfit));
            largest = double.MaxNative(largest, Math.Abs(misfit));
        }

        square = Math.Abs(square);
        return new BoundaryResidual(0, 0, square, patch.IsCompressed ? CrestOf(square, patch) : largest, work, 0);
    }

    private static double CrestOf(double square, SurfacePatch patch) =>
        patch.Area is > 0 and double area ? Crest * Math.Sqrt(square / area) : 0;

    private BoundaryResidual Unbalanced(SurfacePatch patch, ReadOnlySpan<double> weighted)
    {
        if (patch.IsCompressed)
        {
            double projected = projection.Square(patch, weighted);
            return new BoundaryResidual(projected, CrestOf(projected, patch), 0, 0, 0, 0);
        }

        double square = 0, largest = 0;
        for (int q = 0; q < patch.Count; q++)
        {
            double here = 0, weight = patch.Weights[q];
            for (int k = q; k < weighted.Length; k += patch.Count)
                here += weighted[k] / weight * (weighted[k] / weight);
            if (double.IsFinite(here))
                (square, largest) = (square + (weight * here), double.MaxNative(largest, here));
        }

        return new BoundaryResidual(square, Math.Sqrt(largest), 0, 0, 0, 0);
    }
}
