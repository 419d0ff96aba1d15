using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Discretization;

/// <summary>A quadrature rule of one cell, with its points in model coordinates, interleaved.</summary>
internal readonly record struct CellPoints(double[] Points, double[] Weights, int Dimension)
{
    public int Count => Weights.Length;

    public Vec3 this[int q] => Vec3.From(Points.AsSpan(q * Dimension, Dimension));

    public static CellPoints Of(ElementMesh cuts, int cell, SurfacePatch patch) =>
        Placed(cuts, cell, [.. patch.Points], [.. patch.Weights]);

    /// <summary>
    /// The points of a cut cell's rule, or, without one, so many Gauss points along each axis of the cell.
    /// </summary>
    public static CellPoints Of(ElementMesh cuts, int cell, VolumeRule? rule, int pointsPerAxis)
    {
        int dimension = cuts.Grid.Dimension;
        rule ??= FittedRule.Gaussian(dimension, Box3.Unit, pointsPerAxis, cuts.Grid.VolumeOf(cuts.CellOf(cell)));
        double[] points = new double[rule.Count * dimension], weights = new double[rule.Count];
        rule.CopyTo(points, weights);
        return Placed(cuts, cell, points, weights);
    }

    /// <summary>A rule with all its points in the domain.</summary>
    public static CellPoints Inside(ElementMesh cuts, int cell, int pointsPerAxis) =>
        Of(cuts, cell, cuts[cell].IsCut ? cuts.AccurateRule(cell) : null, pointsPerAxis);

    /// <summary>A patch with all its points on the boundary.</summary>
    public static SurfacePatch OnSurface(ElementMesh cuts, int cell, int patch) =>
        cuts[cell].Patches[patch].IsCompressed ? cuts.AccuratePatch(cell, patch) : cuts[cell].Patches[patch];

    public double[] ValuesOf(Field field)
    {
        double[] values = new double[Count];
        field.Evaluate(Points, Dimension, values);
        return values;
    }

    private static CellPoints Placed(ElementMesh cuts, int cell, double[] points, double[] weights)
    {
        int dimension = cuts.Grid.Dimension;
        Vec3 corner = cuts.Grid.ToModel(cuts.CellOf(cell), default), size = cuts.Grid.SizeOf(cuts.CellOf(cell));
        for (int k = 0; k < points.Length; k++)
            points[k] = corner[k % dimension] + (points[k] * size[k % dimension]);
        return new CellPoints(points, weights, dimension);
    }
}
