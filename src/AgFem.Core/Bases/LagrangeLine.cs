namespace AgFem.Bases;

/// <summary>The Lagrange polynomials of the Gauss-Lobatto nodes. Stretching does not apply to them.</summary>
internal sealed class LagrangeLine(int order) : LineBasis(order)
{
    public override void Evaluate(double x, Span<double> values, Span<double> slopes)
    {
        for (int i = 0; i < Count; i++)
        {
            (double value, double slope, double scale) = (1, 0, 1);
            for (int k = 0; k < Count; k++)
            {
                if (k == i)
                    continue;
                slope = (slope * (x - Nodes[k])) + value;
                value *= x - Nodes[k];
                scale *= Nodes[i] - Nodes[k];
            }

            (values[i], slopes[i]) = (value / scale, slope / scale);
        }
    }

    public override double[] Expansion(double offset, double scale, double low, double high)
    {
        var table = new double[Count * Count];
        Span<double> slopes = stackalloc double[Count];
        for (int i = 0; i < Count; i++)
            Evaluate(offset + (scale * Nodes[i]), table.AsSpan(i * Count, Count), slopes);
        return table;
    }

    public override double[] Interpolation() => NodeValues();
}
