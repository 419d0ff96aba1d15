using AgFem.Numerics;

namespace AgFem.Solving;

/// <summary>
/// Replaces samples on the Gauss points of a box by those of the nearest polynomial of some degree along each axis.
/// </summary>
/// <remarks>
/// A fitted rule integrates that polynomial times a shape function exactly. So the error is that of the polynomial in
/// the domain, and no function that is small there and large in the box can magnify it.
/// </remarks>
internal sealed class DegreeFilter
{
    private readonly int count;
    private readonly double[] projection;

    public DegreeFilter(int pointsPerAxis, int degree)
    {
        (count, projection) = (pointsPerAxis, new double[pointsPerAxis * pointsPerAxis]);
        var gauss = Gauss.Legendre(count);
        double[] before = new double[count], legendre = [.. Enumerable.Repeat(1.0, count)];
        for (int k = 0; k <= degree; k++)
        {
            for (int i = 0; i < projection.Length; i++)
                projection[i] += ((2 * k) + 1) * legendre[i / count] * legendre[i % count] * gauss.Weights[i % count];
            for (int i = 0; i < count; i++)
                before[i] = ((((2 * k) + 1) * ((2 * gauss.Nodes[i]) - 1) * legendre[i]) - (k * before[i])) / (k + 1);
            (before, legendre) = (legendre, before);
        }
    }

    /// <summary>A constant is added that keeps the integral, so that the total load stays as accurate.</summary>
    public void Apply(Span<double> values, ReadOnlySpan<double> weights)
    {
        double integral = Dot(values, weights), measure = 0;
        for (int stride = 1; stride < values.Length; stride *= count)
        {
            for (int block = 0; block < values.Length; block += stride * count)
            {
                for (int first = block; first < block + stride; first++)
                    FilterLine(values[first..], stride);
            }
        }

        foreach (double weight in weights)
            measure += weight;
        double lost = measure > 0 ? (integral - Dot(values, weights)) / measure : 0;
        foreach (ref double value in values)
            value += lost;
    }

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    private void FilterLine(Span<double> values, int stride)
    {
        Span<double> line = stackalloc double[count];
        for (int i = 0; i < count; i++)
            line[i] = values[i * stride];
        for (int i = 0; i < count; i++)
            values[i * stride] = Dot(projection.AsSpan(i * count, count), line);
    }
}
