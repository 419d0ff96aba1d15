using AgFem.Compare;

namespace AgFem.Tests.Compare;

public sealed class OwnMeshTests : IDisposable
{
    private const string Plate = """
        SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.15;
        Rectangle(1) = {0, 0, 0, 2, 1}; Disk(2) = {1, 0.5, 0, 0.25};
        BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };

        """;

    private static readonly Shape Box = Shape.Box([0, 0], [2, 1]).Named("box");

    private static readonly Problem Conduction = new(Box - Shape.Ball([1, 0.5], 0.25))
    {
        Grid = new Grid(16),
        Physics = new Poisson(),
        Boundaries = [Boundary.On("box.xmin").Value(0), Boundary.On("box.xmax").Flux(1)],
    };

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Test]
    public void QuadraticDisplacement_IsExactOnEveryKindOfCell(
        [Values("triangles", "quadrilaterals", "mixed", "tetrahedra", "hexahedra")] string cells,
        [Values(1, 2)] int order)
    {
        bool isSolid = cells.EndsWith("hedra", StringComparison.Ordinal);
        Field[] exact = isSolid ? ["x*y + z^2", "x^2 - y*z", "x*z + y"] : ["x*y + y^2", "x^2 - y"];
        var problem = new Problem(isSolid ? Shape.Box([0, 0, 0], [2, 1, 1]) : Box)
        {
            Grid = new Grid(2),
            Physics = new Elasticity("3 + x", 0.3) { Exact = exact, Model = isSolid ? null : (PlaneModel)(order - 1) },
            Boundaries = [Boundary.All.Traction("exact"), Boundary.On("grid.xmin").Displacement("exact")],
            Probes = [isSolid ? [0.3, 0.4, 1] : [0.3, 1]],
        };
        using Comparison comparison = problem.Compare(workspace.Mesh(TestMeshes.Block(cells), "-order", $"{order}"));
        Difference gap = comparison.Difference;
        Assert.That(new[] { gap.L2Relative, gap.H1Relative, gap.EnergyRelative, gap.Max }, Has.All.LessThan(1e-9));
        Assert.That(
            comparison.Fitted.Probes[0].Stress.XY, Is.EqualTo(comparison.Unfitted.Probes[0].Stress.XY).Within(1e-8));
        Assert.That(comparison.Warnings, Is.Empty);
    }

    [Test]
    public void CurvedBoundary_IsFollowedByFirstOrderAndSerendipityCells(
        [Values(1, 2)] int order, [Values(0, 1)] int quadrilaterals)
    {
        string mesh = workspace.Mesh(
            $"{Plate}Mesh.RecombineAll = {quadrilaterals}; Mesh.SecondOrderIncomplete = 1;", "-order", $"{order}");
        using Comparison comparison = Conduction.Compare(mesh);

        // The straight cells would miss the area by 1e-2.
        Assert.That(comparison.Fitted.Volume, Is.EqualTo(2 - (Math.PI / 16)).Within(1e-4));
        Assert.That(comparison.Agrees(1e-3));
    }

    [Test]
    public void FirstOrderHexahedra_AreBentOntoACylinder()
    {
        string mesh = workspace.Mesh("""
            SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.5; Recombine Surface{1};
            Extrude {0, 0, 1} { Surface{1}; Layers{2}; Recombine; }
            """);
        Inspection cylinder = new Problem(Shape.Cylinder([0, 0, 0], [0, 0, 1], 1)) { Grid = new Grid(6) }.Inspect();
        Assert.That(
            new PreparedMesh(MshReader.Read(mesh, 3), cylinder.Discretization).Volume,
            Is.EqualTo(Math.PI).Within(1e-3));
    }

    [TestCase("Mesh.ScalingFactor = 0.001;", "0.001 times")]
    [TestCase("Translate {0.02, 0, 0} { Surface{3}; }", "shifted, by about (0.02, 0)")]
    [TestCase("Recursive Delete { Surface{3}; } Rectangle(4) = {0, 0, 0, 2, 1};", "hole or a part may be missing")]
    [TestCase(
        "Disk(4) = {0.3, 0.3, 0, 0.05}; BooleanDifference{ Surface{3}; Delete; }{ Surface{4}; Delete; }",
        "domain lacks")]
    public void MeshOfSomethingElse_IsRefused(string change, string cause) => Assert.That(
        () => Conduction.Compare(workspace.Mesh(Plate + change)),
        Throws.TypeOf<InputException>().With.Message.Contains("does not match").And.Message.Contains(cause));

    [Test]
    public void ImplicitShape_IsComparedOnAGivenMesh()
    {
        Problem problem = Conduction with { Domain = Box & Shape.Implicit(2, "0.25 - hypot(x - 1, y - 0.5)") };
        using Comparison comparison = problem.Compare(workspace.Mesh(Plate));
        Assert.That(comparison.Fitted.Volume, Is.EqualTo(2 - (Math.PI / 16)).Within(1e-4));
        Assert.That(comparison.Agrees(1e-3));
    }

    [Test]
    public void UnmergedParts_AreRefused()
    {
        string mesh = workspace.Mesh(TestMeshes.Block("mixed").Replace("Coherence;", ""));
        Assert.That(
            () => (Conduction with { Domain = Box }).Compare(mesh),
            Throws.TypeOf<InputException>().With.Message.Contains("not merged"));
    }

    [Test]
    public void MissingPinhole_IsRefused()
    {
        Problem pierced = Conduction with { Domain = Conduction.Domain - Shape.Ball([0.3, 0.3], 1e-3) };
        Assert.That(
            () => pierced.Compare(workspace.Mesh(Plate)),
            Throws.TypeOf<InputException>().With.Message.Contains("no boundary at (0.").And.Message.Contains("hole"));
    }

    [Test]
    public void PhysicalGroup_OverridesTheGeometry()
    {
        string mesh = workspace.Mesh(
            Plate + "Physical Surface(1) = {3};"
            + "Physical Curve(\"box.xmax\") = Curve In BoundingBox{-1, 0.9, -1, 3, 2, 1};");
        using Comparison comparison = Conduction.Compare(mesh);
        Assert.That(comparison.Boundary.Areas, Is.EqualTo(new[] { 1, 2 }).Within(1e-12));
        Assert.That(comparison.Warnings, Has.Some.Contains("physical group 'box.xmax'"));
        Assert.That(comparison.Agrees(0.05), Is.False);
    }

    [Test]
    public void Region_SplitsSimplicesAndWarnsOnOtherCells([Values("tetrahedra", "hexahedra")] string cells)
    {
        Inspection block = new Problem(Shape.Box([0, 0, 0], [2, 1, 1]))
        {
            Grid = new Grid(2),
            Boundaries =
                [Boundary.All.Where("0.31 < x < 1.23 and y + z > 1.4").Flux(1), Boundary.All.Where("x == 2").Value(0)],
        }.Inspect();
        var prepared =
            new PreparedMesh(MshReader.Read(workspace.Mesh(TestMeshes.Block(cells)), 3), block.Discretization);
        Assert.That(prepared.Boundary.Faces.Sum(prepared.Mesh.AreaOf), Is.EqualTo(10).Within(1e-12));
        if (cells == "tetrahedra")
            Assert.That(prepared.Boundary.Areas, Is.EqualTo(new[] { 2 * 0.92 * 0.6, 1 }).Within(1e-12));
        else
            Assert.That(prepared.Warnings.Single(), Does.StartWith("boundary[0]"));
    }

    [Test]
    public void SplitCells_KeepAQuadraticSolutionExact([Values("triangles", "tetrahedra")] string cells)
    {
        var problem = new Problem(cells == "triangles" ? Box : Shape.Box([0, 0, 0], [2, 1, 1]))
        {
            Grid = new Grid(4),
            Physics = new Poisson { Exact = "x*y + y^2" },
            Boundaries = [Boundary.All.Flux("exact"), Boundary.All.Where("x < 0.83 and y > 0.21").Value("exact")],
        };
        using Comparison comparison = problem.Compare(workspace.Mesh(TestMeshes.Block(cells)));
        Assert.That(comparison.Difference.H1Relative, Is.LessThan(1e-9));
        Assert.That(comparison.Warnings, Is.Empty);
    }

    [Test]
    public void WrongLoadOnOneSide_FailsTheComparison()
    {
        string mesh = workspace.Mesh(Plate);
        using Solution wrong =
            (Conduction with { Boundaries = [Conduction.Boundaries[0], Boundary.On("box.xmax").Flux(1.02)] }).Solve();
        using var comparison = new Comparison(
            Conduction.Solve(), MshReader.Read(mesh, 2), null, 0, wrong.Discretization.Setup.Regions);
        Assert.That(comparison.Agrees(0.01), Is.False);
        Assert.That(comparison.Difference.L2Relative, Is.EqualTo(0.02 / 1.02).Within(1e-3));
        Assert.That(comparison.Difference.EnergyRelative, Is.EqualTo(1 - Math.Pow(1.02, -2)).Within(1e-3));
        Assert.That(comparison.Difference.MaxAt[0], Is.EqualTo(2).Within(1e-12));
    }

    [Test]
    public void BalancedFlux_HasZeroMeanOnBothSides()
    {
        Problem floating =
            Conduction with { Boundaries = [Boundary.On("box.xmin").Flux(-1), Conduction.Boundaries[1]] };
        using Comparison comparison = floating.Compare(workspace.Mesh(Plate));
        Assert.That(comparison.Agrees(2e-3));
    }

    [Test]
    public void ConstantSolution_AgreesDespiteItsZeroEnergy()
    {
        using Comparison comparison =
            (Conduction with { Boundaries = [Boundary.All.Value(20)] }).Compare(workspace.Mesh(Plate));
        Assert.That(comparison.Agrees(1e-6));
    }

    [Test]
    public void Vtu_OpensInMeshioWithTheNodesInOrder([Values("mixed", "tetrahedra", "hexahedra")] string cells)
    {
        var problem = new Problem(cells == "mixed" ? Box : Shape.Box([0, 0, 0], [2, 1, 1]))
        {
            Grid = new Grid(2),
            Physics = new Poisson(),
            Boundaries = [Boundary.All.Value("x*y")],
        };
        string mesh = workspace.Mesh(TestMeshes.Block(cells), "-order", "2");
        using Comparison comparison = problem.Compare(mesh);
        comparison.WriteVtu(workspace["a.vtu"]);
        (int code, _, string error) = workspace.Run("/usr/bin/python3", "-c", """
            import sys, meshio, numpy as np
            ours, gmsh = meshio.read("a.vtu"), meshio.read(sys.argv[1], "gmsh")
            for kind, cells in ours.cells_dict.items():
                assert np.allclose(ours.points[cells], gmsh.points[gmsh.cells_dict[kind]]), kind
            assert np.allclose(ours.point_data["fitted"].ravel(), ours.points[:, 0] * ours.points[:, 1], atol=1e-6)
            assert np.abs(ours.point_data["difference"]).max() < 1e-9
            """, mesh);
        Assert.That(code, Is.Zero, error);
    }
}
