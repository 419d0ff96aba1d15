using AgFem.Aggregation;
using AgFem.Cutting;
using AgFem.Geometry;
using AgFem.Mesh;

namespace AgFem.Core.Tests.Aggregation;

public class ShapeAggregationTests
{
    private static IEnumerable<TestCaseData> ThickShapes =>
    [
        new TestCaseData(Shape.Ball([0, 0, 0], 1), new[] { 12 }).SetArgDisplayNames("ball"),
        new TestCaseData(Shape.Ball([0, 0], 1), new[] { 16, 128 }).SetArgDisplayNames("disk on flat cells"),
        new TestCaseData(Shape.Box([-0.7, -0.7], [0.7, 0.7]).Rotated(33), new[] { 20 }).SetArgDisplayNames("square"),
    ];

    [TestCaseSource(nameof(ThickShapes))]
    public void AutoRule_RootsAmpleCellsAndNoSpecksOnThickShapes(Shape shape, int[] cells)
    {
        double[] corner = [.. Enumerable.Repeat(1.2, shape.Dimension)];
        var grid = BackgroundGrid.Around(shape, cells, [.. corner.Select(x => -x)], corner);
        ElementMesh cut = ElementMesh.Build(shape, grid, new CutOptions(1));

        Aggregates aggregates = Aggregates.Build(cut, RootRule.Auto);
        ILookup<bool, double> fractions =
            Enumerable.Range(0, cut.Count).ToLookup(aggregates.IsRoot, element => cut[element].VolumeFraction);

        // The least that reaches half way through a cell along every axis is a corner of 1/48.
        Assert.That(fractions[true].Min(), Is.GreaterThan(0.02));
        Assert.That(fractions[false].Max(), Is.LessThan(0.25));
    }

    [Test]
    public void AutoRule_RootsATiltedPlateInItsWellSupportedCells([Values(0.15, 0.005)] double thickness)
    {
        Shape plate = Shape.Box([0, 0, 0], [10, 6, thickness]).Rotated([1, 2, 0.5], 25);
        ElementMesh cut = ElementMesh.Build(plate, BackgroundGrid.Around(plate, [20]), new CutOptions(1));
        Aggregates aggregates = Aggregates.Build(cut, RootRule.Auto);
        double[] supports = [.. aggregates.Roots.Distinct().Select(root => cut[root].VolumeFraction)];

        Assert.That(aggregates.MaxExtent, Is.InRange(2, 3));
        Assert.That(supports.Min(), Is.GreaterThan(0.02 * supports.Max()));
        Assert.That(supports.Sum() * cut.Grid.CellVolume, Is.GreaterThan(0.75 * Measures.Of(cut).Volume));
    }

    [Test]
    public void AutoRule_LeavesALayerOfSliversToTheWallBesideIt()
    {
        Shape wall = Shape.Box([0, 1 - 1e-9], [8, 1.3]);
        ElementMesh cut =
            ElementMesh.Build(wall, BackgroundGrid.Around(wall, [8, 2], [0, 0], [8, 2]), new CutOptions(1));

        Assert.That(
            Aggregates.Build(cut, RootRule.Auto).Roots,
            Is.EqualTo(Enumerable.Range(0, 16).Select(cell => 8 + (cell % 8))));
    }
}
