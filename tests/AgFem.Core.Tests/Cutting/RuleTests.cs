using AgFem.Cutting;
using AgFem.Mesh;
using AgFem.Numerics;
using static System.Math;
using static AgFem.Core.Tests.Cutting.Cuts;

namespace AgFem.Core.Tests.Cutting;

public class RuleTests
{
    private static double Factorial(int n) => n < 2 ? 1 : n * Factorial(n - 1);

    [Test]
    public void FlatCut_IntegratesTheMassMatrixExactly(
        [Values(2, 3)] int d, [Values(1, 4, 8)] int order, [Values] QuadratureKind kind)
    {
        var options = new CutOptions(order) { TensorProduct = true, Quadrature = kind };
        ElementMesh simplex = Shape.HalfSpace([1, .. All(0, d - 1)], All(1, d)).Cut(1, 0, 1, options);
        double exact = Pow(Factorial(2 * order), d) / Factorial((2 * order * d) + d);

        // Fitted weights carry the rounding of the largest moment, and the simplex is a small part of its box.
        double integral = simplex.Integrate(p => Pow(p.X * p.Y * (d == 3 ? p.Z : 1), 2 * order));
        Assert.That(integral, Is.EqualTo(exact).Within(kind == QuadratureKind.Subdivided ? 1e-12 * exact : 1e-16));
        if (kind == QuadratureKind.MomentFitted)
            Assert.That(simplex[0].Volume.Count, Is.EqualTo(Pow((2 * order) + 1, d)));
    }

    [Test]
    public void CurvedCut_IntegratesPolynomials([Values] QuadratureKind kind)
    {
        ElementMesh ball = Shape.Ball(All(0), 1).Cut(9, -1.1, 1.2, new CutOptions(3) { Quadrature = kind });
        Assert.That(ball.Integrate(p => Pow(p.X * p.Y * p.Z, 2)), Is.EqualTo(4 * PI / 945).Within(1e-11));
        Assert.That(ball.Flux(p => new Vec3(Pow(p.X, 5), 0, 0)), Is.EqualTo(4 * PI / 7).Within(1e-10));
    }

    [Test]
    public void AccurateRule_HasPositiveWeightsAndPointsInTheDomain()
    {
        ElementMesh cut = (Shape.Ball(All(0), 1) - Shape.Box(All(0.1), All(2))).Cut(4);
        foreach (int active in Enumerable.Range(0, cut.Count).Where(active => cut[active].IsCut))
        {
            var points = cut.Points(active, cut.AccurateRule(active)).ToList();
            Assert.That(
                points.TrueForAll(q =>
                    q.Weight > 0 && q.Point.Length < 1 && Min(q.Point.X, Min(q.Point.Y, q.Point.Z)) < 0.1));
            Assert.That(
                points.Sum(q => q.Weight) / cut.Grid.CellVolume, Is.EqualTo(cut[active].VolumeFraction).Within(1e-8));
        }
    }

    [Test]
    public void ClosedFormSweep_AgreesWithTheGeneralOne([Values] bool outside)
    {
        Shape fast = Shape.Ellipsoid(All(0), [1, 0.8, 1.25]),
            general = Shape.Implicit(3, "x^2 + (y / 0.8)^2 + (z / 1.25)^2 - 1");
        ElementMesh Of(Shape shape) =>
            (outside ? Shape.Box(All(-2), All(2)) - shape.Rotated([1, 2, 3], 40) : shape.Rotated([1, 2, 3], 40)).Cut(
                30, -1.3, 1.4);
        ElementMesh a = Of(fast), b = Of(general);

        Assert.That(a.Ids, Is.EqualTo(b.Ids));
        Assert.That(
            Enumerable.Range(0, a.Count).Max(i => Abs(a[i].VolumeFraction - b[i].VolumeFraction)), Is.LessThan(1e-9));
        Assert.That(Enumerable.Range(0, a.Count).Count(i => a[i].OpenFaces != b[i].OpenFaces), Is.Zero);
        Assert.That(a.Area, Is.EqualTo(b.Area).Within(1e-10));
    }

    [Test]
    public void LinearCut_ConvergesAtSecondOrder_AndBothRulesAgree([Values(2, 3)] int d)
    {
        ElementMesh Of(int cells, QuadratureKind kind) =>
            Shape
                .Ball(All(0, d), 1)
                .Cut(cells, -1.2, 1.3, new CutOptions(2) { Cut = CutKind.Linear, Quadrature = kind });
        ElementMesh coarse = Of(6, QuadratureKind.MomentFitted), fine = Of(12, QuadratureKind.MomentFitted);
        double exact = d == 2 ? PI : 4 * PI / 3;
        static double Moment(Vec3 p) => Pow(p.X + p.Y - p.Z, 4);

        Assert.That(Log2((exact - coarse.Volume) / (exact - fine.Volume)), Is.EqualTo(2).Within(0.2));
        Assert.That(
            coarse.Integrate(Moment), Is.EqualTo(Of(6, QuadratureKind.Subdivided).Integrate(Moment)).Within(1e-13));
        Assert.That(fine.Defect, Is.LessThan(1e-14));
    }

    [TestCase("z > 0.3", 1.4 * PI)]
    [TestCase("z > 0 and not x + y > 0", PI)]
    [TestCase("x^2 + y^2 < 0.36", 0.8 * PI)]
    [TestCase("x^2 + y^2 + z^2 <= 1", 4 * PI)]
    public void Region_SplitsACurvedBoundaryExactly(string where, double area) =>
        Assert.That(
            Shape.Ball(All(0), 1).Cut(5, -1.1, 1.2, Where(where)).AreaOf("all", 0), Is.EqualTo(area).Within(1e-9));

    [TestCase("x >= 1", 1)]
    [TestCase("x > 1", 0)]
    [TestCase("x == 1", 1)]
    [TestCase("x > 0.75", 2)]
    public void RegionThatEndsOnAFace_FollowsItsInequality(string where, double area) =>
        Assert.That(
            Shape.Box(All(0), All(1)).Cut(3, -0.1, 1.2, Where(where)).AreaOf("all", 0), Is.EqualTo(area).Within(1e-13));

    [Test]
    public void Tessellation_FillsThePhysicalPartWithOrientedSimplices([Values(2, 3)] int d)
    {
        ElementMesh cut = (Shape.Box(All(0, d), All(1, d)) - Shape.Ball(All(1, d), 0.7)).Cut(3);
        double volume = 0, flux = 0;
        for (int active = 0; active < cut.Count; active++)
        {
            AgFem.Cutting.CellMesh mesh = cut.Tessellate(active, 4);
            Vec3[] p = [.. mesh.Points.Select(unit => cut.Grid.ToModel(cut.CellOf(active), unit))];
            double Determinant(int[] corners, Vec3 apex) =>
                (p[corners[0]] - apex).Cross(p[corners[1]] - apex).Dot(d == 2 ? Vec3.Unit(2) : p[corners[2]] - apex)
                / Factorial(d);
            double[] sizes =
            [
                .. mesh.Simplices.Chunk(d + 1).Select(corners => Determinant(corners[1..], p[corners[0]])),
            ];
            Assert.That(sizes.Min(), Is.GreaterThan(-1e-18));
            (volume, flux) = (
                volume + sizes.Sum(), flux + mesh.Facets.Chunk(d).Sum(corners => Determinant(corners, default)));
        }

        Assert.That(volume, Is.EqualTo(cut.Volume).Within(3e-3));
        Assert.That(flux, Is.EqualTo(volume).Within(1e-13));
    }

    [Test]
    public void Locate_FindsPointsOnTheBoundaryAndAtTips_ButNotOutside()
    {
        ElementMesh cut = Shape.Polygon([0, 0], [10, 1], [0, 2]).Cut(7);
        Assert.That(
            new[] { new Vec3(10, 1, 0), new Vec3(5, 0.5, 0), default }.Select(point => cut.Locate(point, out _)),
            Is.All.AtLeast(0));
        Assert.That(cut.Locate(new Vec3(5, 0.49, 0), out _), Is.EqualTo(-1));
    }
}
