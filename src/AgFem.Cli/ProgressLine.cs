using System.Diagnostics;

namespace AgFem.Cli;

/// <summary>
/// One line on a terminal that names what is running, and tells how far it is and the seconds. A log gets the line
/// now and then, so a short run leaves none there.
/// </summary>
internal sealed class ProgressLine : IProgress<Stage>, IProgress<AdaptStep>, IWorkMeter, IDisposable
{
    private const string Erase = "\r\e[K";

    private readonly Terminal terminal;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private readonly Timer? timer;
    private string? activity;
    private string lastStep = "";
    private int steps;
    private volatile int percent;

    public ProgressLine(Terminal terminal)
    {
        this.terminal = terminal;
        timer = terminal.IsInteractive ? new Timer(_ => Draw(), null, 200, 200)
            : terminal.LogInterval is { } interval ? new Timer(_ => Draw(), null, interval, interval)
            : null;
    }

    public void Report(Stage value) => Show(lastStep + value switch
    {
        Stage.Cut => "[1/5] cutting the grid",
        Stage.Space => "[2/5] building the space",
        Stage.Assembly => "[3/5] assembling",
        Stage.Solve => "[4/5] solving",
        Stage.Fitted => "meshing and solving the fitted side",
        Stage.Refine => "[1/5] refining the grid",
        _ => "[5/5] evaluating results",
    });

    public void Report(AdaptStep value) =>
        lastStep = $"step {++steps}: {value.Dofs:N0} unknowns, error {value.Error:0.0e+00}; ";

    public void Count(int done, int all) => percent = done < all ? (int)(100L * done / all) : 0;

    /// <summary>Names the activity. Null clears the line, for other output.</summary>
    public void Show(string? text)
    {
        lock (gate)
        {
            if (terminal.IsInteractive && activity is not null)
                terminal.Error.Write(Erase);
            (activity, percent) = (text, 0);
            if (terminal.IsInteractive)
                Draw();
        }
    }

    public void Dispose()
    {
        Show(null);
        timer?.Dispose();
    }

    private void Draw()
    {
        lock (gate)
        {
            if (activity is null)
                return;
            string line =
                $"{activity}{(percent is > 0 and int done ? $" {done}%" : "")}  {clock.Elapsed.TotalSeconds:F1} s";
            terminal.Error.Write(terminal.IsInteractive ? Erase + line : line + Environment.NewLine);
        }
    }
}
