using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AgFem.Tests.Architecture;

/// <summary>The folders of each project are layers, in the order that docs/architecture.md lists them.</summary>
public partial class LayerTests
{
    private const string ImplicitUsings =
        "global using System; global using System.Collections.Generic; global using System.IO; "
        + "global using System.Linq; global using System.Threading; global using System.Threading.Tasks;";

    [TestCase("src/AgFem.Core")]
    [TestCase("src/AgFem")]
    public void CSharpFolder_UsesNoLaterOne(string project)
    {
        Dictionary<string, string> sources = SourcesOf(project, "*.cs");

        string[] violations = Violations(LayersOf(project), sources, CSharpUses(sources));
        Assert.That(violations, Is.Empty, string.Join("\n", violations));
    }

    [Test]
    public void NativeFolder_IncludesNoLaterOne()
    {
        Dictionary<string, string> sources = SourcesOf("native/src", "*");
        IEnumerable<(string, string, string)> uses =
            from source in sources
            from Match include in Include().Matches(source.Value)
            let header = include.Groups[1].Value
            select (source.Key, header, header);

        Assert.That(uses, Is.Not.Empty);
        Assert.That(Violations(LayersOf("native/src"), sources, uses), Is.Empty);
    }

    [Test]
    public void UseOfALaterFolder_IsFound()
    {
        Dictionary<string, string> sources = new()
        {
            ["Low/A.cs"] = "partial class A { int Own => 1; int Twice => 2 * Later; }",
            ["High/A.cs"] = "partial class A { int Later => Own; }",
        };

        Assert.That(
            Violations(["Low", "High"], sources, CSharpUses(sources)), Is.EqualTo(["Low/A.cs uses Later of High"]));
    }

    private static string[] LayersOf(string project) =>
        File.ReadLines(Path.Join(Workspace.Repository, "docs", "architecture.md"))
            .Single(line => line.StartsWith($"{project} ", StringComparison.Ordinal))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)[1..];

    private static Dictionary<string, string> SourcesOf(string project, string pattern)
    {
        string folder = Path.Join(Workspace.Repository, project);
        return Directory.EnumerateDirectories(folder)
            .SelectMany(layer => Directory.EnumerateFiles(layer, pattern, SearchOption.AllDirectories))
            .ToDictionary(path => Path.GetRelativePath(folder, path), File.ReadAllText);
    }

    private static string[] Violations(
        string[] layers, Dictionary<string, string> sources, IEnumerable<(string File, string Name, string Home)> uses)
    {
        static string Folder(string path) => path.Split('/')[0];
        Assert.That(
            sources.Keys.Select(Folder).Distinct(), Is.EquivalentTo(layers), "The manual must list each folder.");
        return
        [
            .. uses.Where(use => Array.IndexOf(layers, Folder(use.Home)) > Array.IndexOf(layers, Folder(use.File)))
                .Select(use => $"{use.File} uses {use.Name} of {Folder(use.Home)}").Distinct().Order(),
        ];
    }

    /// <summary>
    /// The compiler resolves each name, since a property and a type often share one. A member belongs to the file that
    /// declares it, and a partial type to wherever it is used.
    /// </summary>
    private static IEnumerable<(string File, string Name, string Home)> CSharpUses(Dictionary<string, string> sources)
    {
        var options = new CSharpParseOptions(LanguageVersion.Latest);
        SyntaxTree[] trees =
            [.. sources.Select(source => CSharpSyntaxTree.ParseText(source.Value, options, source.Key))];
        IEnumerable<MetadataReference> libraries = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))
            .Split(':')
            .Where(path => Path.GetFileName(path) is var name && (name.StartsWith("System.", StringComparison.Ordinal)
                || (name == "AgFem.Core.dll" && !sources.ContainsKey("Numerics/Vec3.cs"))))
            .Select(path => MetadataReference.CreateFromFile(path));
        var compilation = CSharpCompilation.Create(
            "AgFem",
            [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings, options)],
            libraries,
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
        return
            from tree in trees
            let model = compilation.GetSemanticModel(tree)
            from name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            let symbol = model.GetSymbolInfo(name).Symbol
            where symbol is { Kind: not SymbolKind.Namespace, Locations: [{ IsInSource: true }] }
            select (tree.FilePath, symbol.Name, symbol.Locations[0].SourceTree.FilePath);
    }

    [GeneratedRegex("""#include "(\w+/[\w./]+)" *$""", RegexOptions.Multiline)]
    private static partial Regex Include();
}
