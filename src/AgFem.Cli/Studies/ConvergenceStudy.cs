namespace AgFem.Cli.Studies;

/// <summary>A study of a user's own case, on finer grids or at higher orders.</summary>
internal static class ConvergenceStudy
{
    /// <summary>
    /// The grid at a quarter, at half and as given, and at full size also twice as fine; or each order up to one more.
    /// </summary>
    public static int[] DefaultLevels(Problem problem, bool inOrder, bool full)
    {
        if (inOrder)
            return [.. Enumerable.Range(1, full ? Limits.Order : Math.Clamp(problem.Space.Order + 1, 3, Limits.Order))];
        int coarsest = Math.Max(problem.Grid.Cells.Max() / 4, 2);
        return [.. Enumerable.Range(0, full ? 4 : 3).Select(level => coarsest << level)];
    }

    /// <summary>
    /// Without an exact solution, the change of the energy from level to level shows the convergence.
    /// </summary>
    public static Figure Of(CaseFile file, bool inOrder, int[] levels)
    {
        Problem given = file.Problem;
        bool hasExact = given.Physics is Poisson { Exact: not null } or Elasticity { Exact: not null };
        Quantity[] quantities = [
            Quantity.Dofs,
            new("energy", "energy", IsLogarithmic: false),
            new("energy_change", "relative change of the energy", HasRate: true),
            .. hasExact
                ? [Quantity.L2 with { HasRate = true }, Quantity.H1 with { HasRate = true }]
                : Array.Empty<Quantity>(),
        ];

        Problem At(int level) =>
            inOrder
                ? given with
                {
                    Space = given.Space with { Order = level },
                }
                : given with
                {
                    Grid = given.Grid with
                    {
                        Cells = [.. given.Grid.Cells.Select(count => Scaled(count, level, given.Grid.Cells.Max()))],
                    },
                };

        double before = double.NaN;
        double[] Read(Solution solution)
        {
            double change = Math.Abs(1 - (before / solution.Energy));
            before = solution.Energy;
            return
            [
                solution.Dofs,
                solution.Energy,
                change,
                .. solution.Errors is { } errors ? [errors.L2Relative, errors.H1Relative] : Array.Empty<double>(),
            ];
        }

        return new Figure(
            "refine", inOrder ? Quantity.Order : Quantity.Cells, quantities,
            levels.Select(level => new Trial(
                file.Name, inOrder ? "in order" : "in cells", inOrder ? level : given.Space.Order, level,
                bench => file.Run(_ => bench.Solve(At(level), Read)))));
    }

    private static int Scaled(int count, int level, int longest) =>
        Math.Max(1, (int)Math.Round((double)count * level / longest));
}
