using AgFem.Discretization;
using AgFem.Equations;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Quadrature;
using AgFem.Text;

namespace AgFem.Checks;

/// <summary>
/// Finds the peaks of a problem's data, and tells how well it is integrated: a formula by its bounds, and a delegate,
/// which has none, by a finer rule.
/// </summary>
internal static class DataSurvey
{
    /// <summary>Shares of a formula's gross integral that are in doubt.</summary>
    private const double Notable = 1e-4, Hopeless = 0.05;

    /// <summary>Two rules differ by more than this on a delegate only if the grid does not resolve it.</summary>
    private const double NotableOfDelegate = 1e-3;

    /// <summary>Returns the relative error that is left. It is collective.</summary>
    /// <exception cref="InputException">A load cannot be integrated.</exception>
    public static double Run(DiscreteProblem model, List<string> warnings)
    {
        double error = 0;
        foreach (IGrouping<Field, Use> uses in UsesIn(model).GroupBy(use => use.Field))
        {
            (Field field, string key, _, bool isLaw) = uses.First();
            IEnumerable<DataSite> sites = uses.SelectMany(use => use.Sites).Distinct();
            if (field.Expression?.TryGetConstant(out _) == true)
                continue;
            (double share, Vec3 at) = field.Expression is { } formula
                ? model.Data.Rules.Survey(formula, sites, model.Ranks)
                : CompareRules(model, field, [.. sites]);
            string place = at.Format(model.Grid.Dimension);
            if (field.Expression is null && share > NotableOfDelegate)
            {
                warnings.Add(
                    $"{key} is a C# function that a finer rule integrates differently, by {share:0e0} of its total, "
                    + $"most of all near {place}. Write it as an expression, whose jumps and peaks are found, or "
                    + "refine there.");
            }
            else if (field.Expression is not null && share > Hopeless && !isLaw)
            {
                throw new InputException(
                    $"{Names.Quote(field.ToString())} cannot be integrated near {place}: it grows without bound there, "
                    + "or varies far faster than the cells can follow. Check the expression, or refine there.",
                    key);
            }
            else if (field.Expression is not null && share > Notable)
            {
                warnings.Add(
                    $"{key} is integrated only to about {share:0e0} of its total: it is singular or very fine near "
                    + $"{place}. Refine there.");
            }

            error += Math.Min(share, 1);
        }

        return error;
    }

    private static IEnumerable<Use> UsesIn(DiscreteProblem model)
    {
        ElementMesh mesh = model.Mesh;
        foreach ((int material, Equation equation) in model.Setup.Regions.Materials.Index())
        {
            IEnumerable<int> elements = model.OwnCells.Where(element => mesh.Ids[element].Material == material);
            IEnumerable<DataSite> volumes = elements.Select(element => new DataSite(element));
            yield return new Use(equation.Modulus, equation.ModulusKey, volumes, IsLaw: true);
            foreach ((Field field, string key) in equation.Transport)
                yield return new Use(field, key, volumes, IsLaw: true);
            yield return new Use(equation.Density, equation.DensityKey, volumes, IsLaw: true);
            if (equation.PoissonRatio is { } ratio)
                yield return new Use(ratio, equation.RatioKey, volumes, IsLaw: true);
            foreach (Field field in equation.Load)
                yield return new Use(field, equation.IsLoadDerived ? "physics.exact" : equation.LoadKey, volumes);
            foreach (Field field in equation.Weight)
                yield return new Use(field, $"{equation.Table}.gravity", volumes);

            // Another case's solution is continuous, and dear to evaluate.
            if (equation.Heating is { Temperature.Prepare: null } heating)
                yield return new Use(heating.Pressure, equation.TemperatureKey, volumes);

            foreach ((int entry, BoundaryTerms terms) in equation.Boundaries.Index())
            {
                IEnumerable<DataSite> patches =
                    from element in elements
                    from patch in Enumerable.Range(0, mesh[element].Patches.Length)
                    where model.Setup.Boundaries.EntriesOf(mesh[element].Patches[patch].Tag).Contains(entry)
                    select new DataSite(element, patch);
                foreach (Field field in terms.Fields)
                    yield return new Use(
                        field, $"boundary[{entry}].{model.Problem.Boundaries[entry].KeyName}", patches);
            }
        }

        foreach ((int region, Equation equation) in model.Setup.Regions.Loads)
        {
            IEnumerable<DataSite> parts =
                from element in model.OwnCells
                from part in model.Loads.In(element)
                where part.Region == region
                select new DataSite(element, Part: part.Task);
            foreach (Field field in equation.Load)
                yield return new Use(field, equation.LoadKey, parts);
        }
    }

    private static Shortfall CompareRules(DiscreteProblem model, Field field, DataSite[] sites)
    {
        int order = model.Problem.Space.Order;
        var each = new (double Difference, double Gross, Vec3 Place)[sites.Length];
        model.Workers.For(sites.Length, i =>
        {
            (double Net, double Gross) Integral(CellPoints points)
            {
                (double net, double gross) = (0, 0);
                foreach ((int q, double value) in points.ValuesOf(field).Index())
                    (net, gross) = (net + (value * points.Weights[q]), gross + Math.Abs(value * points.Weights[q]));
                return (net, gross);
            }

            // A cut rule has several times the points of a whole one of its degree.
            (int element, int patch, _) = sites[i];
            bool isWhole = patch >= 0 || (!model.Mesh[element].IsCut && sites[i].Part is null);
            (double[] points, double[] weights) =
                model.Data.Rules.Plain(sites[i], isWhole ? (2 * order) + 3 : order + 4);
            (double Net, double Gross) fine = Integral(new CellPoints(points, weights, model.Grid.Dimension));
            (double Net, double Gross) usual = Integral(UsualPoints(model, sites[i]));

            // What is not finite is refused where it is sampled for the matrix or the load.
            each[i] = double.IsFinite(fine.Net - usual.Net)
                ? (Math.Abs(fine.Net - usual.Net), Math.Max(fine.Gross, usual.Gross),
                    model.Grid.BoxOf(model.Mesh.CellOf(element)).Center)
                : default;
        });
        return Shortfall.Of(each, 0, model.Ranks);
    }

    private static CellPoints UsualPoints(DiscreteProblem model, DataSite site)
    {
        (ElementMesh mesh, int element) = (model.Mesh, site.Element);
        if (site.Patch >= 0)
            return CellPoints.Of(mesh, element, CellPoints.OnSurface(mesh, element, site.Patch));
        VolumeRule? part = model.Loads.In(element).FirstOrDefault(each => each.Task == site.Part).Rule;
        return part is null
            ? CellPoints.Inside(mesh, element, model.Problem.Space.Order + 1)
            : CellPoints.Of(mesh, element, part, 0);
    }

    /// <summary>A field, the key that gives it, and this rank's sites at which it is integrated.</summary>
    private readonly record struct Use(Field Field, string Key, IEnumerable<DataSite> Sites, bool IsLaw = false);
}
