using AgFem.Numerics;

namespace AgFem.Bases;

/// <summary>
/// The functions 0 to <see cref="Order"/> on the unit interval. The first is 1 at the lower end, the last is 1 at the
/// upper end, and the others vanish at both.
/// </summary>
internal abstract class LineBasis
{
    public const int MaxOrder = 8;

    protected LineBasis(int order) => (Order, Nodes) = (order, GaussLobatto(order));

    public int Order { get; }

    public int Count => Order + 1;

    /// <summary>The Gauss-Lobatto points, ascending.</summary>
    public double[] Nodes { get; }

    /// <summary>The plain functions and their slopes at a point, which may lie outside the interval.</summary>
    public abstract void Evaluate(double x, Span<double> values, Span<double> slopes);

    /// <summary>
    /// The functions, stretched from <paramref name="low"/> to <paramref name="high"/>, in terms of the plain functions
    /// of the interval from <paramref name="offset"/> with the length <paramref name="scale"/>. Entry [i * Count + j]
    /// is the share of plain function i in function j. Zeros are exact.
    /// </summary>
    public abstract double[] Expansion(double offset, double scale, double low, double high);

    /// <summary>Entry [i * Count + k] is the share of function i in the Lagrange polynomial of node k.</summary>
    public abstract double[] Interpolation();

    /// <summary>Entry [i * Count + k] is function i at node k.</summary>
    public double[] NodeValues()
    {
        var table = new double[Count * Count];
        Span<double> values = stackalloc double[Count], slopes = stackalloc double[Count];
        for (int k = 0; k < Count; k++)
        {
            Evaluate(Nodes[k], values, slopes);
            for (int i = 0; i < Count; i++)
                table[(i * Count) + k] = values[i];
        }

        return table;
    }

    private static double[] GaussLobatto(int order)
    {
        var nodes = new double[order + 1];
        double[] gauss = Gauss.Legendre(order).Nodes;
        Span<double> values = stackalloc double[order], slopes = stackalloc double[order];
        for (int i = 0; 2 * i <= order; i++)
        {
            // The inner nodes are the zeros of a Jacobi polynomial, one between each pair of Gauss points.
            double t = i == 0 ? -1 : 2 * i == order ? 0 : gauss[i - 1] + gauss[i] - 1;
            for (int step = 0; i > 0 && step < 8; step++)
            {
                Jacobi.Evaluate(t, values, slopes);
                t -= values[^1] / slopes[^1];
            }

            (nodes[i], nodes[order - i]) = ((1 + t) / 2, (1 - t) / 2);
        }

        return nodes;
    }
}
