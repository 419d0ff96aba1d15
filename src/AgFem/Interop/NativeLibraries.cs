using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace AgFem.Interop;

/// <summary>Finds the libraries that link to deal.II, and loads each when it is first needed.</summary>
internal static class NativeLibraries
{
    private static readonly ConcurrentDictionary<string, nint> Loaded = new();

    static NativeLibraries() => NativeLibrary.SetDllImportResolver(
        typeof(NativeLibraries).Assembly, (name, _, _) => Loaded.GetValueOrDefault(name));

    /// <summary>The CMake build folder, when this program runs from the repository's artifacts.</summary>
    public static string? BuildFolder
    {
        get
        {
            DirectoryInfo? folder = new(AppContext.BaseDirectory);
            while (folder is { Name: not "artifacts" })
                folder = folder.Parent;
            return folder is null ? null : Path.Combine(folder.FullName, "native");
        }
    }

    /// <summary>Call this before the first function of a library, such as "agfem_solver".</summary>
    public static void Load(string name) => Loaded.GetOrAdd(name, Open);

    private static nint Open(string name)
    {
        const long Libraries = 600_000_000;
        if (Loaded.IsEmpty && SystemMemory.LeftByUlimit(willSolve: true) is < Libraries and long left)
        {
            throw new InputException(
                "The limit on memory leaves no room to load deal.II. "
                + $"Raise ulimit -v or -d by at least {(Libraries - left) / 500_000} MB.");
        }

        string built = Path.Combine(BuildFolder ?? AppContext.BaseDirectory, $"lib{name}.so");
        try
        {
            return File.Exists(built)
                ? NativeLibrary.Load(built)
                : NativeLibrary.Load(name, typeof(NativeLibraries).Assembly, null);
        }
        catch (DllNotFoundException error)
        {
            throw new InputException(
                $"Solving needs deal.II 9.4 with Trilinos, and lib{name}.so could not be loaded. On Debian 12, run: "
                + $"sudo apt-get install --no-install-recommends libdeal.ii-dev libopenblas0-pthread\n{error.Message}",
                cause: error);
        }
    }
}
