using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Quadrature;

namespace AgFem.Pipeline;

/// <summary>A quadrature rule of one cell, with its points in model coordinates, interleaved.</summary>
internal readonly record struct CellPoints(double[] Points, double[] Weights, int Dimension)
{
    public int Count => Weights.Length;

    public Vec3 this[int q] => Vec3.From(Points.AsSpan(q * Dimension, Dimension));

    public static CellPoints Of(CutGrid cuts, int cell, SurfacePatch patch) =>
        Placed(cuts, cell, [.. patch.Points], patch.Weights);

    /// <summary>
    /// The points of a cut cell's rule, or, without one, so many Gauss points along each axis of the cell.
    /// </summary>
    public static CellPoints Of(CutGrid cuts, int cell, VolumeRule? rule, int pointsPerAxis)
    {
        int dimension = cuts.Grid.Dimension;
        rule ??= new FittedRule(dimension, Box3.Unit, pointsPerAxis, WholeWeights(cuts.Grid, pointsPerAxis));
        double[] points = new double[rule.Count * dimension], weights = new double[rule.Count];
        rule.CopyTo(points, weights);
        return Placed(cuts, cell, points, weights);
    }

    /// <summary>The weights of Gauss points on a whole cell.</summary>
    public static double[] WholeWeights(CartesianGrid grid, int pointsPerAxis)
    {
        double[] line = Gauss.Legendre(pointsPerAxis).Weights, product = [grid.CellVolume];
        for (int axis = 0; axis < grid.Dimension; axis++)
            product = [.. line.SelectMany(_ => product, (a, b) => a * b)];
        return product;
    }

    /// <summary>A rule with all its points in the domain.</summary>
    public static CellPoints Inside(CutGrid cuts, int cell, int pointsPerAxis) =>
        Of(cuts, cell, cuts[cell].IsCut ? cuts.AccurateRule(cell) : null, pointsPerAxis);

    /// <summary>A patch with all its points on the boundary.</summary>
    public static SurfacePatch OnSurface(CutGrid cuts, int cell, int patch) =>
        cuts[cell].Patches[patch].IsCompressed ? cuts.AccuratePatch(cell, patch) : cuts[cell].Patches[patch];

    public double[] ValuesOf(Field field)
    {
        double[] values = new double[Count];
        field.Evaluate(Points, Dimension, values);
        return values;
    }

    private static CellPoints Placed(CutGrid cuts, int cell, double[] points, double[] weights)
    {
        int dimension = cuts.Grid.Dimension;
        Vec3 corner = cuts.Grid.ToModel(cuts.Cells[cell], default), size = cuts.Grid.CellSize;
        for (int k = 0; k < points.Length; k++)
            points[k] = corner[k % dimension] + (points[k] * size[k % dimension]);
        return new CellPoints(points, weights, dimension);
    }
}
