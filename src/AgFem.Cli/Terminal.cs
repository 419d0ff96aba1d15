namespace AgFem.Cli;

/// <summary>Where a command writes, and what stops it.</summary>
/// <param name="Output">Takes the result, and nothing else.</param>
/// <param name="Error">Takes progress, warnings and errors.</param>
/// <param name="IsInteractive">A person is watching <paramref name="Error"/>, so progress is shown.</param>
/// <param name="Cancellation">Set by Ctrl-C.</param>
internal sealed record Terminal(TextWriter Output, TextWriter Error, bool IsInteractive, CancellationToken Cancellation)
{
    /// <summary>How often progress is written when nobody is watching. Null for never.</summary>
    public TimeSpan? LogInterval { get; init; }

    /// <summary>Text without the control characters by which a user's file could drive the terminal.</summary>
    public static string Harmless(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? ' ' : c));
}
