namespace AgFem.Cases;

/// <summary>Maps the tables of a case onto the scripting API.</summary>
internal static class ProblemReader
{
    private const int Format = 1;

    private static readonly string[] PoissonKeys =
        ["type", "conductivity", "capacity", "velocity", "reaction", "source", "exact"];

    private static readonly string[] ElasticityKeys =
    [
        "type", "young", "poisson_ratio", "density", "model", "body_force", "gravity", "expansion", "temperature",
        "inertia_relief", "exact",
    ];

    /// <summary>The domain and the grid. Of the other tables only the names are checked.</summary>
    public static Problem ReadGeometry(CaseTable root, string folder) => ReadGeometry(root, folder, out _);

    private static Problem ReadGeometry(CaseTable root, string folder, out ShapeReader shapes)
    {
        if (root["format"] is { } format && format.Integer() != Format)
            throw format.Error($"This version reads case format {Format} only. Use a newer agfem for this case.");
        root.Allowing(
            "format", "domain", "shapes", "grid", "refine", "adapt", "space", "solver", "physics", "region",
            "boundary", "analysis", "parameters", "output");
        Parameters.Apply(root);
        shapes = new ShapeReader(root, folder);
        var problem = new Problem(shapes.Domain()) { Notes = [.. shapes.Notes] };
        return root["grid"]?.Table() is { } grid ? problem with { Grid = ReadGrid(grid, problem.Grid) } : problem;
    }

    public static Problem Read(CaseTable root, string folder)
    {
        Problem problem = ReadGeometry(root, folder, out ShapeReader shapes);
        CaseValue? probes = root["output"]?.Table().Allowing("probes", "vtu", "report", "subdivisions")["probes"];
        Field? Temperature(CaseValue? value) => TemperatureReader.Read(value, folder, problem.Domain.Dimension);
        return problem with
        {
            Refinements = [.. (root["refine"]?.OneOrMore() ?? []).Select(e => ReadRefinement(e.Table(), shapes))],
            Adapt = root["adapt"]?.Table() is { } adapt ? ReadAdapt(adapt) : null,
            Space = root["space"]?.Table() is { } space ? ReadSpace(space, problem.Space) : problem.Space,
            Solver = root["solver"]?.Table() is { } solver ? ReadSolver(solver, problem.Solver) : problem.Solver,
            Physics = root["physics"]?.Table() is { } physics ? ReadPhysics(physics, Temperature) : null,
            Regions =
                [.. (root["region"]?.OneOrMore() ?? []).Select(e => RegionReader.Read(e.Table(), shapes, Temperature))],
            Boundaries =
                [.. (root["boundary"]?.OneOrMore() ?? []).Select(e => ConditionReader.Read(e.Table(), ReadSelection))],
            Analysis = root["analysis"]?.Table() is { } analysis ? AnalysisReader.Read(analysis) : null,
            Probes = probes is CaseList { Items: [CaseScalar, ..] } ? [probes.Point()] : probes?.Points() ?? [],
        };
    }

    private static Grid ReadGrid(CaseTable table, Grid defaults) => table.Allowing("cells", "min", "max").Checked(() =>
        new Grid(table["cells"]?.OneOrMore().Select(count => count.Integer()).ToArray() ?? defaults.Cells)
        {
            Min = table["min"]?.Point(),
            Max = table["max"]?.Point(),
        });

    private static Refinement ReadRefinement(CaseTable table, ShapeReader shapes)
    {
        table.Allowing("on", "near", "where", "in", "size");
        CaseValue size = table.Required("size", "the largest cell there");
        if (table["in"] is not { } inside)
        {
            Boundary boundary = ReadSelection(table);
            return size.Checked(() => Refinement.On(boundary, size.Number()));
        }

        Shape shape = table.Entries.Count == 2
            ? shapes.Combination(inside)
            : throw inside.Error("Refine in a shape, or on a boundary. For both, give two [[refine]] entries.");
        return size.Checked(() => Refinement.In(shape, size.Number()));
    }

    private static AdaptSettings ReadAdapt(CaseTable table)
    {
        table.Allowing("tolerance", "goals", "max_dofs");
        CaseValue tolerance = table.Required("tolerance", "the relative error to reach, such as 0.01");
        IEnumerable<AdaptGoals>? goals = table["goals"]?.OneOrMore().Select(goal => goal.Choice<AdaptGoals>());
        return table.Checked(() => new AdaptSettings(tolerance.Number())
        {
            Goals = goals?.Aggregate(default(AdaptGoals), (all, goal) => all | goal) ?? AdaptSettings.AllGoals,
            MaxDofs = table["max_dofs"]?.Integer(),
        });
    }

    private static SpaceSettings ReadSpace(CaseTable table, SpaceSettings defaults)
    {
        table.Allowing("order", "basis", "cut", "quadrature", "roots", "aggregation", "boxes");
        if (table["order"] is { } order)
            defaults = table.Checked(() => defaults with { Order = order.Integer() });
        return table.Checked(() => defaults with
        {
            Basis = table["basis"]?.Choice<BasisKind>() ?? defaults.Basis,
            Cut = table["cut"]?.Choice<CutKind>() ?? defaults.Cut,
            Quadrature = table["quadrature"]?.Choice<QuadratureKind>() ?? defaults.Quadrature,
            Roots = table["roots"] is { } roots ? ReadRoots(roots) : defaults.Roots,
            Aggregation = table["aggregation"]?.Choice<AggregationKind>() ?? defaults.Aggregation,
            Boxes = table["boxes"]?.Choice<BoxKind>() ?? defaults.Boxes,
        });
    }

    private static RootRule ReadRoots(CaseValue roots) =>
        roots.Expanded("auto, interior or a fraction").Any(char.IsAsciiDigit)
            ? RootRule.Threshold(roots.Number())
            : roots.Choice(("auto", RootRule.Auto), ("interior", RootRule.Interior));

    private static SolverSettings ReadSolver(CaseTable table, SolverSettings defaults)
    {
        table.Allowing("type", "assembly", "tolerance", "condense");
        if (table["tolerance"] is { } tolerance)
            defaults = table.Checked(() => defaults with { Tolerance = tolerance.Number() });
        return table.Checked(() => defaults with
        {
            Type = table["type"]?.Choice<SolverKind>() ?? defaults.Type,
            Assembly = table["assembly"]?.Choice<AssemblyKind>() ?? defaults.Assembly,
            Condense = table["condense"]?.Boolean() ?? defaults.Condense,
        });
    }

    private static Physics ReadPhysics(CaseTable table, Func<CaseValue?, Field?> temperature)
    {
        if (table["type"] is null)
            table.Allowing([.. PoissonKeys.Union(ElasticityKeys)]);
        if (table.Required("type", "poisson or elasticity").Choice(("poisson", true), ("elasticity", false)))
        {
            table.Allowing(PoissonKeys);
            return new Poisson
            {
                Conductivity = (table["conductivity"] is CaseList ? null : table["conductivity"]?.Field()) ?? 1,
                ConductivityMatrix = table["conductivity"]?.Matrix(),
                Velocity = table["velocity"]?.Fields(),
                Reaction = table["reaction"]?.Field(),
                Capacity = table["capacity"]?.Field() ?? 1,
                Source = table["source"]?.Field(),
                Exact = (table["exact"] is CaseList { Items: [var only] } ? only : table["exact"])?.Field(),
            };
        }

        table.Allowing(ElasticityKeys);
        return new Elasticity(
            table.Required("young", "Young's modulus").Field(),
            table.Required("poisson_ratio", "Poisson's ratio").Field())
        {
            Density = table["density"]?.Field() ?? 1,
            Model = table["model"]?.Choice<PlaneModel>(),
            BodyForce = table["body_force"]?.Fields(),
            Gravity = table["gravity"]?.Fields(),
            Expansion = table["expansion"]?.Field(),
            Temperature = temperature(table["temperature"]),
            InertiaRelief = table["inertia_relief"]?.Boolean() ?? false,
            Exact = table["exact"]?.Fields(),
        };
    }

    private static Boundary ReadSelection(CaseTable table)
    {
        Boundary boundary = Boundary.All;
        if (table["on"] is not null || (table["where"] ?? table["near"]) is null)
        {
            CaseValue on = table.Required("on", "\"all\", a shape, a face such as \"plate.xmin\", or a list of them");
            boundary = on.Checked(() => Boundary.On([.. on.OneOrMore().Select(name => name.Text("a name"))]));
        }

        if (table["near"] is { } near)
        {
            foreach (double[] point in near is CaseList { Items: [CaseList, ..] } ? near.Points() : [near.Point()])
                boundary = boundary.Near(point);
        }

        return table["where"] is { } where
            ? where.Checked(() => boundary.Where(where.Expanded("a condition, such as \"x < 0\"")))
            : boundary;
    }
}
