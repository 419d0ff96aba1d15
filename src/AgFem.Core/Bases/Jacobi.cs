namespace AgFem.Bases;

/// <summary>The Jacobi polynomials with both parameters 1, on [-1, 1].</summary>
internal static class Jacobi
{
    /// <summary>Fills the spans with the polynomials of degree 0, 1, .. and their slopes.</summary>
    public static void Evaluate(double t, Span<double> values, Span<double> slopes)
    {
        (double value, double slope, double before, double slopeBefore) = (1, 0, 0, 0);
        for (int n = 1; n <= values.Length; n++)
        {
            (values[n - 1], slopes[n - 1]) = (value, slope);
            double a = (n + 1.0) * ((2 * n) + 1) / (n * (n + 2));
            double b = (n + 1.0) / (n + 2);
            (slope, slopeBefore) = ((a * (value + (t * slope))) - (b * slopeBefore), slope);
            (value, before) = ((a * t * value) - (b * before), value);
        }
    }
}
