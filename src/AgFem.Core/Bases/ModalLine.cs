using AgFem.Numerics;

namespace AgFem.Bases;

/// <summary>
/// The generalised modal C0 functions: two linear ones, and bubbles x (1 - x) P(s(x)) of degrees 2 to the order,
/// where s maps a range to the Jacobi polynomial's own interval. The plain bubbles have the range [0, 1].
/// </summary>
internal sealed class ModalLine : LineBasis
{
    private readonly Gauss rule;

    // The slopes of the plain bubbles are orthonormal, so these weights take a function's slopes to its coefficients.
    private readonly double[][] slopeWeights;

    public ModalLine(int order)
        : base(order)
    {
        rule = Gauss.Legendre(order);
        slopeWeights = new double[order][];
        Span<double> values = stackalloc double[Count];
        for (int q = 0; q < order; q++)
        {
            slopeWeights[q] = new double[Count];
            Evaluate(rule.Nodes[q], 0, 1, values, slopeWeights[q]);
            for (int i = 0; i < Count; i++)
                slopeWeights[q][i] *= rule.Weights[q];
        }
    }

    public override void Evaluate(double x, Span<double> values, Span<double> slopes) =>
        Evaluate(x, 0, 1, values, slopes);

    /// <summary>The functions stretched over a range.</summary>
    public void Evaluate(double x, double low, double high, Span<double> values, Span<double> slopes)
    {
        double rate = 2 / (high - low);
        Jacobi.Evaluate((rate * (x - low)) - 1, values[1..Order], slopes[1..Order]);
        for (int l = 1; l < Order; l++)
        {
            double scale = -Math.Sqrt((2 * l) + 1) / l;
            slopes[l] = scale * (((1 - (2 * x)) * values[l]) + (x * (1 - x) * rate * slopes[l]));
            values[l] *= scale * x * (1 - x);
        }

        (values[0], slopes[0], values[Order], slopes[Order]) = (1 - x, -1, x, 1);
    }

    public override double[] Expansion(double offset, double scale, double low, double high)
    {
        var table = new double[Count * Count];
        Span<double> values = stackalloc double[Count], slopes = stackalloc double[Count];
        Evaluate(offset, low, high, table.AsSpan(0, Count), slopes);
        Evaluate(offset + scale, low, high, table.AsSpan(Order * Count, Count), slopes);
        if (offset == 0 && scale == 1 && low == 0 && high == 1)
        {
            for (int i = 1; i < Order; i++)
                table[(i * Count) + i] = 1;
            return table;
        }

        for (int q = 0; q < Order; q++)
        {
            Evaluate(offset + (scale * rule.Nodes[q]), low, high, values, slopes);

            // A function holds no bubble of a higher degree than its own.
            for (int i = 1; i < Order; i++)
            {
                for (int j = i; j < Order; j++)
                    table[(i * Count) + j] += slopeWeights[q][i] * scale * slopes[j];
            }
        }

        return table;
    }

    public override double[] Interpolation()
    {
        var table = new double[Count * Count];
        table[0] = table[^1] = 1;
        var lagrange = new LagrangeLine(Order);
        Span<double> values = stackalloc double[Count], slopes = stackalloc double[Count];
        for (int q = 0; q < Order; q++)
        {
            lagrange.Evaluate(rule.Nodes[q], values, slopes);
            for (int i = 1; i < Order; i++)
            {
                for (int k = 0; k < Count; k++)
                    table[(i * Count) + k] += slopeWeights[q][i] * slopes[k];
            }
        }

        return table;
    }
}
