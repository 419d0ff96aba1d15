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
}
