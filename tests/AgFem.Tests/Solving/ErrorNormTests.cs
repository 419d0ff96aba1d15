namespace AgFem.Tests.Solving;

public class ErrorNormTests
{
    /// <summary>
    /// The solution is zero, so the errors are the norms of what is called exact. At order 2 the first is a polynomial
    /// that the solve's rules integrate, and at order 1 it takes finer ones.
    /// </summary>
    [Test]
    public void ErrorOfAPolynomial_IsItsNormInClosedForm([Values(1, 2)] int order, [Values] bool isRound)
    {
        Shape shape = isRound ? Shape.Ball([0, 0, 0], 1) : Shape.Hull([0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]);
        using Solution zero = new Problem(shape)
        {
            Grid = new(5),
            Space = new() { Order = order },
            Physics = new Poisson { Source = 0, Exact = "x^2" },
            Boundaries = [Boundary.All.Value(0)],
        }.Solve();

        (double fourth, double second) = isRound ? (4 * Math.PI / 35, 4 * Math.PI / 15) : (1.0 / 210, 1.0 / 60);
        Assert.That(zero.Errors.L2, Is.EqualTo(Math.Sqrt(fourth)).Within(1e-5).Percent);
        Assert.That(zero.Errors.H1, Is.EqualTo(Math.Sqrt(4 * second)).Within(1e-5).Percent);
    }
}
