namespace AgFem.Quadrature;

/// <summary>
/// A rule on the physical part of a cut cell: points in the cell's unit coordinates, weights in model units.
/// </summary>
internal abstract class VolumeRule
{
    public abstract int Count { get; }

    /// <summary>Writes the points, one coordinate for each dimension, and the weights.</summary>
    public abstract void CopyTo(Span<double> points, Span<double> weights);
}
