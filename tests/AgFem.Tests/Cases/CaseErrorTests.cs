using static AgFem.Tests.Cases.Samples;

namespace AgFem.Tests.Cases;

public class CaseErrorTests
{
    [TestCase("order = 3", "ordr = 3", 11, "space.ordr", "Did you mean 'order'")]
    [TestCase("order = 3", "order = 9", 11, "space.order", "from 1 to 8")]
    [TestCase("order = 3", "order = 2.5", 11, "space.order", "whole number")]
    [TestCase("order = 3", "order = 3\nOrder = 4", 12, "space.order", "twice, first on line 11")]
    [TestCase("order = 3", "basis = \"lagrang\"", 11, "space.basis", "'lagrange'")]
    [TestCase("order = 3", "roots = 2", 11, "space.roots", "at most 1")]
    [TestCase("order = 3", "domain = \"plate\"", 11, "space.domain", "above the first")]
    [TestCase("[space]", "[spaces]", 10, "spaces", "'space'")]
    [TestCase("\"ball\"", "\"sphere\"", 5, "shapes.hole.type", "'ball'")]
    [TestCase("radius = 0.25", "radius = -1", 5, "shapes.hole.radius", "positive")]
    [TestCase("radius = 0.25", "radius = nan", 5, "shapes.hole.radius", "finite")]
    [TestCase(", radius = 0.25", "", 5, "shapes.hole.radius", "missing")]
    [TestCase("radius = 0.25", "radius = 0,25", 5, null, "decimal comma")]
    [TestCase("[0, 0.5]", "[0, 0,5]", 5, "shapes.hole", "decimal comma")]
    [TestCase("[0, 0.5]", "[0,1, 0,5]", 5, "shapes.hole.center", "decimal comma")]
    [TestCase("[0, -2]", "[0 -2]", 29, null, "commas")]
    [TestCase("0.3", "0,3", 20, "physics.poisson_ratio", "decimal comma")]
    [TestCase("0.3", "\"0,3\"", 20, "physics.poisson_ratio", "decimal comma")]
    [TestCase("0.3", "0.5", 20, "physics.poisson_ratio", "below 0.5")]
    [TestCase("\"1000 + x^2\"", "210 GPa", 19, "physics.young", "GPa")]
    [TestCase("\"1000 + x^2\"", "210 000", 19, "physics.young", "000")]
    [TestCase("1000 + x^2", "sin(x", 19, "physics.young", ")")]
    [TestCase("1000 + x^2", "1 + z", 19, "physics.young", "2D")]
    [TestCase("1000 + x^2", "sqrt(x)", 19, "physics.young", "NaN at (-")]
    [TestCase("1000 + x^2", "x + 0.5", 19, "physics.young", "positive")]
    [TestCase("model = \"plane-stress\"\n", "", 16, "physics.model", "plane-strain")]
    [TestCase("plate - hole", "plate - hoel", 1, "domain", "'hole'")]
    [TestCase("plate - hole", "plate - (hole", 1, "domain", ")")]
    [TestCase("plate - hole", "hole - hole", 1, "domain", "empty")]
    [TestCase("domain = \"plate - hole\"", "", 3, "domain", "several shapes")]
    [TestCase("domain =", "format = 2\ndomain =", 1, "format", "newer")]
    [TestCase("plate.xmin", "plate.left", 23, "boundary[0].on", "plate.xmin")]
    [TestCase("y > 0.5", "y > 5", 28, "boundary[1].where", "matches nothing")]
    [TestCase("y > 0.5", "z > 0", 28, "boundary[1].where", "2D")]
    [TestCase("[0, -2]", "[0, -2, 0]", 29, "boundary[1].force", "dimension")]
    [TestCase("force = [0, -2]", "value = 1", 29, "boundary[1].value", "traction")]
    [TestCase("force = [0, -2]", "traction = \"exact\"", 29, "boundary[1].traction", "physics.exact")]
    [TestCase("force = [0, -2]", "", 26, "boundary[1]", "no condition")]
    [TestCase("force = [0, -2]", "force = [0, -2]\npressure = 1", 29, "boundary[1].force", "both")]
    [TestCase("displacement = [0, 0]", "displacement = { z = 0 }", 24, "boundary[0].displacement", "2D")]
    [TestCase("[[boundary]]", "[boundary]", 26, "boundary", "double brackets")]
    [TestCase("[[1, 1]]", "[[1, 1],\n[0, 0.5]]", 33, "output.probes[1]", "outside")]
    [TestCase("cells = 8", "cells = 0", 8, "grid.cells", "from 1")]
    [TestCase("cells = 8", "cells = 1000000", 8, "grid.cells", "GB of memory")]
    [TestCase("\"elasticity\"", "\"elasticity", 17, null, "quote")]
    public void Fault_NamesLineKeyAndMend(string old, string wrong, int line, string? key, string words)
    {
        var error = Assert.Throws<InputException>(() => Meaning(CaseFile.Parse(PlateWith(old, wrong))));
        Assert.That(error.Message, Does.StartWith($"case.toml:{line}: {key}").And.Contain(words));
        Assert.That(error.Key, Is.EqualTo(key));
    }

    [TestCase("space.ordr=3", "'order'")]
    [TestCase("physics={ type = 'poisson', velocity = 1 }", "one entry for each axis")]
    [TestCase("physics={ type = 'poisson', conductivity = [1, 2] }", "a row of a matrix")]
    [TestCase("space.order", "key=value")]
    [TestCase("physics.young=", "key=value")]
    [TestCase("boundary.7.on=hole", "boundary[2] adds")]
    [TestCase("boundary.on=hole", "Count from boundary[0]")]
    [TestCase("space.order.x=1", "single value")]
    [TestCase("grid.cells=[1, 2", "TOML")]
    public void BadSetting_IsBlamed(string setting, string words) => Assert.That(
        () => CaseFile.Parse(Plate, setting),
            Throws.TypeOf<InputException>().With.Message.Contain("--set").And.Message.Contain(words));

    [Test]
    public void MissingFile_SuggestsItsNeighbour() => Assert.That(
        () => CaseFile.Load(Workspace.Example("cok.toml")),
            Throws.TypeOf<InputException>().With.Message.Contain("'cook.toml'"));

    [Test]
    public void BinaryFile_IsRefused() => Assert.That(
        () => CaseFile.Load(Workspace.Example("bracket.stl")),
            Throws.TypeOf<InputException>().With.Message.Contain("TOML"));
}
