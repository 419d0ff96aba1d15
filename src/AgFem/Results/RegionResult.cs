namespace AgFem;

/// <summary>What a region covers of the domain, after later ones have taken their share.</summary>
public sealed record RegionResult
{
    internal RegionResult(double volume, double? energy) => (Volume, Energy) = (volume, energy);

    /// <summary>Its measure.</summary>
    public double Volume { get; }

    /// <summary>Its part of <see cref="Solution.Energy"/>. It is null before a solve.</summary>
    public double? Energy { get; }
}
