using AgFem.Expressions;
using AgFem.Mesh;
using AgFem.Numerics;
using static System.Math;

namespace AgFem.Core.Tests.Cutting;

/// <summary>Level sets with kinks, branch cuts, poles and edges of definition.</summary>
public class RoughLevelSetTests
{
    private static IEnumerable<TestCaseData> Figures() =>
    [
        new("abs(x)^2.5 + abs(y)^2.5 - 1", 3.380935362537384, 1e-8),
        new("sqrt(abs(x)) + sqrt(abs(y)) - 1", 2.0 / 3, 1e-6),
        new("abs(y) - sqrt(1 - x^2)", PI, 1e-10),
        new("abs(y - 0.3*asin(sin(5*x))) - 0.2", 0.4 * 3.1, 1e-10),
        new("hypot(x, y) - 1 - 0.1*atan2(y, x)", PI + (0.01 * PI * PI * PI / 3), 1e-10),
        new("(x^2 + y^2 - 1)^3 - x^2*y^3", 3.661972725818, 1e-9),
        new("(x^2 + y^2 - 1)^3", PI, 1e-10),
        new("((x - 0.5)^2 + y^2 - 1)*((x + 0.4)^2 + y^2 - 1)", (4 * Asin(0.45)) + (1.8 * Sqrt(0.7975)), 1e-9),
        new("(x^2 + y^2 - 1)/(x^2 + y^2 - 0.25)", 0.75 * PI, 1e-10),
        new($"min({string.Join(", ", Enumerable.Range(0, 12).Select(Disk))})", 0.48 * PI, 1e-10),
    ];

    private static string Disk(int i) => $"hypot(x - {i % 4}/2 + 1, y - {i / 4}/2) - 0.2";

    [TestCaseSource(nameof(Figures))]
    public void Area_IsThatOfTheClosedForm(string expression, double area, double relative)
    {
        ElementMesh cut = Shape.Implicit(2, expression).Cut(9, -1.5, 1.6);
        Assert.That(cut.Volume, Is.EqualTo(area).Within(relative * area));
    }

    [Test]
    public void Root_NeedsAValueOnThePartAlone()
    {
        Shape nose = Shape.Implicit(2, "y - sqrt(x) - 0.1") & Shape.Box([0, 0], [1, 2]);
        Assert.That(nose.Cut(9, -0.3, 2).Volume, Is.EqualTo((2.0 / 3) + 0.1).Within(1e-10));
    }

    [Test]
    public void RootWithoutAValueOnThePart_IsRefusedWithAPlaceInThePlane() => Assert.That(
        () => (Shape.Implicit(2, "y - sqrt(x) - 0.1") & Shape.Box([-0.2, 0], [1, 2])).Cut(9),
        Throws.TypeOf<InputException>().With.Message.Match(@"not a number at \(-[^,]+,[^,]+\)"));

    [Test]
    public void Pole_PartsTheTwoBranchesOfAHyperbola()
    {
        Shape below = Shape.Implicit(2, "y - 0.1/(x - 0.43)") & Shape.Box([0, -1], [1, 1]);
        Assert.That(below.Cut(8).Volume, Is.EqualTo(1 + (0.1 * Log(0.57 / 0.43))).Within(1e-10));
    }

    [Test]
    public void ScrewThread_HasTheVolumeOfItsSections()
    {
        Shape screw = Shape.Implicit(3, "hypot(x, y) - 1 - 0.1*asin(sin(2*pi*z - atan2(y, x)))")
            & Shape.Box([-1.3, -1.3, 0], [1.3, 1.3, 0.6]);
        Assert.That(screw.Cut(4).Volume, Is.EqualTo(0.6 * PI * (1 + (0.01 * PI * PI / 12))).Within(1e-7));
    }

    [Test]
    public void SurfaceThatCrossesItself_EndsWithAnErrorThatIsCounted()
    {
        // The wedges |x - z/4| < |y| fill all of each section but two triangles.
        ElementMesh cut = (Shape.Implicit(3, "(x - z/4)^2 - y^2") & Shape.Box([-1, -2, -1], [1, 2, 1])).Cut(1);
        double volume = 16 - (2 * (2 + (2.0 / 48))), doubt = Measures.Of(cut).SingularDoubt(cut.Grid);
        Assert.That(doubt, Is.InRange(1e-9, 0.02));
        Assert.That(cut.Volume, Is.EqualTo(volume).Within(doubt * volume));
    }

    [Test]
    public void EndlessOscillation_IsRefusedWithItsPlace() => Assert.That(
        () => (Shape.Implicit(2, "y - sin(1/x)") & Shape.Box([-0.3, -0.5], [0.4, 0.2])).Cut(1),
        Throws.TypeOf<InputException>().With.Message.Contain("cannot be cut near ("));

    [Test]
    public void Waves_KeepTheirValues([Values(-7.3, -0.2, 1.9, 40)] double x)
    {
        double At(string text) => Expression.Parse(text).Evaluate(new Vec3(x, 0, 0));
        double[] written =
            [At("asin(sin(x))"), At("acos(sin(x))"), At("asin(cos(x))"), At("atan(tan(x))"),
                At("atan2(sin(x), cos(x))")];
        Assert.That(
            written,
            Is.EqualTo(
                new[] { Asin(Sin(x)), Acos(Sin(x)), Asin(Cos(x)), Atan(Tan(x)), Atan2(Sin(x), Cos(x)) }).Within(1e-13));
    }
}
