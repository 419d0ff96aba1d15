using AgFem.Geometry;

namespace AgFem.Quadrature;

/// <summary>A rule on the part of a cell's boundary that carries one tag.</summary>
/// <param name="Tag">The faces, wall and regions that the patch lies on.</param>
/// <param name="Points">Unit coordinates in the cell, one for each dimension.</param>
/// <param name="Weights">Areas in model units.</param>
/// <param name="AreaVectors">Weight times outward unit normal, one component for each dimension.</param>
/// <param name="IsCompressed">
/// The rule is moment-fitted: its points lie off the surface, its weights may be negative, and an area vector is no
/// multiple of its weight. It still integrates whatever is constant or linear in the normal.
/// </param>
internal sealed record SurfacePatch(
    BoundaryTag Tag,
    ArraySegment<double> Points,
    ArraySegment<double> Weights,
    ArraySegment<double> AreaVectors,
    bool IsCompressed = false)
{
    public int Count => Weights.Count;

    public double Area
    {
        get
        {
            double sum = 0;
            foreach (double weight in Weights.AsSpan())
                sum += weight;
            return sum;
        }
    }

    /// <summary>The rule of some of its points.</summary>
    public SurfacePatch Only(int[] points)
    {
        int dimension = Points.Count / Count;
        double[] Pick(ArraySegment<double> values, int width) =>
            [.. points.SelectMany(q => values.Slice(q * width, width))];
        return this with
        {
            Points = Pick(Points, dimension),
            Weights = Pick(Weights, 1),
            AreaVectors = Pick(AreaVectors, dimension),
        };
    }
}
