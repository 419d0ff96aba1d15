using System.Diagnostics;
using AgFem.Core.Tests.Geometry;

namespace AgFem.Benchmarks;

/// <summary>How the cost of an STL part grows with its triangles and cut cells, and what its output costs.</summary>
internal static class StlScaling
{
    public static void Run()
    {
        string file = Path.Combine(Runner.Results, "sphere.stl");
        Table.Start(
            "An STL sphere at order 2, two threads",
            "Triangles", "Cut cells", "Cut, s", "Assembly, s", "Whole run, s", "MB");
        foreach ((int rings, int cells) in new[] { (159, 32), (501, 32), (501, 100) })
        {
            var triangles = TestSolids.Sphere(default, 1, rings);
            File.WriteAllBytes(file, StlFiles.Binary(triangles));
            string part = Runner.Written("sphere", """
                shapes.part = { type = "stl", file = "sphere.stl" }
                physics = { type = "poisson", source = 1 }
                boundary = [{ on = "all", value = 0 }]
                """);

            var clock = Stopwatch.StartNew();
            Outcome run = Runner.Ours(cells > 32 ? "inspect" : "solve", part, 2, $"grid.cells={cells}");
            Table.Row(
                $"{triangles.Length:N0}", $"{run["cells.cut"]:N0}", $"{run["seconds.cut"]:F2}",
                cells > 32 ? "not solved" : $"{run["seconds.assembly"]:F2}",
                $"{clock.Elapsed.TotalSeconds:F1}", $"{run.Bytes / 1e6:F0}");
        }

        File.Delete(file);
    }

    public static void OutputShare()
    {
        string sphere = Path.Combine(Runner.Results, "sphere.stl");
        File.WriteAllBytes(sphere, StlFiles.Binary(TestSolids.Sphere(default, 1, 100)));
        string bracket = Path.ChangeExtension(Runner.Example("bracket"), "stl");
        File.Copy(bracket, Path.Combine(Runner.Results, "bracket.stl"), overwrite: true);
        Table.Start("Output and error norms in a patch test, one core", "Part", "All stages, s", "Output, s", "Share");
        foreach (string name in new[] { "bracket", "sphere" })
        {
            Outcome run = Runner.Ours("solve", Runner.Written("patch", $$"""
                shapes.part = { type = "stl", file = "{{name}}.stl" }
                physics = { type = "poisson", exact = "(x + 2*y - z)^2 + x" }
                boundary = [{ on = "all", value = "exact" }]
                """), 1, "output.vtu=true", "output.report=true");
            double all = run.Seconds + run["seconds.estimate"] + run["seconds.output"];
            Table.Row(name, $"{all:F2}", $"{run["seconds.output"]:F2}", $"{run["seconds.output"] / all:P0}");
        }

        File.Delete(sphere);
    }
}
