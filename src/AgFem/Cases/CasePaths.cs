using AgFem.Text;

namespace AgFem.Cases;

/// <summary>Finds the file that a case names, also when the case was written on another system.</summary>
internal static class CasePaths
{
    public static string Resolve(CaseValue value, string folder)
    {
        string written = value.Verbatim("the path of a file");
        if (written.Length == 0 || written.Any(char.IsControl))
            throw value.Error("This is no path. Give a file, relative to the case file.");

        string path = written.Replace('\\', '/');
        if (path.StartsWith("~/", StringComparison.Ordinal))
            path = Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), path[2..]);
        string meant = Paths.Physical(Path.Combine(folder, path));

        // A shell completes the path in a setting from the working directory.
        string?[] candidates =
            [Path.Combine(folder, written), meant, value.Line == CaseValue.FromSetting ? path : null];
        return candidates.OfType<string>().Select(Paths.Physical).FirstOrDefault(File.Exists)
            ?? OnlyLookalike(meant)
            ?? throw value.Error(path is [_, ':', '/', ..]
                ? $"{written} is on a Windows drive. Give the file's path on this machine, relative to the case file."
                : $"The file {meant} does not exist.{Suggestions.ForFile(meant)} A path is relative to the case file.");
    }

    /// <summary>Windows ignores the letter case of a name.</summary>
    private static string? OnlyLookalike(string path)
    {
        string? folder = Path.GetDirectoryName(path);
        if (!Directory.Exists(folder))
            return null;
        string name = Path.GetFileName(path);
        string[] alike =
        [
            .. Directory.EnumerateFiles(folder, "*", new EnumerationOptions()).Where(file =>
                Path.GetFileName(file).Equals(name, StringComparison.OrdinalIgnoreCase)),
        ];
        return alike is [var only] ? only : null;
    }
}
