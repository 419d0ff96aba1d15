using AgFem.Discretization;
using AgFem.Equations;
using AgFem.Interop;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Solving;

/// <summary>Evaluates the conditions on one patch.</summary>
internal readonly unsafe ref struct BoundarySamples(
    Equation equation, PatchConditions conditions, SurfacePatch patch, Sites sites, Scratch scratch)
{
    private readonly Sites sites = sites;
    private readonly int count = patch.Count, components = equation.Components;

    public void Write(agfem_samples* samples, bool isStiff)
    {
        Span<double> prescribed = scratch.Take(components * count), load = scratch.Take(components * count);
        prescribed.Clear();
        load.Clear();
        conditions.AddLoad(patch, sites.Points, load);
        Span<double> transfer = conditions.HasTransfer ? Transfer(isStiff) : [];
        Span<double> pressure = equation.Heating is { } heating && conditions.IsHeld
            ? sites.FiniteValuesOf(heating.Pressure, equation.TemperatureKey)
            : [];
        bool isSound = AllFinite(load) && AllFinite(transfer);
        if (conditions.Roller is { } roller)
            Guide(sites.ValuesOf(roller), prescribed, load);
        for (int c = 0; c < components; c++)
        {
            if (conditions.Prescribed(c) is { } value)
                sites.Evaluate(value, prescribed.Slice(c * count, count));
        }

        for (int c = 0; c < components; c++)
        {
            if (conditions.HolderOf(c) >= 0)
                Release(c, prescribed, transfer, load);
        }

        // The solver knows the elastic part of a support's traction, and is given the thermal part as a load.
        for (int c = 0; c < components && !pressure.IsEmpty; c++)
        {
            for (int q = 0; q < count && (conditions.Roller is not null || conditions.HolderOf(c) >= 0); q++)
                load[(c * count) + q] -= pressure[q] * patch.AreaVectors[(q * components) + c];
        }

        if (!isSound || !AllFinite(prescribed))
            BlameData();
        samples->prescribed = Scratch.AddressOf(prescribed);
        samples->load = Scratch.AddressOf(load);
        samples->transfer = Scratch.AddressOf(transfer);
    }

    private static bool AllFinite(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
            sum += 0 * value;
        return sum == 0;
    }

    /// <summary>
    /// A coefficient, or, where the normal matters, a matrix. Along the normal, a roller bears all. Nitsche's form
    /// takes the coefficients across the normal and along it.
    /// </summary>
    private Span<double> Transfer(bool isStiff)
    {
        (double[] tangential, double[] normal) = conditions.Transfer(sites.Points);
        if (Array.Exists(tangential, value => value < 0) || Array.Exists(normal, value => value < 0))
            BlameData();
        if (isStiff)
            return new Span<double>(scratch.Copy([.. tangential, .. normal]), 2 * count);
        bool isMatrix = conditions.NeedsNormals, isRoller = conditions.Roller is not null;
        Span<double> entries = scratch.Take(isMatrix ? components * components * count : count);
        tangential.CopyTo(entries);
        for (int q = 0; q < count && isMatrix; q++)
        {
            Vec3 n = PatchConditions.NormalAt(patch, q);
            double excess = (isRoller ? 0 : normal[q]) - tangential[q];
            for (int k = 0; k < components * components; k++)
            {
                (int row, int column) = Math.DivRem(k, components);
                entries[(k * count) + q] = (row == column ? tangential[q] : 0) + (excess * n[row] * n[column]);
            }
        }

        return entries;
    }

    private void Guide(ReadOnlySpan<double> distances, Span<double> prescribed, Span<double> load)
    {
        PatchConditions.KeepTangential(patch, load);
        for (int q = 0; q < count; q++)
        {
            Vec3 move = distances[q] * PatchConditions.NormalAt(patch, q);
            for (int c = 0; c < components; c++)
                prescribed[(c * count) + q] = move[c];
        }
    }

    /// <summary>A held component takes no load, and what a spring passes on from it to the others is known.</summary>
    private void Release(int held, ReadOnlySpan<double> prescribed, Span<double> transfer, Span<double> load)
    {
        for (int c = 0; c < components && transfer.Length > count; c++)
        {
            Span<double> coupling = transfer.Slice(((c * components) + held) * count, count);
            for (int q = 0; q < count; q++)
                load[(c * count) + q] -= coupling[q] * prescribed[(held * count) + q] * patch.Weights[q];
            coupling.Clear();
            transfer.Slice(((held * components) + c) * count, count).Clear();
        }

        load.Slice(held * count, count).Clear();
    }

    private void BlameData()
    {
        foreach (int entry in conditions.Entries)
        {
            BoundaryTerms terms = equation.Boundaries[entry];
            foreach (Field field in terms.Loads)
                sites.FiniteValuesOf(field, $"boundary[{entry}]");
            string key = $"boundary[{entry}].{(equation.IsElasticity ? "spring" : "convection.coefficient")}";
            foreach (Field field in terms.Coefficients)
                sites.Check(field, sites.ValuesOf(field), key, -double.Epsilon, double.PositiveInfinity);
        }
    }
}
