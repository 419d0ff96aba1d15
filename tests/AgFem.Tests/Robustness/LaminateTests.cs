using AgFem.Core.Tests.Cutting;
using AgFem.Core.Tests.Geometry;
using AgFem.Numerics;
using static System.FormattableString;
using static System.Math;

namespace AgFem.Tests.Robustness;

public class LaminateTests
{
    private static IEnumerable<int> Seeds => RandomModel.SeedsOr(12);

    /// <summary>
    /// Up to three parallel interfaces, down to a thousandth apart. The slope across each layer is the inverse of its
    /// conductivity, so the flux is continuous.
    /// </summary>
    [TestCaseSource(nameof(Seeds))]
    public void RandomLayers_ReproduceAPiecewisePolynomial(int seed)
    {
        var random = new Random(seed);
        int d = 2 + (seed % 2);
        bool isAligned = seed / 6 % 4 == 1;
        Vec3 normal = isAligned
            ? Vec3.Unit(0)
            : new Vec3(0.1 + random.NextDouble(), random.NextDouble(), (d - 2) * random.NextDouble()).Normalized();
        string across =
            Invariant($"({normal.X} * x + {normal.Y} * y") + (d == 3 ? Invariant($" + {normal.Z} * z)") : ")");
        string exact = Invariant($"1 + {across} + {normal.Y} * x - {normal.X} * y");

        List<Region> layers = [];
        double place = isAligned ? 0 : -0.3 * random.NextDouble(), conductivity = 1;
        for (int count = random.Next(1, 4); layers.Count < count; place += Pow(10, -1 - (2 * random.NextDouble())))
        {
            double next = Pow(10, 6 * random.NextDouble());
            exact += Invariant($" + ({(1 / next) - (1 / conductivity)}) * max({across} - ({place}), 0)");
            Region beyond = random.Next(2) == 0
                ? Region.Where(Invariant($"{across} > {place}"))
                : Region.In(Shape.HalfSpace((place * normal).ToArray(d), (-normal).ToArray(d)));
            layers.Add(beyond with { Conductivity = conductivity = next });
        }

        using Solution solution = new Problem(Domain(seed / 2 % 3, d))
        {
            Grid = new Grid(2 * random.Next(1, d == 2 ? 6 : 3)),
            Physics = new Poisson { Source = 0, Exact = exact },
            Regions = layers,
            Refinements = seed / 2 % 2 == 0 ? [] : [Refinement.In(Shape.Ball((0.3 * Vec3.One).ToArray(d), 0.01), 0.3)],
            Boundaries = [Boundary.All.Value("exact")],
        }.Solve();

        Assert.That(solution.Errors.H1Relative, Is.LessThan(1e-6), exact);
    }

    private static Shape Domain(int kind, int d) => kind switch
    {
        0 => Shape.Box((-Vec3.One).ToArray(d), Vec3.One.ToArray(d)),
        1 => Shape.Ball(new double[d], 1),
        _ when d == 2 => Shape.Polygon([-1, -1], [1, -0.8], [0.6, 0], [1, 1], [-1, 0.7]),
        _ => StlFiles.ShapeOf(TestSolids.Sphere(default, 1, 4)),
    };
}
