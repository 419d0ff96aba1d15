namespace AgFem.Tests.Solving;

/// <summary>Problems with known solutions, for the solver's tests.</summary>
internal static class Models
{
    private static readonly double[] Lowest = [-1.13, -1.07, -1.11], Highest = [1.08, 1.14, 1.1];
    private static readonly string[] Waves =
        ["sin(2*x + 1) * cos(y) * exp(z/2)", "cos(x - 2*y + z)", "exp(x*y/2) * sin(z + 1)"];

    /// <summary>The unit disk or ball, off the centre of its grid.</summary>
    public static Problem Round(int dimension, int cells, int order) =>
        new(Shape.Ball(new double[dimension], 1).Named("a"))
        {
            Grid = new(cells) { Min = Lowest[..dimension], Max = Highest[..dimension] },
            Space = new() { Order = order },
            Physics = Smooth(dimension, isElastic: false),
            Boundaries = [Boundary.All.Value("exact")],
        };

    public static Physics Smooth(int dimension, bool isElastic) =>
        With(isElastic, [.. Waves[..dimension].Select(wave => dimension == 2 ? wave.Replace("z", "0") : wave)]);

    /// <summary>A physics whose exact solution has the first of these components, or all of them.</summary>
    public static Physics With(bool isElastic, string[] exact) => isElastic
        ? new Elasticity(3, 0.3)
        {
            Model = exact.Length == 2 ? PlaneModel.PlaneStrain : null,
            Exact = [.. exact.Select(text => (Field)text)],
        }
        : new Poisson { Conductivity = 3, Exact = exact[0] };

    public static BoundaryCondition Held(this Boundary boundary, bool isElastic) =>
        isElastic ? boundary.Displacement("exact") : boundary.Value("exact");

    public static BoundaryCondition Loaded(this Boundary boundary, bool isElastic) =>
        isElastic ? boundary.Traction("exact") : boundary.Flux("exact");

    public static Problem Elastic(this Problem problem) => problem with
    {
        Physics = Smooth(problem.Domain.Dimension, isElastic: true),
        Boundaries = [Boundary.All.Displacement("exact")],
    };

    /// <summary>Solves, and keeps only the numbers.</summary>
    public static Solution Numbers(this Problem problem, SolverSettings settings = null)
    {
        using Solution solution = (problem with { Solver = settings ?? problem.Solver }).Solve();
        return solution;
    }
}
