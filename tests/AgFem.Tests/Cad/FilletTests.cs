namespace AgFem.Tests.Cad;

public class FilletTests
{
    /// <summary>The same grid and loads on the true cylinder leave only the error of the triangles.</summary>
    [Test]
    public void DefaultTriangles_GiveTheStressOfTheTrueFillet()
    {
        Shape exact = Shape.Box([0, 0, 0], [60, 40, 8]) + Shape.Box([0, 0, 0], [8, 40, 50])
            + (Shape.Box([8, 0, 8], [16, 40, 16]) - Shape.Cylinder([16, -1, 16], [16, 41, 16], 8));
        Assert.That(
            Stresses(Shape.Cad(Workspace.Example("bracket.step"))), Is.EqualTo(Stresses(exact)).Within(1).Percent);
    }

    /// <summary>On a slice of the bracket, just beneath the fillet, from near its top to its middle.</summary>
    private static double[] Stresses(Shape part)
    {
        using Solution solution = new Problem(part)
        {
            Grid = new Grid(24, 1, 24) { Min = [0, 1, 0], Max = [24, 2, 24] },
            Space = new SpaceSettings { Order = 3 },
            Physics = new Elasticity(210000, 0),
            Boundaries = [Boundary.On("grid.zmin").Displacement(0, 0, 0), Boundary.On("grid.zmax").Force(10, 0, 0)],
        }.Solve();
        return
        [
            .. Enumerable.Range(5, 40).Select(degrees => double.SinCosPi(degrees / 180.0)).Select(
                at => solution.At(16 - (8.0001 * at.CosPi), 1.5, 16 - (8.0001 * at.SinPi)).Stress.VonMises),
        ];
    }
}
