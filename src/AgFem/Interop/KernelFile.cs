using System.Globalization;

namespace AgFem.Interop;

/// <summary>Reads the text files under /proc and /sys, any of which may be missing or forbidden.</summary>
internal static class KernelFile
{
    /// <summary>The number after a label, or null for "unlimited", "max" or a file that is not there.</summary>
    public static long? Number(string path, string label) =>
        Lines(path).FirstOrDefault(line => line.StartsWith(label, StringComparison.Ordinal))?[label.Length..]
            .Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) is [var word, ..]
        && long.TryParse(word, CultureInfo.InvariantCulture, out long number)
            ? number
            : null;

    public static string[] Lines(string path)
    {
        try
        {
            return File.Exists(path) ? File.ReadAllLines(path) : [];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
