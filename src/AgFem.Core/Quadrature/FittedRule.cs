using AgFem.Geometry;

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
