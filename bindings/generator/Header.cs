using System.Diagnostics;
using ClangSharp;
using ClangSharp.Interop;

namespace AgFem.Bindings;

/// <summary>A header to bind.</summary>
/// <param name="File">Its name in native/include/agfem.</param>
/// <param name="Name">The name of the generated file, and of the class that holds the functions.</param>
/// <param name="Library">The library to import the functions from, or null to bind the types alone.</param>
internal sealed record HeaderSpec(string File, string Name, string? Library = null);

/// <summary>A parsed C header.</summary>
internal sealed class Header : IDisposable
{
    private readonly CXIndex _index = CXIndex.Create();
    private readonly TranslationUnit _unit;

    public Header(string includeFolder, string name)
    {
        string path = $"{includeFolder}/agfem/{name}";
        string[] arguments = ["-xc", "-std=c11", "-Wall", "-I", includeFolder, "-isystem", CompilerHeaders()];
        CXErrorCode code = CXTranslationUnit.TryParse(
            _index, path, arguments, [], CXTranslationUnit_Flags.CXTranslationUnit_None, out CXTranslationUnit handle);
        if (code != CXErrorCode.CXError_Success)
            throw new InvalidDataException($"Cannot parse {path}: {code}. Run this from the repository's root.");

        // Clang reads an unknown type as int and carries on, so even a warning could mean wrong bindings.
        if (handle.NumDiagnostics > 0)
            throw new InvalidDataException(
                handle.GetDiagnostic(0).Format(CXDiagnostic.DefaultDisplayOptions).ToString());
        _unit = TranslationUnit.GetOrCreate(handle);
    }

    /// <summary>What the header itself declares, without what it includes.</summary>
    public IEnumerable<Decl> Declarations =>
        _unit.TranslationUnitDecl.Decls.Where(declaration => declaration.Location.IsFromMainFile);

    public void Dispose()
    {
        _unit.Dispose();
        _index.Dispose();
    }

    // The libclang package ships no stddef.h, so the system compiler lends its own.
    private static string CompilerHeaders()
    {
        using Process gcc = Process.Start(
            new ProcessStartInfo("gcc", "-print-file-name=include") { RedirectStandardOutput = true })!;
        return gcc.StandardOutput.ReadToEnd().Trim();
    }
}
