using System.Text.Json.Nodes;
using AgFem.Tests;

namespace AgFem.Cli.Tests;

/// <summary>Runs the command line within the test's process.</summary>
internal static class Agfem
{
    public static string Launcher { get; } = Path.Join(Workspace.Repository, "agfem");

    public static (int Code, string Output, string Error) Run(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        int code = CommandLine.Run(
            arguments, new Terminal(output, error, IsInteractive: false, CancellationToken.None));
        return (code, output.ToString(), error.ToString());
    }

    /// <summary>The JSON result of a run that must succeed.</summary>
    public static JsonNode Json(params string[] arguments)
    {
        using var workspace = new Workspace();
        (int code, string output, string error) = Run([.. arguments, "--json", "--out", workspace.Folder]);
        Assert.That(code, Is.Zero, error);
        return JsonNode.Parse(output);
    }

    /// <summary>The number at a dotted key, such as "probes.0.stress.yy".</summary>
    public static double Number(this JsonNode node, string key) =>
        (double)key.Split('.').Aggregate(node, (at, step) => int.TryParse(step, out int index) ? at[index] : at[step]);
}
