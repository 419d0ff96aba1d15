using AgFem.Core.Tests.Geometry;
using AgFem.Cutting;
using AgFem.Mesh;
using AgFem.Numerics;
using static System.Math;
using static AgFem.Core.Tests.Cutting.Cuts;

namespace AgFem.Core.Tests.Cutting;

public class PieceTests
{
    private static Shape Turned(Shape shape, double degrees) =>
        shape.Dimension == 2 ? shape.Rotated(degrees) : shape.Rotated([1, 2, 3], degrees);

    private static Shape Pair(int d, double gap) =>
        Shape.Box(All(0, d), All(1, d)) + Shape.Box([1 + gap, .. All(0, d - 1)], [2, .. All(1, d - 1)]);

    [Test]
    public void TangentHole_LeavesFourCorners(
        [Values(2, 3)] int d, [Values(0, 37.0)] double degrees, [Values(1, 4, 5)] int cells)
    {
        Shape hole = d == 2 ? Shape.Ball([0, 0], 1) : Shape.Cylinder([0, 0, -2], [0, 0, 2], 1);
        ElementMesh mesh = Turned(Shape.Box(All(-1, d), All(1, d)) - hole, degrees).Cut(cells);
        Assert.That(
            mesh.Volumes().Concat(mesh.Enclosed()).ToArray(),
            Has.Length.EqualTo(8).And.All.EqualTo((d - 1) * (1 - (PI / 4))).Within(1e-8));
    }

    [Test]
    public void ThinLigament_StillJoins(
        [Values(2, 3)] int d, [Values(0, 37.0)] double degrees, [Values(1e-3, 1e-9)] double width)
    {
        Shape hole = d == 2 ? Shape.Ball([0, 0], 1 - width) : Shape.Cylinder([0, 0, -2], [0, 0, 2], 1 - width);
        Shape balls = Shape.Ball(All(0, d), 1) + Shape.Ball([2 - width, .. All(0, d - 1)], 1);
        Assert.That(Turned(Shape.Box(All(-1, d), All(1, d)) - hole, degrees).Cut(3).Labels().Count, Is.EqualTo(1));
        Assert.That(Turned(balls, degrees).Cut(3).Labels().Count, Is.EqualTo(1));
    }

    [Test]
    public void PointsOfTangencyBetweenRoundFaces_JoinNothing()
    {
        // A torus is taken from a rod of its own thickness, and leaves three horns that touch the rest at points.
        var model = new RandomModel(143);
        Assert.That((model.A - model.B).Cut(8, -1, 1, new CutOptions(1)).Labels().Count, Is.EqualTo(4));
    }

    [TestCase(2, "x * y", 2)]
    [TestCase(2, "(x^2 + y^2)^2 - x^2 + y^2", 2)]
    [TestCase(3, "x^2 + y^2 - z^2", 2)]
    [TestCase(3, "0.001 - x^2 + 0.01 * y^2", 2)]
    [TestCase(3, "x^2 + y^2 - z^2 - 0.001", 1)]
    public void OneLevelSet_FallsIntoItsParts(int d, string levelSet, int bodies) =>
        Assert.That(Shape.Implicit(d, levelSet).Cut(3, -1.05, 1.1).Labels().Count, Is.EqualTo(bodies));

    [Test]
    public void Gap_ThatOneLevelSetCannotShow_IsJoinedWithAWarning()
    {
        ElementMesh mesh = Shape.Implicit(2, "1e-14 - (y - 0.3 * x^2)^2").Cut(1, -1, 1.1, new CutOptions(1));
        Assert.That(mesh.Labels().Count, Is.EqualTo(1));
        Assert.That(mesh.Gaps(), Does.Contain("could not be told apart"));
    }

    [Test]
    public void GapOfRoundingSize_IsReported(
        [Values(2, 3)] int d, [Values(0, 37.0)] double degrees, [Values(4, 5)] int cells)
    {
        ElementMesh mesh = Turned(Pair(d, 1e-9), degrees).Cut(cells);
        Assert.That(mesh.Labels().Count, Is.EqualTo(2));
        Assert.That(mesh.Gaps(), Does.Contain("gap of only 1E-09"));
        Assert.That(Turned(Pair(d, 1e-4), degrees).Cut(cells).Gaps(), Is.Empty);
    }

    [Test]
    public void GapOfRoundingSize_IsReportedBetweenRoundFacesAndInFiles()
    {
        Shape fit = Shape.Ball([0, 0], 1) + (Shape.Ball([0, 0], 2) - Shape.Ball([0, 0], 1 + 1e-8));
        Shape onFile =
            StlFiles.ShapeOf(TestSolids.Cube(0, 0, 0, 0.1f)) + Shape.Box([0.1 + 3e-9, 0, 0], [0.3, 0.1, 0.1]);
        Assert.That(new[] { fit.Cut(5).Gaps(), onFile.Cut(5).Gaps() }, Is.All.Contains("rounding"));
    }

    [Test]
    public void TipOfASlit_IsReported_UnlessItIsRefined()
    {
        Shape plate = Shape.Box([0, 0], [4, 1]) - Shape.Box([1.1, 0.53], [5, 0.57]);
        Assert.That(plate.Cut(20).Gaps(), Does.Contain("gap ends near (1.2, 0.5)"));
        Assert.That(Bodies.Graded(plate, plate.Cut(20).Grid, new CutOptions(1), 0, 1).Gaps(), Is.Empty);
    }

    [Test]
    public void EachPiece_HasItsOwnAccurateRules_Picture_AndPoints([Values(2, 3)] int d, [Values] CutKind kind)
    {
        Shape shape = Pair(d, 1e-5) - Shape.Ball([0, .. All(0.5, d - 1)], 0.6);
        ElementMesh mesh = shape.Cut(1, options: new CutOptions(2) { Cut = kind });
        Assert.That(mesh.Count, Is.EqualTo(2));
        for (int element = 0; element < 2; element++)
        {
            bool isLeft = mesh[element].PhysicalBox.Center.X < 0.5;
            var points = mesh.Points(element, mesh.AccurateRule(element)).ToList();
            Assert.That(points.Sum(q => q.Weight), Is.EqualTo(mesh.VolumeOf(element)).Within(1e-8));
            Assert.That(points.Select(q => q.Point.X < 1), Is.All.EqualTo(isLeft));
            Assert.That(
                mesh[element].Patches.Select((_, patch) => mesh.AccuratePatch(element, patch).Area),
                Is.EqualTo(mesh[element].Patches.Select(patch => patch.Area)).Within(1e-12));
            Assert.That(
                mesh.Tessellate(element, 3).Points.Select(p => p.X < 0.500002), Is.Not.Empty.And.All.EqualTo(isLeft));
            Assert.That(mesh.Locate(new Vec3(isLeft ? 1 : 1 + 1e-5, 0.5, 0.5), out _), Is.EqualTo(element));
        }
    }

    [Test]
    public void SmallHolesThinWallsAndInnerCorners_LeaveOneBody_AndNoWarning()
    {
        Shape pinhole = Shape.Box([0, 0], [1, 1]) - Shape.Ball([0.55, 0.45], 0.02);
        Shape drilled = Shape.Box(All(0), All(1)) - Shape.Cylinder([0.53, 0.46, -1], [0.57, 0.44, 2], 0.02);
        Shape shell = Shape.Ball(All(0), 1) - Shape.Ball(All(0), 1 - 1e-5);
        Shape corner = (Shape.Box([0, 0], [2, 2]) - Shape.Box([1, 1], [3, 3])).Rotated(17);
        Assert.That(
            new[] { pinhole, drilled, shell, corner }.Select(shape => shape.Cut(5))
                .Select(mesh => (mesh.Labels().Count, mesh.Gaps())),
            Is.All.EqualTo((1, "")));
    }
}
