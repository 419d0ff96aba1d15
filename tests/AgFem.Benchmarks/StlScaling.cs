using System.Diagnostics;
using AgFem.Core.Tests.Geometry;

namespace AgFem.Benchmarks;

/// <summary>How the cost of an STL part grows with its triangles, and with its cut cells.</summary>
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
            string part = Path.Combine(Runner.Results, "sphere.toml");
            File.WriteAllText(part, """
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
}
