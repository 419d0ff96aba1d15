namespace AgFem;

/// <summary>A local maximum of the von Mises stress, or of the length of the flux.</summary>
public sealed record HotSpot
{
    internal HotSpot(double value, IReadOnlyList<double> point, double estimate, bool isSingular) =>
        (Value, Point, Estimate, IsSingular) = (value, point, estimate, isSingular);

    /// <summary>The stress or flux.</summary>
    public double Value { get; }

    /// <summary>Where it is.</summary>
    public IReadOnlyList<double> Point { get; }

    /// <summary>
    /// The estimated absolute error of <see cref="Value"/>. At a singular spot the true one is infinite.
    /// </summary>
    public double Estimate { get; }

    /// <summary>
    /// Whether it grows without bound under refinement, as at a sharp inner corner or a clamp's edge.
    /// </summary>
    public bool IsSingular { get; }
}

/// <summary>The lowest and the highest value of u, or of the displacement's length.</summary>
public sealed record Extremes
{
    internal Extremes(Extreme min, Extreme max) => (Min, Max) = (min, max);

    /// <summary>The lowest.</summary>
    public Extreme Min { get; }

    /// <summary>The highest.</summary>
    public Extreme Max { get; }
}

/// <summary>One of the <see cref="Extremes"/>.</summary>
public sealed record Extreme
{
    internal Extreme(double value, IReadOnlyList<double> point, double estimate) =>
        (Value, Point, Estimate) = (value, point, estimate);

    /// <summary>The value.</summary>
    public double Value { get; }

    /// <summary>Where it is taken.</summary>
    public IReadOnlyList<double> Point { get; }

    /// <summary>The estimated absolute error of <see cref="Value"/>.</summary>
    public double Estimate { get; }
}
