using AgFem.Discretization;
using AgFem.Interop;
using AgFem.Solving;

namespace AgFem.Tests.Solving;

public class DensityTests
{
    [TestCase("3", 3)]
    [TestCase("1 + 4*x^2", 2)]
    public void MassMatrix_HoldsTheCapacityOfEachRegion(string capacity, double mean)
    {
        NativeStatus.Start();
        DiscreteProblem disk = (Models.Round(2, 8, 2) with
        {
            Space = new() { Basis = BasisKind.Lagrange },
            Physics = new Poisson { Capacity = capacity },
            Regions = [Region.Where("y > 0") with { Capacity = 7 }],
            Boundaries = [],
        }).Inspect().Discretization;
        using var mass = NativeSystem.Assemble(disk, new OperatorWeights(0, 1));
        double total = mass.Multiply([.. Enumerable.Repeat(1.0, disk.Space.FreeCount)]).Sum();
        Assert.That(total, Is.EqualTo((mean + 7) * Math.PI / 2).Within(1e-4).Percent);
    }

    [Test]
    public void DensityThatIsNotPositive_IsRefused() => Assert.That(
        () => (Models.Round(3, 4, 1).Elastic() with { Physics = new Elasticity(1, 0) { Density = 0 }, Boundaries = [] })
            .Inspect(),
        Throws.TypeOf<InputException>().With.Property("Key").EqualTo("physics.density"));
}
