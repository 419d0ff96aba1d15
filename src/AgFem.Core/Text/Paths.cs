using System.Runtime.InteropServices;
using System.Text;

namespace AgFem.Text;

/// <summary>
/// Reads a user's path as the operating system does. There, "link/.." is the parent of the link's target. .NET drops
/// both parts as text before it opens anything, and so reaches another file.
/// </summary>
internal static partial class Paths
{
    /// <summary>PATH_MAX of Linux, which is what realpath may write.</summary>
    private const int LongestPath = 4096;

    /// <summary>A path that .NET may be given. It is the same one, unless a ".." in it follows a link.</summary>
    public static string Physical(string path)
    {
        string[] parts = path.Split('/', StringSplitOptions.RemoveEmptyEntries);
        if (!parts.Contains("..") || path.Contains('\0'))
            return path;

        string at = Path.IsPathRooted(path) ? "/" : Environment.CurrentDirectory;
        bool passesLink = false;
        foreach (string part in parts.Where(part => part != "."))
        {
            if (part == ".." && new FileInfo(at).LinkTarget is not null)
                (at, passesLink) = (WithoutLinks(at), true);
            at = part == ".." ? Path.GetDirectoryName(at) ?? at : Path.Join(at, part);
        }

        return passesLink ? at : path;
    }

    /// <summary>The absolute path of the folder that a file is in.</summary>
    public static string FolderOf(string path) => Path.GetDirectoryName(Path.GetFullPath(Physical(path))) ?? "/";

    /// <summary>The path with every link followed, or the path itself where it leads nowhere.</summary>
    public static unsafe string WithoutLinks(string path)
    {
        byte* resolved = stackalloc byte[LongestPath];
        return RealPath(path, resolved) is null
            ? path
            : Encoding.UTF8.GetString(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(resolved));
    }

    [LibraryImport("libc", EntryPoint = "realpath", StringMarshalling = StringMarshalling.Utf8)]
    private static unsafe partial byte* RealPath(string path, byte* resolved);
}
