using System.Globalization;
using System.Text.Json;

namespace AgFem.Tests.Reports;

/// <summary>Uses reports as a person does, in a real browser.</summary>
public sealed class ViewerTests : IDisposable
{
    private readonly Workspace workspace = new();
    private readonly Browser browser = new();

    public void Dispose()
    {
        browser.Dispose();
        workspace.Dispose();
    }

    [TearDown]
    public void CheckForErrors()
    {
        string[] errors = [.. browser.Errors];
        browser.Errors.Clear();
        Assert.That(errors, Is.Empty);
    }

    [Test]
    public void Click_GivesTheFaceAndTheValue_AlsoAfterTurningAndSwitchingFields()
    {
        Open(Shape.Box([0, 0, 0], [2, 2, 1]).Named("block"), "x + 2*z");
        browser.Click("canvas", 0, -80);
        double[] point = PickedPoint();
        Assert.That(browser.Text("#entry"), Is.EqualTo("[[boundary]]\non = \"block.zmax\"\nvalue = 0\n"));
        Assert.That((point[2], PickedValue()), Is.EqualTo((1, point[0] + 2)).Within(5e-3));

        // Dragging upwards brings the underside into view.
        browser.Drag("canvas", (0, 100), (0, -200));
        browser.Click("#views button:nth-child(2)");
        browser.Click("canvas");
        Assert.That(browser.Text("#face"), Is.EqualTo("block.zmin"));
        Assert.That(browser.Text("#value"), Is.EqualTo("Gradient: 2.236"));
    }

    [Test]
    public void ClickOnAPart_GivesTheNameOfItsFace()
    {
        Shape part = Shape.Cad(Workspace.Example("bracket.step"), deflection: 0.1).Named("part");
        Open(part, "x");
        browser.Drag("canvas", (0, 100), (0, -200));
        browser.Click("canvas");
        Assert.That(PickedPoint()[2], Is.Zero);
        Assert.That(browser.Text("#face"), Is.EqualTo(part.Faces.Single(face => face.Center[2] < 1e-9).Name));
    }

    [Test]
    public void CuttingPlane_ShowsTheFieldInside()
    {
        Open(Shape.Ball([0, 0, 0], 1), "1 - x^2 - y^2 - z^2");
        browser.Evaluate("""
            const choice = document.getElementById("cut-axis");
            choice.selectedIndex = 2;
            choice.dispatchEvent(new Event("change"));
            """);
        browser.Click("canvas", 30, -40);
        double[] point = PickedPoint();
        Assert.That(point[1], Is.Zero.Within(1e-2));
        Assert.That(PickedValue(), Is.EqualTo(1 - point.Sum(x => x * x)).Within(0.02).And.GreaterThan(0.8));
        Assert.That(browser.Text("#entry"), Is.Null);
        Assert.That(
            double.Parse(browser.Text(".ticks :last-child"), CultureInfo.InvariantCulture), Is.EqualTo(1).Within(0.02));
    }

    [Test]
    public void ClickOnAnOutline_GivesItsNameAsText()
    {
        const string Name = "<b>\"hole\"\\";
        Open(Shape.Box([-1, -1], [1, 1]) - Shape.Ball([0.5, 0], 0.5 - 1e-3).Named(Name), "x");
        browser.Click("canvas");
        Assert.That(browser.Text("#face"), Is.EqualTo(Name));
        Assert.That(browser.Text("#entry"), Does.Contain("on = \"<b>\\\"hole\\\"\\\\\"\n"));
        browser.Click("canvas", -100);
        Assert.That(browser.Text("#face"), Is.Null);
        Assert.That(PickedValue(), Is.EqualTo(PickedPoint()[0]).Within(2e-3).And.Negative);
    }

    [Test]
    public void RegionShownAlone_HasItsOwnSideOfTheInterface([Values(2, 3)] int dimension)
    {
        double[] All(double value) => [.. Enumerable.Repeat(value, dimension)];
        Region core = Region.In(Shape.Ball(All(0), 0.5)) with { Conductivity = 1 };
        Open(Shape.Box(All(-1), All(1)), "x", core);
        browser.Evaluate("""
            var choice = document.getElementById("material");
            choice.selectedIndex = 2;
            choice.onchange();
            """);
        browser.Click("canvas", 10);

        double[] point = PickedPoint();
        Assert.That(Math.Sqrt(point.Sum(x => x * x)), dimension == 2 ? Is.LessThan(0.5) : Is.EqualTo(0.5).Within(0.01));
        Assert.That(PickedValue(), Is.EqualTo(point[0]).Within(2e-3));
        Assert.That(browser.Text(".ticks span:last-child"), Does.StartWith("0.5").Or.StartWith("0.49"));
    }

    [Test]
    public void Mode_Swings_UntilItIsStopped([Values] bool isElastic)
    {
        using Solution solution = new Problem(Shape.Box([0, 0], [3, 1]))
        {
            Grid = new Grid(6),
            Physics = isElastic ? new Elasticity(1, 0.3) { Model = PlaneModel.PlaneStress } : new Poisson(),
            Analysis = new NaturalModes(2),
        }.Solve();
        solution.WriteReport(workspace["modes.html"]);
        browser.Open(workspace["modes.html"]);
        browser.Click("#views button:nth-child(2)");
        string Picture() => (string)browser.Evaluate("document.querySelector('canvas').toDataURL()");
        Assert.That(Picture, Is.Not.EqualTo(Picture()).After(20_000, 100));
        browser.Click("#animate");
        string still = Picture();
        Assert.That(Picture, Is.EqualTo(still).After(300));
    }

    private void Open(Shape domain, string exact, params Region[] regions)
    {
        using Solution solution = new Problem(domain)
        {
            Grid = new Grid(6),
            Physics = new Poisson { Exact = exact },
            Regions = regions,
            Boundaries = [Boundary.All.Value("exact")],
        }.Solve();
        string page = workspace[$"{TestContext.CurrentContext.Test.ID}.html"];
        solution.WriteReport(page);
        browser.Open(page);
    }

    private double[] PickedPoint() => JsonSerializer.Deserialize<double[]>(browser.Text("#point")["at ".Length..]);

    private double PickedValue() => double.Parse(browser.Text("#value").Split(": ")[1], CultureInfo.InvariantCulture);
}
