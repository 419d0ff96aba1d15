using System.Globalization;
using AgFem.Geometry;
using AgFem.Grids;

namespace AgFem.Core.Tests.Cutting;

/// <summary>
/// Seeded CSG trees in the cube [-1, 1]. Odd seeds are snapped to the grid, which makes faces coincide and touch, and
/// some of those are then turned as a whole, which keeps the contacts but blurs them by rounding.
/// </summary>
internal sealed class RandomModel
{
    private const double Cell = 0.25;

    private readonly Random random;
    private readonly bool isSnapped;

    public RandomModel(int seed)
    {
        (random, isSnapped, Dimension) = (new Random(seed), seed % 2 == 1, 2 + (seed / 2 % 2));
        (A, B) = (Tree(random.Next(1, 3)), Tree(random.Next(1, 3)));
        if (isSnapped && random.Next(3) == 0)
        {
            double[] axis = Vector();
            axis[0] += 2;
            double degrees = 360 * random.NextDouble();
            Log.Add($"turned {degrees}");
            (A, B) = (Turned(A, axis, degrees), Turned(B, axis, degrees));
        }

        Grid = BackgroundGrid.Around(A, [8], Filled(-1), Filled(1));
    }

    /// <summary>A quick set, or as many as the variable AGFEM_RANDOM_MODELS asks for.</summary>
    public static IEnumerable<int> Seeds => SeedsOr(24);

    public int Dimension { get; }

    public Shape A { get; }

    public Shape B { get; }

    public CartesianGrid Grid { get; }

    public List<string> Log { get; } = [];

    public static IEnumerable<int> SeedsOr(int quick) =>
        Enumerable.Range(
            0, int.TryParse(Environment.GetEnvironmentVariable("AGFEM_RANDOM_MODELS"), out int count) ? count : quick);

    public override string ToString() => string.Join("; ", Log);

    private double[] Filled(double value) => [.. Enumerable.Repeat(value, Dimension)];

    private double Number(double from, double to) =>
        from + ((to - from) * random.NextDouble()) is var value && isSnapped ? Math.Round(value / Cell) * Cell : value;

    private double Size() => Number(0.15, 0.8);

    private double[] Vector(int? count = null) =>
        [.. Enumerable.Range(0, count ?? Dimension).Select(_ => Number(-0.5, 0.5))];

    private double[] Direction()
    {
        double[] direction = isSnapped && random.Next(4) > 0 ? Filled(0) : Vector();
        direction[random.Next(Dimension)] = Size();
        return direction;
    }

    private Shape Turned(Shape shape, double[] axis, double degrees) =>
        Dimension == 2 ? shape.Rotated(degrees) : shape.Rotated(axis, degrees);

    private Shape Tree(int leaves)
    {
        if (leaves == 1)
            return isSnapped ? Primitive() : Turned(Primitive(), Direction(), 360 * random.NextDouble());
        (Shape left, Shape right, int operation) = (Tree(leaves - 1), Tree(1), random.Next(4));
        Log.Add("++-&"[operation].ToString());
        return operation switch { 2 => left - right, 3 => left & right, _ => left + right };
    }

    private Shape Primitive()
    {
        double[] center = Vector(), along = Direction(), sizes = [.. Filled(0).Select(_ => Size())];
        double[] from = [.. center.Zip(along, (c, a) => c - a)], to = [.. center.Zip(along, (c, a) => c + a)];
        int kind = random.Next(Dimension == 2 ? 7 : 11);
        static string Text(double[] values) =>
            string.Join(' ', values.Select(x => x.ToString("G4", CultureInfo.InvariantCulture)));
        Log.Add($"kind {kind} at {Text(center)} along {Text(along)} sizes {Text(sizes)}");
        return kind switch
        {
            0 or 1 => Shape.Box([.. center.Zip(sizes, (c, s) => c - s)], [.. center.Zip(sizes, (c, s) => c + s)]),
            2 => Shape.Ball(center, sizes[0]),
            3 => Shape.Ellipsoid(center, sizes),
            4 => Shape.HalfSpace(center, along),
            5 => Shape.Hull([
                center,
                .. Enumerable
                    .Range(0, Dimension)
                    .Select(axis => center.Select((c, a) => a == axis ? c + sizes[a] : c).ToArray()),
                Vector(),
                Vector(),
            ]),
            6 when Dimension == 2 => Notched(center, sizes),
            6 => Shape.Extrusion(Notched(center, sizes), center[2] - sizes[2], center[2] + sizes[2]),
            7 or 8 => Shape.Cylinder(from, to, sizes[0]),
            9 => Shape.Cone(from, to, sizes[0], random.Next(2) * sizes[1]),
            _ => Shape.Torus(center, along, sizes[0] + Cell, isSnapped ? Cell : 0.3 * (sizes[0] + Cell)),
        };
    }

    private static Shape Notched(double[] center, double[] sizes) =>
        Shape
            .Polygon([-1, -1], [1, -1], [1, 1], [0, 0], [-1, 1])
            .Scaled(sizes[0], sizes[1])
            .Translated(center[0], center[1]);
}
