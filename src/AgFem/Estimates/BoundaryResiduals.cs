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
            var conditions = new PatchConditions(model, element, patches[i].Tag);
            Equation equation = model.EquationOf(element);
            bool isStiff = model.Data.IsStiff(element, i, equation, conditions.Entries);
            SurfacePatch patch = model.Data.ForCondition(element, i, equation, conditions.Entries)
                ?? (patches[i].IsCompressed && (isStiff || !IsDefinedAround(element, conditions))
                    ? model.Mesh.AccuratePatch(element, i)
                    : patches[i]);
            if (patch.Count > 0)
                sum += On(element, patch, conditions, isStiff, ref ranges);
        }

        foreach (Bond bond in sampler.Solved.Bonds.Of(element))
            sum += Across(element, bond, ref ranges);
        return sum;
    }

    private bool IsDefinedAround(int element, PatchConditions conditions) =>
        sampler.Solved.MaterialOf(element).LawRange.Covers(model.Mesh.BoxOf(element)) && !conditions.NeedsNormals
        && Array.TrueForAll(conditions.Entries, entry => dataRanges[entry].Covers(model.Mesh.BoxOf(element)));

    private BoundaryResidual On(
        int element, SurfacePatch patch, PatchConditions conditions, bool isStiff, ref Ranges ranges)
    {
        int count = patch.Count;
        Samples samples = sampler.At(element, patch.Points);
        if (patch.IsCompressed)
            ranges.IncludeFitted(samples, patch.Weights);
        else
            ranges.Include(samples);

        Span<double> points = conditions.Entries.Length == 0 ? [] : sampler.Placed(element, patch.Points);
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
        }

        for (int c = 0; c < components; c++)
        {
            if (conditions.Prescribed(c) is { } prescribed)
            {
                result += Misfit(
                    patch,
                    sampler.ValuesOf(prescribed, points),
                    samples.Values[c..],
                    unbalanced.Slice(c * count, count));
            }
        }

        if (conditions.Roller is { } roller)
            result += NormalMisfit(patch, sampler.ValuesOf(roller, points), samples.Values, unbalanced);
        conditions.AddApplied(patch, points, samples.Values, unbalanced);
        if (isStiff)
            result += OfStiffTransfer(element, patch, conditions.Transfer(points), samples, unbalanced);

        // Supports take up whatever is left along the directions that they hold.
        if (conditions.Roller is not null)
            PatchConditions.KeepTangential(patch, unbalanced);
        for (int c = 0; c < components; c++)
        {
            if (conditions.HolderOf(c) >= 0)
                unbalanced.Slice(c * count, count).Clear();
        }

        return result + Unbalanced(patch, unbalanced, samples);
    }

    private BoundaryResidual NormalMisfit(
        SurfacePatch patch, ReadOnlySpan<double> wanted, ReadOnlySpan<double> values, ReadOnlySpan<double> flux)
    {
        Span<double> moved = sampler.Scratch.Take(values.Length), pushed = sampler.Scratch.Take(patch.Count);
        pushed.Clear();
        for (int q = 0; q < patch.Count; q++)
        {
            Vec3 normal = PatchConditions.NormalAt(patch, q);
            moved[q * components] = normal.Dot(Vec3.From(values.Slice(q * components, components)));
            for (int c = 0; c < components; c++)
                pushed[q] += normal[c] * flux[(c * patch.Count) + q];
        }

        return Misfit(patch, wanted, moved, pushed);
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

        return result + Unbalanced(patch, unbalanced, near);
    }

    /// <summary>
    /// Where convection or a spring outweighs the penalty, what it leaves unbalanced is a misfit of the value, and no
    /// flux.
    /// </summary>
    private BoundaryResidual OfStiffTransfer(
        int element, SurfacePatch patch, (double[] Across, double[] Along) given, Samples samples, Span<double> left)
    {
        int count = patch.Count;
        Span<double> wanted = sampler.Scratch.Take(left.Length);
        double factor = model.Data.PenaltyOver(element);
        for (int q = 0; q < count; q++)
        {
            Vec3 kept = default, gap = default;
            for (int c = 0; c < components; c++)
                kept = kept.With(c, left[(c * count) + q]);
            Vec3 normal = components == 1 ? Vec3.Unit(0) : PatchConditions.NormalAt(patch, q);
            Vec3 along = kept.Dot(normal) * normal;
            ReadOnlySpan<(Vec3, double)> parts = [(along, given.Along[q]), (kept - along, given.Across[q])];
            foreach ((Vec3 part, double transfer) in parts)
            {
                if (transfer > factor * samples.LawAt(q).Stiffness)
                    (gap, kept) = (gap + (part / (patch.Weights[q] * transfer)), kept - part);
            }

            for (int c = 0, k = q; c < components; c++, k += count)
                (wanted[k], left[k]) = (samples.Values[(q * components) + c] + gap[c], kept[c]);
        }

        BoundaryResidual sum = default;
        for (int c = 0; c < components; c++)
            sum += Misfit(patch, wanted.Slice(c * count, count), samples.Values[c..], left.Slice(c * count, count));
        return sum;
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

    private Vec3 MeanNormal(SurfacePatch patch)
    {
        Vec3 sum = default;
        for (int k = 0; k < patch.AreaVectors.Count; k += dimension)
            sum += Vec3.From(patch.AreaVectors.AsSpan(k, dimension));
        return sum;
    }

    private BoundaryResidual Unbalanced(SurfacePatch patch, ReadOnlySpan<double> weighted, Samples samples)
    {
        if (patch.IsCompressed)
        {
            double projected = projection.Square(patch, weighted);
            double softness = samples.Conductivities.IsEmpty ? 1 : samples.Softness(patch.Count / 2, MeanNormal(patch));
            return new BoundaryResidual(softness * projected, CrestOf(projected, patch), 0, 0, 0, 0);
        }

        double square = 0, largest = 0;
        for (int q = 0; q < patch.Count; q++)
        {
            double here = 0, weight = patch.Weights[q];
            for (int k = q; k < weighted.Length; k += patch.Count)
                here += weighted[k] / weight * (weighted[k] / weight);
            if (!samples.Conductivities.IsEmpty)
                weight *= samples.Softness(q, PatchConditions.NormalAt(patch, q));
            if (double.IsFinite(here))
                (square, largest) = (square + (weight * here), double.MaxNative(largest, here));
        }

        return new BoundaryResidual(square, Math.Sqrt(largest), 0, 0, 0, 0);
    }
}
