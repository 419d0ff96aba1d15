using System.Numerics;
using System.Text;
using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Core.Tests.Geometry;

public class ShellTests
{
    [Test]
    public void Box_IsHalfOpenOnItsFacesEdgesAndCorners([Values(0, 1, 2)] int longAxis)
    {
        Vec3 size = Vec3.One.With(longAxis, 4);
        Shell shell = Read(TestSolids.Box(default, size));
        double[] shares = [-1e-13, 0, 1e-13, 0.25, 0.5, 1 - 1e-13, 1, 1 + 1e-13];
        foreach (Vec3 p in from x in shares from y in shares from z in shares select new Vec3(x, y, z))
            Assert.That(shell.Contains(p * size), Is.EqualTo(p.ToArray(3).All(s => s is >= 0 and < 1)), $"{p}");
    }

    [Test]
    public void Octahedron_BreaksTiesAlongX()
    {
        Shell shell = Read(TestSolids.Sphere(default, 1, 2));
        double[] steps = [.. Enumerable.Range(-5, 11).Select(i => i / 4.0)];
        foreach (Vec3 p in from x in steps from y in steps from z in steps select new Vec3(x, y, z))
            Assert.That(
                shell.Contains(p), Is.EqualTo(Math.Abs(p.X + 1e-3) + Math.Abs(p.Y) + Math.Abs(p.Z) < 1), $"{p}");
    }

    [Test]
    public void PointsBesideEveryTriangle_AreOnTheirSide([Values(0, 1, 2)] int kind)
    {
        Vec3 Crowded(Vec3 p) => (p + new Vec3(0.577, 0.577, 0.577)).Normalized();
        Shell shell = Read(kind switch
        {
            0 => TestSolids.Cylinder(1, 3, 1000).Mapped(TestSolids.Tilt),
            1 => TestSolids.Sphere(default, 1, 40).Mapped(p => Crowded(Crowded(Crowded(Crowded(p))))),
            _ => TestSolids.Bracket(300),
        });
        Parallel.For(0, shell.SolidOf.Length, t =>
        {
            (Vec3 a, Vec3 b, Vec3 c) = shell.Corners(t);
            Vec3 center = (a + b + c) / 3, step = 1e-13 * (b - a).Cross(c - a).Normalized();
            Assert.That((shell.WindingNumber(center - step), shell.WindingNumber(center + step)), Is.EqualTo((1, 0)));
        });
    }

    [Test]
    public void Side_MatchesIntegerArithmeticOnNearlyFlatTetrahedra()
    {
        var random = new Random(5);
        Vec3 Next() => Vec3.One + new Vec3(random.NextDouble(), random.NextDouble(), random.NextDouble());
        BigInteger[] Exact(Vec3 p, Vec3 origin) =>
            [.. p.ToArray(3).Zip(
                origin.ToArray(3), (x, o) => new BigInteger(Math.ScaleB(x, 60)) - new BigInteger(Math.ScaleB(o, 60)))];
        for (int run = 0; run < 2000; run++)
        {
            Vec3 a = Next(), b = Next(), c = Next(), p = run % 10 == 0 ? b : (a + b + c) / 3;
            BigInteger[] u = Exact(b, a), v = Exact(c, a), w = Exact(p, a);
            BigInteger determinant = Enumerable.Range(0, 3).Aggregate(
                BigInteger.Zero, (sum, i) =>
                    sum + (w[i] * ((u[(i + 1) % 3] * v[(i + 2) % 3]) - (u[(i + 2) % 3] * v[(i + 1) % 3]))));
            Assert.That(Predicates.Side(a, b, c, p), Is.EqualTo(determinant.Sign));
        }
    }

    private static Shell Read(Vec3[][] triangles) =>
        PartModel.Parse(Encoding.UTF8.GetBytes(StlFiles.Text(triangles)), "a.stl").Shells.Single();
}
