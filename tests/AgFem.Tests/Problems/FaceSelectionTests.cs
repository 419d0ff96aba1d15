using AgFem.Core.Tests.Geometry;
using AgFem.Mesh;
using AgFem.Numerics;
using static System.Math;

namespace AgFem.Tests.Problems;

public class FaceSelectionTests
{
    private static readonly Shape Block = Shape.Box([0, 0, 0], [4, 2, 1]);
    private static readonly Shape Can = StlFiles.ShapeOf(TestSolids.Cylinder(2, 3, 40)).Named("can");
    private static readonly double CanSide = 3 * 160 * Sin(PI / 40), CanEnd = 80 * Sin(PI / 20);

    private static IEnumerable<TestCaseData> Picks()
    {
        Shape slot = Shape.Box([1, -9, 0.5], [1.1, 9, 2]);
        Shape Rod(double from, double to, double radius) => Shape.Cylinder([2, 1, from], [2, 1, to], radius);
        (string Name, Shape Domain, double[] Point, double Area)[] picks =
        [
            ("BoxFace", Block, [1, 1, -3], 8),
            ("BoreFromItsAxis", Block - Rod(-1, 2, 0.3), [2, 1, 0.5], 0.6 * PI),
            ("Pinhole", Block - Rod(-1, 2, 1e-3), [2, 1, 0.5], 2e-3 * PI),
            ("FlushFacesOfTwoShapes", Block + Shape.Box([4, 0, 0], [5, 1, 3]), [1, 1, 0], 9),
            ("StackedRods", Rod(0, 1, 1) + Rod(1, 3, 1), [3, 1, 0.5], 6 * PI),
            ("OneSideOfASlot", Block - slot, [0.5, 1, 1], 2),
            ("OneSideOfASlantedSlot", Block - slot.Rotated([0, 0, 1], -45), [1, 1, 1], 2 * (Sqrt(2) + 1)),
            ("WithinAGroove", Block - (Rod(0.5, 2, 0.8) - Rod(0, 3, 0.6)), [2, 1, 1], 0.36 * PI),
            ("FacetOfAHull", Shape.Hull([0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]), [1, 1, 1], Sqrt(3) / 2),
            ("BetweenKinks", Shape.Implicit(2, "abs(x) + abs(y) - 1") & Shape.Ball([0, 0], 2), [1, 1], Sqrt(2)),
            ("EdgeOfAPolygon", Shape.Polygon([0, 0], [3, 0], [1, 1], [0, 4]), [2, 0.6], Sqrt(5)),
            ("ArcIn2D", Shape.Box([0, 0], [2, 2]) - Shape.Ball([0, 0], 1), [0.1, 0.1], PI / 2),
            ("SmoothPatch", Can.Rotated([1, 0, 0], 90), [5, -1, 0], CanSide),
            ("BeyondAnEdge", Can, [2.1, 0, 9], CanEnd),
            ("PatchOfACutPart", Can - Shape.Box([-9, -9, 1], [9, 9, 1.5]), [0, 2, 2.5], CanSide / 2),
        ];
        return picks.Select(pick => new TestCaseData(pick.Domain, pick.Point, pick.Area).SetArgDisplayNames(pick.Name));
    }

    [TestCaseSource(nameof(Picks))]
    public void Near_SelectsTheWholeSmoothFace(Shape domain, double[] point, double area)
    {
        Inspection result = Inspect(domain, Boundary.All.Near(point));
        Assert.That(result.Boundaries[0].Area, Is.EqualTo(area).Within(1e-3).Percent);
        Assert.That(result.Warnings, Has.None.Contains("as near"));
    }

    [Test]
    public void Near_CombinesWithOnWhereAndFurtherPoints()
    {
        Shape drilled = Block.Named("block") - Shape.Cylinder([2, 1, -1], [2, 1, 2], 0.5).Named("bore");
        double Area(Boundary boundary) => Inspect(drilled, boundary).Boundaries[0].Area;
        Assert.That(Area(Boundary.On("bore").Near(0, 1, 0.5)), Is.EqualTo(PI).Within(1e-4));
        Assert.That(Area(Boundary.All.Near(0, 1, 0.5).Where("y < 0.5")), Is.EqualTo(0.5).Within(1e-12));
        Assert.That(Area(Boundary.All.Near(0, 1, 0.5).Near(1, 0, 0.5)), Is.EqualTo(6).Within(1e-12));
    }

    [Test]
    public void Near_FindsAWallThatClips_AndPlacesARefinement()
    {
        Inspection result = new Problem(Shape.Ball([0, 0], 1))
        {
            Grid = new Grid(4) { Min = [0, -1], Max = [1, 1] },
            Refinements = [Refinement.On(Boundary.All.Near(2, 0), 0.1)],
            Boundaries = [Boundary.All.Near(-1, 0).Value(0)],
        }.Inspect();
        Assert.That(result.Boundaries[0].Area, Is.EqualTo(2).Within(1e-12));
        Assert.That(result.CutCells, Is.GreaterThan(PI / 0.1));
    }

    [Test]
    public void Near_WarnsOfATie_AndRefusesAnotherDimension()
    {
        Assert.That(
            Inspect(Block.Named("b"), Boundary.All.Near(2, 1, 0.5)).Warnings,
            Has.One.Contains("b.zmin").And.One.Contains("b.zmax"));
        Assert.That(
            Assert.Throws<InputException>(() => Inspect(Block, Boundary.All.Near(2, 1))).Key,
            Is.EqualTo("boundary[0].near"));
    }

    [Test]
    public void Faces_AreListedWithTheirKind_AndSelectedByName()
    {
        Shape moved = Can.Scaled(-2).Translated(1, 0, 0);
        Assert.That(moved.Faces.Select(face => face.Name), Is.EqualTo(new[] { "can.face1", "can.face2", "can.face3" }));
        (PartFace side, PartFace end) = (moved.Faces[0], moved.Faces.Single(face => face.Center[2] < -5));
        Assert.That((side.Kind, end.Kind), Is.EqualTo((FaceKind.Cylinder, FaceKind.Plane)));
        Assert.That(
            (double[])[side.Radius.Value, .. side.Center, .. side.Direction, .. end.Direction],
            Is.EqualTo(new[] { 4, 1, 0, -3, 0, 0, 1, 0, 0, -1.0 }).Within(1e-12));
        foreach (PartFace face in moved.Faces)
            Assert.That(Inspect(moved, Boundary.On(face.Name)).Boundaries[0].Area, Is.EqualTo(face.Area).Within(1e-11));
        Assert.That(Can.Scaled(1, 2, 1).Faces[0].Kind, Is.EqualTo(FaceKind.Curved));
        Assert.That(
            () => Inspect(Can, Boundary.On("can.face4")),
            Throws.TypeOf<InputException>().With.Message.Contains("face3"));
    }

    [Test]
    public void SolidCalledLikeAFace_KeepsItsName()
    {
        Vec3[][] cube = TestSolids.Cube(0, 0, 0);
        Shape part = StlFiles.ShapeOf(StlFiles.Text(cube[..1], "face1") + StlFiles.Text(cube[1..], "rest")).Named("p");
        Assert.That(Inspect(part, Boundary.On("p.face1")).Boundaries[0].Area, Is.EqualTo(0.5).Within(1e-13));
    }

    [Test]
    public void FacesThatAreNotSelected_DoNotSplitTheRules()
    {
        ElementMesh mesh = Inspect(Can, Boundary.On("can.face2")).Discretization.Mesh;
        Assert.That(
            Enumerable.Range(0, mesh.Count).SelectMany(element => mesh[element].Patches)
                .SelectMany(patch => patch.Tag.Names).Where(name => name.Contains("face")).Distinct(),
            Is.EqualTo(new[] { "can.face2" }));
    }

    private static Inspection Inspect(Shape domain, Boundary boundary) =>
        new Problem(domain) { Grid = new Grid(7), Boundaries = [boundary.Value(0)] }.Inspect();
}
