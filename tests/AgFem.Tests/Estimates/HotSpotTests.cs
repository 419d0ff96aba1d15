using AgFem.Tests.Solving;
using static AgFem.Shape;

namespace AgFem.Tests.Estimates;

public class HotSpotTests
{
    private static readonly Shape Square = Box([-1, -1], [1, 1]).Named("a");

    private static readonly Dictionary<string, (Shape Shape, bool IsSingular)> Notches = new()
    {
        ["corner on grid lines"] = (Square - Box([0, 0], [2, 2]), true),
        ["corner of a polygon"] = (Square - Polygon([0.03, 0.02], [2, 0.4], [0.4, 2]), true),
        ["two bores that meet"] = (Square & (Ball([-0.6, 0], 0.8) + Ball([0.6, 0], 0.8)), true),
        ["fillet"] = (Square - Box([0.3, 0], [2, 2]) - Box([0, 0.3], [2, 2]) - Ball([0.3, 0.3], 0.3), false),
        ["faceted bore"] = (Square - Polygon([.. Enumerable.Range(0, 24).Select(
            k => new[] { 0.4 * double.CosPi(k / 12.0), 0.4 * double.SinPi(k / 12.0) })]), false),
    };

    [TestCaseSource(nameof(NotchNames))]
    public void HighestSpot_IsSingularOnlyAtASharpInnerEdge(string name)
    {
        foreach (Shape shape in new[] { Notches[name].Shape, Extrusion(Notches[name].Shape, 0, 0.25) })
        {
            using Solution solution = new Problem(shape)
            {
                Grid = new(16),
                Physics = new Poisson(),
                Boundaries = [Boundary.On("a.xmin").Value(0), Boundary.On("a.xmax").Value(1)],
            }.Solve();
            Assert.That(() => solution.HotSpots.Select(spot => solution.At(spot.Point)).ToArray(), Throws.Nothing);
            Assert.That(solution.HotSpots[0].IsSingular, Is.EqualTo(Notches[name].IsSingular), $"{shape.Dimension}D");
            Assert.That(solution.HotSpots.Select(spot => Math.Round(spot.Value, 5)), Is.Ordered.Descending);
        }
    }

    [Test]
    public void EdgeOfAClamp_IsSingular_AndThatOfARollerIsNot([Values] bool isClamped)
    {
        Boundary left = Boundary.On("a.xmin");
        Solution solution = new Problem(Square - Ball([-1, -1], 0.5))
        {
            Grid = new(16),
            Physics = new Elasticity(1, 0.3) { Model = PlaneModel.PlaneStrain },
            Boundaries =
            [
                isClamped ? left.Displacement(0, 0) : left.Hold(x: 0), Boundary.On("a.ymin").Hold(y: 0),
                Boundary.On("a.xmax").Traction(1, 0),
            ],
        }.Numbers();
        Assert.That(solution.HotSpots[0].IsSingular, Is.EqualTo(isClamped));
        Assert.That(solution.HotSpots[0].Point, Is.EqualTo(new[] { -1, -0.5 }).Within(isClamped ? 0.2 : 1e-6));
    }

    [Test]
    public void ChangeOfConditionOnAFlatFace_IsSingular([Values(0, 0.03)] double place)
    {
        HotSpot spot = new Problem(Square)
        {
            Grid = new(16),
            Physics = new Poisson(),
            Boundaries = [Boundary.On("a.ymin").Where($"x < {place}").Value(0), Boundary.On("a.ymax").Value(1)],
        }.Numbers().HotSpots[0];
        Assert.That(spot.IsSingular);
        Assert.That(spot.Point, Is.EqualTo(new[] { place, -1 }).Within(0.13));
    }

    [TestCase("abs(x) < 0.33 and abs(y) < 0.33", true)]
    [TestCase("y > 0.03", true)]
    [TestCase("x^2 + y^2 < 0.2", false)]
    [TestCase("x^2 + (y + 1)^2 < 0.2", false)]
    public void Interface_IsSingularAtACornerAndAtAFreeEdge(string where, bool isSingular) => Assert.That(
        new Problem(Square)
        {
            Grid = new(16),
            Physics = new Elasticity(1, 0.3) { Model = PlaneModel.PlaneStrain },
            Regions = [Region.Where(where) with { Young = 20 }],
            Boundaries =
                [Boundary.On("a.ymin").Hold(y: 0), Boundary.On("a.xmin").Hold(x: 0), Boundary.On("a.ymax").Pressure(1)],
        }.Numbers().HotSpots.Any(spot => spot.IsSingular),
        Is.EqualTo(isSingular));

    private static string[] NotchNames() => [.. Notches.Keys];
}
