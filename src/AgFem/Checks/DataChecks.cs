using AgFem.Discretization;
using AgFem.Equations;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Checks;

/// <summary>
/// Checks that materials are in range and that data is finite in the domain. Formulas are searched only in cells
/// where interval bounds leave a doubt. Lambdas are checked during assembly.
/// </summary>
internal sealed class DataChecks
{
    /// <summary>Mirrored entries of a matrix that were typed to six digits or so may differ by this share.</summary>
    private const double MostSkew = 1e-5;

    private readonly ProblemSetup setup;
    private readonly Problem problem;
    private readonly Equation equation;
    private readonly int material;
    private readonly CartesianGrid grid;
    private readonly Datum[] inVolume;
    private readonly Datum[][] onBoundary;

    private DataChecks(ProblemSetup setup, int material)
    {
        (this.setup, this.material, problem, grid) = (setup, material, setup.Problem, setup.Grid);
        equation = setup.Regions.Materials[material];
        IEnumerable<Datum> exact = (equation.Exact ?? []).Select(field => Finite(field, "physics.exact"));
        inVolume = Doubtful([.. Materials(equation), .. exact, .. Loads()]);
        onBoundary = [.. equation.Boundaries.Select((terms, i) => Doubtful(BoundaryData(terms, i)))];
    }

    /// <summary>The checks of each material. Data that is constant is judged at once.</summary>
    public static DataChecks[] Of(ProblemSetup setup) =>
        [.. Enumerable.Range(0, setup.Regions.Materials.Length).Select(material => new DataChecks(setup, material))];

    /// <summary>What makes a matrix of conductivities symmetric and positive definite.</summary>
    public static IEnumerable<Datum> OfMatrix(Equation equation)
    {
        string key = equation.ModulusKey;
        foreach (Field skew in equation.Anisotropy?.Skews ?? [])
        {
            yield return new Datum(skew, key, $"The relative difference of two mirrored entries of {key}")
            {
                Low = -MostSkew,
                High = MostSkew,
                Range = "zero. Give a symmetric matrix",
            };
        }

        foreach ((int i, Field minor) in (equation.Anisotropy?.Minors ?? []).Index())
        {
            string block = i == 0 ? "first entry" : i + 1 == equation.Dimension ? "determinant" : "first 2 x 2 minor";
            yield return new Datum(minor, key, $"The {block} of {key}")
            {
                Low = 0,
                Range = "positive. Give a positive definite matrix",
            };
        }
    }

    public void CheckOn(ElementMesh cuts, List<string> warnings)
    {
        int[] cells = [.. Enumerable.Range(0, cuts.Count).Where(cell => cuts.Ids[cell].Material == material)];
        if (inVolume.Length + onBoundary.Sum(data => data.Length) > 0)
            setup.Workers.For(cells.Length, i => CheckCell(cuts, cells[i]));

        // A sheet in plane stress changes thickness freely, so it does not lock.
        int order = problem.Space.Order;
        if (equation is { PoissonRatio: { } ratio, IsPlaneStress: false } && order < 4)
        {
            double highest = setup.Ranks.Max(cells
                .Take(ratio.Expression?.TryGetConstant(out _) == true ? 1 : cuts.Count)
                .Select(cell => ratio.Evaluate(grid.ToModel(cuts.CellOf(cell), cuts[cell].PhysicalBox.Center)))
                .DefaultIfEmpty().Max());
            if (order < Locking.LeastOrder(highest))
            {
                warnings.Add(
                    $"A Poisson ratio of {highest:G6} may cause locking at order {order}: displacements come out too "
                    + "small. Set space.order to 4 or more.");
            }
        }
    }

    private static Datum Finite(Field field, string key) => new(field, key, key);

    private static Datum Positive(Field field, string key) =>
        Finite(field, key) with { Low = 0, Range = "positive and finite" };

    private static IEnumerable<Datum> Materials(Equation equation)
    {
        foreach (Datum datum in equation.Transport.Select(at => Finite(at.Field, at.Key)).Concat(OfMatrix(equation)))
            yield return datum;
        yield return Positive(equation.Modulus, equation.ModulusKey);
        yield return Positive(equation.Density, equation.DensityKey);
        if (equation.PoissonRatio is { } ratio)
        {
            yield return Finite(ratio, equation.RatioKey) with
            {
                Low = -1,
                High = 0.5,
                Range = "above -1 and below 0.5. For a rubber-like material, take 0.499 and order 4 or more",
            };
        }
    }

    private IEnumerable<Datum> Loads() =>
    [
        .. equation.Load.Select(LoadDatum),
        .. equation.Weight.Select(field => Finite(field, $"{equation.Table}.gravity")),
        .. equation.Heating is not { } heating ? [] : new[]
        {
            Finite(heating.Expansion, $"{equation.Table}.expansion"),
            Finite(heating.Temperature, equation.TemperatureKey),
        },
    ];

    private Datum LoadDatum(Field field) => equation.IsLoadDerived
        ? new(field, "physics.exact", "The load derived from physics.exact")
        : Finite(field, equation.LoadKey);

    private IEnumerable<Datum> BoundaryData(BoundaryTerms terms, int entry)
    {
        string key = $"boundary[{entry}].{problem.Boundaries[entry].KeyName}";
        string ofCoefficient = equation.IsElasticity ? key : $"{key}.coefficient";
        return terms.Loads.Select(field => Finite(field, key)).Concat(terms.Coefficients.Select(
            field => Finite(field, ofCoefficient) with { Low = -double.Epsilon, Range = "zero or positive" }));
    }

    /// <summary>The data that must be sampled. A constant is judged at once.</summary>
    private Datum[] Doubtful(IEnumerable<Datum> data) =>
    [
        .. data.Where(datum => datum.Field.Expression is { } formula && formula.TryGetConstant(out double value)
            ? (datum.Allows(value) ? false : throw datum.Refusal(value, ""))
            : datum.IsDoubtfulOn(grid.Box)),
    ];

    private void CheckCell(ElementMesh cuts, int cell)
    {
        Box3 box = grid.BoxOf(cuts.CellOf(cell));
        void Check(Datum[] data, Func<CellPoints> sample)
        {
            CellPoints? points = null;
            foreach (Datum datum in data.Where(datum => datum.IsDoubtfulOn(box)))
                datum.Check(points ??= sample());
        }

        Check(inVolume, () => CellPoints.Inside(cuts, cell, problem.Space.Order + 1));
        foreach (Datum datum in inVolume.Where(datum => double.IsFinite(datum.Low)))
            datum.Search(cuts.TaskOf(cell), box, grid.Dimension);
        for (int patch = 0; patch < cuts[cell].Patches.Length; patch++)
        {
            foreach (int entry in setup.Boundaries.EntriesOf(cuts[cell].Patches[patch].Tag))
                Check(onBoundary[entry], () => CellPoints.Of(cuts, cell, CellPoints.OnSurface(cuts, cell, patch)));
        }
    }
}
