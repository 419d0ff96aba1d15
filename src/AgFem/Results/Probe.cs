namespace AgFem;

/// <summary>The solution at a point.</summary>
public sealed record Probe
{
    internal Probe(
        IReadOnlyList<double> point, IReadOnlyList<double> value, IReadOnlyList<double> gradient, Stress? stress) =>
        (Point, Value, Gradient, Stress) = (point, value, gradient, stress);

    /// <summary>Where it is.</summary>
    public IReadOnlyList<double> Point { get; }

    /// <summary>The value: one number for Poisson's equation, or the displacement.</summary>
    public IReadOnlyList<double> Value { get; }

    /// <summary>The derivative of component c along axis j, at index c * dimension + j.</summary>
    public IReadOnlyList<double> Gradient { get; }

    /// <summary>The stress, in elasticity.</summary>
    public Stress? Stress { get; }

    /// <summary>The estimated errors. Only the problem's own <see cref="Solution.Probes"/> have them.</summary>
    public ProbeEstimate? Estimate { get; internal init; }
}

/// <summary>The estimated absolute errors at a probe. Each is the largest over the components.</summary>
public sealed record ProbeEstimate
{
    internal ProbeEstimate(double value, double gradient, double? stress) =>
        (Value, Gradient, Stress) = (value, gradient, stress);

    /// <summary>Of <see cref="Probe.Value"/>.</summary>
    public double Value { get; }

    /// <summary>Of <see cref="Probe.Gradient"/>; in elasticity, of its symmetric part.</summary>
    public double Gradient { get; }

    /// <summary>Of <see cref="Probe.Stress"/>, in elasticity.</summary>
    public double? Stress { get; }
}
