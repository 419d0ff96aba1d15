using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>What a sweep does at each Gauss point of one direction.</summary>
internal interface IStep
{
    void At(double place, double weight);
}

/// <summary>A Gauss rule that watches what its steps add to a sink, and keeps the error within a bound.</summary>
internal readonly struct CheckedGauss(Gauss gauss, double allowed, ISweepSink sink)
{
    private const int MostHalvings = 6;

    /// <summary>
    /// A cell that has so many lines and points gets no more by halving, which bounds its work and memory.
    /// </summary>
    private const int MostFinds = 500_000;

    /// <summary>Integrates over an interval, which may end at turning points.</summary>
    public void Integrate<TStep>(in TStep step, double from, double to, bool mayTurn)
        where TStep : struct, IStep
    {
        if (mayTurn)
            Adapt(new Eased<TStep>(step, from, to), 0, 1, MostHalvings);
        else
            Adapt(step, from, to, MostHalvings);
    }

    /// <summary>
    /// Applies a Gauss rule, and takes it back for two halves when the boundary's measure along it is not smooth
    /// enough. The bend is only an estimate, and says nothing at a contact; this is the check on it.
    /// </summary>
    private void Adapt<TStep>(in TStep step, double from, double to, int halvings)
        where TStep : struct, IStep
    {
        Span<double> areas = stackalloc double[gauss.Count];
        SweepMark start = sink.Mark;
        double before = start.Area, length = to - from;
        for (int q = 0; q < areas.Length; q++)
        {
            step.At(from + (length * gauss.Nodes[q]), length * gauss.Weights[q]);
            double after = sink.Mark.Area;
            (areas[q], before) = (after - before, after);
        }

        if (halvings > 0 && start.Segments + start.Points < MostFinds && gauss.EstimateError(areas) > allowed)
        {
            sink.Mark = start;
            Adapt(step, from, 0.5 * (from + to), halvings - 1);
            Adapt(step, 0.5 * (from + to), to, halvings - 1);
        }
    }

    /// <summary>
    /// Slows down at both ends, which makes the square root that a turning point leaves there smooth.
    /// </summary>
    private readonly struct Eased<TStep>(TStep step, double from, double to) : IStep
        where TStep : struct, IStep
    {
        public void At(double place, double weight) =>
            step.At(
                from + ((to - from) * place * place * (3 - (2 * place))),
                weight * (to - from) * 6 * place * (1 - place));
    }
}
