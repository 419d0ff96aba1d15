using AgFem.Core.Tests.Cutting;
using AgFem.Core.Tests.Geometry;
using AgFem.Cutting;
using AgFem.Expressions;
using AgFem.Geometry;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Quadrature;
using static System.Math;
using static AgFem.Core.Tests.Cutting.Cuts;

namespace AgFem.Core.Tests.Mesh;

public class MaterialTests
{
    private static CutOptions With(params Shape[] regions) =>
        new(1) { Materials = [.. regions.Select(region => new Subdomain(region))] };

    private static double[] Volumes(ElementMesh mesh) =>
    [
        .. Enumerable.Range(0, mesh.Model.Materials.Length).Select(material =>
            Enumerable.Range(0, mesh.Count).Where(each => mesh.Ids[each].Material == material).Sum(mesh.VolumeOf)),
    ];

    private static double AreaBetween(ElementMesh mesh, int first, int second) => mesh.Interfaces
        .Where(each => (mesh.Ids[each.Element].Material, mesh.Ids[each.Other].Material) == (first, second))
        .Sum(each => each.Rule.Area);

    /// <summary>Each linked part of a material must be closed by its own boundary and interfaces.</summary>
    private static void AssertClosed(ElementMesh mesh, string message = "")
    {
        var parts = new DisjointSets(mesh.Count);
        for (int element = 0; element < mesh.Count; element++)
        {
            foreach (Link link in mesh.LinksOf(element))
                parts.Unite(element, link.Other);
        }

        double[] defects = new double[mesh.Count];
        for (int element = 0; element < mesh.Count; element++)
        {
            defects[parts.Find(element)] +=
                mesh[element].Patches.Sum(patch => mesh.Enclosed(element, patch)) - mesh.VolumeOf(element);
        }

        int d = mesh.Grid.Dimension;
        foreach ((int element, int other, SurfacePatch rule) in mesh.Interfaces)
        {
            defects[parts.Find(element)] += mesh.Enclosed(element, rule);
            defects[parts.Find(other)] -= mesh.Enclosed(element, rule);
            Box3 beyond = mesh.Grid.BoxOf(mesh.CellOf(other)).Grown(1e-12);
            Vec3 Place(double[] unit) => mesh.Grid.ToModel(mesh.CellOf(element), Vec3.From(unit));
            Assert.That(rule.Points.Chunk(d).Select(Place).All(beyond.Contains), "the rule lies in the other's cell");
        }

        Assert.That(defects.Max(Abs), Is.LessThan(1e-6), message);
    }

    [TestCaseSource(typeof(RandomModel), nameof(RandomModel.Seeds))]
    public void RandomRegions_FillTheDomain_AndAreClosedByTheirInterfaces(int seed)
    {
        var model = new RandomModel(seed);
        Shape cube = Shape.Box(All(-1, model.Dimension), All(1, model.Dimension));
        (Shape domain, Shape[] regions) = (seed / 4 % 3) switch
        {
            0 => (cube, new[] { model.A, model.B }),
            1 => (model.A + model.B, [model.B]),
            _ => (model.A, [model.B]),
        };
        var grid = BackgroundGrid.Around(cube, [model.Dimension == 2 ? 8 : 4], null, null);
        ElementMesh mesh = Bodies.Graded(domain, grid, With(regions), seed, 0.1);
        ElementMesh plain = ElementMesh.Build(domain, grid, new CutOptions(1), _ => true);

        if (mesh.Count > 0)
            AssertClosed(mesh, model.ToString());
        Assert.That(mesh.Volumes(), Is.EqualTo(plain.Volumes()).Within(1e-7), model.ToString());
        Assert.That(Measures.Of(mesh).Area, Is.EqualTo(Measures.Of(plain).Area).Within(1e-6), model.ToString());
    }

    [Test]
    public void TripleJunction_HasEachInterfaceOnce([Values(2, 3)] int d, [Values(4, 5)] int cells)
    {
        CutOptions options = new(1)
        {
            Materials = [new Subdomain(Condition.Parse("y > 0.25")), new Subdomain(Condition.Parse("x > 0.5"))],
        };
        ElementMesh mesh = Shape.Box(All(0, d), All(1, d)).Cut(cells, options: options);

        Assert.That(Volumes(mesh), Is.EqualTo(new[] { 0.125, 0.375, 0.5 }).Within(1e-13));
        Assert.That(
            new[] { AreaBetween(mesh, 0, 1), AreaBetween(mesh, 0, 2), AreaBetween(mesh, 1, 2), Measures.Of(mesh).Area },
            Is.EqualTo(new[] { 0.5, 0.25, 0.75, 2 * d }).Within(1e-13));
        Assert.That(mesh.Ids[mesh.Locate(new Vec3(0.5, 0.25, 0), out _)].Material, Is.EqualTo(2));
        Assert.That(mesh.Ids[mesh.Locate(new Vec3(0, 0.25, 0), out _)].Material, Is.EqualTo(1));
        AssertClosed(mesh);
    }

    [Test]
    public void ThinLayer_PartsTheMaterialAroundIt([Values(2, 3)] int d, [Values(1e-2, 1e-6)] double thickness)
    {
        Shape layer = Shape.Ball(All(0, d), 0.6 + thickness) - Shape.Ball(All(0, d), 0.6);
        ElementMesh mesh = Shape.Ball(All(0, d), 1).Cut(4, options: With(layer));

        double sphere = 2 * (d - 1) * PI;
        Assert.That(
            AreaBetween(mesh, 0, 1), Is.EqualTo(sphere * (Pow(0.6, d - 1) + Pow(0.6 + thickness, d - 1))).Within(1e-9));
        Assert.That(Volumes(mesh)[1], Is.EqualTo(sphere / d * (Pow(0.6 + thickness, d) - Pow(0.6, d))).Within(1e-10));
        Assert.That(mesh.Labels().Count, Is.EqualTo(1));
        Assert.That(mesh.Gaps(), Is.Empty);
        AssertClosed(mesh);
    }

    [Test]
    public void RegionOnTheDomainsOwnFaces_LeavesThemTheirNames([Values(0, 37.0)] double degrees)
    {
        Shape Turned(Shape shape) => shape.Rotated([1, 2, 3], degrees);
        Shape rod = Turned(Shape.Cylinder(All(0), [0, 0, 2], 1).Named("rod"));
        Shape half = Turned(Shape.Cylinder(All(0), [0, 0, 0.7], 1).Named("half"));
        ElementMesh mesh = rod.Cut(4, options: With(half, Turned(Shape.Box([-2, -2, 2], All(3)))));

        Assert.That(Volumes(mesh), Is.EqualTo(new[] { 1.3 * PI, 0.7 * PI, 0 }).Within(1e-9));
        Assert.That(
            new[] { mesh.AreaOf("rod.side"), mesh.AreaOf("rod.to"), mesh.AreaOf("half"), AreaBetween(mesh, 0, 1) },
            Is.EqualTo(new[] { 4 * PI, PI, 0, PI }).Within(1e-9));
    }

    [Test]
    public void FacetedSolids_AreRegionsOfTheirUnion([Values(0, 37.0)] double degrees)
    {
        Shape Solid(Vec3[][] triangles) => StlFiles.ShapeOf(triangles).Rotated([1, 2, 3], degrees);
        Shape lower = Solid(TestSolids.Cube(0, 0, 0, 2)), upper = Solid(TestSolids.Cube(0.5, 0.25, 2));
        ElementMesh mesh = (lower + upper).Cut(5, options: With(upper));

        Assert.That(Volumes(mesh), Is.EqualTo(new[] { 8, 1.0 }).Within(1e-12));
        Assert.That(
            new[] { AreaBetween(mesh, 0, 1), Measures.Of(mesh).Area }, Is.EqualTo(new[] { 1, 28.0 }).Within(1e-12));
        AssertClosed(mesh);
    }

    [Test]
    public void PartsInARegion_IntegrateItExactly_PieceByPiece([Values(2, 3)] int d, [Values(1, 10)] int cells)
    {
        Shape slit = Shape.Box([0.42, .. All(-1, d - 1)], [0.43, .. All(2, d - 1)]);
        ElementMesh mesh = (Shape.Box(All(0, d), All(1, d)) - slit).Cut(cells);
        ElementPart[] parts = mesh.PartsIn(
            new Subdomain(Condition.Parse("x > 0.15 and x < 0.7")), [new Subdomain(Shape.Ball(All(0.55, d), 0.02))]);

        int[] bodies = mesh.Labels().OfOwn;
        double VolumeIn(int body) => parts.Where(part => bodies[part.Element] == body).Sum(part =>
            part.Rule is null ? mesh.VolumeOf(part.Element) : mesh.Points(part.Element, part.Rule).Sum(q => q.Weight));
        double ball = 2 * (d - 1) * PI / d * Pow(0.02, d);
        Assert.That(new[] { VolumeIn(0), VolumeIn(1) }.Order(), Is.EqualTo(new[] { 0.27 - ball, 0.27 }).Within(1e-11));
    }
}
