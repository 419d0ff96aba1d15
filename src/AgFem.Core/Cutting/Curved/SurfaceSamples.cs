using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>A level set's values and gradients at the vertices of a polytope and, last, at its middle.</summary>
internal sealed class SurfaceSamples
{
    private readonly Vec3[] points;
    private readonly double[] values;

    /// <summary>The largest value that is zero to rounding.</summary>
    private readonly double noise;

    public SurfaceSamples(CurvedSurface surface, Polytope piece)
        : this(surface, [.. piece.Vertices, piece.Middle])
    {
    }

    public SurfaceSamples(CurvedSurface surface, Vec3[] points)
    {
        (Surface, this.points) = (surface, points);
        values = new double[points.Length];
        Gradients = new Vec3[points.Length];
        double steepest = 0;
        for (int i = 0; i < points.Length; i++)
        {
            values[i] = surface.Value(points[i], out Gradients[i]);
            steepest = double.MaxNative(steepest, Gradients[i].Dot(Gradients[i]));
        }

        noise = surface.Tolerance * Math.Sqrt(steepest);
    }

    /// <summary>The difference of two level sets, scaled so that their gradients cancel as far as they can.</summary>
    private SurfaceSamples(SurfaceSamples a, SurfaceSamples b)
    {
        double scale = a.Gradients[^1].Dot(b.Gradients[^1]) / b.Gradients[^1].Dot(b.Gradients[^1]);
        (Surface, points, noise) = (a.Surface, a.points, a.noise + (Math.Abs(scale) * b.noise));
        values = [.. a.values.Zip(b.values, (x, y) => x - (scale * y))];
        Gradients = [.. a.Gradients.Zip(b.Gradients, (x, y) => x - (scale * y))];
    }

    public CurvedSurface Surface { get; }

    public Vec3[] Gradients { get; }

    /// <summary>
    /// Where the samples' hull lies. It may touch the surface, unless a clearance (in tolerances) is asked for.
    /// </summary>
    public Side SideOfAll(double clearance = -1)
    {
        Span<int> all = stackalloc int[points.Length];
        for (int i = 0; i < all.Length; i++)
            all[i] = i;
        return SideOf(all, clearance);
    }

    /// <summary>
    /// Where the hull of some samples lies. A quadratic is a convex combination of the numbers f(a) + grad f(a) . (b -
    /// a) / 2 over pairs of vertices, so those bound it. For another function the two orders of a pair differ by its
    /// cubic term, which widens the bound.
    /// </summary>
    public Side SideOf(ReadOnlySpan<int> samples, double clearance = -1)
    {
        double low = double.PositiveInfinity, high = double.NegativeInfinity, margin = clearance * noise;
        foreach (int i in samples)
            (low, high) = (double.MinNative(low, values[i]), double.MaxNative(high, values[i]));
        for (int a = 1; a < samples.Length && (low >= margin || high <= -margin); a++)
        {
            for (int b = 0; b < a; b++)
            {
                int i = samples[a], j = samples[b];
                Vec3 half = 0.5 * (points[j] - points[i]);
                double fromI = values[i] + Gradients[i].Dot(half), fromJ = values[j] - Gradients[j].Dot(half);
                double middle = 0.5 * (fromI + fromJ), doubt = Surface is Quadric ? 0 : 1.5 * Math.Abs(fromI - fromJ);
                (low, high) = (double.MinNative(low, middle - doubt), double.MaxNative(high, middle + doubt));
            }
        }

        return low >= margin && low + high >= 0 ? Side.Outside : high <= -margin ? Side.Inside : Side.Unknown;
    }

    /// <summary>False when the two surfaces do not cross here, however close and parallel they run.</summary>
    public bool MayCross(SurfaceSamples other) => new SurfaceSamples(this, other).SideOfAll() == Side.Unknown;
}
