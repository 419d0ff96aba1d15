using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using AgFem.Tests;

namespace AgFem.Cli.Tests.Distributed;

/// <summary>
/// One mpirun for each count of ranks solves all the cases, and the tests compare what the ranks saw.
/// </summary>
public sealed partial class RanksTests : IDisposable
{
    private static readonly int[] Several = [2, 3, 4];

    private readonly Workspace workspace = new();
    private readonly Dictionary<int, JsonNode[]> seen = [];
    private readonly Dictionary<int, string> printed = [];

    private static IEnumerable<string> Sound => RankCases.Sound.Keys;

    private static IEnumerable<string> Faulty => RankCases.Faulty.Keys;

    [OneTimeSetUp]
    public void SolveOnOneToFourRanks()
    {
        foreach (int count in Several.Prepend(1))
        {
            string folder = Directory.CreateDirectory(workspace[$"{count}"]).FullName;
            (int code, printed[count], string error) =
                workspace.Mpirun(count, "dotnet", typeof(RankProgram).Assembly.Location, folder);
            Assert.That(code, Is.Zero, error);
            JsonNode Read(int rank) => JsonNode.Parse(File.ReadAllText($"{folder}/{rank}.json"));
            seen[count] = [.. Enumerable.Range(0, count).Select(Read)];
        }
    }

    public void Dispose() => workspace.Dispose();

    [TestCaseSource(nameof(Sound))]
    public void Results_AreThoseOfOneRank(string name)
    {
        JsonNode one = seen[1][0][name];
        Assert.That((string)one["error"], Is.Null);
        foreach (JsonNode many in Several.SelectMany(count => Seen(count, name)))
        {
            Assert.That((string)many["error"], Is.Null);
            string on = $"on {many["ranks"]} ranks";
            foreach (string key in new[] { "dofs", "cells", "aggregates" })
                Assert.That(many[key].ToJsonString(), Is.EqualTo(one[key].ToJsonString()), on);
            Assert.That(Warnings(many), Is.EqualTo(Warnings(one)), on);
            foreach (string key in new[] { "energy", "volume", "area" })
                Assert.That(many.Number(key), Is.EqualTo(one.Number(key)).Within(1e-6).Percent, $"{key} {on}");
            foreach (string key in new[] { "probes", "boundaries" })
            {
                double[] expected = [.. Numbers(one[key])];
                double size = expected.Select(Math.Abs).DefaultIfEmpty().Max();
                Assert.That(Numbers(many[key]), Is.EqualTo(expected).Within(1e-6 * size), $"{key} {on}");
            }

            // An error is a small difference, and the solver's tolerance is relative to the whole solution.
            double norm = Math.Sqrt(one.Number("energy"));
            Assert.That(Numbers(many["errors"]), Is.EqualTo(Numbers(one["errors"])).Within(1e-8 * norm), on);

            double iterations = one.Number("solver.iterations");
            Assert.That(many.Number("solver.iterations"), Is.EqualTo(iterations).Within(25).Percent, on);
        }
    }

    [TestCaseSource(nameof(Sound))]
    public void RootsOwnersAndBoxes_AreThoseOfOneRank(string name)
    {
        IEnumerable<string> Cells(int count) => Seen(count, name).SelectMany(Own).Order(StringComparer.Ordinal);
        foreach (int count in Several)
            Assert.That(Cells(count), Is.EqualTo(Cells(1)), $"on {count} ranks");
    }

    [Test]
    public void Cases_ReachTheAwkwardPartitions()
    {
        Assert.That(Seen(4, "one cell").Count(rank => Own(rank).Length == 0), Is.EqualTo(3));
        Assert.That(Seen(4, "few cells").Any(rank => Own(rank).Length == 0));
        JsonNode last = Seen(4, "far root").Last();
        Assert.That(last.Number("own interior"), Is.Zero);
        Assert.That(Own(last).Select(cell => cell.Split(' ')[1]).Distinct(), Is.EqualTo(["1"]));
        Assert.That(Own(Seen(4, "far root").First()), Has.Some.StartsWith("1 1 "));
        Assert.That(Warnings(seen[1][0]["gap"]), Has.Some.Contains("gap ends"));
        Assert.That(Warnings(seen[1][0]["transport"]), Has.Some.Contains("Peclet"));
    }

    [Test]
    public void Rank_HoldsLittleMoreThanItsShare() => Assert.That(
        Seen(4, "wider than the halo").Select(rank => rank.Number("held")),
        Is.All.LessThan(0.4 * seen[1][0]["wider than the halo"].Number("held")));

    [TestCaseSource(nameof(Faulty))]
    public void Fault_IsThrownOnAllRanks(string name)
    {
        string Gist(JsonNode rank) => Place().Replace((string)rank["error"], "");
        foreach (int count in Several)
            Assert.That(Seen(count, name).Select(Gist), Is.All.EqualTo(Gist(seen[1][0][name])), $"on {count} ranks");
    }

    [TestCase("spectrum", "Run it without mpirun")]
    [TestCase("different data", "different input")]
    [TestCase("different shapes", "different input")]
    public void WhatRanksCannotShare_IsRefused(string name, string message)
    {
        Assert.That((string)seen[1][0][name]["error"], Is.Null);
        Assert.That(Seen(3, name).Select(rank => (string)rank["error"]), Is.All.Contains(message));
    }

    [Test]
    public void RankThatEnds_LeavesNoneWaiting() =>
        Assert.That((string)seen[3][0]["abandoned"]["error"], Does.StartWith("Rank 1 has ended"));

    [Test]
    public void Script_PrintsOnce() => Assert.That(printed.Values, Is.All.EqualTo("solved\n"));

    [TestCase("subdivided", 4)]
    [TestCase("one cell", 1)]
    public void Pieces_MakeUpTheWholeMesh(string name, int count)
    {
        int Elements(string file) =>
            int.Parse(CellCount().Match(File.ReadAllText(workspace[file])).Groups[1].ValueSpan, null);
        var index = XElement.Load(workspace[$"4/{name}.pvtu"]);
        string[] pieces = [.. index.Descendants("Piece").Select(piece => (string)piece.Attribute("Source"))];
        Assert.That(pieces, Has.Length.EqualTo(count));
        Assert.That(pieces.Sum(piece => Elements($"4/{piece}")), Is.EqualTo(Elements($"1/{name}.vtu")));
        Assert.That(
            new FileInfo(workspace[$"4/{name}.html"]).Length,
            Is.EqualTo(new FileInfo(workspace[$"1/{name}.html"]).Length).Within(1).Percent);
    }

    [Test]
    public void CommandLine_PrintsOneResult()
    {
        (int code, string output, string error) = workspace.Mpirun(
            2, Agfem.Launcher, "solve", Workspace.Example("nafems-t4.toml"), "--json", "--out", "t4");
        Assert.That(code, Is.Zero, error);

        // The flux is rough where the held edge meets the cooled one, and one rank alone says so.
        Assert.That(error.TrimEnd().Split('\n'), Has.Length.EqualTo(1).And.All.Contains("the peak flux may be off"));
        Assert.That(JsonNode.Parse(output).Number("ranks"), Is.EqualTo(2));
        Assert.That(JsonNode.Parse(output).Number("probes.0.value"), Is.EqualTo(18.2537565).Within(0.1).Percent);
        Assert.That(
            Directory.GetFiles(workspace["t4"]).Select(Path.GetFileName),
            Is.EquivalentTo(["result.json", "report.html", "solution.pvtu", "solution.0.vtu", "solution.1.vtu"]));
    }

    [Test]
    public void CommandLine_PrintsTheErrorOfAnotherRankOnce()
    {
        (int code, string output, string error) = workspace.Mpirun(
            3, Agfem.Launcher, "solve", Workspace.Example("nafems-t4.toml"),
            "--set", "physics.source=sqrt(0.95 - y)");
        Assert.That((code, output), Is.EqualTo((CommandLine.BadInput, "")));
        Assert.That(error.Split('\n'), Has.One.StartsWith("error:").And.One.Contains("physics.source is NaN"));
    }

    private static string[] Own(JsonNode rank) => [.. rank["own"].AsArray().GetValues<string>()];

    /// <summary>Without the digits of what is left of a balanced load, which are rounding.</summary>
    private static string[] Warnings(JsonNode rank) =>
        [.. rank["warnings"].AsArray().GetValues<string>().Select(warning => warning.Split(" A net load")[0])];

    private static IEnumerable<double> Numbers(JsonNode node) => node switch
    {
        null => [],
        JsonArray list => list.SelectMany(Numbers),
        JsonObject table => table.SelectMany(entry => Numbers(entry.Value)),
        _ => [(double)node],
    };

    /// <summary>Where bad data is first met depends on the order of the cells.</summary>
    [GeneratedRegex(@"(?<=NaN) at \(.*?\)")]
    private static partial Regex Place();

    [GeneratedRegex(@"NumberOfCells=""(\d+)""")]
    private static partial Regex CellCount();

    private IEnumerable<JsonNode> Seen(int count, string name) => seen[count].Select(rank => rank[name]);
}
