namespace AgFem.Tests.Solving;

public class ResultantTests
{
    private static readonly Shape Plate = Shape.Box([0, 0], [2, 1]).Named("a");

    // On the default grid the sides are walls and are fixed strongly. On the wider one they are cut.
    private static Grid GridFor(bool isCut) => isCut ? new(9) { Min = [-0.1, -0.13], Max = [2.2, 1.1] } : new(8);

    [Test]
    public void SidesThatShareCorners_EachGetTheirOwnFlux(
        [Values] bool isCut, [Values] BasisKind basis,
            [Values(AggregationKind.Strong, AggregationKind.Weak)] AggregationKind aggregation)
    {
        string[] sides = ["a.xmin", "a.xmax", "a.ymin", "a.ymax"];
        Solution solution = new Problem(Plate)
        {
            Grid = GridFor(isCut),
            Space = new() { Basis = basis, Aggregation = aggregation },
            Physics = new Poisson { Conductivity = 2, Exact = "x^2 + 3*x*y + y" },
            Boundaries = [.. sides.Select(side => Boundary.On(side).Value("exact"))],
        }.Numbers();
        Assert.That(
            solution.Boundaries.Select(side => side.Resultant[0]), Is.EqualTo(new[] { -3, 11, -16, 16 }).Within(1e-9));
    }

    [Test]
    public void Supports_BalanceTheLoadAlsoOnACoarseGrid(
        [Values] bool isCut, [Values(1, 3)] int order, [Values] AggregationKind aggregation)
    {
        Solution solution = new Problem(Plate - Shape.Ball([0.1, 0.1], 0.37).Named("hole"))
        {
            Grid = GridFor(isCut),
            Space = new() { Order = order, Aggregation = aggregation },
            Physics = new Elasticity("100 + 20*x", 0.3) { Model = PlaneModel.PlaneStress, BodyForce = [0, -2] },
            Boundaries =
            [
                Boundary.On("a.xmin").Displacement(0, 0),
                Boundary.On("a.ymin").Where("x < 1.1").Hold(y: 0),
                Boundary.On("a.xmax").Force(3, -4),
                Boundary.On("hole").Pressure(5),
            ],
        }.Numbers();
        double Total(int c) => solution.Boundaries.Sum(boundary => boundary.Resultant[c]);
        Assert.That(new[] { Total(0), Total(1) - (2 * solution.Volume) }, Is.EqualTo(new[] { 0, 0 }).Within(1e-7));
        Assert.That(solution.Boundaries[1].Resultant[0], Is.Zero, "A roller applies no force along itself.");
        Assert.That(
            solution.Boundaries[3].Resultant[0], Is.EqualTo(5 * (0.1 + Math.Sqrt((0.37 * 0.37) - 0.01))).Within(1e-6));
    }

    [Test]
    public void Convection_CarriesAwayTheSource()
    {
        using Solution solution = (Models.Round(2, 8, 2) with
        {
            Physics = new Poisson { Source = 4 },
            Boundaries = [Boundary.All.Convection(5, 20)],
        }).Solve();
        Assert.That(solution.Boundaries[0].Resultant[0], Is.EqualTo(-4 * Math.PI).Within(1e-8));
        Assert.That(solution.At(0, 0).Value[0], Is.EqualTo(20 + (2.0 / 5) + 1).Within(1e-7));
    }
}
