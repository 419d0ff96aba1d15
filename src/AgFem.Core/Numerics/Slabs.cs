namespace AgFem.Numerics;

/// <summary>
/// Hands out runs of a few large arrays, for numbers that are kept. The collector would copy small arrays twice as they
/// age. One instance serves one thread.
/// </summary>
internal sealed class Slabs
{
    /// <summary>The first is just large enough never to be copied. Later ones grow, up to the second.</summary>
    private const int Smallest = 1 << 14, Largest = 1 << 22;

    private double[] slab = [];
    private int used;

    /// <summary>The numbers are not cleared. A slab lives as long as any run of it.</summary>
    public ArraySegment<double> Take(int count)
    {
        if (used + count > slab.Length)
            (slab, used) = (LargeArray.Of<double>(Math.Max(Math.Clamp(4 * slab.Length, Smallest, Largest), count)), 0);
        used += count;
        return new ArraySegment<double>(slab, used - count, count);
    }
}
