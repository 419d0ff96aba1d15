namespace AgFem.Tests.Cases;

public class ParameterTests
{
    private const string Case = """
        parameters = { d = 4, r = "d / 2", low = -1, n = 6 }
        shapes.disk = { type = "ball", center = [0, 0], radius = "R" }
        grid.cells = "n"
        physics = { type = "poisson", source = "low^2 * 4d0" }
        region = [{ where = "x > 1", source = 4 }]
        boundary = [{ on = "all", value = "low" }, { where = "y < -r / 2", value = "low" }]
        output.probes = [["r / 2", 0]]
        """;

    [TestCase(2)]
    [TestCase(3, "parameters.d=6")]
    public void Parameter_ServesShapesDataAndConditions(double radius, params string[] settings)
    {
        using Solution disk = CaseFile.Parse(Case, settings).Problem.Solve();
        Assert.That(disk.Grid.Cells[0], Is.EqualTo(6));
        Assert.That(disk.Probes[0].Value[0], Is.EqualTo((0.75 * radius * radius) - 1).Within(1e-5));
        Assert.That(disk.Boundaries[1].Area, Is.EqualTo(Math.Tau * radius / 3).Within(1e-5));
    }

    [TestCase("parameters.lwo=1", "Did you mean 'low'")]
    [TestCase("parameters.E=1", "already has a meaning")]
    [TestCase("parameters.d=r", "Expected a number")]
    [TestCase("parameters.d=x", "Expected a number")]
    public void Slip_IsRefused(string setting, string message) => Assert.That(
        () => CaseFile.Parse(Case, setting), Throws.TypeOf<InputException>().With.Message.Contains(message));
}
