using System.Text;
using AgFem.Expressions;
using AgFem.Numerics;

namespace AgFem.Core.Tests.Expressions;

public class ParserTests
{
    private static readonly Vec3 Point = new(2, -3, 0.5);

    [TestCase("-x^2", -4)]
    [TestCase("x^3^2", 512)]
    [TestCase("X ** -1", 0.5)]
    [TestCase("y^3 + (-2)^x", -23)]
    [TestCase("8/x/2 - 1 - 1", 0)]
    [TestCase("SIN(Pi*z) + ln(E)", 2)]
    [TestCase(".5e1 + 5. + 1D-1", 10.1)]
    [TestCase("max(0,5) + min(x, y, z)", 2)]
    [TestCase("−x² × cos(π)", 4)]
    [TestCase("atan2(y, -3)/pi + hypot(y, 4) + log10(100)", 6.25)]
    [TestCase("sign(y) + step(0) + sign(0)", 0)]
    public void Expression_HasItsUsualMeaning(string text, double expected) =>
        Assert.That(Expression.Parse(text).Evaluate(Point), Is.EqualTo(expected).Within(1e-14));

    [TestCase("1 < x < 3", true)]
    [TestCase("1 < x < 2", false)]
    [TestCase("x >= 2 AND (y + 1)*2 <= -4", true)]
    [TestCase("x > 0 or y > 0 and z > 1", true)]
    [TestCase("(x > 0 || y > 0) && z > 1", false)]
    [TestCase("not x == 2", false)]
    [TestCase("z = 0.5 and y != 0", true)]
    public void Condition_HasItsUsualMeaning(string text, bool expected) =>
        Assert.That(Condition.Parse(text).Holds(Point), Is.EqualTo(expected));

    [TestCase("0,5*x", "decimal comma")]
    [TestCase("sin(0,5*x)", "decimal comma")]
    [TestCase("max(x, 0,5)", "decimal comma")]
    [TestCase("sqr(x)", "Did you mean 'sqrt'")]
    [TestCase("2x", "2*x")]
    [TestCase("(x + 1", "expected ')'")]
    [TestCase("atan2(x)", "takes 2 arguments")]
    [TestCase("x > 1", "comparison")]
    [TestCase("1e999", "too large")]
    [TestCase(" ", "empty")]
    public void BadExpression_NamesTheCause(string text, string cause) =>
        Assert.That(() => Expression.Parse(text), Throws.TypeOf<InputException>().With.Message.Contains(cause));

    [TestCase("x > 0,5", "decimal comma")]
    [TestCase("0,5 < x", "decimal comma")]
    [TestCase("x + 1", "comparison")]
    public void BadCondition_NamesTheCause(string text, string cause) =>
        Assert.That(() => Condition.Parse(text), Throws.TypeOf<InputException>().With.Message.Contains(cause));

    [Test]
    public void DeepNesting_IsRefused([Values("(", "-", "x^", "sin(", "not ")] string opening) => Assert.That(
        () => Condition.Parse(string.Concat(Enumerable.Repeat(opening, 20_000))),
        Throws.TypeOf<InputException>().With.Message.Contains("nested"));

    [Test]
    public void LongSum_NeedsNoDeepStack()
    {
        var sum = Expression.Parse(string.Join('+', Enumerable.Repeat("x*y", 20_000)));
        Assert.That(sum.Derivative(0).Evaluate(Point), Is.EqualTo(-60_000));
    }

    [Test]
    public void DamagedText_IsRefusedOrUsable()
    {
        byte[][] samples =
            [[.. "sin(2*pi*x)^2 + max(y, 1.5e-3)/sqrt(z) > 1"u8], [.. "0 < x <= 2 and not (y**2 == 9)"u8]];
        int read = 0;
        foreach (byte[] bytes in Mutations.Of(
            samples, 10_000, "(", ")", "^", ",", "-", "1e308", "/0", " or ", "abs(", "²"))
        {
            try
            {
                if (Condition.Parse(Encoding.UTF8.GetString(bytes)) is Below { Value: var f })
                {
                    Interval bound = f.Derivative(read++ % 3).Bound(Box3.Unit);
                    Assert.That(bound.Low <= bound.High, f.Text);
                }
            }
            catch (InputException error)
            {
                Assert.That(error.Message, Does.StartWith("Cannot read the expression"));
            }
        }

        Assert.That(read, Is.GreaterThan(100));
    }
}
