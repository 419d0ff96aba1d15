using AgFem.Discretization;
using AgFem.Distributed;
using AgFem.Numerics;
using AgFem.Solving;

namespace AgFem.Estimates;

/// <summary>A number's estimated error, with what it is judged against.</summary>
/// <param name="Goal">The kind of number.</param>
/// <param name="Name">What a message calls it.</param>
/// <param name="Error">The estimate.</param>
/// <param name="Scale">The number's size, but no less than a tenth of its field's largest regular value.</param>
/// <param name="Site">Where it is taken, unless it is the energy.</param>
/// <param name="IsFlux">Whether it is a flux or stress, rather than a value.</param>
internal sealed record Reading(AdaptGoals Goal, string Name, double Error, double Scale, Site? Site, bool IsFlux)
{
    /// <summary>So many halvings show that a point is on a flaw, and not just near it.</summary>
    public const int LevelsToPartFromFlaw = 5;

    /// <summary>For a frequency, what each of the rank's own elements adds to the error.</summary>
    public double[]? Shares { get; init; }

    public double Relative => Error > 0 ? Error / Scale : 0;

    /// <summary>Whether refinement at the point itself cannot settle the number.</summary>
    public bool IsOnFlaw =>
        IsFlux && Site is { Flaw: FlawKind.Faceted } or { Flaw: not FlawKind.None, Level: >= LevelsToPartFromFlaw };

    /// <summary>The part of <see cref="Relative"/> that refinement can remove.</summary>
    public double Reducible => !IsOnFlaw ? Relative
        : Site is { Flaw: FlawKind.Faceted } site ? Relative - (site.Local.Flux / Scale)
        : 0;
}

/// <summary>
/// The errors of all that is reported of one solution, its hot spots and its extremes. It is collective.
/// </summary>
internal sealed class Estimation
{
    /// <summary>No number is judged against less than this share of its field's largest regular value.</summary>
    private const double LeastScale = 0.1;

    /// <summary>What rounding leaves of any number, however small the residuals are.</summary>
    public const double Rounding = 1e-12;

    /// <summary>
    /// A field is a constant or a rigid motion when it varies over a cell by less than this share of itself, which is
    /// about what an iterative solve leaves, and when its energy is to this share error.
    /// </summary>
    private const double Noise = 1e-7, NoisyShare = 0.1;

    /// <summary>
    /// A heated body expands freely when this share of its strain is left, as quadrature may leave it.
    /// </summary>
    private const double ThermalNoise = 1e-4;

    /// <summary>A body falls freely when inertia relief leaves this share of the stress of its weight.</summary>
    private const double FallNoise = 1e-9;

    /// <summary>The elements that are searched for each extreme.</summary>
    private const int Tries = 4;

    private readonly SolvedField solved;
    private readonly Ranks ranks;
    private readonly List<Reading> readings = [];
    private readonly double largestValue, valueRange;
    private readonly bool hasValues, hasFlux;

    /// <summary>No estimate is less than this: a smooth error has almost no residual.</summary>
    private readonly AlgebraicError algebraic;

    public Estimation(SolvedField solved, double energy, IReadOnlyList<Probe> probes, AlgebraicError algebraic)
    {
        DiscreteProblem model = solved.Model;
        (this.solved, this.algebraic, ranks) = (solved, algebraic, model.Ranks);
        Readings = readings;
        Indicators = new Indicators(solved);
        Flaws = Estimates.Flaws.Find(solved, Indicators);
        Spots = new HotSpots(solved, Indicators, Flaws);
        Pollution = new Pollution(model, Indicators, energy);
        (Spot lowest, Spot highest) = FindExtremes();
        largestValue = Math.Max(Math.Abs(lowest.Value), Math.Abs(highest.Value));
        valueRange = Math.Abs(highest.Value - lowest.Value);
        double softest = SoftestMaterial();
        hasValues = !FallsFreely(energy, softest);
        hasFlux = hasValues && !IsNoise(energy, softest);
        Extremes = new Extremes(Estimated(lowest), Estimated(highest));

        EnergyError = Math.Max(
            Indicators.EnergyError + (Floor * energy) + (model.RuleError * energy),
            (hasFlux ? algebraic.Flux : 1) * Math.Abs(energy));
        if (hasFlux)
            readings.Add(new Reading(AdaptGoals.Energy, "the energy", EnergyError, energy, null, false));
        Probes = EstimateProbes(probes);
        HotSpots = hasFlux ? EstimateHotSpots() : [];
    }

    public DiscreteProblem Model => solved.Model;

    public Indicators Indicators { get; }

    /// <summary>For each element of the mesh; those of other ranks are not filled in.</summary>
    public Flaw[] Flaws { get; }

    public HotSpots Spots { get; }

    public Pollution Pollution { get; }

    public double EnergyError { get; }

    public Probe[] Probes { get; }

    public HotSpot[] HotSpots { get; }

    public Extremes Extremes { get; }

    /// <summary>The numbers that a warning may name, and that adaptation may aim at.</summary>
    public IReadOnlyList<Reading> Readings { get; set; }

    /// <summary>The relative error that no residual shows.</summary>
    private double Floor => Rounding + Model.RuleError;

    private string FluxName => Model.Equation!.IsElasticity ? "stress" : "flux";

    /// <summary>Whether the linear algebra sets the error, so that a finer grid would only add to it.</summary>
    public bool IsAlgebraic(Reading reading) => reading.Error <= reading switch
    {
        { Site: null } => algebraic.Flux * reading.Scale,
        { IsFlux: true } => algebraic.Flux * Spots.LargestRegular,
        _ => algebraic.Value * largestValue,
    };

    private double SoftestMaterial()
    {
        IEnumerable<double> stiffnesses = Indicators.Elements.Select(element => element.Stiffness).Where(k => k > 0);
        return ranks.Gather([stiffnesses.Append(double.MaxValue).Min()]).Min();
    }

    private bool FallsFreely(double energy, double softest)
    {
        double weight =
            Model.FreeBodies.OfType<FreeBody>().Sum(body => body.Mass.Mass * body.Acceleration.Shift.Length);
        double stress = FallNoise * weight / Math.Pow(Model.Grid.Box.Size.MaxAbs, Model.Grid.Dimension - 1);
        return Spots.LargestRegular < stress && energy < stress * stress / softest * Model.Volume;
    }

    private bool IsNoise(double energy, double softest)
    {
        bool isHeated = Array.Exists(Model.Setup.Regions.Materials, material => material.Heating is not null);
        double strain = ThermalNoise * valueRange / Model.Grid.Box.Size.MaxAbs;
        if (isHeated && energy <= softest * strain * strain * Model.Volume && Spots.LargestRegular <= softest * strain)
            return true;
        return Indicators.EnergyError >= NoisyShare * energy
            && Spots.LargestRegular <= Noise * softest * largestValue / Model.Grid.CellSize.MaxAbs;
    }

    private (Spot Lowest, Spot Highest) FindExtremes()
    {
        Ranges[] ranges = Indicators.Ranges;
        double scale = ranks.Max(
            Model.OwnCells.Select(own => Math.Max(ranges[own].Size, ranges[own].NegatedSize)).DefaultIfEmpty().Max());
        Spot lowest = new Maxima(solved, ranges, Quantity.NegatedSize, scale).Highest(Tries);
        return (lowest with { Value = -lowest.Value }, new Maxima(solved, ranges, Quantity.Size, scale).Highest(Tries));
    }

    private Extreme Estimated(Spot extreme) =>
        new(extreme.Value, PointOf(extreme), ErrorsAt([SiteAt(extreme)])[0].Value);

    private IReadOnlyList<double> PointOf(Spot spot) => [.. spot.Point.ToArray(Model.Grid.Dimension)];

    private Site SiteAt(Spot spot) => SiteAt(spot.Rank == ranks.Rank ? spot.Element : -1, spot.Point);

    /// <summary>The site at a point of an element, which is -1 on all ranks but its owner.</summary>
    private Site SiteAt(int element, Vec3 point) => ranks.Gather<Site>(element < 0 ? [] : [OwnSite(element, point)])[0];

    private Site OwnSite(int element, Vec3 point)
    {
        Box3 box = Model.Mesh.BoxOf(element);
        Samples samples =
            new FieldSampler(solved).At(element, ((point - box.Min) / box.Size).ToArray(Model.Grid.Dimension));
        double flux = samples.Intensity(0);
        foreach (double component in samples.Flux)
            flux = Math.Max(flux, Math.Abs(component));

        // An offset that all of the field has carries no error.
        double strained = hasFlux ? Math.Min(Math.Abs(samples.Size(0)), valueRange) : 0;
        return new Site(
            point, strained, flux, Indicators.Elements[element], Flaws[element].Kind, Model.Mesh.CellOf(element).Level)
        {
            LevelsAboveFacets = Indicators.Walls.LevelsAboveFacets(element),
        };
    }

    private (double Value, double Flux)[] ErrorsAt(Site[] sites) =>
    [
        .. Pollution.At(sites).Zip(sites, (far, site) => (
            Math.Max(
                site.Local.Value + far.Value + (Rounding * largestValue) + (Model.RuleError * valueRange),
                algebraic.Value * largestValue),
            Math.Max(
                site.Local.Flux + far.Flux + (Floor * Spots.LargestRegular), algebraic.Flux * Spots.LargestRegular))),
    ];

    private Probe[] EstimateProbes(IReadOnlyList<Probe> probes)
    {
        Site[] sites =
        [
            .. probes.Select(probe => SiteAt(
                Model.Locate(probe.Point, "point", out _) is >= 0 and int own ? Model.OwnCells[own] : -1,
                Vec3.From([.. probe.Point]))),
        ];
        (double Value, double Flux)[] errors = ErrorsAt(sites);
        var estimated = new Probe[probes.Count];
        foreach ((int i, Probe probe) in probes.Index())
        {
            (Site site, (double value, double flux)) = (sites[i], errors[i]);
            double size = Math.Max(Math.Sqrt(probe.Value.Sum(x => x * x)), LeastScale * largestValue);
            string name = probe.Stress is null ? "value" : "displacement";
            if (hasValues)
                readings.Add(new Reading(AdaptGoals.Probes, $"the {name} at probe {i}", value, size, site, false));
            if (hasFlux)
                readings.Add(FluxReading(AdaptGoals.Probes, $"the {FluxName} at probe {i}", flux, site));
            double gradient = site.Local.Stiffness > 0 ? flux / site.Local.Stiffness : 0;
            estimated[i] =
                probe with { Estimate = new ProbeEstimate(value, gradient, probe.Stress is null ? null : flux) };
        }

        return estimated;
    }

    private Reading FluxReading(AdaptGoals goal, string name, double error, Site site) =>
        new(goal, name, error, Math.Max(site.Flux, LeastScale * Spots.LargestRegular), site, true);

    private HotSpot[] EstimateHotSpots()
    {
        Spot[] spots = [.. Spots.Regular, .. Spots.Singular];
        Site[] sites = Array.ConvertAll(spots, SiteAt);
        double[] errors = [.. ErrorsAt(sites).Select(error => error.Flux)];
        if (Spots.Regular.Length > 0)
        {
            // The true peak may be at a place that is lower so far, and less resolved.
            errors[0] =
                Spots.Rivals(errors[0], 0).Select(rival => rival.Value - spots[0].Value).Append(errors[0]).Max();
            readings.Add(FluxReading(
                AdaptGoals.Peak, $"the peak {FluxName}", errors[0], sites[0] with { Flux = spots[0].Value }));
        }

        return
        [
            .. Enumerable.Range(0, spots.Length).OrderBy(i => spots[i]).Select(
                i => new HotSpot(spots[i].Value, PointOf(spots[i]), errors[i], isSingular: i >= Spots.Regular.Length)),
        ];
    }
}
