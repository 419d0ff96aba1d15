using AgFem.Bindings;

// Run from the repository's root. It rewrites bindings/generated; with --check it fails if that would change anything.
HeaderSpec[] specs =
[
    new("types.h", "Types"),
    new("agfem.h", "ExportedTypes"),
    new("solver.h", "SolverApi", Library: "agfem_solver"),
    new("ranks.h", "RanksApi", Library: "agfem_solver"),
    new("fitted.h", "FittedApi", Library: "agfem_fitted"),
    new("cad.h", "CadApi", Library: "agfem_cad"),
];

if (args is not ([] or ["--check"]))
{
    Console.Error.WriteLine("usage: dotnet run --project bindings/generator [-- --check]");
    return 2;
}

const string Folder = "bindings/generated";
var files = new Dictionary<string, string>();
var layout = new LayoutProgram();
try
{
    foreach (HeaderSpec spec in specs)
    {
        using var header = new Header("native/include", spec.File);
        files[$"{spec.Name}.g.cs"] = CSharpWriter.Write(header, spec);
        layout.Add(header, spec);
    }
}
catch (InvalidDataException error)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}

files["layout.g.c"] = layout.ToString();

string[] stale =
[
    .. Directory.EnumerateFiles(Folder).Select(path => Path.GetFileName(path)).Union(files.Keys).Where(name =>
        !File.Exists($"{Folder}/{name}") || File.ReadAllText($"{Folder}/{name}") != files.GetValueOrDefault(name)),
];
if (args is ["--check"] && stale.Length > 0)
{
    Console.Error.WriteLine(
        $"Stale in {Folder}: {string.Join(", ", stale)}. Run: dotnet run --project bindings/generator");
    return 1;
}

foreach (string name in stale)
{
    if (files.TryGetValue(name, out string? text))
        File.WriteAllText($"{Folder}/{name}", text);
    else
        File.Delete($"{Folder}/{name}");
}

return 0;
