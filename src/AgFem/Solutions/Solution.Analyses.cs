using AgFem.Estimates;

namespace AgFem;

// What the analyses other than the static one add to a solution.
public sealed partial class Solution
{
    /// <summary>
    /// With <see cref="NaturalModes"/>, the modes by rising frequency. The solution's own field is then the first.
    /// </summary>
    public IReadOnlyList<Mode> Modes { get; internal set; } = [];

    /// <summary>How many modes of zero frequency were left out of <see cref="Modes"/>.</summary>
    public int RigidModes { get; internal init; }

    /// <summary>With <see cref="Transient"/>, the probes at the start and after each step.</summary>
    public IReadOnlyList<Instant> History { get; internal set; } = [];

    /// <summary>With <see cref="Transient"/>, the steps and their error.</summary>
    public SteppingReport? Stepping { get; internal set; }

    /// <summary>With modes, a shift that makes the operator definite, and a rough size of its eigenvalues.</summary>
    internal (double Shift, double Unit) Spectral { get; init; }

    internal IReadOnlyList<(double Time, ICellField Values)> Frames { get; set; } = [];

    /// <summary>The load that the mass or the capacity adds to the steady equation.</summary>
    internal InertialLoad? Inertia { get; set; }

    /// <summary>By how much a negative reaction magnifies the errors that the residuals show.</summary>
    internal double Amplification { get; set; } = 1;

    /// <summary>An estimate of the error that the steps in time leave, and its energy.</summary>
    internal (ICellField Values, double Energy)? TimeError { get; set; }

    /// <summary>The other fields that are freed with it.</summary>
    internal List<IDisposable> Owned { get; } = [];

    /// <summary>Adds the error in time to each estimate.</summary>
    private void AddTimeError()
    {
        if (TimeError is not var (field, energy))
            return;
        EnergyEstimate += (2 * Math.Sqrt(Math.Abs(Energy * energy))) + energy;
        Extreme Widened(Extreme at) => new(at.Value, at.Point, at.Estimate + Math.Abs(Read(field, at.Point).Value[0]));
        Extremes = new Extremes(Widened(Extremes.Min), Widened(Extremes.Max));
        HotSpots = [.. HotSpots.Select(spot =>
        {
            double Slope(ICellField of) => Math.Sqrt(Read(of, spot.Point).Gradient.Sum(x => x * x));
            double share = Slope(Values) is > 0 and double slope ? Slope(field) / slope : 0;
            return new HotSpot(spot.Value, spot.Point, spot.Estimate + (share * spot.Value), spot.IsSingular);
        })];
        Probes = [.. Probes.Select(probe =>
        {
            (ProbeEstimate known, Probe error) = (probe.Estimate!, Read(field, probe.Point));
            return probe with
            {
                Estimate = new ProbeEstimate(
                    known.Value + Math.Abs(error.Value[0]), known.Gradient + error.Gradient.Max(Math.Abs), null),
            };
        })];
    }
}
