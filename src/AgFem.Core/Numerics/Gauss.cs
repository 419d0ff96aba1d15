namespace AgFem.Numerics;

/// <summary>A Gauss-Legendre rule on [0, 1], with ascending nodes.</summary>
internal sealed class Gauss
{
    private static readonly Gauss?[] Known = new Gauss?[128];

    /// <summary>
    /// The last Legendre polynomials that the rule resolves, at each node, scaled to give coefficients.
    /// </summary>
    private readonly double[] lastModes;

    private Gauss(int count)
    {
        Nodes = new double[count];
        Weights = new double[count];
        for (int i = 0; i < (count + 1) / 2; i++)
        {
            double x = Math.Cos(Math.PI * (i + 0.75) / (count + 0.5));
            double slope = 1;
            for (int step = 0; step < 8; step++)
            {
                (double value, double previous) = (x, 1);
                for (int k = 2; k <= count; k++)
                    (value, previous) = (((((2 * k) - 1) * x * value) - ((k - 1) * previous)) / k, value);
                slope = count * ((x * value) - previous) / ((x * x) - 1);
                x -= value / slope;
            }

            (Nodes[i], Nodes[count - 1 - i]) = ((1 - x) / 2, (1 + x) / 2);
            Weights[i] = Weights[count - 1 - i] = 1 / ((1 - (x * x)) * slope * slope);
        }

        lastModes = new double[4 * count];
        for (int i = 0; i < count && count > 4; i++)
        {
            double x = (2 * Nodes[i]) - 1, previous = 1, value = x;
            for (int k = 1; k < count; k++)
            {
                if (k >= count - 4)
                    lastModes[(4 * i) + k - (count - 4)] = ((2 * k) + 1) * value;
                (value, previous) = (((((2 * k) + 1) * x * value) - (k * previous)) / (k + 1), value);
            }
        }
    }

    public double[] Nodes { get; }

    public double[] Weights { get; }

    public int Count => Nodes.Length;

    public static Gauss Legendre(int count) => Known[count] ??= new Gauss(count);

    /// <summary>The smallest rule that is exact for polynomials of a degree.</summary>
    public static Gauss ExactTo(int degree) => Legendre((degree / 2) + 1);

    /// <summary>
    /// Estimates the error of a sum from its terms, by carrying the decay of their last Legendre coefficients on to the
    /// first degree that the rule misses. Fewer than five points tell nothing, and give 0.
    /// </summary>
    public double EstimateError(ReadOnlySpan<double> terms)
    {
        double a = 0, b = 0, c = 0, d = 0;
        for (int i = 0; i < terms.Length; i++)
        {
            ReadOnlySpan<double> modes = lastModes.AsSpan(4 * i, 4);
            (a, b, c, d) = (
                a + (terms[i] * modes[0]), b + (terms[i] * modes[1]), c + (terms[i] * modes[2]),
                d + (terms[i] * modes[3]));
        }

        double error = Math.Abs(c) + Math.Abs(d),
            decay = error / Math.Max(Math.Abs(a) + Math.Abs(b), error + double.Epsilon);
        for (int degree = Count; degree < 2 * Count; degree += 2)
            error *= decay;
        return error;
    }
}
