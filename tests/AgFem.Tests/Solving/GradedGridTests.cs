namespace AgFem.Tests.Solving;

public class GradedGridTests
{
    private static readonly SolverSettings Iterative = new() { Type = SolverKind.Iterative };

    [Test]
    public void Iterations_DoNotGrowWithTheLevels(
        [Values] BasisKind basis, [Values(2, 3)] int dimension, [Values] bool isElastic)
    {
        int levels = dimension == 2 ? 24 : 5;
        Solution uniform = Graded(basis, dimension, isElastic, 0).Numbers(Iterative);
        Solution graded = Graded(basis, dimension, isElastic, levels).Numbers(Iterative);
        Assert.That(graded.Dofs, Is.GreaterThan(uniform.Dofs + (10 * levels)));
        Assert.That(graded.Solver.Iterations, Is.InRange(1, 1.5 * uniform.Solver.Iterations));
        Assert.That(graded.Errors.H1Relative, Is.LessThan(1e-6));
    }

    [Test]
    public void Assemblies_AgreeOnGradedGrids([Values] BasisKind basis, [Values(2, 3)] int dimension)
    {
        Problem problem = Graded(basis, dimension, isElastic: dimension == 2, levels: dimension == 2 ? 12 : 2);
        AssemblyTests.AssertAgreement(problem with { Physics = Models.Smooth(dimension, isElastic: dimension == 2) });
    }

    /// <summary>A quadratic solution on a ball, refined towards a point of its surface.</summary>
    private static Problem Graded(BasisKind basis, int dimension, bool isElastic, int levels)
    {
        int cells = dimension == 2 ? 12 : 4;
        double[] point = [0.6, 0.8, 0];
        string[] exact = ["(x + 2*y)^2", "x*y - y", "x*z + y^2"];
        double SizeAt(int level) => 2.3 / cells / Math.Pow(2, level);
        return Models.Round(dimension, cells, 2) with
        {
            Space = new() { Order = 2, Basis = basis },
            Physics = Models.With(isElastic, exact[..dimension]),
            Boundaries = [Boundary.All.Held(isElastic)],
            Refinements =
            [
                .. Enumerable.Range(1, levels)
                    .Select(level => Refinement.In(Shape.Ball(point[..dimension], SizeAt(level)), SizeAt(level))),
            ],
        };
    }
}
