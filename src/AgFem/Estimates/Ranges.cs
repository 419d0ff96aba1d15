namespace AgFem.Estimates;

/// <summary>The quantities whose largest values are sought.</summary>
internal enum Quantity
{
    /// <summary>See <see cref="Samples.Intensity"/>.</summary>
    Intensity,

    /// <summary>See <see cref="Samples.Size"/>.</summary>
    Size,

    /// <summary>Its negative, whose maximum is the lowest value.</summary>
    NegatedSize,
}

/// <summary>The largest value of each <see cref="Quantity"/> that was seen in an element.</summary>
internal struct Ranges()
{
    public double Intensity { get; private set; }

    public double Size { get; private set; } = double.NegativeInfinity;

    public double NegatedSize { get; private set; } = double.NegativeInfinity;

    public readonly double this[Quantity quantity] =>
        quantity == Quantity.Intensity ? Intensity : quantity == Quantity.Size ? Size : NegatedSize;

    /// <summary>Takes in points that are all in the domain.</summary>
    public void Include(in Samples samples)
    {
        for (int q = 0; q < samples.Count; q++)
        {
            double intensity = samples.Intensity(q), size = samples.Size(q);
            Intensity = intensity > Intensity ? intensity : Intensity;
            (Size, NegatedSize) = (double.MaxNative(Size, size), double.MaxNative(NegatedSize, -size));
        }
    }

    /// <summary>
    /// Takes in a fitted rule, whose points may be off the domain. Means and variances still hold, and give the ends
    /// of a quantity that is spread evenly.
    /// </summary>
    public void IncludeFitted(in Samples samples, ReadOnlySpan<double> weights)
    {
        double measure = 0, first = samples.Size(0);
        (double Sum, double Square) intensity = default, size = default;
        for (int q = 0; q < weights.Length; q++)
        {
            double w = weights[q], a = samples.Intensity(q), b = samples.Size(q) - first;
            measure += w;
            intensity = (intensity.Sum + (w * a), intensity.Square + (w * a * a));
            size = (size.Sum + (w * b), size.Square + (w * b * b));
        }

        if (!(measure > 0))
            return;
        double Spread((double Sum, double Square) of) =>
            Math.Sqrt(3 * Math.Max((of.Square - (of.Sum * of.Sum / measure)) / measure, 0));
        if ((intensity.Sum / measure) + Spread(intensity) is var top && top > Intensity)
            Intensity = top;
        double mean = first + (size.Sum / measure);
        (Size, NegatedSize) = (Math.Max(Size, mean + Spread(size)), Math.Max(NegatedSize, Spread(size) - mean));
    }
}
