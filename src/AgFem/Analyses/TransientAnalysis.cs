using System.Diagnostics;
using AgFem.Discretization;
using AgFem.Estimates;
using AgFem.Interop;
using AgFem.Numerics;
using AgFem.Solving;

namespace AgFem.Analyses;

/// <summary>
/// Follows conduction in time. A first pass takes equal steps, save at pulses, and shows how large the solution and its
/// changes are. If steps are to be chosen and one was too long, a second pass quarters them where needed. So few
/// lengths occur, and one set-up serves many steps.
/// </summary>
internal sealed class TransientAnalysis : IDisposable
{
    /// <summary>Chosen steps are at least so many, which makes a smooth history.</summary>
    private const int FewestSteps = 40;

    /// <summary>A step is parted in so many, at most so often. By then the time has few digits left.</summary>
    private const int Parts = 4, DeepestLevel = 14;

    /// <summary>What quartering does to the estimate, which is of fourth order.</summary>
    private const double Gain = 256;

    /// <summary>The share of the tolerance that one step may use. The estimate is that of a lower order.</summary>
    private const double StepShare = 0.5;

    /// <summary>
    /// Errors are relative to the solution, but to no more than its change, and to no less than this share of that.
    /// </summary>
    private const double LeastOfChange = 0.01;

    /// <summary>A change counts as at least this share of the solution, so that a steady one is no obstacle.</summary>
    private const double LeastChange = 1e-3;

    /// <summary>An error in time from this size on gets a warning.</summary>
    private const double Notable = 0.01;

    private readonly DiscreteProblem model;
    private readonly Transient analysis;
    private readonly TimeSignals signals;
    private readonly TimeStepper stepper;
    private readonly (int Own, Vec3 Unit)[] probes;
    private readonly Field initial;
    private readonly int intervals;
    private readonly List<Instant> history = [];
    private readonly List<(double Time, NativeField Values)> frames = [];

    /// <summary>For each of the equal intervals, the norm that errors are relative to.</summary>
    private readonly double[] scales;

    private TransientAnalysis(DiscreteProblem model, Transient analysis)
    {
        (this.model, this.analysis, signals) = (model, analysis, new TimeSignals(model, analysis.End));
        initial = (analysis.Initial ?? model.Equation!.InTime!.Exact?[0] ?? 0).At(0);
        probes = [.. model.Problem.Probes.Select(point => (model.Locate(point, "point", out Vec3 unit), unit))];
        intervals = analysis.Step is { } step
            ? (int)Math.Ceiling((float)(analysis.End / step))
            : (FewestSteps + analysis.Frames - 1) / analysis.Frames * analysis.Frames;
        scales = new double[intervals];
        stepper = new TimeStepper(model, signals.DataVaries);
    }

    private double Interval => analysis.End / intervals;

    public static Solution Solve(DiscreteProblem model, Transient analysis)
    {
        model.Report(Stage.Assembly);
        NativeStatus.Start();
        using var run = new TransientAnalysis(model, analysis);
        return run.Solve();
    }

    public void Dispose()
    {
        stepper.Dispose();
        frames.ForEach(frame => frame.Values.Dispose());
    }

    private Solution Solve()
    {
        var clock = Stopwatch.StartNew();
        TimeState start = Start();
        model.Report(Stage.Solve);
        TimeState state = Survey(start, out bool wasAccurate);
        if (analysis.Step is null && !wasAccurate)
            state = Steps(start, Allowed).Last().State;

        // The last solve was for an error. Rounding is judged on one for the solution.
        InverseOperator inverse = stepper.Inverse;
        inverse.Solve(inverse.System.Multiply(state.Values));
        inverse.System.ReleaseSolver();
        double error = scales[^1] > 0 ? stepper.Norm(state.Error) / scales[^1] : 0;
        Solution solution = Solver.Collect(
            model,
            inverse.System,
            state.Values,
            inverse.Report,
            (inverse.AssemblySeconds, clock.Elapsed.TotalSeconds - inverse.AssemblySeconds),
            stepper.StoredAtWalls(state));
        (SystemResults rate, SystemResults lost) = (stepper.Change(state.Rate), stepper.Change(state.Error));
        solution.Owned.AddRange([rate.Field, lost.Field, .. frames.Select(frame => frame.Values)]);
        (solution.Inertia, solution.TimeError) = (new InertialLoad(rate.Field, -1), (lost.Field, lost.Totals.energy));
        (solution.History, solution.Frames) = (history.AsReadOnly(), [.. frames.Select(at => (at.Time, at.Values))]);
        solution.Stepping = new SteppingReport(history.Count - 1, inverse.SetUps, error);
        solution.Warnings = [.. solution.Warnings, .. Warnings(error)];
        frames.Clear();
        return solution;
    }

    private TimeState Start()
    {
        try
        {
            return stepper.Start(initial, Interval);
        }
        catch (InputException fault) when (fault.Key?.EndsWith(".source", StringComparison.Ordinal) == true
            && fault.Message.Contains($"{initial}", StringComparison.Ordinal))
        {
            // The initial field is integrated in the place of the source.
            throw new InputException(
                fault.Message.Replace(fault.Key, "capacity times analysis.initial"), "analysis.initial", fault);
        }
    }

    private IEnumerable<string> Warnings(double error)
    {
        if (analysis.Step is null)
            yield break;
        const string Mend = "Shorten analysis.step, or leave it out to have steps chosen.";
        if (Enumerable.Range(0, intervals).Any(i => signals.HidePulseIn(i * Interval, Interval)))
            yield return $"The accuracy is low: the data has a pulse that falls within one step. {Mend}";
        else if (error > Notable)
            yield return FormattableString.Invariant($"The accuracy is low: the steps may err by {error:0.#%}. {Mend}");
    }

    /// <summary>The first pass, which sets the scales.</summary>
    private TimeState Survey(TimeState state, out bool wasAccurate)
    {
        double[] errors = new double[intervals];
        double[]? early = null;
        double change = 0, largest = 0;
        foreach ((int i, TimeState next, double error) in Steps(state, _ => double.PositiveInfinity))
        {
            early ??= stepper.FirstStage;
            (state, errors[i], scales[i]) = (next, Math.Max(errors[i], error), stepper.Norm(next.Values));
            change = Math.Max(change, stepper.Norm(FreeVectors.Add([.. next.Values], -1, early)));
            largest = Math.Max(largest, scales[i]);
        }

        change = Math.Max(change, LeastChange * largest);
        for (int i = 0; i < intervals; i++)
            scales[i] = Math.Clamp(scales[i], LeastOfChange * change, change);
        wasAccurate = Enumerable.Range(0, intervals).All(i => errors[i] <= Allowed(i));
        return state;
    }

    /// <summary>Steps from the start to the end, and records the way.</summary>
    private IEnumerable<(int Interval, TimeState State, double Error)> Steps(TimeState state, Func<int, double> allowed)
    {
        Restart();
        int level = 0, deepest = analysis.Step is null ? DeepestLevel : 0;
        for (int i = 0; i < intervals; i++)
        {
            // The share of the interval that is done is a dyadic fraction, and so exact.
            for (double done = 0; done < 1;)
            {
                double share = Math.Pow(Parts, -level), time = (i + done) * Interval;
                if (level < deepest && signals.HidePulseIn(time, share * Interval))
                {
                    level++;
                    continue;
                }

                (TimeState next, double error) = stepper.Step(state, time, share * Interval);
                if (level < deepest && error > allowed(i))
                {
                    level += (int)Math.Clamp(Math.Ceiling(Math.Log(error / allowed(i), Gain)), 1, deepest - level);
                    continue;
                }

                (state, done) = (next, done + share);
                Record(state, i, done);
                yield return (i, state, error);
                if (level > 0 && done % (Parts * share) == 0 && error * Gain <= allowed(i))
                    level--;
            }
        }
    }

    private double Allowed(int interval) => StepShare * analysis.Tolerance * scales[interval];

    private void Restart()
    {
        frames.ForEach(frame => frame.Values.Dispose());
        frames.Clear();
        history.Clear();
        history.Add(new(0, [.. model.Problem.Probes.Select(point => initial.Evaluate(Vec3.From([.. point])))]));
    }

    /// <summary>Notes the state at a share of an interval.</summary>
    private void Record(TimeState state, int interval, double done)
    {
        if (history.Count > Limits.TimeSteps)
        {
            throw new NumericalException(
                $"The data needs more than {Limits.TimeSteps} steps. Raise analysis.tolerance, or lower analysis.end.");
        }

        double time = analysis.End * ((interval + done) / intervals);
        long FramesBy(long count) => count * analysis.Frames / intervals;
        bool isFrame = done == 1 && FramesBy(interval + 1) > FramesBy(interval);
        NativeField? field = isFrame || probes.Length > 0 ? stepper.Inverse.System.Results(state.Values).Field : null;
        double[] values = new double[probes.Length], slopes = new double[model.Grid.Dimension];
        foreach ((int i, (int own, Vec3 unit)) in probes.Index().Where(probe => probe.Item.Own >= 0))
            field!.Evaluate(model.OwnCells[own], unit.ToArray(slopes.Length), values.AsSpan(i, 1), slopes);
        history.Add(new Instant(time, model.Ranks.Sum(values).AsReadOnly()));
        if (isFrame)
            frames.Add((time, field!));
        else
            field?.Dispose();
    }
}
