using AgFem.Bases;
using AgFem.Expressions;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Spaces;

/// <summary>
/// Interpolates boundary values at the Gauss-Lobatto nodes of a cell's face. The coefficients of an n-face then depend
/// only on the values on it, so neighbouring faces agree.
/// </summary>
internal sealed class WallInterpolation(ElementMesh cut, CellBasis basis)
{
    private readonly double[] shares = basis.Line.Interpolation();
    private readonly LagrangeLine lagrange = new(basis.Order);

    /// <summary>
    /// The coefficient of each of the cell's functions on the face. Null when interpolation cannot be trusted: the data
    /// is not finite at a node, or the face of a cut cell reaches a kink, a jump or a pole that may lie outside the
    /// domain.
    /// </summary>
    /// <param name="wall">The face.</param>
    /// <param name="isBeyondFace">
    /// The data is only known to hold on a neighbour's face, which hangs on this one.
    /// </param>
    public double[]? Coefficients(WallCondition wall, bool isBeyondFace)
    {
        var coefficients = new double[basis.Count];
        if (wall.Value.Expression is { } formula && formula.TryGetConstant(out double constant))
        {
            for (int function = 0; function < basis.Count; function++)
                coefficients[function] = constant * basis.ShareOfOne(function);
            return double.IsFinite(constant) ? coefficients : null;
        }

        double[] samples = Sample(wall, basis.Nodes);
        bool mayLeaveDomain = isBeyondFace || cut[wall.Element].IsCut;
        if (!samples.All(double.IsFinite) || (mayLeaveDomain && !(IsSmooth(wall) && IsResolved(wall, samples))))
            return null;

        int n = basis.Line.Count;
        double[] onFace = Transform(shares, samples);
        (int u, int v) = AxesOf(wall.Face);
        for (int function = 0; function < basis.Count; function++)
            coefficients[function] = onFace[basis.Factors[function][u] + (n * basis.Factors[function][v])];
        return coefficients;
    }

    private static (int U, int V) AxesOf(int face) => face / 2 == 0 ? (1, 2) : face / 2 == 1 ? (0, 2) : (0, 1);

    private double[] Sample(WallCondition wall, double[] points)
    {
        int n = points.Length;
        (int u, int v) = AxesOf(wall.Face);
        Box3 box = cut.Grid.BoxOf(cut.CellOf(wall.Element));
        var samples = new double[basis.Dimension switch { 1 => 1, 2 => n, _ => n * n }];
        for (int k = 0; k < samples.Length; k++)
        {
            Vec3 unit = default(Vec3).With(wall.Face / 2, wall.Face % 2).With(u, points[k % n]).With(v, points[k / n]);
            samples[k] = wall.Value.Evaluate(((Vec3.One - unit) * box.Min) + (unit * box.Max));
        }

        return samples;
    }

    /// <summary>
    /// Data often kinks just where the material ends, and interpolation would carry the other side's values in.
    /// </summary>
    private bool IsSmooth(WallCondition wall)
    {
        (Vec3 low, Vec3 high) = cut.Grid.BoxOf(cut.CellOf(wall.Element));
        double place = (wall.Face % 2 == 0 ? low : high)[wall.Face / 2];
        var face = new Box3(low.With(wall.Face / 2, place), high.With(wall.Face / 2, place));
        return wall.Value.Expression?.IsSmoothOn(face) != false;
    }

    private bool IsResolved(WallCondition wall, double[] samples)
    {
        int n = basis.Line.Count;
        double[] points = Gauss.Legendre(n).Nodes;
        var atPoints = new double[n * n];
        Span<double> slopes = stackalloc double[n];
        for (int q = 0; q < n; q++)
            lagrange.Evaluate(points[q], atPoints.AsSpan(q * n, n), slopes);

        // Data that the order resolves stays well below this misfit.
        double range = samples.Max() - samples.Min();
        double allowed = (Math.Pow(0.25, basis.Order) * range) + (1e-12 * samples.Max(Math.Abs));
        return Transform(atPoints, samples).Zip(Sample(wall, points))
            .All(at => Math.Abs(at.First - at.Second) <= allowed);
    }

    // Applies a square matrix along each axis of the face.
    private double[] Transform(double[] matrix, double[] values)
    {
        int n = basis.Line.Count;
        for (int stride = 1; stride < values.Length; stride *= n)
        {
            var result = new double[values.Length];
            for (int place = 0; place < values.Length; place++)
            {
                int i = place / stride % n;
                for (int k = 0; k < n; k++)
                    result[place] += matrix[(i * n) + k] * values[place + ((k - i) * stride)];
            }

            values = result;
        }

        return values;
    }
}
