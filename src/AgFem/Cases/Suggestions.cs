using AgFem.Text;

namespace AgFem.Cases;

/// <summary>Finds what a misspelt name was meant to be.</summary>
internal static class Suggestions
{
    /// <summary>What other programs call our keys and choices.</summary>
    private static readonly Dictionary<string, string[]> Synonyms = new(StringComparer.OrdinalIgnoreCase)
    {
        ["sphere"] = ["ball"],
        ["disk"] = ["ball"],
        ["disc"] = ["ball"],
        ["circle"] = ["ball"],
        ["ellipse"] = ["ellipsoid"],
        ["rectangle"] = ["box"],
        ["cube"] = ["box"],
        ["cone"] = ["cylinder"],
        ["plane"] = ["halfspace"],
        ["heat"] = ["poisson"],
        ["laplace"] = ["poisson"],
        ["e"] = ["young"],
        ["nu"] = ["poisson_ratio"],
        ["k"] = ["conductivity"],
        ["degree"] = ["order", "degrees"],
        ["angle"] = ["degrees"],
        ["path"] = ["file"],
        ["mesh"] = ["grid"],
        ["material"] = ["physics"],
        ["temperature"] = ["value"],
        ["dirichlet"] = ["value"],
        ["neumann"] = ["flux"],
        ["robin"] = ["convection"],
    };

    /// <summary>A sentence that offers the nearest of the known names, or lists them.</summary>
    public static string For(string name, string[] known) =>
        Names.Suggest(Synonyms.GetValueOrDefault(name)?.FirstOrDefault(known.Contains) ?? name, known);

    /// <summary>
    /// For a file that is missing: a sentence on its folder or a like-named file, after a space; or "".
    /// </summary>
    public static string ForFile(string path)
    {
        string folder = Paths.FolderOf(path);
        if (!Directory.Exists(folder))
            return $" There is no folder {folder}.";
        IEnumerable<string> files = Directory.EnumerateFiles(folder, "*", new EnumerationOptions()).Take(10_000);
        return Names.Nearest(Path.GetFileName(path), files.Select(file => Path.GetFileName(file))) is { } nearest
            ? $" Did you mean {Names.Quote(nearest)}?"
            : "";
    }
}
