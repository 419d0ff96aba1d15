using AgFem.Expressions;
using AgFem.Numerics;

namespace AgFem.Core.Tests.Expressions;

public class ExpressionTests
{
    private static readonly string[] Formulas =
    [
        .. Functions.ByName.Where(f => f.Value.Fewest == 1).Select(f => $"{f.Key}(x*y + z)"),
        .. Functions.ByName.Where(f => f.Value.Fewest == 2).Select(f => $"{f.Key}(x + z, y - z/3)"),
        "x^3 - x*y^4 + z^-2", "x/y - z", "x^2.5 - y", "2^x - y^101", "sqrt(x*x - y) - x", "x^2 - 2*x*y + y^2 - 0.1",
        "sin(2*pi*x)*cos(2*pi*y) + sin(2*pi*y)*cos(2*pi*z)", "max(abs(x) - 1, min(y, x*z))",
    ];

    [Test]
    public void Derivatives_MatchDifferences([ValueSource(nameof(Formulas))] string text)
    {
        var f = Expression.Parse(text);
        Vec3[] points = [.. Points(60).Where(p => Math.Abs(f.Evaluate(p)) < 50)];
        Assert.That(points, Is.Not.Empty);
        foreach ((Vec3 p, int axis) in points.Select((p, i) => (p, i % 3)))
        {
            Vec3 h = 1e-7 * Vec3.Unit(axis);
            foreach (Expression g in new[] { f, f.Derivative(0) })
            {
                double difference = (g.Evaluate(p + h) - g.Evaluate(p - h)) / 2e-7;
                Assert.That(g.Evaluate(p, out Vec3 gradient), Is.EqualTo(g.Evaluate(p)));
                Assert.That(g.Derivative(axis).Evaluate(p), Is.EqualTo(gradient[axis]));
                if (double.IsFinite(difference))
                    Assert.That(gradient[axis], Is.EqualTo(difference).Within(1e-5 * (1 + Math.Abs(difference))));
            }
        }
    }

    [Test]
    public void Batch_MatchesSinglePoints([ValueSource(nameof(Formulas))] string text, [Values(2, 3)] int dimension)
    {
        var f = Expression.Parse(text);
        double[][] points = [.. Points(301).Select(p => p.ToArray(dimension))];
        double[] values = new double[points.Length];
        f.Evaluate([.. points.SelectMany(p => p)], dimension, values);
        Assert.That(values, Is.EqualTo(points.Select(p => f.Evaluate(Vec3.From(p))).ToArray()).Within(1e-13));
    }

    [Test]
    public void Bound_EnclosesTheValues([ValueSource(nameof(Formulas))] string text)
    {
        var random = new Random(2);
        foreach (Expression f in new[] { Expression.Parse(text), Expression.Parse(text).Derivative(0) })
        {
            foreach (Vec3 corner in Points(300))
            {
                var box = new Box3(corner, corner + (Math.Pow(2, random.Next(-6, 2)) * Vec3.One));
                Interval bound = f.Bound(box);
                double[] outside = [.. Enumerable.Range(0, 30)
                    .Select(i => f.Evaluate(i < 8 ? box.Corner(i) : corner + (Next(random) * box.Size)))
                    .Where(v => Math.Max(bound.Low - v, v - bound.High) > 1e-12 * (1 + Math.Abs(v)))];
                Assert.That(outside, Is.Empty);
            }
        }
    }

    [TestCase("sqrt(x)", 0, 2)]
    [TestCase("x^2", 0, 16)]
    [TestCase("x*x + cos(y)", -1, 17)]
    [TestCase("3*x - 2*x", -1, 4)]
    [TestCase("log(x/4)", double.NegativeInfinity, 0)]
    public void Bound_IsTight(string text, double low, double high) => Assert.That(
        Expression.Parse(text).Bound(new Box3(-Vec3.One, 4 * Vec3.One)), Is.EqualTo(new Interval(low, high)));

    [Test]
    public void Affine_IsRecognised()
    {
        Assert.That(Expression.Parse("2*(x - 1) - z/4 + sin(0)").TryGetAffine(out Vec3 slope, out double offset));
        Assert.That((slope, offset), Is.EqualTo((new Vec3(2, 0, -0.25), -2.0)));
        Assert.That(Expression.Parse("x*y").TryGetAffine(out _, out _), Is.False);
        Assert.That(Expression.Parse("x*y").Uses(2), Is.False);
        Assert.That(Expression.Parse("x^2").Derivative(0).Derivative(0).TryGetConstant(out double value) && value == 2);
    }

    [Test]
    public void SplittingAtKinks_EndsInSmoothPiecesOfTheSameValue()
    {
        Expression whole = Expression.Parse("max(abs(x) - 1, min(y, x*z))") + Expression.Parse("sign(y)*abs(x)");
        foreach (Vec3 p in Points(100))
        {
            Expression piece = whole;
            while (piece.HasKinks && piece.Kinks.First is { } fork)
                piece = fork.Sign.Evaluate(p) < 0 ? fork.Negative : fork.Positive;
            Assert.That(piece.Evaluate(p), Is.EqualTo(whole.Evaluate(p)).Within(1e-15));
        }
    }

    [Test]
    public void Field_EvaluatesNumbersTextAndDelegates()
    {
        Field[] fields = [6, "x*y", Field.From((x, y) => x * y), Field.From((x, y, z) => (x * y) + z)];
        foreach (Field field in fields)
        {
            double[] values = new double[2];
            field.Evaluate([2, 3, 1, 6], 2, values);
            Assert.That(values, Has.All.EqualTo(6));
        }
    }

    private static Vec3 Next(Random random) => new(random.NextDouble(), random.NextDouble(), random.NextDouble());

    private static Vec3[] Points(int count)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, count).Select(_ => (4 * Next(random)) - (2 * Vec3.One))];
    }
}
