namespace AgFem.Estimates;

/// <summary>
/// A load of Factor * density * Values. With it, a mode or one instant of a transient solves a steady problem, whose
/// residuals show its error.
/// </summary>
internal sealed record InertialLoad(ICellField Values, double Factor)
{
    /// <summary>Adds it at points in unit coordinates, with the components of a point side by side.</summary>
    public void AddTo(Span<double> loads, FieldSampler sampler, int element, ReadOnlySpan<double> unit)
    {
        Span<double> values = sampler.Scratch.Take(loads.Length);
        Values.Evaluate(element, unit, values, sampler.Scratch.Take(loads.Length * sampler.Dimension));
        Span<double> density =
            sampler.ValuesOf(sampler.Solved.Model.EquationOf(element).Density, sampler.Placed(element, unit));
        for (int k = 0; k < loads.Length; k++)
            loads[k] += Factor * density[k / sampler.Components] * values[k];
    }
}
