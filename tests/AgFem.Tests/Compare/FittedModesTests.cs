using AgFem.Tests.Solving;

namespace AgFem.Tests.Compare;

public class FittedModesTests
{
    private static readonly Problem Drum = Models.Round(2, 12, 3) with
    {
        Physics = new Poisson { Conductivity = 8, Capacity = 2 },
        Boundaries = [],
        Analysis = new NaturalModes(3),
    };

    /// <summary>The roots of the slopes of Bessel's functions. The count parts the second pair.</summary>
    [Test]
    public void InsulatedDrum_HasItsConstantAndItsPairs()
    {
        using Comparison both = Drum.Compare(meshSize: 0.12);
        double[] roots = [1.8411837813406593, 1.8411837813406593, 3.0542369282271404];
        Assert.That(both.Fitted.Eigenvalues, Is.EqualTo(roots.Select(root => 4 * root * root)).Within(0.01).Percent);
        Assert.That(both.Fitted.RigidModes, Is.EqualTo(1));
        Assert.That(both.Difference.L2Relative, Is.LessThan(1e-3));
        Assert.That((both.Agrees(1e-4), both.Agrees(1e-9)), Is.EqualTo((true, false)));
    }

    [Test]
    public void OtherSupportsOnOneSide_FailTheComparison()
    {
        Problem held = Drum with
        {
            Domain = Shape.Box([0, 0], [2, 1]).Named("box"),
            Grid = new(8),
            Boundaries = [Boundary.All.Convection(50, 0)],
        };
        Solution free = (held with { Boundaries = [Boundary.All.Convection(0, 0)] }).Solve();
        using var both = new Comparison(free, null, 0.2, 0, held.Inspect().Discretization.Setup.Regions);
        Assert.That((free.RigidModes, both.Fitted.RigidModes), Is.EqualTo((1, 0)));
        Assert.That(both.Agrees(1e3), Is.False);
        Assert.That(both.Warnings, Has.One.Contains("rigid modes"));
    }

    [Test]
    public void GuidedRingOfTwoMaterials_KeepsItsTurn()
    {
        using Comparison both = new Problem(Shape.Ball([0, 0], 2).Named("outer") - Shape.Ball([0, 0], 1).Named("inner"))
        {
            Grid = new(14),
            Space = new() { Order = 3 },
            Physics = new Elasticity(1, 0.3) { Model = PlaneModel.PlaneStrain, Density = 3 },
            Regions = [Region.In(Shape.Ball([0, 0], 1.5)) with { Young = 2, Density = 1 }],
            Boundaries = [Boundary.On("outer").Roller(), Boundary.On("inner").Spring(2, 0)],
            Analysis = new NaturalModes(3),
        }.Compare(meshSize: 0.15);
        Assert.That((both.Unfitted.RigidModes, both.Fitted.RigidModes), Is.EqualTo((1, 1)));
        Assert.That(both.Difference.FrequenciesRelative, Has.Count.EqualTo(3).And.All.LessThan(1e-3));
    }
}
