using AgFem.Discretization;
using AgFem.Equations;
using AgFem.Expressions;

namespace AgFem.Analyses;

/// <summary>
/// The parts of a transient's formulas that depend on time alone. They are sampled densely, to find a pulse that would
/// fall between the stages of a step.
/// </summary>
internal sealed class TimeSignals
{
    private const int Samples = 1 << 16, SeenInStep = 5;

    /// <summary>A pulse counts from this share of the signal's whole range.</summary>
    private const double Notable = 0.02;

    private readonly double end;
    private readonly (Expression Formula, double[] Values, double Range)[] signals;

    public TimeSignals(DiscreteProblem model, double end)
    {
        Regions regions = model.Setup.Regions;
        Field[] data =
        [
            .. regions.Materials.Concat(regions.Loads.Select(load => load.Equation))
                .SelectMany(equation => equation.InTime!.Data()).Where(field => field.UsesTime).Distinct(),
        ];
        (this.end, DataVaries) = (end, data.Length > 0);
        double[] times = [.. Enumerable.Range(0, Samples + 1).Select(i => end * i / Samples)];
        signals =
        [
            .. data.SelectMany(field => field.Expression?.Signals() ?? []).Select(formula =>
            {
                double[] values = new double[times.Length];
                formula.Evaluate(times, 1, values);
                double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
                return (formula, values, finite.Max() - finite.Min());
            }),
        ];
    }

    public bool DataVaries { get; }

    /// <summary>Whether a signal leaves, within a step, the range that the stages see.</summary>
    public bool HidePulseIn(double time, double length) => signals.Any(signal =>
    {
        double[] seen = new double[SeenInStep];
        signal.Formula.Evaluate([.. seen.Select((_, i) => time + (length * i / (SeenInStep - 1)))], 1, seen);
        (double low, double high) = (seen.Min() - (Notable * signal.Range), seen.Max() + (Notable * signal.Range));
        int first = (int)(time / end * Samples) + 1, last = (int)((time + length) / end * Samples);
        return signal.Range > 0
            && signal.Values.Take(first..Math.Max(first, last)).Any(value => value < low || value > high);
    });
}
