namespace AgFem;

/// <summary>
/// A natural mode. The integral of density times the square of its shape is 1. The sign is arbitrary, and so is the
/// choice among the shapes of a repeated frequency.
/// </summary>
public sealed class Mode
{
    private readonly Solution solution;

    internal Mode(Solution solution, double eigenvalue, ICellField values) =>
        (this.solution, Eigenvalue, Values) = (solution, eigenvalue, values);

    /// <summary>The square of the angular frequency or, for conduction, the rate of decay.</summary>
    public double Eigenvalue { get; }

    /// <summary>The root of the eigenvalue over 2 pi: in hertz, if time is in seconds.</summary>
    public double Frequency => Math.Sqrt(Eigenvalue) / Math.Tau;

    /// <summary>The estimated absolute error of <see cref="Frequency"/>.</summary>
    public double Estimate { get; internal set; }

    /// <summary>The shape at each of the problem's probes.</summary>
    public IReadOnlyList<Probe> Probes { get; internal set; } = [];

    internal ICellField Values { get; }

    internal double EigenvalueEstimate => 2 * Eigenvalue * Estimate / Frequency;

    /// <summary>The shape at a point in or on the domain, until the solution is disposed of.</summary>
    /// <exception cref="InputException">The point is outside the domain.</exception>
    public Probe At(params IReadOnlyList<double> point) => solution.Read(Values, point);
}
