using AgFem.Checks;
using AgFem.Discretization;
using AgFem.Equations;
using AgFem.Estimates;
using AgFem.Interop;
using AgFem.Numerics;

namespace AgFem;

/// <summary>
/// A solved problem. After <see cref="Dispose"/> its numbers remain, but its field can no longer be read.
/// </summary>
public sealed partial class Solution : Inspection, IDisposable
{
    private ICellField? values;

    internal Solution(DiscreteProblem discretization, ICellField field)
        : base(discretization)
    {
        values = field;
        Equation = discretization.Equation!;
    }

    /// <summary>Half the integral of k grad u . grad u, or of stress : strain.</summary>
    public double Energy { get; internal init; }

    /// <summary>The estimated absolute error of <see cref="Energy"/>.</summary>
    public double EnergyEstimate { get; private set; }

    /// <summary>The highest local maxima of the von Mises stress, or of the flux, highest first.</summary>
    public IReadOnlyList<HotSpot> HotSpots { get; private set; } = [];

    /// <summary>The highest hot spot that is not singular, if there is one.</summary>
    public HotSpot? Peak => HotSpots.FirstOrDefault(spot => !spot.IsSingular);

    /// <summary>The lowest and the highest value of u, or of the displacement's length.</summary>
    public Extremes Extremes { get; private set; } = null!;

    /// <summary>The steps that led to it, with <see cref="Problem.Adapt"/>.</summary>
    public AdaptReport? Adapt { get; internal set; }

    /// <summary>The error norms, when the physics has an exact solution.</summary>
    public ErrorNorms? Errors { get; internal init; }

    /// <summary>The solution at each of the problem's probes.</summary>
    public IReadOnlyList<Probe> Probes { get; private set; } = [];

    /// <summary>What the linear solver did.</summary>
    public SolverReport Solver { get; internal init; } = null!;

    /// <summary>The conditioning of the condensed matrix, with <see cref="SolverSettings.Spectrum"/>.</summary>
    public Spectrum? Spectrum { get; internal init; }

    /// <summary>The conditioning of the full matrix, with <see cref="SolverSettings.Spectrum"/>.</summary>
    public Spectrum? FullSpectrum { get; internal init; }

    /// <summary>The matrix on the free unknowns, with <see cref="SolverSettings.KeepMatrix"/>.</summary>
    public SparseMatrix? Matrix { get; internal init; }

    /// <summary>The condensed matrix, when <see cref="Matrix"/> is kept and a condensed one was formed.</summary>
    public SparseMatrix? CondensedMatrix { get; internal init; }

    internal Equation Equation { get; }

    internal Solving.AlgebraicError AlgebraicError { get; init; }

    /// <summary>For each of the rank's elements, the estimated error of the flux or stress in it.</summary>
    internal float[] FluxErrors { get; private set; } = [];

    /// <summary>The largest flux or von Mises stress that no singularity sets.</summary>
    internal double LargestRegular { get; private set; }

    /// <summary>The equation in each material.</summary>
    internal Equation[] Materials => Discretization.Setup.Regions.Materials;

    internal ICellField Values => values ?? throw new ObjectDisposedException(nameof(Solution));

    /// <summary>The solution at a point in or on the domain.</summary>
    /// <exception cref="InputException">The point is outside the domain.</exception>
    public Probe At(params IReadOnlyList<double> point) => Read(Values, point);

    /// <summary>Frees the field.</summary>
    public void Dispose()
    {
        (Interlocked.Exchange(ref values, null) as IDisposable)?.Dispose();
        Owned.ForEach(field => field.Dispose());
    }

    internal Probe Read(ICellField field, IReadOnlyList<double> point) => Discretization.Ranks.Together(() =>
    {
        ObjectDisposedException.ThrowIf(values is null, this);
        point = Ensure.Point(point, "point");
        SameProblem.Check([.. point], Discretization.Ranks);
        int own = Discretization.Locate(point, "point", out Vec3 unit);
        double[] value = new double[Equation.Components], gradient = new double[value.Length * Dimension];
        if (own >= 0)
            field.Evaluate(Discretization.OwnCells[own], unit.ToArray(Dimension), value, gradient);
        (value, gradient) = (Discretization.Ranks.Sum(value), Discretization.Ranks.Sum(gradient));

        int material = Discretization.Ranks.Max(own < 0 ? 0 : Discretization.Domain.Own.Ids[own].Material);
        var stress = Stress.At(Materials[material], Vec3.From([.. point]), gradient);
        return new Probe(point, value.AsReadOnly(), gradient.AsReadOnly(), stress);
    });

    internal void Adopt(Estimation estimation, TimeSpan time)
    {
        (EnergyEstimate, Extremes) = (estimation.EnergyError, estimation.Extremes);
        (Probes, HotSpots) = (estimation.Probes.AsReadOnly(), estimation.HotSpots.AsReadOnly());
        FluxErrors = Array.ConvertAll(estimation.Indicators.Elements, element => (float)element.Flux);
        LargestRegular = estimation.Spots.LargestRegular;
        AddTimeError();
        Seconds = Seconds with { Estimate = time.TotalSeconds };
    }

    /// <summary>Adds work done after the solve to the time and the memory that are reported.</summary>
    internal void CountAsOutput(TimeSpan time)
    {
        Seconds = Seconds with { Output = Seconds.Output + time.TotalSeconds };
        PeakMemoryBytes = Math.Max(PeakMemoryBytes, Discretization.Ranks.Max(SystemMemory.Peak()));
    }
}
