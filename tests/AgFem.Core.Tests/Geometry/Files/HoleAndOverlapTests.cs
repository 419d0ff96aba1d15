using System.Text;
using AgFem.Core.Tests.Cutting;
using AgFem.Geometry;
using AgFem.Numerics;
using static AgFem.Core.Tests.Geometry.TestSolids;

namespace AgFem.Core.Tests.Geometry;

public class HoleAndOverlapTests
{
    [Test]
    public void OpenSurface_NamesTheKey() => Assert.That(
        () => Read(Cube(0, 0, 0)[1..]), Throws.TypeOf<InputException>().With.Message.Contains("fill_holes = true"));

    [Test]
    public void MissingEnds_AreFilledExactly_AndCounted([Values] bool tilted)
    {
        Vec3[][] whole = Bracket(10), sides = [.. whole.Where(t => t.Any(p => p.Z != t[0].Z))];
        PartModel model = Read(tilted ? sides.Mapped(Tilt) : sides, fillHoles: true);
        Shell sound = Read(whole).Shells.Single(), filled = model.Shells.Single();
        Assert.That((filled.Volume, filled.Area), Is.EqualTo((sound.Volume, sound.Area)).Within(1e-12));
        Assert.That(model.Repairs, Has.One.StartsWith($"Filled 2 holes with an area of {sound.Volume:G4}"));
    }

    [Test]
    public void RimsWithinARim_StayOpenAsBores()
    {
        Vec3[][] Wall(double radius, double x, double y) => [.. Cylinder(radius, 1, 16)
            .Where(t => t.Any(p => p.Z != t[0].Z)).ToArray().Mapped(p => Tilt(p + new Vec3(x, y, 0)))];
        Vec3[][] walls = [.. Wall(4, 0, 0), .. Wall(1, 2, 0), .. Wall(1, -1, 2), .. Wall(1, -1, -1)];
        Shell shell = Read(walls, true).Shells.Single();
        double end = (16 - 3) * 8 * Math.Sin(Math.PI / 8), sides = (4 + 3) * 32 * Math.Sin(Math.PI / 16);
        Assert.That((shell.Volume, shell.Area), Is.EqualTo((end, (2 * end) + sides)).Within(1e-12));
    }

    [Test]
    public void RandomHolesInASphere_AreSpannedCloseToIt()
    {
        var random = new Random(6);
        Vec3[][] sphere = Sphere(default, 1, 12);
        double volume = Read(sphere).Shells.Single().Volume;
        for (int run = 0; run < 20; run++)
        {
            Vec3[] stray = [new(5, 0, 0), new(6, 0, 0), Vec3.One];
            Vec3[][] open = [.. sphere.Where(_ => random.NextDouble() > 0.01 * run), stray];
            Assert.That(Read(open, true).Shells.Sum(s => s.Volume), Is.EqualTo(volume).Within(1).Percent, $"run {run}");
        }
    }

    [Test]
    public void TruncatedText_IsNotFilled() => Assert.That(
        () => PartModel.Parse(Encoding.UTF8.GetBytes(StlFiles.Text(Cube(0, 0, 0)[2..])[..^14]), "a.stl", true),
        Throws.TypeOf<InputException>().With.Message.Contains("truncated"));

    /// <summary>The boxes share the triangles of their bottom, and their sides lie on each other.</summary>
    [Test]
    public void BoxesThatOverlapAndShareEdges_AreUnited([Values] bool tilted, [Values] bool inward)
    {
        Vec3[][] both = [.. Box(default, new Vec3(3, 1, 1)), .. Box(default, new Vec3(3, 1, 2))];
        both = tilted ? both.Mapped(Tilt) : both;
        Shape part = StlFiles.ShapeOf(inward ? both.Flipped() : both);
        part.Cut(5).AssertMeasures(6, 22, 1e-10);
    }

    /// <summary>The outline's end lies across its start, so the prism covers a unit square twice.</summary>
    [Test]
    public void PrismThatRunsThroughItself_IsUnited_AlsoWithinCsg([Values(1, 6)] int cells)
    {
        Vec3[] outer = [new(-1, 0, 0), new(3, 0, 0), new(3, 3, 0), new(0, 3, 0), new(0, -1, 0)];
        Vec3[] inner = [new(-1, 1, 0), new(2, 1, 0), new(2, 2, 0), new(1, 2, 0), new(1, -1, 0)];
        Vec3[] Ring(int i) => [outer[i], outer[i].With(2, 1), inner[i].With(2, 1), inner[i]];
        Vec3[][] quads =
        [
            Ring(0), [.. Enumerable.Reverse(Ring(4))],
            .. from i in Enumerable.Range(0, 4)
               from k in Enumerable.Range(0, 4)
               select new[] { Ring(i)[k], Ring(i + 1)[k], Ring(i + 1)[(k + 1) % 4], Ring(i)[(k + 1) % 4] },
        ];
        Shape part =
            StlFiles.ShapeOf([.. quads.SelectMany(q => new Vec3[][] { [q[0], q[1], q[2]], [q[0], q[2], q[3]] })]);
        part.Cut(cells).AssertMeasures(10, 40, 1e-10);
        Assert.That(part.Faces.Sum(face => face.Area), Is.EqualTo(40).Within(1e-12));
        (part & Shape.HalfSpace([0, 0, 0.5], [0, 0, 1])).Rotated([1, 2, 3], 20).Cut(cells).AssertMeasures(5, 30, 1e-10);
    }

    [Test]
    public void SpikesTurnedInsideOut_AreVoid_AndTakeOneWarning()
    {
        // Each cube's top is a pyramid that reaches down through its bottom, and is half as wide there.
        Vec3 apex = new(0.5, 0.5, -1);
        Vec3[] top = [new(0, 0, 1), new(1, 0, 1), new(1, 1, 1), new(0, 1, 1)];
        Vec3[][] one =
        [
            .. Cube(0, 0, 0).Where(t => t.Any(p => p.Z == 0)),
            .. top.Select((corner, i) => new[] { corner, top[(i + 1) % 4], apex }),
        ];
        PartModel model =
            Read([.. Enumerable.Range(0, 23).SelectMany(i => one.Mapped(p => p + new Vec3(2 * i, 0, 0)))]);
        Assert.That(model.Shells.Select(shell => shell.Volume), Is.All.EqualTo(1 - (7.0 / 12)).Within(1e-12));
        Assert.That(model.Repairs.Single(), Does.StartWith("United 23 self-overlapping surfaces"));
    }

    private static PartModel Read(Vec3[][] triangles, bool fillHoles = false) =>
        PartModel.Parse(Encoding.UTF8.GetBytes(StlFiles.Text(triangles)), "a.stl", fillHoles);
}
