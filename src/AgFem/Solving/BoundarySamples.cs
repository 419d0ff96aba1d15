using AgFem.Discretization;
using AgFem.Equations;
using AgFem.Interop;
using AgFem.Quadrature;

namespace AgFem.Solving;

/// <summary>Evaluates one boundary condition on one patch.</summary>
internal readonly unsafe ref struct BoundarySamples(
    DiscreteProblem model, Equation equation, int entry, SurfacePatch patch, Sites sites, Scratch scratch)
{
    private readonly Sites sites = sites;
    private readonly BoundaryTerms terms = equation.Boundaries[entry];
    private readonly string key = $"boundary[{entry}]";

    public void Write(agfem_samples* samples)
    {
        int count = patch.Count, components = terms.Prescribed.Length;
        Span<double> prescribed = scratch.Take(components * count), load = scratch.Take(components * count);
        prescribed.Clear();
        load.Clear();
        Span<double> transfer = terms.Transfer is null ? [] : ValuesOf(terms.Transfer);
        if (terms.Transfer is not null)
            sites.Check(terms.Transfer, transfer, $"{key}.convection.coefficient", -double.Epsilon, double.PositiveInfinity);
        for (int c = 0; c < components; c++)
        {
            if (terms.Prescribed[c] is { } value)
                ValuesOf(value).CopyTo(prescribed[(c * count)..]);
            else
                AddLoad(c, transfer, load.Slice(c * count, count));
        }

        samples->prescribed = Scratch.AddressOf(prescribed);
        samples->load = Scratch.AddressOf(load);
        samples->transfer = Scratch.AddressOf(transfer);
    }

    private void AddLoad(int component, ReadOnlySpan<double> transfer, Span<double> load)
    {
        int dimension = model.Grid.Dimension;
        if (terms.Load is not null)
        {
            double share = terms.IsTotal ? 1 / model.BoundaryAreas[entry] : 1;
            Span<double> values = ValuesOf(terms.Load[component]);
            for (int q = 0; q < load.Length; q++)
                load[q] += share * values[q] * patch.Weights[q];
        }

        for (int axis = 0; axis < dimension && terms.NormalLoad is not null; axis++)
        {
            if (terms.NormalLoad[(component * dimension) + axis] is not { } field)
                continue;
            Span<double> values = ValuesOf(field);
            for (int q = 0; q < load.Length; q++)
                load[q] += values[q] * patch.AreaVectors[(q * dimension) + axis];
        }

        if (terms.Ambient is not null)
        {
            Span<double> values = ValuesOf(terms.Ambient);
            for (int q = 0; q < load.Length; q++)
                load[q] += transfer[q] * values[q] * patch.Weights[q];
        }
    }

    private Span<double> ValuesOf(Field field)
    {
        Span<double> values = sites.ValuesOf(field);
        sites.CheckFinite(field, values, key);
        return values;
    }
}
