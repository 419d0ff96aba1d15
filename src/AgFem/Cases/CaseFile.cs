using System.Text.RegularExpressions;
using AgFem.Cases;
using AgFem.Geometry;
using AgFem.Text;

namespace AgFem;

/// <summary>A problem written in TOML.</summary>
public sealed partial class CaseFile
{
    private readonly CaseTable root;

    // The path is that of a part, and the text was written for it.
    private readonly bool isPart;

    private CaseFile(
        string path,
        string text,
        IReadOnlyList<string> settings,
        Func<CaseTable, string, Problem> read,
        bool isPart = false)
    {
        (Path, Text, Settings, this.isPart) = (path, text, settings, isPart);
        try
        {
            root = TomlTree.Parse(text);
            foreach (string setting in settings)
                TomlTree.Set(root, setting);
            Problem = read(root, Paths.FolderOf(path));
            WritesVtu = root["output"]?.Child("vtu")?.Boolean() ?? true;
            WritesReport = root["output"]?.Child("report")?.Boolean() ?? true;
            if (root["output"]?.Child("subdivisions") is { } count)
                Subdivisions = count.Checked(() => Ensure.Between(count.Integer(), 1, Limits.Subdivisions, count.Key));
        }
        catch (CaseException fault)
        {
            throw Describe(fault.Line, fault.Key, fault.Message, null);
        }
    }

    /// <summary>The problem that the case describes.</summary>
    public Problem Problem { get; }

    internal string Path { get; }

    /// <summary>The decoded file, before <see cref="Settings"/>.</summary>
    internal string Text { get; }

    internal IReadOnlyList<string> Settings { get; }

    internal bool WritesVtu { get; }

    internal bool WritesReport { get; }

    /// <summary>The pieces along a cell's side in the VTU file, or null for the default.</summary>
    internal int? Subdivisions { get; }

    /// <summary>The file's name without its extension.</summary>
    internal string Name => System.IO.Path.GetFileNameWithoutExtension(Path) is { Length: > 0 } name ? name : "case";

    /// <summary>Reads a case file.</summary>
    /// <param name="path">The file. Paths within it are relative to its folder.</param>
    /// <param name="settings">Changes to it, as <c>--set</c> takes them: "space.order=5".</param>
    /// <exception cref="InputException">The case is wrong. The message gives the file, the line and the
    /// key.</exception>
    public static CaseFile Load(string path, params IReadOnlyList<string> settings) =>
        new(path, CaseText.Read(Ensure.Given(path, "path")), Ensure.All(settings, "settings"), ProblemReader.Read);

    /// <summary>Reads only the domain and the grid, for a program that has its own physics.</summary>
    internal static CaseFile LoadGeometry(string path) =>
        new(path, CaseText.Read(path), [], ProblemReader.ReadGeometry);

    /// <summary>A case of nothing but a part, which is called "part".</summary>
    internal static CaseFile OfPart(string path, PartFormat format, IReadOnlyList<string> settings) => new(
        path, PartCases.Shapes(System.IO.Path.GetFileName(path), format, false), settings, ProblemReader.Read, true);

    internal static CaseFile Parse(string text, params IReadOnlyList<string> settings) =>
        new("case.toml", text, settings, ProblemReader.Read);

    /// <summary>Runs a computation on the problem, and adds the file and line to any complaint about a key.</summary>
    internal T Run<T>(Func<Problem, T> computation)
    {
        try
        {
            return computation(Problem);
        }
        catch (InputException error) when (error.Key is not null)
        {
            CaseValue place = root;
            foreach (string step in TomlTree.Steps(error.Key))
            {
                // A lone [boundary] table, or a lone name, stands for a list of one.
                if ((place.Child(step) ?? (step == "0" ? place : null)) is not { } child)
                    break;
                place = child;
            }

            throw Describe(place.Line, error.Key, error.Message, error);
        }
    }

    [GeneratedRegex(@"^[^#]*\d,\d")]
    private static partial Regex CommaInNumber();

    private InputException Describe(int line, string key, string message, Exception? cause)
    {
        if (isPart && line > 0)
            return new InputException(message, key, cause);
        string place = line switch
        {
            CaseValue.FromSetting => $"{Path} (--set)",
            CaseValue.NoLine => Path,
            _ => $"{Path}:{line}",
        };
        bool isAboutCount = message.Contains("TOML") || message.Contains("component") || message.Contains("dimension");
        if (line > 0 && isAboutCount && CommaInNumber().IsMatch(Text.Split('\n').ElementAtOrDefault(line - 1) ?? ""))
            message += "\nIf a comma on that line is a decimal comma, write a point instead.";
        string subject = key.Length == 0 || message.StartsWith(key, StringComparison.Ordinal) ? "" : $"{key}: ";
        return new InputException($"{place}: {subject}{message}", key.Length == 0 ? null : key, cause);
    }
}
