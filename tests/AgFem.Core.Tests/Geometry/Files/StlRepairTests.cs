using System.Text;
using AgFem.Geometry;
using AgFem.Numerics;
using static AgFem.Core.Tests.Geometry.TestSolids;

namespace AgFem.Core.Tests.Geometry;

public class StlRepairTests
{
    private static readonly Vec3[][] Unit = Cube(0, 0, 0);

    [Test]
    public void SoundFile_NeedsNoRepair()
    {
        PartModel model = Read(Bracket(200));
        Assert.That(model.Repairs, Is.Empty);
        Assert.That(Volume(model), Is.EqualTo(2 * (8 - (100 * Math.Sin(Math.PI / 400)))).Within(1e-12));
    }

    [Test]
    public void Winding_IsMadeOutward([Values(0.3, 1)] double share)
    {
        PartModel model = Read(Scrambled(Bracket(8), share, new Random(1)));
        Assert.That(Volume(model), Is.EqualTo(Volume(Read(Bracket(8)))).Within(1e-13));
        Assert.That(model.Repairs.Single(), Does.StartWith("Reversed the winding"));
    }

    [Test]
    public void DegenerateAndDuplicateTriangles_AreRemoved()
    {
        Vec3[] point = [default, default, default], line = [default, new(0.5, 0, 0), new(1, 0, 0)];
        PartModel model = Read([.. Unit, point, line, Unit[0], Unit.Flipped()[5]]);
        Assert.That(model.Shells.Single().Area, Is.EqualTo(6));
        Assert.That(
            model.Repairs,
            Does.Contain("Removed 2 degenerate triangles.").And.Contain("Removed 2 duplicate triangles."));
    }

    [Test]
    public void RepeatedBody_CountsOnce([Values] bool twoSided)
    {
        PartModel model = Read([.. Unit, .. twoSided ? Unit.Flipped() : Unit, .. Cube(3, 0, 0)]);
        Assert.That(Volume(model), Is.EqualTo(2).Within(1e-14));
    }

    [TestCase(1e-13, "R", 1e-11)]
    [TestCase(1e-7, "R", 1e-6)]
    [TestCase(1e-6, "E5", 1e-4)]
    public void RoundedVertices_AreWelded(double noise, string format, double tolerance)
    {
        var random = new Random(2);
        Vec3[][] sphere = Sphere(new Vec3(10, 0, 0), 1, 12);
        Vec3[][] noisy =
            sphere.Mapped(p => p + (noise * new Vec3(random.NextDouble(), random.NextDouble(), random.NextDouble())));
        PartModel model = Parse(StlFiles.Text(noisy, format: format));
        Assert.That(model.Shells.Single().SolidOf, Has.Length.EqualTo(sphere.Length));
        Assert.That(Volume(model), Is.EqualTo(Volume(Read(sphere))).Within(tolerance));
    }

    [Test]
    public void FineDetail_IsNotWeldedAway()
    {
        Vec3[][] foil = Box(default, new Vec3(1, 1, 1e-8));
        foil[0] = [foil[0][0] + new Vec3(1e-15, 0, 0), foil[0][1], foil[0][2]];
        Assert.That(Volume(Read(foil)), Is.EqualTo(1e-8).Within(1e-20));
    }

    [Test]
    public void TJunctions_AreSplit([Values] bool rounded, [Values] bool withFlatTriangle)
    {
        Vec3 a = Unit[0][0], b = Unit[0][1], c = Unit[0][2], ab = (a + (2 * b)) / 3, bc = (b + c) / 2;
        Vec3[][] split = [.. Unit[1..], [a, ab, c], [ab, b, bc], [ab, bc, c]];
        split = withFlatTriangle ? [.. split, [a, b, ab]] : split;
        PartModel model = rounded ? PartModel.Parse(StlFiles.Binary(split.Mapped(Tilt)), "a.stl") : Read(split);
        Assert.That(Volume(model), Is.EqualTo(1).Within(rounded ? 1e-6 : 1e-14));
        Assert.That(model.Repairs, Has.Some.Contains("T-junction"));
    }

    [Test]
    public void OpenSurface_IsRefusedWithItsPlace() => Assert.That(
        () => Read(Unit[1..]),
        Throws.TypeOf<InputException>().With.Message.Contains("open").And.Message.Contains("3 edges")
            .And.Message.Contains("(1, 0, 1)"));

    [Test]
    public void NamedPieces_FormOneShell()
    {
        PartModel model = Parse(StlFiles.Text(Unit[..2], "inlet") + StlFiles.Text(Unit[2..], "wall"));
        Assert.That(model.SolidNames, Is.EqualTo(new[] { "inlet", "wall" }));
        Assert.That(model.Shells.Single().SolidOf.Count(solid => solid == 0), Is.EqualTo(2));
    }

    [Test]
    public void CavityAndIsland_AreFoundInAnyWinding([Values(0, 0.5, 1)] double share)
    {
        PartModel model =
            Read([.. Cube(2, 2, 2), .. Scrambled(Cube(1, 1, 1, 3), share, new Random(3)), .. Cube(0, 0, 0, 5)]);
        Assert.That(model.Shells.Select(shell => shell.Parent), Is.EqualTo(new[] { -1, 0, -1 }));
        Assert.That(Volume(model), Is.EqualTo(125 - 27 + 1).Within(1e-12));
    }

    [Test]
    public void InsertFillingItsCavity_IsMaterial()
    {
        PartModel model = Read([.. Cube(-1, -1, -1, 3), .. Unit.Flipped(), .. Unit]);
        Assert.That(model.Shells.Select(shell => shell.Parent), Has.All.EqualTo(-1));
    }

    [Test]
    public void OverlappingBodies_AreAllMaterial()
    {
        Vec3[][] flush = Box(new Vec3(0, 0.2, 0.2), new Vec3(0.5, 0.5, 0.5));
        Vec3[][] acrossTheCorner = Box(default, new Vec3(4, 0.1, 0.1)).Mapped(p => new Vec3(
            3.3 + (0.7 * (p.Y - p.X)), 0.5 + (0.7 * (p.X + p.Y)), 1.5 + p.Z));
        PartModel model = Read([.. Bracket(4), .. Cube(3.5, 0.5, 0.5), .. flush, .. acrossTheCorner]);
        Assert.That(model.Shells.Select(shell => shell.Parent), Is.EqualTo(new[] { -1, -1, -1, -1 }));
    }

    [Test]
    public void OverlappingBodiesOnOneFace_AreUnitedOrKeptApartByName()
    {
        Vec3[][] tall = Box(default, new Vec3(1, 1, 2));
        Shell united = Read([.. Unit, .. tall]).Shells.Single();
        Assert.That((united.Volume, united.Area), Is.EqualTo((2, 10)).Within(1e-14));
        PartModel model = Parse(StlFiles.Text(Unit, "a") + StlFiles.Text(tall, "b"));
        Assert.That(
            model.Shells.Select(shell => (shell.Volume, shell.Parent)),
            Is.EqualTo(new[] { (2.0, -1), (1.0, -1) }).Within(1e-14));
    }

    /// <summary>
    /// Stacked cubes share faces with equal or crossed diagonals, touch along edges, and enclose voids.
    /// </summary>
    [Test]
    public void StackedCubes_GiveTheirUnion(
        [Values(0, 0.5)] double flippedShare, [Values] bool tilted, [Values] bool named)
    {
        var random = new Random(4);
        for (int run = 0; run < 40; run++)
        {
            Vec3[] sites = [.. Enumerable.Range(0, 27).Select(i => new Vec3(i % 3, i / 3 % 3, i / 9))];
            Vec3[] filled = [.. sites.Where(_ => random.NextDouble() < 0.5 + (run / 70.0))];
            Func<Vec3, Vec3> place = tilted ? Tilt : p => p;
            Vec3[][][] cubes = [.. filled.Select(site => Scrambled(
                Unit.Mapped(random.Next(2) == 0 ? p => p : p => new Vec3(p.Y, 1 - p.X, p.Z))
                    .Mapped(p => place(p + site)),
                flippedShare,
                random))];
            PartModel model =
                Parse(string.Concat(cubes.Select((cube, i) => StlFiles.Text(cube, named ? $"c{i}" : ""))));
            Assert.That(
                sites.Where(site => Contains(model, place(site + (0.5 * Vec3.One)))), Is.EqualTo(filled), $"run {run}");
        }
    }

    private static Vec3[][] Scrambled(Vec3[][] triangles, double share, Random random) =>
        [.. triangles.Zip(triangles.Flipped(), (kept, flipped) => random.NextDouble() < share ? flipped : kept)];

    private static PartModel Read(Vec3[][] triangles) => Parse(StlFiles.Text(triangles));

    private static PartModel Parse(string text) => PartModel.Parse(Encoding.UTF8.GetBytes(text), "a.stl");

    private static double Volume(PartModel model) => model.Shells.Sum(s => s.Parent < 0 ? s.Volume : -s.Volume);

    private static bool Contains(PartModel model, Vec3 point) => model.Shells.Index().Any(body =>
        body.Item.Parent < 0 && body.Item.Contains(point)
            && !model.Shells.Any(s => s.Parent == body.Index && s.Contains(point)));
}
