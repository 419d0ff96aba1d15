using System.Text.Json.Nodes;

namespace AgFem.Benchmarks;

/// <summary>The measurements that need only the command line.</summary>
internal static class Sections
{
    private static readonly string[] Phases = ["cut", "space", "assembly", "solve", "output"];

    public static void Quadrature()
    {
        (Outcome theirs, Outcome ours) = Runner.Medians(
            () => Runner.Baseline("quadrature", 96, 4),
            () => Runner.Ours(
                "inspect", Runner.Example("ball"), 1, "grid.cells=96", "space.order=3", "space.quadrature=subdivided"),
            run => run.Json["seconds"] is JsonObject ? run["seconds.cut"] : run.Seconds);

        Table.Start("Cut rules on the ball, 96 cells, one core", "Program", "Cut cells", "Seconds", "Volume error",
            "Area error");
        Table.Row("deal.II", $"{theirs["cut_cells"]:N0}", $"{theirs.Seconds:F3}", $"{theirs["volume_error"]:0.0e0}",
            $"{theirs["area_error"]:0.0e0}");
        Table.Row("AgFemInterop", $"{ours["cells.cut"]:N0}", $"{ours["seconds.cut"]:F3}",
            $"{(ours["volume"] / (4 * Math.PI / 3)) - 1:0.0e0}", $"{(ours["area"] / (4 * Math.PI)) - 1:0.0e0}");
        double ratio = theirs.Seconds / ours["seconds.cut"];
        Table.Verdict($"{ratio:F2} times as fast", "3", ratio >= 3);
    }

    public static void Iterations()
    {
        (string Case, int Order, int Most, int[] Cells)[] rows =
        [
            ("ball", 2, 40, [11, 16, 27, 48]),
            ("ball", 3, 40, [11, 16, 23, 32]),
            ("ball", 5, 80, [11, 13, 16, 21]),
            ("pressure-vessel", 3, 80, [12, 18, 23]),
        ];
        Table.Start("CG iterations to 1e-10", "Case", "Order", "Cells", "Iterations", "Target", "");
        foreach ((string name, int order, int most, int[] cells) in rows)
        {
            double[] counts = Array.ConvertAll(cells, count =>
                Runner.Ours("solve", Runner.Example(name), 2, $"space.order={order}", $"grid.cells={count}",
                    "solver.type=iterative")["solver.iterations"]);
            Table.Row(name, $"{order}", string.Join(", ", cells), string.Join(", ", counts), $"{most}",
                counts.Max() <= most ? "met" : "MISSED");
        }
    }

    public static void Scaling()
    {
        StartPhases("Size and threads, on the ball");
        static (Outcome One, Outcome Two) Run(int order, int cells)
        {
            (Outcome one, Outcome two) = Runner.Medians(
                () => Runner.Ball(order, cells), () => Runner.Ball(order, cells, threads: 2), run => run.Seconds);
            return (PrintPhases(one, $"{order}, {cells} cells"), PrintPhases(two, $"{order}, {cells} cells"));
        }

        (Outcome One, Outcome Two)[] pairs = [Run(5, 16), Run(3, 37), Run(3, 80)];
        (Outcome small, Outcome large) = (pairs[1].One, pairs[2].One);

        double size = large["dofs"] / small["dofs"], perUnknown = large.Bytes / large["dofs"];
        (double time, double memory) = (large.Seconds / small.Seconds / size, large.Bytes / small.Bytes / size);
        Table.Verdict($"Per unknown, time grows {time:F2} times and memory {memory:F2} times", "under 1.3",
            Math.Max(time, memory) < 1.3);
        Table.Verdict($"The large case takes {perUnknown / 1000:F2} kB per unknown", "3", perUnknown <= 3000);
        foreach ((Outcome one, Outcome two) in pairs)
            Table.Verdict($"At {one["dofs"]:N0} unknowns, two threads are {one.Seconds / two.Seconds:F2} times faster",
                "1.6", one.Seconds >= 1.6 * two.Seconds);
    }

    public static void OwnCase(string file)
    {
        StartPhases(Path.GetFileName(file));
        foreach (int order in new[] { 2, 3 })
        {
            foreach (string solver in new[] { "auto", "direct" })
                PrintPhases(Runner.Ours("solve", file, 2, $"space.order={order}", $"solver.type={solver}"),
                    $"{order}, {solver}");
        }
    }

    private static void StartPhases(string title) =>
        Table.Start(title, ["Order", "Unknowns", "Threads", .. Phases, "Iterations", "MB"]);

    private static Outcome PrintPhases(Outcome run, string label)
    {
        Table.Row(
        [
            label, $"{run["dofs"]:N0}", $"{run["threads"]}", .. Phases.Select(phase => $"{run[$"seconds.{phase}"]:F2}"),
            run["solver.iterations"] > 0 ? $"{run["solver.iterations"]}" : "direct", $"{run.Bytes / 1e6:F0}",
        ]);
        return run;
    }
}
