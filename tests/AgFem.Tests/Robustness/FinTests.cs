using AgFem.Tests.Solving;

namespace AgFem.Tests.Robustness;

public class FinTests
{
    private const double Length = 5, Thickness = 0.15, Young = 1000;

    [TestCase(12, true)]
    [TestCase(17, true)]
    [TestCase(90, false)]
    public void FinOnABlock_IsWarnedOfWhileItIsTooStiff(int cells, bool isTooStiff)
    {
        Shape block = Shape.Box([0, 0], [4, 4]).Named("block");
        Shape fin = Shape.Box([3, 1.93], [4 + Length, 1.93 + Thickness]).Named("fin");
        Solution solution = new Problem(block + fin)
        {
            Grid = new(cells),
            Space = new() { Order = 3 },
            Physics = new Elasticity(Young, 0.3) { Model = PlaneModel.PlaneStress },
            Boundaries = [Boundary.On("block.xmin").Displacement(0, 0), Boundary.On("fin.xmax").Force(0, 1)],
        }.Numbers();

        // The block yields a little, so the true energy is above that of a clamped beam.
        double clamped = 2 * Math.Pow(Length / Thickness, 3) / Young;
        Assert.That(solution.Energy < clamped, Is.EqualTo(isTooStiff));
        Assert.That(solution.Warnings.Any(warning => warning.Contains("thin wall leaves")), Is.EqualTo(isTooStiff));
    }
}
