namespace AgFem.Benchmarks;

/// <summary>
/// Cut rules on lattices, for both programs on one grid. The level is off zero: there, symmetry would cancel the errors
/// of the volume.
/// </summary>
internal static class Lattices
{
    private const double Goal = 1e-8;

    /// <summary>More splits than this gain deal.II nothing on these grids.</summary>
    private const int MostSplits = 16;

    /// <summary>deal.II's volume on this grid, with so many points, is the truth for both.</summary>
    private const int FineCells = 64, FinePoints = 8;

    private const string Gyroid = "sin(2*pi*x)*cos(2*pi*y) + sin(2*pi*y)*cos(2*pi*z) + sin(2*pi*z)*cos(2*pi*x)";

    private const string FischerKoch = "cos(8*pi*x)*sin(4*pi*y)*cos(4*pi*z) + cos(4*pi*x)*cos(8*pi*y)*sin(4*pi*z)"
        + " + sin(4*pi*x)*cos(4*pi*y)*cos(8*pi*z)";

    /// <summary>deal.II gets the first of these counts of points that reaches the goal.</summary>
    private static readonly int[] Points = [3, 4, 5, 6, 7, 8, 12, 16, 24, 32];

    public static void Run()
    {
        Table.Start("Cut rules on lattices, to 1e-8 in volume, one core", "Lattice", "Cells", "deal.II's points",
            "Its seconds", "Its error", "Our seconds", "Our error");
        Row("gyroid", Gyroid, periods: 1, level: 0.3, cells: 16);
        Row("fischer-koch", FischerKoch, periods: 2, level: 0.2, cells: 8);
    }

    private static void Row(string name, string formula, int periods, double level, int cells)
    {
        Outcome Theirs(int count, int points) =>
            Runner.Baseline("lattice", name, periods, level, count, points, MostSplits);
        double volume = Theirs(FineCells, FinePoints)["volume"];
        double ErrorOf(Outcome run) => Math.Abs((run["volume"] / volume) - 1);

        int tried = 0;
        Outcome theirs = Theirs(cells, Points[tried]);
        while (ErrorOf(theirs) > Goal && tried < Points.Length - 1)
            theirs = Theirs(cells, Points[++tried]);
        Outcome ours = Runner.Ours("inspect", Runner.Written("lattice", $$"""
            shapes.lattice = { type = "implicit", expression = "{{formula}} - {{level}}" }
            grid = { cells = {{cells}}, min = [0, 0, 0], max = [1, 1, 1] }
            """), 1);
        Table.Row(name, $"{cells}", $"{Points[tried]}", $"{theirs.Seconds:F3}", $"{ErrorOf(theirs):0e0}",
            $"{ours["seconds.cut"]:F3}", $"{ErrorOf(ours):0e0}");
    }
}
