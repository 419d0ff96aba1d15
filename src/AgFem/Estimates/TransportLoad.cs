using AgFem.Equations;

namespace AgFem.Estimates;

/// <summary>Advection and reaction, as a load on the conduction that remains.</summary>
internal static class TransportLoad
{
    /// <summary>Adds it at points in unit coordinates.</summary>
    public static void AddTo(Span<double> loads, FieldSampler sampler, int element, ReadOnlySpan<double> unit)
    {
        Equation equation = sampler.Solved.Model.EquationOf(element);
        if (loads.IsEmpty || equation is { Velocity: [], Reaction: null })
            return;
        Span<double> values = sampler.Scratch.Take(loads.Length), gradients = sampler.Scratch.Take(unit.Length);
        sampler.Solved.Values.Evaluate(element, unit, values, gradients);
        Span<double> points = sampler.Placed(element, unit);
        foreach ((int axis, Field component) in equation.Velocity.Index())
            Subtract(loads, sampler.ValuesOf(component, points), gradients[axis..], sampler.Dimension);
        if (equation.Reaction is { } reaction)
            Subtract(loads, sampler.ValuesOf(reaction, points), values, 1);
    }

    private static void Subtract(Span<double> loads, ReadOnlySpan<double> factors, ReadOnlySpan<double> of, int stride)
    {
        for (int q = 0; q < loads.Length; q++)
            loads[q] -= factors[q] * of[q * stride];
    }
}
