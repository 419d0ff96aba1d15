using System.Text.Json.Nodes;
using AgFem.Discretization;
using AgFem.Distributed;
using AgFem.Spaces;

namespace AgFem.Cli.Tests.Distributed;

/// <summary>A script as a user would run it under mpirun. Each rank writes what it saw to a file of its own.</summary>
internal static class RankProgram
{
    public static void Main(string[] arguments)
    {
        var seen = new JsonObject();
        var cases = RankCases.Faulty.Concat(RankCases.Refused).Concat(RankCases.Sound);
        foreach ((string name, Func<Problem> problem) in cases)
            seen[name] = Try(() => Solve(problem(), Path.Join(arguments[0], name)));
        Console.WriteLine("solved");

        // The other ranks end while the first still needs them.
        if (Ranks.World.IsFirst)
            seen["abandoned"] = Try(() => ResultJson.Of(RankCases.Sound["one cell"]().Inspect()));
        File.WriteAllText(Path.Join(arguments[0], $"{Ranks.World.Rank}.json"), ResultJson.Format(seen));
    }

    private static JsonObject Try(Func<JsonObject> work)
    {
        try
        {
            return work();
        }
        catch (Exception error)
        {
            return new JsonObject { ["error"] = error.Message };
        }
    }

    private static JsonObject Solve(Problem problem, string stem)
    {
        using Solution solution = problem.Solve();
        if (solution.Dimension == 2 && solution.Dofs < 3000)
        {
            solution.WriteVtu($"{stem}.vtu");
            solution.WriteReport($"{stem}.html");
        }

        DiscreteProblem model = solution.Discretization;
        JsonObject result = ResultJson.Of(solution);
        result["own"] = ResultJson.List(model.OwnCells, cell => Describe(model, cell));
        result["held"] = model.Mesh.Count;
        result["own interior"] = model.OwnCells.Count(cell => !model.Mesh[cell].IsCut);
        return result;
    }

    /// <summary>A cell, its root, and the owner and the box of each of its n-faces.</summary>
    private static string Describe(DiscreteProblem model, int cell)
    {
        string Name(int element) =>
            model.Mesh.Ids[element] is var (at, material, piece) && at.Level + material + piece > 0
                ? $"{at.Level}/{at.Position.X}/{at.Position.Y}/{at.Position.Z}/{material}/{piece}"
                : $"{model.Grid.IndexOf(model.Mesh.CellOf(element).Position)}";

        Ownership ownership = model.Space.Ownership;
        IEnumerable<string> nFaces = model.Space.NFaces.Of(cell).ToArray().Select(nFace =>
            Name(ownership.OwnerOf(nFace)) + (ownership.IsStretched(nFace)
                ? $":{ownership.BoxOf(nFace).Min.Format(3)}{ownership.BoxOf(nFace).Max.Format(3)}"
                : ""));
        return $"{Name(cell)} {Name(model.Aggregates.RootOf(cell))} {string.Join(' ', nFaces)}";
    }
}
