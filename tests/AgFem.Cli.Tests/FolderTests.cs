using System.Text.Json.Nodes;
using AgFem.Output;
using AgFem.Tests;

namespace AgFem.Cli.Tests;

/// <summary>Which files a run reads and leaves.</summary>
public class FolderTests
{
    private static readonly string[] Cook = ["solve", Workspace.Example("cook.toml"), "--set", "grid.cells=4", "--out"];

    [TestCase("link/a.toml")]
    [TestCase("link/../cases/a.toml")]
    [TestCase("link/deeper/../a.toml")]
    public void DotsAfterALink_LeadWhereTheShellWould(string path)
    {
        using var workspace = new Workspace();
        foreach (string folder in new[] { "real/cases/deeper", "real/parts", "parts", "cases" })
            Directory.CreateDirectory(workspace[folder]);
        Directory.CreateSymbolicLink(workspace["link"], "real/cases");
        File.Copy(Workspace.Example("bracket.stl"), workspace["real/parts/p.stl"]);
        workspace.Write("real/cases/a.toml", "shapes.p = { type = 'stl', file = '../parts/p.stl' }\ngrid.cells = 4");
        workspace.Write("parts/p.stl", "a decoy");
        workspace.Write("cases/a.toml", "a decoy");

        (int code, string output, string error) =
            Agfem.Run("inspect", workspace[path], "--json", "--out", workspace["link/../out"]);
        Assert.That(code, Is.Zero, error);
        Assert.That(JsonNode.Parse(output).Number("grid.max.0"), Is.EqualTo(60));
        Assert.That(workspace["real/out/inspection.json"], Does.Exist);
        Assert.That(workspace["out"], Does.Not.Exist);
    }

    [Test]
    public void LinkedFileInALinkedFolder_IsRead()
    {
        using var workspace = new Workspace();
        Directory.CreateDirectory(workspace["real/parts"]);
        Directory.CreateSymbolicLink(workspace["link"], "real/parts");
        File.Copy(Workspace.Example("bracket.stl"), workspace["real/p.stl"]);
        File.CreateSymbolicLink(workspace["real/parts/q.stl"], "../p.stl");
        foreach (string path in new[] { "link/q.stl", "link/../p.stl" })
            Assert.That(Shape.Stl(workspace[path]).Bounds.Max.X, Is.EqualTo(60), path);
    }

    [Test]
    public void FailureBetweenTwoFiles_LeavesTheEarlierRunWhole()
    {
        using var workspace = new Workspace();
        string[] earlier = [workspace.Write("solution.vtu", "earlier"), workspace.Write("result.json", "earlier")];
        Directory.CreateDirectory(workspace["report.html"]);
        (int code, _, string error) = Agfem.Run([.. Cook, workspace.Folder]);
        Assert.That((code, error.Contains("report.html")), Is.EqualTo((CommandLine.BadInput, true)), error);
        Assert.That(Directory.GetFiles(workspace.Folder), Is.EquivalentTo(earlier));
        Assert.That(earlier.Select(File.ReadAllText), Is.All.EqualTo("earlier"));

        Directory.Delete(workspace["report.html"]);
        Assert.That(Agfem.Run([.. Cook, workspace.Folder]).Code, Is.Zero);
        Assert.That(earlier.Select(File.ReadAllText), Is.All.Not.EqualTo("earlier"));
    }

    [Test]
    public void EndAmidTheRenaming_LeavesNoEarlierResultBesideNewFiles()
    {
        using var workspace = new Workspace();
        string result = workspace.Write("result.json", "earlier");
        using var folder = new OutputFolder(workspace.Folder);
        foreach (string name in new[] { "solution.vtu", "report.html", "result.json" })
            AtomicFile.Write(folder[name], "new");
        Assert.That(File.ReadAllText(result), Is.EqualTo("earlier"));

        Directory.CreateDirectory(workspace["report.html"]);
        Assert.That(folder.Publish, Throws.InstanceOf<IOException>());
        Assert.That((File.Exists(workspace["solution.vtu"]), File.Exists(result)), Is.EqualTo((true, false)));
    }
}
