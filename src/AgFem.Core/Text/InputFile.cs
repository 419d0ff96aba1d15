namespace AgFem.Text;

/// <summary>Reads a user's data file whole, or says why that cannot be done.</summary>
internal static class InputFile
{
    private const long MostBytes = 2_000_000_000;

    /// <param name="path">The file.</param>
    /// <param name="kind">What messages call it, such as "STL file".</param>
    /// <param name="growth">The memory that working on the file takes, as a multiple of its size.</param>
    public static byte[] ReadAllBytes(string path, string kind, double growth)
    {
        try
        {
            path = Paths.Physical(path);
            if (Directory.Exists(path))
                throw new InputException($"The {kind} '{path}' is a folder.");
            if (!File.Exists(path))
                throw new InputException($"The {kind} '{path}' does not exist.{Suggestion(path)}");

            // A pipe or a device has no length, and might never end.
            long size = new FileInfo(Paths.WithoutLinks(path)).Length;
            if (size == 0)
                throw new InputException($"The {kind} '{path}' is empty.");
            if (size > MostBytes)
                throw new InputException($"The {kind} '{path}' has {size / 1e9:F1} GB, and the limit is 2 GB.");
            RequireMemory(growth * size, $"The {kind} '{path}'");
            return File.ReadAllBytes(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"The {kind} '{path}' cannot be read: {error.Message}", cause: error);
        }
    }

    public static void RequireMemory(double bytes, string subject)
    {
        long available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (bytes > available)
        {
            throw new InputException(
                $"{subject} needs about {bytes / 1e9:G2} GB of memory, and {available / 1e9:G2} GB is at hand. "
                + "Export it more coarsely.");
        }
    }

    private static string Suggestion(string path)
    {
        string folder = Paths.FolderOf(path);
        if (!Directory.Exists(folder))
            return "";
        IEnumerable<string> names =
            Directory.EnumerateFiles(folder).Take(10_000).Select(file => Path.GetFileName(file));
        return Names.Nearest(Path.GetFileName(path), names) is { } nearest ? $" Did you mean '{nearest}'?" : "";
    }
}
