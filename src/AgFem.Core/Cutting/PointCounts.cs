namespace AgFem.Cutting;

/// <summary>How many Gauss points each direction of a rule gets.</summary>
/// <param name="Dimension">2 or 3.</param>
/// <param name="Order">The order of the space.</param>
/// <param name="CurvedDegree">The total degree to which a curved piece would be exact, were it flat.</param>
/// <param name="FlatDegree">The total degree to which flat cuts are exact.</param>
/// <param name="Digits">The correct digits that the measure of a curved cut should have.</param>
internal sealed record PointCounts(int Dimension, int Order, int CurvedDegree, int FlatDegree, double Digits)
{
    /// <summary>
    /// From so many digits on, points are added for the product of a polynomial and the curved measure.
    /// </summary>
    private const double DigitsOfProducts = 8;

    /// <summary>Enough to tell whether anything is there.</summary>
    public static PointCounts Rough { get; } = new(3, 1, 2, 1, 0);

    /// <summary>The points across lines that even a tiny piece gets, for data that varies as much on it.</summary>
    public int FewestAcross { get; init; }

    /// <summary>
    /// Flat cuts integrate the mass matrix exactly. Curved ones cannot, and integrate what consistency needs: the
    /// gradient of a shape function times that of a polynomial of the space's order.
    /// </summary>
    public static PointCounts For(int dimension, CutOptions options)
    {
        int order = options.Order, highest = options.TensorProduct ? dimension * order : order + dimension - 1;
        return new PointCounts(dimension, order, highest + order - 2, 2 * highest, dimension == 2 ? 14 : 11);
    }

    /// <summary>
    /// For the square of an error, which is one order above the space and is never needed to rounding.
    /// </summary>
    public static PointCounts ForErrors(int dimension, CutOptions options)
    {
        PointCounts counts = For(dimension, options with { Order = options.Order + 1 });
        int degree = Math.Max(counts.CurvedDegree, 2 * counts.Order);
        return counts with { CurvedDegree = degree, FlatDegree = degree, Digits = dimension == 2 ? 12 : 9 };
    }

    /// <summary>The points on a line, which is straight whatever the surfaces do.</summary>
    public int OnLine(int degree, bool isAlongAxis) =>
        isAlongAxis ? Math.Min((degree / 2) + 1, Order + 1) : (degree / 2) + 1;

    /// <summary>
    /// The points across lines, once or twice integrated. Gauss rules converge as the inverse square of the Bernstein
    /// ellipse that is free of singularities, and the bend measures how near those are.
    /// </summary>
    /// <param name="integrations">
    /// 1 within a slice; 2 across slices, and across a sheet, whose terms are one degree higher.
    /// </param>
    /// <param name="bend">See <see cref="SweepPlan"/>.</param>
    /// <param name="size">The piece's size relative to the cell. A small piece needs a few digits less.</param>
    public int Across(int integrations, double bend, double size)
    {
        int polynomial = ((CurvedDegree + integrations) / 2) + 1;
        double digits = Digits + Math.Max((Dimension - 1) * Math.Log10(size), -3);
        if (size < 0.1)
            polynomial = Math.Min(polynomial, 2 + (int)(Math.Max(digits, 0) / (-2 * Math.Log10(size))));
        polynomial = Math.Max(polynomial, FewestAcross);
        if (bend == 0 || Digits == 0)
            return polynomial;
        if (bend > SweepPlan.MostBend)
            return Math.Max(polynomial + 4, 10);

        double digitsPerPoint = 2 * Math.Log10(2.5 / bend);
        int spare = Digits < DigitsOfProducts ? 0 : Math.Max((int)((Dimension == 2 ? 10 : 6) / digitsPerPoint) - 1, 0);
        return Math.Max(polynomial + spare, (int)Math.Ceiling(digits / digitsPerPoint));
    }
}
