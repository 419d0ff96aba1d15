using AgFem.Numerics;

namespace AgFem.Quadrature;

/// <summary>
/// A moment-fitted rule: tensor Gauss points on a box, x running fastest. Weights may be negative, and points may lie
/// outside the domain.
/// </summary>
internal sealed class FittedRule(int dimension, Box3 box, int pointsPerAxis, double[] weights) : VolumeRule
{
    public Box3 Box { get; } = box;

    public int PointsPerAxis { get; } = pointsPerAxis;

    public double[] Weights { get; } = weights;

    public override int Count => Weights.Length;

    /// <summary>The Gauss rule on a box in a cell of some volume.</summary>
    public static FittedRule Gaussian(int dimension, Box3 box, int pointsPerAxis, double cellVolume)
    {
        double[] line = Gauss.Legendre(pointsPerAxis).Weights, weights = [cellVolume];
        for (int axis = 0; axis < dimension; axis++)
        {
            double[] product = new double[weights.Length * line.Length];
            for (int q = 0; q < product.Length; q++)
                product[q] = box.Size[axis] * line[q / weights.Length] * weights[q % weights.Length];
            weights = product;
        }

        return new FittedRule(dimension, box, pointsPerAxis, weights);
    }

    public override void CopyTo(Span<double> points, Span<double> weights)
    {
        Weights.CopyTo(weights);
        double[] nodes = Gauss.Legendre(PointsPerAxis).Nodes;
        for (int q = 0; q < Count; q++)
        {
            for (int axis = 0, rest = q; axis < dimension; axis++, rest /= PointsPerAxis)
                points[(q * dimension) + axis] = Box.Min[axis] + (Box.Size[axis] * nodes[rest % PointsPerAxis]);
        }
    }
}
