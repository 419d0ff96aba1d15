namespace AgFem.Benchmarks;

/// <summary>Prints a Markdown table, each row as soon as it is measured.</summary>
internal static class Table
{
    public static void Start(string title, params string[] columns)
    {
        Console.WriteLine($"\n## {title}\n");
        Row(columns);
        Console.WriteLine($"|{string.Concat(columns.Select(_ => "---|"))}");
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static void Verdict(string measure, string target, bool isMet) =>
        Console.WriteLine($"\n{measure}. Target: {target}. {(isMet ? "Met" : "MISSED")}.");
}
