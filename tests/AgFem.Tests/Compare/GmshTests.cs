using AgFem.Compare;
using AgFem.Core.Tests.Geometry;
using AgFem.Numerics;

namespace AgFem.Tests.Compare;

public class GmshTests
{
    private static IEnumerable<TestCaseData> Shapes()
    {
        Shape profile = (
            Shape.Box([0, 0], [2, 1]) - Shape.Ellipsoid([1, 0], [0.2, 0.4])
                .Rotated(10)) & Shape.HalfSpace([1.8, 0], [1, 0.2]);
        (string Name, Shape Shape)[] shapes =
        [
            ("MirroredTorus", Shape.Torus(
                [0, 1, 0], [1, 1, 0], 2, 0.7).Scaled(-1) - Shape.HalfSpace([0, 0, 0.2], [0.2, 0, 1])),
            ("DrilledEllipsoid", Shape.Ellipsoid([0, 0, 0], [1, 2, 1.5]).Rotated([1, 2, 3], 40) - Shape.Cone(
                [0, 0, -3], [0, 0.3, 3], 0.3, 0.6)),
            ("HullWithTip", Shape.Hull([0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]).Scaled(1, -2, 1)
                + Shape.Cone([0.5, -1, 0.5], [2, -1, 0.5], 0.3, 0)),
            ("Needle", Shape.Cone([0, 0, 0], [1, 1, 1], 0, 0.2)),
            ("DrillPoint", Shape.Box([-1, -1, 0], [1, 1, 2]) - Shape.Cylinder([0, 0, 1], [0, 0, 3], 0.5)
                - Shape.Cone([0, 0, 1], [0, 0, 0.7], 0.5, 0)),
            ("TinyExtrusion", Shape.Extrusion(profile, 1, 0).Scaled(-1e-6, 1e-6, 1e-6)
                .Rotated([0, 1, 0], 180).Translated(1e-3, 0, 0)),
            ("Cavity", Shape.Box([0, 0, 0], [2, 2, 2]) - Shape.Ball([1, 1, 1], 0.5) - (
                Shape.Ball([9, 9, 9], 1) & Shape.Ball([5, 5, 5], 1))),
            ("Polygon", Shape.Ball([0, 0], 1) + Shape.Polygon([0, 0], [0, 2], [2, 2], [1, 1], [2, 0])),
        ];
        return shapes.Select(entry => new TestCaseData(entry.Shape).SetArgDisplayNames(entry.Name));
    }

    [TestCaseSource(nameof(Shapes))]
    public void Shape_IsMeshedToItsVolume(Shape shape) => AssertMeshed(shape, 2e-3);

    [Test]
    public void StlPart_IsMeshedExactlyWithItsCavityAndADrilledHole()
    {
        using var workspace = new Workspace();
        Vec3[][] hollow = [.. TestSolids.Bracket(4), .. TestSolids.Cube(0.25, 2, 1, 0.5).Flipped()];
        Shape part = Shape.Stl(workspace.Write("a.stl", StlFiles.Text(hollow)));
        AssertMeshed(part.Rotated([1, 2, 3], 40), 1e-10);
        AssertMeshed(part - Shape.Cylinder([3, -1, 1], [3, 2, 1], 0.5), 1e-4);
    }

    [Test]
    public void FineStlPart_IsRemeshed()
    {
        using var workspace = new Workspace();
        File.WriteAllBytes(
            workspace["a.stl"], StlFiles.Binary(TestSolids.Sphere(default, 1, 42).Mapped(TestSolids.Tilt)));
        Assert.That(AssertMeshed(Shape.Stl(workspace["a.stl"]), 1e-3).Boundary.Faces, Has.Length.LessThan(2000));
    }

    [Test]
    public void ImplicitShape_AsksForAMesh()
    {
        var problem = new Problem(Shape.Implicit(2, "x^4 + y^4 - 1") & Shape.Box([-2, -2], [2, 2]))
        {
            Physics = new Poisson(),
            Boundaries = [Boundary.All.Value(0)],
        };
        Assert.That(
            () => problem.Compare(),
            Throws.TypeOf<InputException>().With.Message.Contains("implicit").And.Message.Contains("--mesh"));
    }

    [TestCase("perforated-plate.toml", 16, 3)]
    [TestCase("nafems-le1.toml", 16, 3)]
    [TestCase("nafems-t4.toml", 12, 3)]
    [TestCase("bracket-csg.toml", 12, 2)] // On coarser grids, both sides are too stiff by about as much.
    public void Difference_FallsAsBothSidesAreRefined(string example, int cells, int order)
    {
        Difference At(int count)
        {
            using Comparison comparison =
                CaseFile.Load(
                    Workspace.Example(example), $"grid.cells={count}", $"space.order={order}").Problem.Compare();
            return comparison.Difference;
        }

        (Difference coarse, Difference fine) = (At(cells), At(2 * cells));
        Assert.That(fine.L2Relative, Is.LessThan(coarse.L2Relative / 3).And.LessThan(1e-2));
        Assert.That(fine.H1Relative, Is.LessThan(coarse.H1Relative / 1.5));
    }

    private static PreparedMesh AssertMeshed(Shape shape, double tolerance)
    {
        Inspection inspection = new Problem(shape) { Grid = new Grid(7) }.Inspect();
        var prepared = PreparedMesh.FromGmsh(inspection.Discretization, null);
        Assert.That(prepared.Volume / inspection.Volume, Is.EqualTo(1).Within(tolerance));
        return prepared;
    }
}
