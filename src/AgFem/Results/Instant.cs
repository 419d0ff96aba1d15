namespace AgFem;

/// <summary>The probes of a transient at one time.</summary>
public sealed record Instant
{
    internal Instant(double time, IReadOnlyList<double> values) => (Time, Values) = (time, values);

    /// <summary>The time.</summary>
    public double Time { get; }

    /// <summary>The value at each of the problem's probes.</summary>
    public IReadOnlyList<double> Values { get; }
}

/// <summary>How a transient was stepped through.</summary>
public sealed record SteppingReport
{
    internal SteppingReport(int steps, int setUps, double error) => (Steps, SetUps, Error) = (steps, setUps, error);

    /// <summary>The count of steps.</summary>
    public int Steps { get; }

    /// <summary>How often the operator was assembled and its solver set up: once for each change of step.</summary>
    public int SetUps { get; }

    /// <summary>The estimated relative error that the steps leave at the end.</summary>
    public double Error { get; }
}
