using AgFem.Discretization;
using AgFem.Grids;

namespace AgFem.Estimates;

/// <summary>The local maxima of the flux or of the von Mises stress, sorted into singular and regular ones.</summary>
internal sealed class HotSpots
{
    /// <summary>A singular edge in 3D has a maximum every few cells, and these must not crowd out the others.</summary>
    private const int MostSingular = 4, MostRegular = 6;

    /// <summary>A maximum below this share of the largest regular value is not hot.</summary>
    private const double LeastShare = 0.02;

    /// <summary>The elements searched at each spot: samples may rank the true summit's second or third.</summary>
    private const int Tries = 3;

    /// <summary>A singularity makes the polynomials ripple over this many rings of cells.</summary>
    private const int RippleRings = 2;

    /// <summary>
    /// Samples that exceed the peak's by less than this share may belong to its twin, or to its ridge.
    /// </summary>
    private const double SampleNoise = 1e-3;

    private readonly DiscreteProblem model;
    private readonly Indicators indicators;
    private readonly Flaw[] flaws;
    private readonly Maxima maxima;

    /// <summary>The samples' value at the peak, which may lie a little over the true one.</summary>
    private readonly double sampledPeak;

    public HotSpots(SolvedField solved, Indicators indicators, Flaw[] flaws)
    {
        (model, this.indicators, this.flaws) = (solved.Model, indicators, flaws);
        Largest = model.Ranks.Max(model.OwnCells.Select(IntensityOf).DefaultIfEmpty().Max());
        maxima = new Maxima(solved, indicators.Ranges, Quantity.Intensity, Largest);
        double away = LargestAwayFromSingularities();

        Spot[] local = maxima.Local(LeastShare * away);
        bool[] isSingular = maxima.AnyNear(local, 1, IsSingular);
        bool[] isRipple = maxima.AnyNear(
            local, RippleRings, IsSingular, (spot, element) => maxima.SpotOf(element).Grade > spot.Grade);
        Spot[] singular = [.. local.Where((_, i) => isSingular[i] && !isRipple[i]).Take(MostSingular)];
        Spot[] regular = [.. local.Where((_, i) => !isSingular[i] && !isRipple[i]).Take(MostRegular)];
        sampledPeak = regular.FirstOrDefault().Value;
        Singular = Summits(singular, 1, _ => model.Grid.CellSize.MaxAbs / 2);
        Regular = Summits(regular, Tries, spot => model.Grid.SizeOf(spot.Cell).MaxAbs / 2);
        LargestRegular = Math.Max(away, Regular.FirstOrDefault().Value);
    }

    /// <summary>Highest first.</summary>
    public Spot[] Singular { get; }

    /// <summary>Highest first.</summary>
    public Spot[] Regular { get; }

    /// <summary>The largest value that was sampled.</summary>
    public double Largest { get; }

    /// <summary>The largest value that no singularity sets.</summary>
    public double LargestRegular { get; }

    /// <summary>
    /// The elements whose error is notable and could take them over the peak by a margin, with the value that they
    /// could reach. Those on the slope of a singularity are left out.
    /// </summary>
    public Spot[] Rivals(double margin, double leastError)
    {
        double peak = Regular[0].Value, higher = (1 + SampleNoise) * Math.Max(peak, sampledPeak);
        double Ceiling(int element) => Math.Min(IntensityOf(element), peak) + indicators.Elements[element].Flux;
        IEnumerable<Spot> own = model.OwnCells
            .Where(element => Ceiling(element) > peak + margin && indicators.Elements[element].Flux > leastError)
            .Select(element => maxima.SpotOf(element) with { Value = Ceiling(element) });
        Spot[] rivals = model.Ranks.Gather([.. own]);
        bool[] isOnSlope = maxima.AnyNear(rivals, RippleRings, element => IntensityOf(element) > higher);
        bool[] isAtFlaw = maxima.AnyNear(rivals, 1, element => flaws[element].Kind != FlawKind.None);
        return [.. rivals.Where((_, i) => !isOnSlope[i] && !isAtFlaw[i])];
    }

    /// <summary>The true maxima at some spots, without those that lie within some distance of a higher one.</summary>
    private Spot[] Summits(Spot[] spots, int tries, Func<Spot, double> apart)
    {
        Spot[] all = spots.Length == 0 ? [] : [.. maxima.Around(spots, tries).Order()];
        return [.. all.Where((spot, i) => all.Take(i).All(higher => (higher.Point - spot.Point).Length > apart(spot)))];
    }

    private double IntensityOf(int element) => indicators.Ranges[element].Intensity;

    private bool IsSingular(int element) => flaws[element].Kind == FlawKind.Singular;

    /// <summary>
    /// Leaves out the cells of the starting grid that are at a singularity, so that refinement does not raise it. Where
    /// all do, the mean of the rest of the elements stands in.
    /// </summary>
    private double LargestAwayFromSingularities()
    {
        static Index3 StartingCell(CellId cell) => cell.Position >> cell.Level;
        IEnumerable<CellId> near = model.OwnCells.Where(IsSingular).Select(model.Mesh.CellOf)
            .SelectMany(cell => model.Mesh.Tree.Touching(cell).Append(cell));
        HashSet<Index3> singular = [.. model.Ranks.Gather([.. near.Select(StartingCell).Distinct()])];
        double largest = 0, sum = 0;
        foreach (int element in model.OwnCells)
        {
            sum += IntensityOf(element) * model.Mesh.VolumeOf(element);
            if (IntensityOf(element) > largest && !singular.Contains(StartingCell(model.Mesh.CellOf(element))))
                largest = IntensityOf(element);
        }

        return Math.Max(model.Ranks.Max(largest), model.Ranks.Sum([sum])[0] / model.Volume);
    }
}
