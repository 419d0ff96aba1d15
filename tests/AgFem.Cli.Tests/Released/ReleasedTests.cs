using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using AgFem.Interop;
using AgFem.Tests;

namespace AgFem.Cli.Tests.Released;

/// <summary>
/// What version 0.1.0 accepted and gave, from the files beside this one. They are never edited to follow the code.
/// Anything may be added to the product, and a number may move within its discretisation error.
/// </summary>
public partial class ReleasedTests
{
    /// <summary>The stored grids are coarse. On them, the choice of roots alone moves a value by up to 1.3%.</summary>
    private const double DiscretisationError = 0.03;

    /// <summary>For volumes and areas, and for all of a case with a smooth exact solution.</summary>
    private const double ConvergedError = 1e-3;

    /// <summary>What may be left of a quantity that is zero by symmetry.</summary>
    private const double Rounding = 1e-9;

    private static readonly string Folder = Path.Join(Workspace.Repository, "tests", "AgFem.Cli.Tests", "Released");

    private static IEnumerable<string> Results() =>
        Directory.GetFiles(Path.Join(Folder, "results")).Select(Path.GetFileNameWithoutExtension).Order();

    [TestCaseSource(nameof(Results))]
    public void Case_GivesItsKeysAndNumbers(string name)
    {
        JsonNode stored = JsonNode.Parse(File.ReadAllText(Path.Join(Folder, "results", $"{name}.json")));
        string[] arguments = [.. stored["arguments"].AsArray().GetValues<string>()];
        arguments[1] = Path.Join(Folder, "cases", arguments[1]);
        JsonNode result = Agfem.Json([.. arguments, "--set", "output.vtu=false", "--set", "output.report=false"]);

        Dictionary<string, JsonNode> then = Leaves(stored["result"]).ToDictionary();
        Dictionary<string, JsonNode> now = Leaves(result).ToDictionary();
        Assert.That(then.Keys, Is.SubsetOf(now.Keys));
        Assert.That(then.Keys.Where(key => then[key].GetValueKind() != now[key].GetValueKind()), Is.Empty);

        bool isSmooth = then.ContainsKey(".errors.l2");
        var quantities = then.Keys.GroupBy(key => Quantity().Match(key).Groups[1].Value)
            .Where(keys => keys.Key is not "" && (isSmooth || keys.Key is not ("gradient" or "stress")));
        Assert.That(quantities.Select(keys => keys.Key), Does.Contain("volume"));
        foreach (IGrouping<string, string> keys in quantities)
        {
            double error = isSmooth || keys.Key is "volume" or "area" ? ConvergedError : DiscretisationError;
            double scale = keys.Max(key => Math.Abs((double)then[key]));
            foreach (string key in keys)
                Assert.That((double)now[key], Is.EqualTo((double)then[key]).Within((error * scale) + Rounding), key);
        }
    }

    /// <summary>All in one program, since each build takes seconds.</summary>
    [Test]
    public void Scripts_RunFromOutsideTheClone()
    {
        using var workspace = new Workspace();
        IEnumerable<string> blocks =
            Directory.GetFiles(Path.Join(Folder, "scripts")).Select(file => $"{{\n{File.ReadAllText(file)}}}\n");
        string project = Path.Join(Workspace.Repository, "src", "AgFem");
        (int code, string output, string error) = workspace.Run(
            "dotnet", "run", workspace.Write("all.cs", $"#:project {project}\nusing AgFem;\n{string.Concat(blocks)}"));
        Assert.That(code, Is.Zero, output + error);
        Assert.That(
            output, Does.Contain("energy 4590.7").And.Contain("radius 1: centre 0.06250").And.Contain("area 3.14159"));
    }

    /// <summary>The package test builds and runs them, which guards the headers only while they are kept.</summary>
    [Test]
    public void CppExamples_AreUnchangedButForCommentsAndLayout()
    {
        foreach (string[] line in Lines("examples.sha256").Select(line => line.Split(' ')))
        {
            string code = Blank().Replace(Source("examples", "cpp", line[1]), "");
            Assert.That(
                Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(code))),
                Is.EqualTo(line[0]),
                $"{line[1]} is released. Show what is new in an example of its own.");
        }
    }

    /// <summary>Another test holds these generated structs against the C compiler's.</summary>
    [Test]
    public void CStructs_KeepTheirLayout()
    {
        Type[] types = typeof(agfem_grid).Assembly.GetTypes();
        string Measure(string name) => (name.Split('.'), types.Single(type => type.Name == name.Split('.')[0])) switch
        {
            ([_, string field], Type type) => $"{name} {Marshal.OffsetOf(type, field)}",
            (_, Type type) => $"{name} {RuntimeHelpers.SizeOf(type.TypeHandle)}",
        };
        string[] released = Lines("layouts.txt");
        Assert.That(released.Select(line => Measure(line.Split(' ')[0])), Is.EqualTo(released));
    }

    [Test]
    public void CFunctionsAndConstants_KeepTheirDeclarations()
    {
        string headers = Blank().Replace(
            Source("native", "include", "agfem", "types.h") + Source("native", "include", "agfem", "agfem.h"), " ");
        Assert.That(
            Lines("declarations.txt").Where(line => !Regex.IsMatch(headers, $@"{Regex.Escape(line)}(?!\w)")), Is.Empty);
    }

    private static string[] Lines(string name) => File.ReadAllLines(Path.Join(Folder, name));

    private static string Source(params string[] path) =>
        Comment().Replace(File.ReadAllText(Path.Join([Workspace.Repository, .. path])), "");

    /// <summary>Each value by its dotted key. A list stands for itself too, so that an empty one is a key.</summary>
    private static IEnumerable<(string Key, JsonNode Value)> Leaves(JsonNode node, string key = "") => node switch
    {
        JsonObject table => table.SelectMany(entry => Leaves(entry.Value, $"{key}.{entry.Key}")),
        JsonArray list => list.SelectMany((item, i) => Leaves(item, $"{key}.{i}")).Append(($"{key}[]", list)),
        _ => node?.GetValueKind() is null or JsonValueKind.Null ? [] : [(key, node)],
    };

    /// <summary>The keys that describe the answer, and not how it was reached.</summary>
    [GeneratedRegex(@"\.(volume|area|energy|point|value|resultant|gradient|stress)(\.\w+)?$")]
    private static partial Regex Quantity();

    [GeneratedRegex("//.*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Blank();
}
