using AgFem.Core.Tests.Cutting;
using AgFem.Core.Tests.Geometry;
using AgFem.Cutting;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Tests.Robustness;

/// <summary>Whole solves on material that is closer to itself than a cell.</summary>
public class GapTests
{
    [TestCaseSource(typeof(CloseBodies), nameof(CloseBodies.Seeds))]
    public void CloseBodies_EachReproduceTheirOwnPolynomial(int seed)
    {
        var model = new CloseBodies(seed);
        int d = model.Dimension, cells = 3 + (seed % (d == 2 ? 13 : 3));
        using Solution solution = new Problem(model.First.Named("first") + model.Second.Named("second"))
        {
            Grid = new Grid(cells) { Min = (-Vec3.One).ToArray(d), Max = Vec3.One.ToArray(d) },
            Physics = new Poisson(),
            Boundaries =
                [Boundary.On("first").Value("x^2 - y^2 + 1"), Boundary.On("second").Value("3 * x * y - x - 2")],
        }.Solve();

        double WorstError(Shape body, Func<Vec3, double> exact) =>
            PointsIn(body, model).Max(point => Math.Abs(solution.At(point.ToArray(d)).Value[0] - exact(point)));
        Assert.That(WorstError(model.First, p => (p.X * p.X) - (p.Y * p.Y) + 1), Is.LessThan(1e-6), model.ToString());
        Assert.That(WorstError(model.Second, p => (3 * p.X * p.Y) - p.X - 2), Is.LessThan(1e-6), model.ToString());
    }

    [Test]
    public void CloselyWoundCoil_HasTheStiffnessOfTheSpringFormula()
    {
        const double Wire = 1, Diameter = 8, Gap = 0.1, Young = 2600, Shear = 1000;
        const int Turns = 2;
        using Solution solution = new Problem(Coil(Wire / 2, Diameter / 2, Wire + Gap, Turns).Named("coil"))
        {
            Grid = new Grid(14),
            Space = new() { Order = 3 },
            Physics = new Elasticity(Young, (Young / (2 * Shear)) - 1),
            Boundaries =
                [Boundary.On("coil.start").Displacement(0, 0, 0), Boundary.On("coil.end").Displacement(0, 0, 1)],
        }.Solve();

        double stiffness = Shear * Math.Pow(Wire, 4) / (8 * Math.Pow(Diameter, 3) * Turns);
        Assert.That(2 * solution.Energy, Is.EqualTo(stiffness).Within(5).Percent);
    }

    [Test]
    public void BodyThatARoundingErrorSetsFree_IsToldOfTheGap()
    {
        var problem = new Problem(Shape.Box([0, 0], [1, 1]).Named("a") + Shape.Box([1 + 1e-8, 0], [2, 1]))
        {
            Physics = new Poisson { Source = 1 },
            Boundaries = [Boundary.On("a.xmin").Value(0)],
        };
        Assert.That(() => problem.Solve(), Throws.TypeOf<InputException>().With.Message.Contains("gap of only 1E-08"));
    }

    /// <summary>A few Gauss points in each cell of a body.</summary>
    private static IEnumerable<Vec3> PointsIn(Shape body, CloseBodies model)
    {
        ElementMesh mesh = ElementMesh.Build(body, model.Grid(3), new CutOptions(1));
        for (int element = 0; element < mesh.Count; element++)
        {
            VolumeRule rule = mesh.AccurateRule(element);
            (int d, int count) = (model.Dimension, rule.Count);
            double[] points = new double[count * d];
            rule.CopyTo(points, new double[count]);
            for (int q = 0; q < count; q += 1 + (count / 7))
                yield return mesh.Grid.ToModel(mesh.CellOf(element), Vec3.From(points.AsSpan(q * d, d)));
        }
    }

    /// <summary>A helix of round wire as an STL file, with its two ends named.</summary>
    private static Shape Coil(double wireRadius, double radius, double pitch, int turns)
    {
        const int Around = 16, StepsPerTurn = 48;
        int steps = turns * StepsPerTurn;

        // The polygon has the circle's area.
        double corner = wireRadius * Math.Sqrt(2 * Math.PI / (Around * double.SinPi(2.0 / Around)));
        Vec3 At(int step, int k)
        {
            (double sin, double cos) = double.SinCosPi(2.0 * step / StepsPerTurn);
            (double up, double outward) = double.SinCosPi(2.0 * (k % Around) / Around);
            double r = radius + (corner * outward);
            return new Vec3(r * cos, r * sin, (pitch * step / StepsPerTurn) + (corner * up));
        }

        Vec3[][] End(int step) =>
            [.. Enumerable.Range(1, Around - 2).Select(k => new[] { At(step, 0), At(step, k), At(step, k + 1) })];
        Vec3[][] wire =
        [
            .. from step in Enumerable.Range(0, steps)
               from k in Enumerable.Range(0, Around)
               from triangle in new Vec3[][]
               {
                   [At(step, k), At(step + 1, k), At(step + 1, k + 1)],
                   [At(step, k), At(step + 1, k + 1), At(step, k + 1)],
               }
               select triangle,
        ];
        return StlFiles.ShapeOf(
            StlFiles.Text(wire, "wire") + StlFiles.Text(End(0), "start") + StlFiles.Text(End(steps).Flipped(), "end"));
    }
}
