using AgFem.Benchmarks;

// Each section prints Markdown tables. "--case FILE" adds a case of the user's, at orders 2 and 3.
Dictionary<string, Action> sections = new()
{
    ["accuracy"] = Race.Run,
    ["quadrature"] = Sections.Quadrature,
    ["lattices"] = Lattices.Run,
    ["adapt"] = Adaptivity.Run,
    ["iterations"] = Sections.Iterations,
    ["scaling"] = Sections.Scaling,
    ["stl"] = StlScaling.Run,
    ["output"] = StlScaling.OutputShare,
    ["share"] = ManagedShare.Run,
};

if (args is [ManagedShare.ChildCommand, string order, string cells])
    return ManagedShare.Measure(order, cells);
if (args is [Adaptivity.ChildCommand, string adaptive, .. var settings])
    return Adaptivity.Measure(adaptive, settings);

(string[] names, string file) = args is [.. var before, "--case", string path] ? (before, path) : (args, null);
if (!names.All(sections.ContainsKey) || (file is not null && !File.Exists(file)))
{
    Console.Error.WriteLine($"usage: ./build.sh bench [{string.Join("] [", sections.Keys)}] [--case FILE]");
    return 2;
}

foreach (string name in args.Length == 0 ? [.. sections.Keys] : names)
    sections[name]();
if (file is not null)
    Sections.OwnCase(Path.GetFullPath(file));
return 0;
