using AgFem.Core.Tests.Geometry;
using AgFem.Cutting;
using AgFem.Mesh;
using AgFem.Numerics;
using static System.Math;
using static AgFem.Core.Tests.Cutting.Cuts;

namespace AgFem.Core.Tests.Cutting;

public class StlCutTests
{
    private static double Volume(Vec3[][] triangles) => triangles.Sum(t => t[0].Dot(t[1].Cross(t[2]))) / 6;

    private static double Area(Vec3[][] triangles) => triangles.Sum(t => (t[1] - t[0]).Cross(t[2] - t[0]).Length) / 2;

    [Test]
    public void Polyhedron_IsIntegratedExactly(
        [Values(1, 4, 7)] int cells, [Values(0, 90, 33.0)] double degrees, [Values] QuadratureKind kind)
    {
        foreach (Vec3[][] part in new[] { TestSolids.Bracket(12), TestSolids.Sphere(default, 1, 8) })
        {
            StlFiles
                .ShapeOf(part)
                .Rotated([0, 1, degrees % 2], degrees)
                .Cut(cells, options: new CutOptions(1) { Quadrature = kind })
                .AssertMeasures(Volume(part), Area(part));
        }
    }

    [Test]
    public void FacesANoiseFromGridPlanes_AreIntegratedOnce(
        [Values(1e-15, 1e-13, 1e-11, 1e-7)] double noise, [Values(1, 2)] int seed)
    {
        var random = new Random(seed);
        Dictionary<Vec3, Vec3> moved = [];
        Vec3 Shake(Vec3 p) =>
            moved.TryGetValue(p, out Vec3 known)
                ? known
                : moved[p] =
                    p
                    + (
                        noise
                        * new Vec3(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5));
        Vec3[][] part = TestSolids.Bracket(3).Mapped(Shake);

        StlFiles.ShapeOf(part).Cut(8).AssertMeasures(Volume(part), Area(part), 1e-11);
        StlFiles.ShapeOf(part).Cut(6, -1, 5).AssertMeasures(Volume(part), Area(part), 1e-11);
    }

    [Test]
    public void Csg_DrillsAndCutsAPart([Values(0, 33.0)] double degrees)
    {
        Shape cube = StlFiles.ShapeOf(TestSolids.Cube(0, 0, 0, 2));
        ElementMesh Of(Shape shape) => shape.Rotated([1, 2, 3], degrees).Cut(5);

        Of(cube - Shape.Cylinder([1, 1, 0], [1, 1, 3], 0.5)).AssertMeasures(8 - (PI / 2), 24 + (1.5 * PI), 1e-10);
        Of(cube & Shape.HalfSpace(All(1), [1, -1, 0])).AssertMeasures(4, 12 + (4 * Sqrt(2)));
        Of(cube + Shape.Box([2, 0, 0], [3, 1, 1])).AssertMeasures(9, 28);
        Of(Shape.Box(All(-1), [3, 3, 2]) - cube).AssertMeasures(40, 96);
        Of(cube + cube.Scaled(-1, 1, 1).Translated(0, 1, 0)).AssertMeasures(16, 44);
    }

    [Test]
    public void CavitiesAndOverlappingShells_GiveTheSolidTheyDescribe()
    {
        StlFiles
            .ShapeOf([.. TestSolids.Cube(0, 0, 0, 3), .. TestSolids.Cube(1, 1, 1).Flipped()])
            .Cut(4)
            .AssertMeasures(26, 60);
        StlFiles
            .ShapeOf([.. TestSolids.Cube(0, 0, 0, 2), .. TestSolids.Cube(1, 1, 1, 2)])
            .Cut(5)
            .AssertMeasures(15, 42);
    }

    [Test]
    public void RegionsAndNamedSolids_SelectExactAreas()
    {
        Shape part = StlFiles.ShapeOf(
            StlFiles.Text(TestSolids.Cube(0, 0, 0), "left") + StlFiles.Text(TestSolids.Cube(2, 0, 0, 0.5), "right"));
        ElementMesh cut = part.Named("p").Cut(7, -0.2, 2.9, Where("x + y < 0.5", "z >= 1"));
        Assert.That(
            new[] { cut.AreaOf("p.right"), cut.AreaOf("p", 0), cut.AreaOf("p", 1) },
            Is.EqualTo(new[] { 1.5, 1.25, 1 }).Within(1e-13));
    }

    [Test]
    public void FineTessellation_IsCompressed_WithoutLosingItsMoments()
    {
        Shape sphere = StlFiles.ShapeOf(TestSolids.Sphere(default, 1, 30));
        ElementMesh compressed = sphere.Cut(2),
            plain = sphere.Cut(2, options: new CutOptions(2) { CompressSurfaces = false });
        static Vec3 Field(Vec3 p) => new(Pow(p.X + 1, 3) * p.Y * p.Y, Pow(p.Y - p.Z, 3), p.X * p.Z);

        Assert.That(
            Enumerable.Range(0, 8).SelectMany(active => compressed[active].Patches).Select(patch => patch.Count),
            Is.All.EqualTo(125));
        Assert.That(compressed.Flux(Field), Is.EqualTo(plain.Flux(Field)).Within(1e-12));
        Assert.That(compressed.AccuratePatch(0, 0).Weights, Is.EqualTo(plain[0].Patches[0].Weights));
    }
}
