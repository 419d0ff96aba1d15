using System.Globalization;
using AgFem.Core.Tests.Geometry;
using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem.Core.Tests.Cutting;

/// <summary>
/// Two seeded bodies in the cube [-1, 1], from a tenth to a hundred-thousandth apart, or touching along an edge or at a
/// point. They are built on the two sides of a known surface, and then turned and moved together.
/// </summary>
internal sealed class CloseBodies
{
    private const int Kinds = 7;

    private readonly Random random;
    private readonly double gap;
    private readonly List<string> log = [];

    public CloseBodies(int seed)
    {
        (random, Dimension) = (new Random(seed), 2 + (seed % 2));
        gap = Math.Pow(10, Number(-5, -1));
        int kind = seed / 2 % Kinds;
        (Shape first, Shape second, Shape whole) = kind switch
        {
            0 => Facing(gap, mayBeFlat: true),
            1 => Facing(0, mayBeFlat: false),
            2 => Parted(Shape.HalfSpace(X(-gap / 2), X(1)), Shape.HalfSpace(X(gap / 2), X(-1))),
            3 => Nested(),
            4 => Bent(),
            5 => Toothed(),
            _ => Cornered(),
        };

        // A quarter stay on the axes, where faces and contacts fall on grid planes.
        bool isAligned = random.Next(4) == 0;
        double[] axis = Vector(-1, 1), shift = isAligned ? X(0) : Vector(-0.1, 0.1);
        double degrees = isAligned ? 0 : Number(0, 360);
        Shape Placed(Shape shape) =>
            (Dimension == 2 ? shape.Rotated(degrees) : shape.Rotated(axis, degrees)).Translated(shift);
        (First, Second, Whole) = (Placed(first), Placed(second), Placed(whole ?? first + second));
        log.Add($"kind {kind}, gap {gap}, turned {degrees}");
    }

    /// <summary>Each kind in 2D and 3D, or as many as the variable AGFEM_RANDOM_MODELS asks for.</summary>
    public static IEnumerable<int> Seeds => RandomModel.SeedsOr(2 * Kinds);

    public int Dimension { get; }

    public Shape First { get; }

    public Shape Second { get; }

    /// <summary>Both, as one would write them: a slit, for example, as a difference.</summary>
    public Shape Whole { get; }

    public CartesianGrid Grid(int cells) => BackgroundGrid.Around(Whole, [cells], Filled(-1), Filled(1));

    public override string ToString() => string.Join("; ", log);

    private static string Text(double value) => $"({value.ToString("R", CultureInfo.InvariantCulture)})";

    private double Number(double from, double to) => from + ((to - from) * random.NextDouble());

    private double[] Filled(double value) => [.. Enumerable.Repeat(value, Dimension)];

    private double[] Vector(double from, double to) => [.. Filled(0).Select(_ => Number(from, to))];

    private double[] X(double x, double rest = 0) => [x, .. Filled(rest).Skip(1)];

    private Shape Mirrored(Shape shape) => shape.Scaled(X(-1, 1));

    private (Shape, Shape, Shape) Facing(double distance, bool mayBeFlat) =>
        (Mirrored(Resting(true)), Resting(mayBeFlat).Translated(X(distance)), null);

    /// <summary>A convex solid in x &gt;= 0 that reaches the origin.</summary>
    private Shape Resting(bool mayBeFlat)
    {
        double r = Number(0.15, 0.3);
        int kind = random.Next(mayBeFlat ? 0 : 1, Dimension == 2 ? 5 : 8);
        log.Add($"solid {kind}");
        return kind switch
        {
            0 => Shape.Box(X(0, -r), X(2 * r, r)),
            1 => Shape.Ball(X(r), r),
            2 => Shape.Ellipsoid(X(r), [r, .. Vector(0.1, 0.4).Skip(1)]),
            3 => Shape.Implicit(
                Dimension, $"sqrt((x - {Text(r)})^2 + y^2{(Dimension == 3 ? " + z^2" : "")}) - {Text(r)}"),
            4 => Prism([[0, 0], [Number(0.02, 0.5), -r], [0.6, 0], [Number(0.02, 0.5), r]], r),
            5 => Shape.Cylinder([r, 0, -r], [r, 0, r], r),
            6 => Shape.Hull(X(0), [0.5, -r, -r], [0.5, r, -r], [0.4, 0, r]),
            _ => StlFiles.ShapeOf(TestSolids.Sphere(new Vec3(r, 0, 0), r, 2 * random.Next(1, 5))),
        };
    }

    private Shape Prism(double[][] outline, double halfHeight) => Dimension == 2
        ? Shape.Polygon(outline)
        : Shape.Extrusion(Shape.Polygon(outline), -halfHeight, halfHeight);

    private (Shape, Shape, Shape) Parted(Shape first, Shape second, Shape both = null)
    {
        Shape block = random.Next(2) == 0 ? Shape.Ball(X(0), Number(0.5, 0.8)) : Shape.Box(Filled(-0.5), Filled(0.5));
        return (block & first, block & second, block & (both ?? first + second));
    }

    private (Shape, Shape, Shape) Nested()
    {
        double radius = Number(0.1, 0.45);
        Shape Round(double r) =>
            Dimension == 3 && radius < 0.25 ? Shape.Cylinder(X(-2), X(2), r) : Shape.Ball(X(0), r);
        return Parted(Round(radius / 1.3), Shape.Ball(X(0), 3) - Round((radius / 1.3) + gap));
    }

    /// <summary>One level set has both sides of the gap.</summary>
    private (Shape, Shape, Shape) Bent()
    {
        string across = $"(x - {Text(Number(-0.3, 0.3))} * (y - {Text(Number(-0.3, 0.3))})^2)";
        bool isSmooth = Dimension == 2 && random.Next(2) == 0;
        string half = Text(isSmooth ? Math.Max(gap, 2e-3) : gap);
        return Parted(
            Shape.Implicit(Dimension, $"{across} + {half}"), Shape.Implicit(Dimension, $"{half} - {across}"),
            Shape.Implicit(Dimension, isSmooth ? $"{half}^2 - {across}^2" : $"{half} - abs{across}"));
    }

    /// <summary>Two racks whose teeth mesh, several to a cell.</summary>
    private (Shape, Shape, Shape) Toothed()
    {
        int count = random.Next(3, 20);
        double[][] edge =
            [.. Enumerable.Range(0, count + 1).Select(i => new[] { Number(-0.2, 0.2), (1.0 * i / count) - 0.5 })];
        Shape Rack(double back) => Prism([.. edge, [back, 0.5], [back, -0.5]], 0.3);
        return (Rack(-0.5), Rack(0.4).Translated(X(gap)), null);
    }

    /// <summary>Boxes that share only an edge or a corner.</summary>
    private (Shape, Shape, Shape) Cornered()
    {
        double[] low = Filled(0), high = Vector(0.2, 0.5), other = Vector(-0.5, -0.2);
        if (Dimension == 3 && random.Next(2) == 0)
            low[2] = -0.3;
        Shape second = Dimension == 3 && random.Next(2) == 0
            ? StlFiles.ShapeOf(TestSolids.Box(Vec3.From(low), Vec3.From(high)))
            : Shape.Box(low, high);
        return (Shape.Box(other, Filled(0)), second, null);
    }
}
