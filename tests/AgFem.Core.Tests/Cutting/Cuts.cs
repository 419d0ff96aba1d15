using AgFem.Cutting;
using AgFem.Expressions;
using AgFem.Geometry;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Core.Tests.Cutting;

/// <summary>Short ways to cut a shape and to integrate with its rules.</summary>
internal static class Cuts
{
    public static double[] All(double value, int dimension = 3) => [.. Enumerable.Repeat(value, dimension)];

    /// <summary>Cuts on the cube from one value to another, or by default on the shape's bounding box.</summary>
    public static ElementMesh Cut(
        this Shape shape, int cells, double? from = null, double? to = null, CutOptions options = null)
    {
        double[] Corner(double? value) => value is { } given ? All(given, shape.Dimension) : null;
        return ElementMesh.Build(
            shape, BackgroundGrid.Around(shape, [cells], Corner(from), Corner(to)), options ?? new CutOptions(2));
    }

    extension(ElementMesh cut)
    {
        public double Volume => Measures.Of(cut).Volume;

        public double Area => Measures.Of(cut).Area;

        public double Defect => Measures.Of(cut).Defect(cut.Grid);

        public string[] Warnings => [.. Measures.Of(cut).Warnings(cut.Grid)];
    }

    public static CutOptions Where(params string[] conditions) =>
        new(2) { Regions = [.. conditions.Select(Condition.Parse)] };

    public static void AssertMeasures(this ElementMesh cut, double volume, double area, double relative = 1e-12)
    {
        using (Assert.EnterMultipleScope())
        {
            Assert.That(cut.Integrate(_ => 1), Is.EqualTo(volume).Within(relative * volume), "volume of the rules");
            Assert.That(cut.Volume, Is.EqualTo(volume).Within(relative * volume), "volume");
            Assert.That(cut.Area, Is.EqualTo(area).Within(relative * area), "area");
            Assert.That(cut.Defect, Is.LessThan(relative), "divergence theorem");
        }
    }

    public static double AreaOf(this ElementMesh cut, string selector, int region = -1) =>
        Enumerable.Range(0, cut.Count).SelectMany(active => cut[active].Patches)
            .Where(patch => patch.Tag.Matches(selector) && (region < 0 || patch.Tag.Regions.Contains(region)))
            .Sum(patch => patch.Area);

    public static IEnumerable<(Vec3 Point, double Weight)> Points(this ElementMesh cut, int active, VolumeRule rule)
    {
        int dimension = cut.Grid.Dimension;
        double[] points = new double[rule.Count * dimension], weights = new double[rule.Count];
        rule.CopyTo(points, weights);
        return weights.Select(
            (weight, q) =>
                (cut.Grid.ToModel(cut.CellOf(active), Vec3.From(points.AsSpan(q * dimension, dimension))), weight));
    }

    public static double Integrate(this ElementMesh cut, Func<Vec3, double> function)
    {
        double[] line = Gauss.Legendre(5).Weights, depth = cut.Grid.Dimension == 3 ? line : [1];
        double[] weights = [.. from z in depth from y in line from x in line select x * y * z * cut.Grid.CellVolume];
        var whole = new FittedRule(cut.Grid.Dimension, Box3.Unit, line.Length, weights);
        return Enumerable
            .Range(0, cut.Count)
            .Sum(active => cut.Points(active, cut[active].Volume ?? whole).Sum(q => q.Weight * function(q.Point)));
    }

    public static double Flux(this ElementMesh cut, Func<Vec3, Vec3> field)
    {
        int dimension = cut.Grid.Dimension;
        Vec3 At(ArraySegment<double> values, int q) => Vec3.From(values.AsSpan(q * dimension, dimension));
        return Enumerable
            .Range(0, cut.Count)
            .Sum(active =>
                cut[active]
                    .Patches.Sum(patch =>
                        Enumerable
                            .Range(0, patch.Count)
                            .Sum(q =>
                                field(cut.Grid.ToModel(cut.CellOf(active), At(patch.Points, q)))
                                    .Dot(At(patch.AreaVectors, q)))));
    }
}
