using AgFem.Cutting;
using AgFem.Geometry;
using AgFem.Mesh;
using static System.Math;
using static AgFem.Core.Tests.Cutting.Cuts;

namespace AgFem.Core.Tests.Cutting;

public class DegenerateCutTests
{
    private static readonly double[] Shifts = [0, 1e-16, -1e-16, 3e-15, -3e-15, 2e-14, -2e-14, 1e-13, -1e-13, 1e-9];

    private static Shape Cube(int dimension, double from, double to) =>
        Shape.Box(All(from, dimension), All(to, dimension));

    private static Shape Turned(Shape shape, double degrees) =>
        shape.Dimension == 2 ? shape.Rotated(degrees) : shape.Rotated([1, 2, 3], degrees);

    [Test]
    public void BoundaryOnOrNearGridPlanes_IsIntegratedOnce(
        [Values(2, 3)] int d, [ValueSource(nameof(Shifts))] double shift
    ) => Cube(d, 0.2, 0.7 + shift).Cut(10, 0, 1).AssertMeasures(Pow(0.5 + shift, d), 2 * d * Pow(0.5 + shift, d - 1));

    [Test]
    public void PolygonOnOrNearGridLines_IsIntegratedOnce([ValueSource(nameof(Shifts))] double shift) =>
        Shape
            .Polygon([0.2, 0.2], [0.7 + shift, 0.2], [0.7, 0.7 - shift], [0.2, 0.7])
            .Cut(10, 0, 1)
            .AssertMeasures(0.25, 2);

    [Test]
    public void DomainEqualToTheBox_HasNoCutCells_AndItsFacesKeepBothNames([Values(2, 3)] int d)
    {
        ElementMesh cut = Cube(d, 0, 2).Named("a").Cut(3);
        cut.AssertMeasures(Pow(2, d), d * Pow(2, d));
        Assert.That(Enumerable.Range(0, cut.Count).Count(active => cut[active].IsCut), Is.Zero);
        Assert.That(
            new[] { cut.AreaOf("a.ymax"), cut.AreaOf("grid.ymax") }, Is.All.EqualTo(Pow(2, d - 1)).Within(1e-14));
    }

    [Test]
    public void PlaneThroughNodesAndEdges_IsIntegratedOnce()
    {
        Shape.HalfSpace([1, 0, 0], [1, 1, 1]).Cut(4, 0, 1).AssertMeasures(1.0 / 6, 1.5 + (Sqrt(3) / 2));
        Shape.HalfSpace([1, 0], [1, 1]).Cut(4, 0, 1).AssertMeasures(0.5, 2 + Sqrt(2));
    }

    [Test]
    public void SharedFace_IsNoBoundary([Values(2, 3)] int d, [Values(0, 37.0)] double degrees)
    {
        Shape next = Cube(d, 0, 1).Translated([1, .. All(0, d - 1)]);
        (Turned(Cube(d, 0, 1), degrees) + Turned(next, degrees)).Cut(7).AssertMeasures(2, d == 2 ? 6 : 10);
    }

    [Test]
    public void FlushPocket_IsOpen([Values(0, 37.0)] double degrees) =>
        Turned(Shape.Box(All(0), [3, 3, 2]) - Cube(3, 1, 2), degrees).Cut(7).AssertMeasures(17, 46);

    [Test]
    public void OverlappingFlushFaces_CountOnce_UnderBothNames()
    {
        ElementMesh cut =
            Turned(Shape.Box([0, 0], [2, 1]).Named("a") + Shape.Box([1, 0.5], [3, 1]).Named("b"), 20).Cut(5);
        Assert.That(
            new[] { cut.AreaOf("a.ymax"), cut.AreaOf("b.ymax"), cut.Area },
            Is.EqualTo(new[] { 2, 2, 8.0 }).Within(1e-12));
    }

    [Test]
    public void CoincidentCurvedFaces_CountOnce([Values(0, 37.0)] double degrees)
    {
        Shape lower = Shape.Cylinder(All(0), [0, 0, 2], 1),
            upper = Shape.Extrusion(Shape.Implicit(2, "sqrt(x^2 + y^2) - 1"), 1, 3);
        Turned(lower + upper, degrees).Cut(6, -3.3, 3.4).AssertMeasures(3 * PI, 8 * PI, 1e-9);
        Turned(lower - upper, degrees).Cut(6, -3.3, 3.4).AssertMeasures(PI, 4 * PI, 1e-9);
    }

    [Test]
    public void TangentFaces_AreIntegratedInFull([Values(0, 37.0)] double degrees)
    {
        Shape capsule = Shape.Cylinder(All(0), [0, 0, 2], 1) + Shape.Ball(All(0), 1) + Shape.Ball([0, 0, 2], 1);
        Turned(capsule, degrees).Cut(7).AssertMeasures(10 * PI / 3, 8 * PI, 1e-9);
        Turned(Cube(3, -1, 1) - Shape.Cylinder([0, 0, -2], [0, 0, 2], 1), degrees)
            .Cut(5)
            .AssertMeasures(8 - (2 * PI), 24 + (2 * PI), 1e-9);
        Turned(Shape.Ball([0, 0], 2) - Shape.Ball([1, 0], 1), degrees).Cut(7).AssertMeasures(3 * PI, 6 * PI);
    }

    [Test]
    public void RoundShapesThatTouchTheBox_LoseNothing([Values(5, 6)] int cells)
    {
        Shape.Ball([0, 0], 1).Cut(cells).AssertMeasures(PI, 2 * PI);
        Shape.Ball(All(0), 1).Cut(cells).AssertMeasures(4 * PI / 3, 4 * PI, 1e-9);
        Shape.Torus(All(0), [0, 0, 1], 2, 1).Cut(cells).AssertMeasures(4 * PI * PI, 8 * PI * PI, 1e-9);
    }

    [Test]
    public void SharpEdgesBetweenCurvedFaces_AreAtFullOrder()
    {
        static Shape Rod(double[] axis) => Shape.Cylinder([.. axis.Select(x => -x)], axis, 1);
        (Rod([2, 0, 0]) & Rod([0, 2, 0]) & Rod([0, 0, 2]))
            .Cut(5, -1.1, 1.2)
            .AssertMeasures(8 * (2 - Sqrt(2)), 24 * (2 - Sqrt(2)), 1e-9);
        (Shape.Ball(All(0), 1) & Shape.Ball([0.6, 0, 0.8], 1)).Cut(6).AssertMeasures(5 * PI / 12, 2 * PI, 1e-9);
    }

    [Test]
    public void ConeTip_IsResolved([Values(0, 37.0)] double degrees) =>
        Turned(Shape.Cone(All(0), [0, 0, 4], 3, 0), degrees).Cut(4).AssertMeasures(12 * PI, 24 * PI, 1e-9);

    [Test]
    public void NonConvexPolygon_HasItsAreaAndItsNamedEdges([Values] bool clockwise)
    {
        double[][] comb = [[0, 0], [5, 0], [5, 3], [4, 3], [4, 1], [1, 1], [1, 3], [0, 3]];
        Shape shape = Shape.Polygon(clockwise ? [.. comb.Reverse()] : comb).Named("u");
        ElementMesh flat = shape.Rotated(10).Cut(2);
        flat.AssertMeasures(9, 20);
        Assert.That(flat.AreaOf(clockwise ? "u.4" : "u.2"), Is.EqualTo(1).Within(1e-13));
        Turned(Shape.Extrusion(shape, 1, -1), 25).Cut(4).AssertMeasures(18, 58);
    }

    [Test]
    public void FeatureInsideOneCell_IsFound([Values(0.1, 1e-3)] double r)
    {
        (Cube(2, 0, 2) - Shape.Ball([0.4, 0.7], r)).Cut(2).AssertMeasures(4 - (PI * r * r), 8 + (2 * PI * r));
        Shape.Ball([0.4, 0.7, 0.2], r).Cut(2, 0, 2).AssertMeasures(4 * PI * r * r * r / 3, 4 * PI * r * r, 1e-10 / r);
        Shape
            .Cylinder(All(0.2), [0.5, 0.6, 1.4], r)
            .Cut(2, 0, 2)
            .AssertMeasures(1.3 * PI * r * r, 2 * PI * r * (1.3 + r), 1e-9);
    }

    [Test]
    public void NarrowBumpOfAnExpression_IsFoundByItsBounds() =>
        Shape.Implicit(2, "0.5 - exp(-((x - 0.31)^2 + (y - 0.22)^2) / 1e-4)").Cut(2, 0, 2)
            .AssertMeasures(PI * 1e-4 * Log(2), 2 * PI * Sqrt(1e-4 * Log(2)), 1e-10);

    [Test]
    public void Sliver_KeepsItsOwnVolumeAndBox([Values(2, 3)] int d, [Values(1e-6, 1e-12)] double share)
    {
        ElementMesh cut = Shape.Box(All(0, d), [1 + share, .. All(1, d - 1)]).Cut(2, 0, 2);
        Assert.That(new[] { cut[1].VolumeFraction, cut[1].PhysicalBox.Max.X }, Is.All.EqualTo(share).Within(1e-15));
        Assert.That(cut.LinksOf(1).ToArray(), Is.EqualTo([new Link(0, 0)]));
    }

    [TestCase(1e-6, 0, 1e-10)]
    [TestCase(1e6, 0, 1e-10)]
    [TestCase(1, 1e6, 1e-8)]
    public void SizeAndDistanceFromTheOrigin_DoNotMatter(double size, double distance, double relative)
    {
        Shape part = Turned(
            Cube(3, 0, 2) + Cube(3, 0, 2).Translated(2, 0, 0) - Shape.Cylinder([1, 1, 0], [1, 1, 2], 0.5), 30);
        part.Scaled(size).Translated(All(distance)).Cut(7)
            .AssertMeasures((16 - (PI / 2)) * Pow(size, 3), (40 + (1.5 * PI)) * size * size, relative);
    }

    [Test]
    public void StretchedCells_DoNotMatter()
    {
        Shape ball = Shape.Ball(All(0), 1);
        ElementMesh
            .Build(ball, BackgroundGrid.Around(ball, [2, 40, 5], All(-1.2), All(1.3)), new CutOptions(2))
            .AssertMeasures(4 * PI / 3, 4 * PI, 1e-9);
    }

    [TestCase("max(abs(x), abs(y)) - 0.5", 1, 4)]
    [TestCase("x^2 - 0.25", 2, 6)]
    [TestCase("x * y", 2, 8)]
    public void LevelSetsWithKinksAndFlatPartsOnGridLines_AreExact(string levelSet, double volume, double area) =>
        Shape.Implicit(2, levelSet).Cut(8, -1, 1).AssertMeasures(volume, area, 1e-9);

    [Test]
    public void LambdaThatVanishesOnGridPlanes_IsIntegratedOnce() =>
        Shape.Implicit(3, Field.From((x, y, z) => x - 0.5)).Cut(4, 0, 1).AssertMeasures(0.5, 4);

    [Test]
    public void ThousandShapes_LeaveEachCellOnlyThoseNearIt()
    {
        Shape plate = Enumerable.Range(0, 1000).Aggregate(
            Shape.Box([0, 0], [40, 25]), (shape, i) => shape - Shape.Ball([(i % 40) + 0.5, (i / 40) + 0.5], 0.3));
        ElementMesh cut = plate.Cut(100);
        cut.AssertMeasures(1000 * (1 - (0.09 * PI)), 130 + (600 * PI), 1e-11);
        Assert.That(
            Enumerable
                .Range(0, cut.Count)
                .Max(active =>
                    new AgFem.Cutting.Formula(cut.TaskOf(active).Domain, []).All<AgFem.Geometry.Atom>().Count),
            Is.AtMost(4));
    }

    [Test]
    public void LevelSetWithoutAGradient_GivesTheRightAreaOrAWarning()
    {
        ElementMesh cut = Shape.Implicit(2, "(x^2 + y^2 - 1)^3").Cut(2, -1.3, 1.4);
        Assert.That(Abs(cut.Area - (2 * PI)) < 1e-5 || cut.Warnings.Length > 0, $"area {cut.Area}");
    }
}
