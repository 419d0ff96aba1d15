namespace AgFem.Quadrature;

/// <summary>A Gauss-Legendre rule on [0, 1], with ascending nodes.</summary>
internal sealed class Gauss
{
    private static readonly Gauss?[] Known = new Gauss?[128];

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
    }

    public double[] Nodes { get; }

    public double[] Weights { get; }

    public int Count => Nodes.Length;

    public static Gauss Legendre(int count) => Known[count] ??= new Gauss(count);

    /// <summary>The smallest rule that is exact for polynomials of a degree.</summary>
    public static Gauss ExactTo(int degree) => Legendre((degree / 2) + 1);
}
