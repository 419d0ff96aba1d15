using System.Text.RegularExpressions;
using AgFem.Tests;

namespace AgFem.Cli.Tests;

public partial class ManualTests
{
    private static IEnumerable<string> Pages() =>
        Directory.GetFiles(Path.Join(Workspace.Repository, "docs"), "*.md").Select(
            page => $"docs/{Path.GetFileName(page)}").Append("README.md");

    [TestCase("README.md")]
    [TestCase("docs/case-files.md")]
    [TestCase("docs/scripting.md")]
    public void Snippets_ComeFromTheExamples(string page)
    {
        string[] examples =
        [
            .. Directory.GetFiles(Path.Join(Workspace.Repository, "examples"), "*", SearchOption.AllDirectories)
                .Where(file => Path.GetExtension(file) is ".cs" or ".toml").Select(File.ReadAllText),
        ];
        string[] snippets = [.. Snippet().Matches(Read(page)).Select(match => match.Groups[1].Value)];
        Assert.That(snippets, Is.Not.Empty);
        Assert.That(snippets.Where(snippet => !examples.Any(example => example.Contains(snippet))), Is.Empty);
    }

    [Test]
    public void Links_LeadToFiles() => Assert.That(
        from page in Pages()
        from link in LocalLink().Matches(Read(page))
        where !Path.Exists(Path.Join(Workspace.Repository, Path.GetDirectoryName(page), link.Groups[1].Value))
        select $"{page}: {link.Value}",
        Is.Empty);

    private static string Read(string page) => File.ReadAllText(Path.Join(Workspace.Repository, page));

    [GeneratedRegex("```(?:csharp|toml)\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Snippet();

    [GeneratedRegex(@"\]\(([\w./-]+)(#[\w-]*)?\)")]
    private static partial Regex LocalLink();
}
