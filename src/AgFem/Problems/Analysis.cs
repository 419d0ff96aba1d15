namespace AgFem;

/// <summary>What to ask instead of the steady state: <see cref="NaturalModes"/> or <see cref="Transient"/>.</summary>
public abstract record Analysis
{
    private protected Analysis()
    {
    }
}

/// <summary>
/// The lowest natural frequencies of an elastic body, or eigenvalues of -div(k grad u) = eigenvalue * capacity * u.
/// Supports hold at zero, loads play no part, and a body may be free.
/// </summary>
public sealed record NaturalModes : Analysis
{
    internal const int DefaultCount = 6;

    /// <summary>Asks for so many modes, besides the rigid ones.</summary>
    public NaturalModes(int count = DefaultCount) => Count = count;

    /// <summary>How many modes to find. A repeated frequency counts as often as it occurs.</summary>
    public int Count { get; init => field = Ensure.Between(value, 1, Limits.Modes, "analysis.count"); }
}

/// <summary>
/// Conduction in time, from t = 0: capacity du/dt - div(k grad u) = f. Sources and boundary data may use t.
/// </summary>
public sealed record Transient : Analysis
{
    /// <summary>Asks for the solution up to a time.</summary>
    public Transient(double end) => End = end;

    /// <summary>The last time, which the <see cref="Solution"/> is of.</summary>
    public double End { get; init => field = Duration(value, "analysis.end"); }

    /// <summary>The field at t = 0. When it is null, that is the exact solution, or else zero.</summary>
    public Field? Initial { get; init; }

    /// <summary>
    /// A fixed step, which is shortened so that equal steps reach the end. When it is null, steps are chosen.
    /// </summary>
    public double? Step { get; init => field = value is { } step ? Duration(step, "analysis.step") : null; }

    /// <summary>The relative error in time for which steps are chosen. The default is 1e-4.</summary>
    public double Tolerance
    {
        get;
        init => field = value is >= 1e-8 and < 1
            ? value
            : throw new InputException(
                "analysis.tolerance is a relative error, and must lie between 1e-8 and 1.", "analysis.tolerance");
    } = 1e-4;

    /// <summary>How many evenly spaced fields are kept for <see cref="Solution.WriteSeries"/>.</summary>
    public int Frames { get; init => field = Ensure.Between(value, 1, Limits.Frames, "analysis.frames"); } = 20;

    private static double Duration(double value, string key) => value is > 0 and < double.PositiveInfinity
        ? value
        : throw new InputException($"{key} is {value}, but must be a positive time.", key);
}
