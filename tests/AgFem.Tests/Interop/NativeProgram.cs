using System.Diagnostics;
using AgFem.Interop;

namespace AgFem.Tests.Interop;

/// <summary>Runs a helper program of the CMake build.</summary>
internal static class NativeProgram
{
    /// <summary>The words of each line that it prints.</summary>
    public static string[][] Run(string name, params string[] arguments)
    {
        string path = Path.Combine(NativeLibraries.BuildFolder, name);
        using Process process = Process.Start(new ProcessStartInfo(path, arguments) { RedirectStandardOutput = true });
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.That(process.ExitCode, Is.Zero);
        return [.. output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(' '))];
    }
}
