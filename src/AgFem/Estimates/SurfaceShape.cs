using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Estimates;

/// <summary>
/// The form of the boundary within an element, from its moments. All are at most linear in the normal, so compressed
/// patches give them too.
/// </summary>
/// <param name="Area">Its measure.</param>
/// <param name="Breadth">Its length in 2D. In 3D its second largest extent: that across a bore, or along a
/// slit.</param>
/// <param name="Turning">The variance of its normal: 0 if it is flat, and 1 around a hole or across a wall.</param>
/// <param name="Radius">Its radius of curvature, negative around a void. It is infinite where it is flat.</param>
internal readonly record struct SurfaceShape(double Area, double Breadth, double Turning, double Radius)
{
    /// <summary>Less <see cref="Turning"/> than this may be rounding.</summary>
    private const double Flat = 1e-9;

    public bool IsHollow => Radius < 0;

    public static SurfaceShape Of(ReadOnlySpan<SurfacePatch> patches, Vec3 cellSize, int dimension)
    {
        double area = 0, outward = 0;
        Vec3 first = default, squares = default, products = default, normal = default;
        Vec3 origin = patches is [{ Count: > 0 } some, ..] ? Vec3.From(some.Points.AsSpan(0, dimension)) : default;
        foreach (SurfacePatch patch in patches)
        {
            for (int q = 0; q < patch.Count; q++)
            {
                Vec3 x = (Vec3.From(patch.Points.AsSpan(q * dimension, dimension)) - origin) * cellSize;
                Vec3 vector = Vec3.From(patch.AreaVectors.AsSpan(q * dimension, dimension)), wx = patch.Weights[q] * x;
                (area, outward, normal) = (area + patch.Weights[q], outward + x.Dot(vector), normal + vector);
                (first, squares, products) = (first + wx, squares + (wx * x), products + (wx * Cycled(x)));
            }
        }

        if (!(area > 0))
            return new SurfaceShape(0, 0, 0, double.PositiveInfinity);
        Vec3 mean = first / area;
        (squares, products) = ((squares / area) - (mean * mean), (products / area) - (mean * Cycled(mean)));

        // The second invariant of the covariance over the first is within a factor of two of its middle eigenvalue.
        double trace = squares.Dot(Vec3.One), minors = squares.Dot(Cycled(squares)) - products.Dot(products);
        double variance = dimension == 2 ? trace : trace > 0 ? 2 * minors / trace : 0;
        double turning = Math.Clamp(1 - (normal.Dot(normal) / (area * area)), 0, 1);
        return new SurfaceShape(
            area,
            Math.Sqrt(12 * Math.Max(variance, 0)),
            turning,
            turning > Flat ? (outward - mean.Dot(normal)) / (area * turning) : double.PositiveInfinity);
    }

    private static Vec3 Cycled(Vec3 v) => new(v.Y, v.Z, v.X);
}
