using AgFem.Numerics;
using AgFem.Solving;

namespace AgFem.Tests.Solving;

public class DegreeFilterTests
{
    private static readonly double[] Nodes = [.. Gauss.Legendre(5).Nodes.Select(x => (2 * x) - 1)];

    [Test]
    public void Filter_LeavesTheNearestPolynomial()
    {
        // On [-1, 1], the nearest quadratic to t^3 is 3 t / 5.
        double[] values = OnPoints((x, y) => (x * x * y) + (x * x * x * y * y * y));
        double[] line = Gauss.Legendre(5).Weights;
        new DegreeFilter(5, 2).Apply(values, [.. line.SelectMany(outer => line.Select(inner => outer * inner))]);
        Assert.That(values, Is.EqualTo(OnPoints((x, y) => (x * x * y) + (0.36 * x * y))).Within(1e-14));
    }

    [Test]
    public void Filter_KeepsTheIntegral()
    {
        double[] values = OnPoints((x, y) => Math.Exp((3 * x) + y)), weights = OnPoints((x, y) => x + y > 0 ? 1 : 0);
        double Integral() => values.Zip(weights, (value, weight) => value * weight).Sum();
        double before = Integral();
        new DegreeFilter(5, 2).Apply(values, weights);
        Assert.That(Integral(), Is.EqualTo(before).Within(1e-11).Percent);
    }

    private static double[] OnPoints(Func<double, double, double> function) =>
        [.. Nodes.SelectMany(y => Nodes.Select(x => function(x, y)))];
}
