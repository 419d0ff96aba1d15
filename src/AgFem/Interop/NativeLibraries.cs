using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace AgFem.Interop;

/// <summary>Finds the libraries that link to deal.II, and loads each when it is first needed.</summary>
internal static partial class NativeLibraries
{
    private static readonly ConcurrentDictionary<string, nint> Loaded = new();

    static NativeLibraries() => NativeLibrary.SetDllImportResolver(
        typeof(NativeLibraries).Assembly, (name, _, _) => Loaded.GetValueOrDefault(name));

    /// <summary>
    /// The CMake build folder of the clone that this program runs in or, for a script elsewhere, was compiled from.
    /// A package has none.
    /// </summary>
    public static string? BuildFolder
    {
        get
        {
            string? compiledFor = typeof(NativeLibraries).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
                .FirstOrDefault(entry => entry.Key == "NativeBuildFolder")?.Value;
            DirectoryInfo? folder = new(AppContext.BaseDirectory);
            while (folder is not null && !(folder.Name == "artifacts" && IsInClone(folder)))
                folder = folder.Parent;
            return folder is null ? compiledFor : Path.Combine(folder.FullName, "native");
        }
    }

    /// <summary>Call this before the first function of a library, such as "agfem_solver".</summary>
    public static void Load(string name) => Loaded.GetOrAdd(name, Open);

    /// <summary>A function of a library, or of one that it links to.</summary>
    public static nint Export(string name, string function) =>
        NativeLibrary.GetExport(Loaded.GetOrAdd(name, Open), function);

    /// <summary>The cause and the mend, from what the system's loader said about a library.</summary>
    /// <param name="file">The library's file name.</param>
    /// <param name="complaint">The loader's message.</param>
    /// <param name="buildFolder">The clone's <see cref="BuildFolder"/>, or null in a package.</param>
    /// <param name="installed">The files of deal.II's libraries on this machine.</param>
    public static string Explain(string file, string complaint, string? buildFolder, IEnumerable<string> installed)
    {
        string rebuild = buildFolder is null
            ? "make the package on this machine, with ./build.sh package"
            : $"run {Path.GetFullPath(Path.Join(buildFolder, "../../build.sh"))} native";
        string[] missing = [.. MissingFile().Matches(complaint).Select(match => match.Groups[1].Value)];
        if (missing.FirstOrDefault(other => !file.Contains(other, StringComparison.Ordinal)) is not { } dependency)
        {
            return missing.Length == 0 || complaint.Contains("undefined symbol", StringComparison.Ordinal)
                ? $"{file} could not be loaded. To rebuild it, {rebuild}.\n{complaint}"
                : $"{file} has not been built{(buildFolder is null ? " into this package" : "")}. "
                    + $"To get it, {rebuild}.";
        }

        if (DealIIVersion().Match(dependency) is not { Success: true } needed)
            return $"{file} needs {dependency}, which was not found. Install that, or {rebuild}.";
        string[] found =
            [.. installed.Select(path => DealIIVersion().Match(path).Groups[1].Value).Where(v => v != "").Distinct()];
        return $"{file} was built with deal.II {needed.Groups[1]}, " + (found.Length == 0
            ? "and this machine has none. Install that version: on the Debian that it was built on, run "
                + "sudo apt-get install --no-install-recommends libdeal.ii-dev libopenblas0-pthread"
            : $"and this machine has {string.Join(" and ", found)}. Put that version's lib folder in "
                + $"LD_LIBRARY_PATH, or {rebuild}.");
    }

    private static bool IsInClone(DirectoryInfo artifacts) =>
        File.Exists(Path.Join(artifacts.Parent?.FullName, "AgFemInterop.sln"));

    private static nint Open(string name)
    {
        if (Loaded.IsEmpty && SystemMemory.LeftByUlimit(solverThreads: 1) is < SystemMemory.Libraries and long left)
        {
            throw new InputException(
                "The limit on memory leaves no room to load deal.II. "
                + $"Raise ulimit -v or -d by at least {(SystemMemory.Libraries - left) / 500_000} MB.");
        }

        // As it is loaded, OpenBLAS would start a thread and map a buffer for every processor. The solver asks it for
        // the threads that it needs. .NET keeps its own copy of the environment, which native code does not see.
        _ = SetNativeVariable("OPENBLAS_NUM_THREADS", "1", overwrite: 1);

        string file = $"lib{name}.so", built = Path.Combine(BuildFolder ?? AppContext.BaseDirectory, file);
        using var handlers = new SignalHandlers();
        try
        {
            return File.Exists(built)
                ? NativeLibrary.Load(built)
                : NativeLibrary.Load(name, typeof(NativeLibraries).Assembly, null);
        }
        catch (DllNotFoundException error)
        {
            throw new InputException(Explain(file, error.Message, BuildFolder, InstalledDealII()), cause: error);
        }
    }

    private static IEnumerable<string> InstalledDealII()
    {
        var nearby = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            MaxRecursionDepth = 2,
            MatchCasing = MatchCasing.CaseInsensitive,
        };
        string?[] folders = [Environment.GetEnvironmentVariable("DEAL_II_DIR"), "/usr/lib", "/usr/local/lib"];
        return folders.Where(Directory.Exists)
            .SelectMany(folder => Directory.EnumerateFiles(folder!, "libdeal?ii.*", nearby));
    }

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetNativeVariable(string name, string value, int overwrite);

    [GeneratedRegex(@"([^\s/]+): cannot open shared object file")]
    private static partial Regex MissingFile();

    [GeneratedRegex(@"libdeal[._]ii(?:\.g)?\.so\.(\d[\w.-]*)$", RegexOptions.IgnoreCase)]
    private static partial Regex DealIIVersion();
}
