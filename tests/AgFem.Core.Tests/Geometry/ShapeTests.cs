using AgFem.Core.Tests.Cutting;
using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;
using static AgFem.Core.Tests.Cutting.Cuts;

namespace AgFem.Core.Tests.Geometry;

public class ShapeTests
{
    private static IEnumerable<TestCaseData> BadShapes()
    {
        static TestCaseData Case(string key, string cause, Func<Shape> make) =>
            new TestCaseData(make, key, cause).SetArgDisplayNames(cause);
        yield return Case("max", "not above", () => Shape.Box([0, 1], [1, 1]));
        yield return Case("max", "3 coordinates", () => Shape.Box([0, 0], [1, 1, 1]));
        yield return Case("radius", "positive", () => Shape.Ball([0, 0], -1));
        yield return Case("center", "NaN", () => Shape.Ball([0, double.NaN], 1));
        yield return Case("to", "Both ends", () => Shape.Cylinder(All(1), All(1), 1));
        yield return Case("minor", "cross the axis", () => Shape.Torus(All(0), [0, 0, 1], 1, 2));
        yield return Case("normal", "zero vector", () => Shape.HalfSpace([0, 0], [0, 0]));
        yield return Case("points", "Edges 0 and 2 cross", () => Shape.Polygon([0, 0], [1, 1], [1, 0], [0, 2]));
        yield return Case("points", "one plane", () => Shape.Hull([0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]));
        yield return Case("domain", "2D shape is combined", () => Shape.Ball([0, 0], 1) + Shape.Ball(All(0), 1));
        yield return Case("scale", "scale of 0", () => Shape.Ball([0, 0], 1).Scaled(0));
        yield return Case("expression", "uses z", () => Shape.Implicit(2, "x + z"));
    }

    [TestCaseSource(nameof(BadShapes))]
    public void BadShape_NamesItsKeyAndCause(Func<Shape> make, string key, string cause) =>
        Assert.That(
            make, Throws.TypeOf<InputException>().With.Property("Key").EqualTo(key).And.Message.Contains(cause));

    [Test]
    public void Transforms_ApplyInTheOrderWritten_AndFacesKeepTheirNames()
    {
        Shape shape = Shape.Box([0, 0], [1, 1]).Scaled(3, 1).Rotated(90).Translated(10, 0).Named("a");
        Assert.That(shape.Bounds, Is.EqualTo(new Box3(new Vec3(9, 0, 0), new Vec3(10, 3, 0))));
        Assert.That(shape.Cut(3).AreaOf("a.xmax"), Is.EqualTo(1).Within(1e-14));
    }

    [Test]
    public void Extrusion_HasItsEndsAndItsProfilesFaces()
    {
        Shape profile = Shape.Box([0, 0], [2, 2]).Named("plate") - Shape.Ball([1, 1], 0.5).Named("hole");
        Shape part = Shape.Extrusion(profile, 0, 3).Named("part");
        ElementMesh cut = part.Cut(5);
        string[] names = ["part.to", "part.hole", "hole", "part.xmin", "plate.xmin"];

        Assert.That(part.Selectors, Is.SupersetOf(names));
        Assert.That(
            names.Select(name => cut.AreaOf(name)),
            Is.EqualTo(new[] { 4 - (Math.PI / 4), 3 * Math.PI, 3 * Math.PI, 6, 6 }).Within(1e-9));
    }

    [Test]
    public void Hull_IgnoresInnerAndCoplanarPoints()
    {
        double[][] lattice = [.. Enumerable.Range(0, 27).Select(i => new double[] { i % 3, i / 3 % 3, i / 9 })];
        Shape.Hull(lattice).Rotated([1, 2, 3], 20).Cut(3).AssertMeasures(8, 24);
        Shape.Hull([.. lattice.Select(point => point[..2])]).Rotated(20).Cut(3).AssertMeasures(4, 8);
    }

    [Test]
    public void DefaultGrid_IsTheBoundingBox_WithNearlyCubicCells()
    {
        Shape half = Shape.Cylinder(All(0), [4, 0, 0], 1) - Shape.HalfSpace(All(0), [0, 0, 1]);
        var grid = BackgroundGrid.Around(half, [8]);
        Assert.That(
            (grid.Box, grid.Counts),
            Is.EqualTo((new Box3(new Vec3(0, -1, 0), new Vec3(4, 1, 1)), new Index3(8, 4, 2))));
    }

    [Test]
    public void DefaultGrid_FindsTheBoundsOfALevelSet_OrAsksForThem()
    {
        Shape.Implicit(2, "(x - 30)^2 + y^2 - 1").Cut(8).AssertMeasures(Math.PI, 2 * Math.PI);
        Assert.That(
            () => Shape.Implicit(2, "y - sin(x)").Cut(8),
            Throws.TypeOf<InputException>().With.Message.Contains("grid.min"));
    }

    [Test]
    public void EmptyDomain_IsRefused()
    {
        Shape disk = Shape.Ball([0, 0], 1);
        Assert.That(() => (disk - disk).Cut(8), Throws.TypeOf<InputException>().With.Message.Contains("empty"));
    }
}
