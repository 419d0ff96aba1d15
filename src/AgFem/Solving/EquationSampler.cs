using AgFem.Checks;
using AgFem.Discretization;
using AgFem.Equations;
using AgFem.Interop;
using AgFem.Quadrature;

namespace AgFem.Solving;

/// <summary>What the native assembly asks for: data on the rule of an element, or on one of its patches.</summary>
internal readonly unsafe struct SampleRequest(int cell, int patch, void* rule, agfem_samples* samples)
{
    public int Cell { get; } = cell;

    public int Patch { get; } = patch;

    public void* Rule { get; } = rule;

    public agfem_samples* Samples { get; } = samples;
}

/// <summary>Samples the data of one material's equation, on rules that suit it.</summary>
internal sealed unsafe class EquationSampler
{
    private readonly DiscreteProblem model;
    private readonly Equation equation;
    private readonly Field[] material;
    private readonly Datum[] uncheckedOfMatrix;
    private readonly bool isUniform;
    private readonly FitPolicy loadPolicy;
    private readonly FitPolicy[] boundaryPolicies;
    private readonly DegreeFilter filter;

    public EquationSampler(DiscreteProblem model, Equation equation)
    {
        (this.model, this.equation) = (model, equation);
        material = equation.Material;
        uncheckedOfMatrix = [.. DataChecks.OfMatrix(equation).Where(datum => datum.Field.Expression is null)];
        isUniform = material.All(FitPolicy.IsConstant);
        Field[] ofMaterials = [.. model.Setup.Regions.Materials.SelectMany(MaterialLoads)];
        loadPolicy = new FitPolicy(model, [.. equation.Load, .. ofMaterials], []);
        HasLoad = ofMaterials.Length > 0 || !equation.Load.All(Fields.IsZero);
        boundaryPolicies = Array.ConvertAll(equation.Boundaries, PolicyOf);
        filter = new DegreeFilter((2 * model.Space.Basis.Order) + 1, model.Space.Basis.Order);
    }

    public Equation Equation => equation;

    public bool HasLoad { get; }

    /// <summary>One component of the load at points in the domain.</summary>
    public Span<double> LoadAt(Sites sites, int component) =>
        sites.FiniteValuesOf(equation.Load[component], equation.LoadKey);

    /// <summary>The data of the loads that belong to a material, and that no region of load replaces.</summary>
    private IEnumerable<Field> MaterialLoads(Equation own) =>
        own.Weight.Concat(
            new[] { own.Heating?.Pressure, model.FreeBodies.Length > 0 ? own.Density : null }.OfType<Field>());

    private FitPolicy PolicyOf(BoundaryTerms terms)
    {
        Field[] loads =
            terms.Holds && equation.Heating is { } heating ? [.. terms.Loads, heating.Pressure] : terms.Loads;
        return new FitPolicy(model, loads, terms.Holds ? material : terms.Coefficients);
    }

    public void Material(SampleRequest request, Scratch scratch)
    {
        var rule = (agfem_volume_rule*)request.Rule;

        // Listed points may be those of an interface, and must stay.
        if (rule->points_per_axis > 0 && model.Data.ForLaw(request.Cell, equation) is { } adapted)
            Use(adapted, rule, scratch);
        else if (rule->points_per_axis > 0 && model.Mesh[request.Cell].IsCut)
            Use(model.Mesh.AccurateRule(request.Cell), rule, scratch);
        SampleMaterial(Sites.Of(model.Mesh, request.Cell, rule, scratch), request.Samples);
    }

    private void SampleMaterial(Sites sites, agfem_samples* samples)
    {
        foreach (Datum datum in uncheckedOfMatrix)
            datum.Check(new CellPoints(sites.Points.ToArray(), new double[sites.Count], equation.Dimension));
        samples->conductivity = sites.Rows(equation.Anisotropy?.Entries ?? [], equation.ModulusKey);
        samples->velocity = sites.Rows(equation.Velocity, equation.VelocityKey);
        samples->reaction = sites.Rows(equation.Reaction is { } reaction ? [reaction] : [], equation.ReactionKey);
        Span<double> modulus = sites.ValuesOf(equation.Modulus);
        sites.Check(equation.Modulus, modulus, equation.ModulusKey, 0, double.PositiveInfinity);
        samples->modulus = Scratch.AddressOf(modulus);
        Span<double> density = sites.ValuesOf(equation.Density);
        sites.Check(equation.Density, density, equation.DensityKey, 0, double.PositiveInfinity);
        samples->density = Scratch.AddressOf(density);
        if (equation.PoissonRatio is not { } ratio)
            return;
        Span<double> lambda = sites.ValuesOf(ratio);
        sites.Check(ratio, lambda, equation.RatioKey, -1, 0.5);
        for (int q = 0; q < lambda.Length; q++)
            (lambda[q], modulus[q]) = equation.Lame(modulus[q], lambda[q]);
        samples->lambda = Scratch.AddressOf(lambda);
    }

    public void Load(SampleRequest request, Scratch scratch)
    {
        var rule = (agfem_volume_rule*)request.Rule;
        VolumeRule? adapted = model.Data.ForLoad(request.Cell, equation);
        bool isFitted = adapted is null && model.Mesh[request.Cell].Volume is FittedRule;
        if (isFitted && loadPolicy.Allows(request.Cell) && TrySampleLoad(request, loadPolicy, scratch))
            return;
        if (isFitted || adapted is not null)
            Use(adapted ?? model.Mesh.AccurateRule(request.Cell), rule, scratch);
        TrySampleLoad(request, null, scratch);
    }

    /// <summary>A policy may decline the rule. Without one the points are in the domain: bad data throws.</summary>
    private bool TrySampleLoad(SampleRequest request, FitPolicy? policy, Scratch scratch)
    {
        var rule = (agfem_volume_rule*)request.Rule;
        var sites = Sites.Of(model.Mesh, request.Cell, rule, scratch);
        var weights = new Span<double>(rule->weights, sites.Count);
        Span<double> load = scratch.Take(equation.Components * sites.Count);
        Equation own = model.EquationOf(request.Cell);
        for (int c = 0; c < equation.Components; c++)
        {
            Span<double> values = load.Slice(c * sites.Count, sites.Count);
            sites.Evaluate(equation.Load[c], values);
            if (policy?.Trusts(values, weights) == false)
                return false;
            sites.CheckFinite(equation.Load[c], values, equation.LoadKey);
            if (own.Weight.Length > 0)
            {
                Span<double> weight = sites.FiniteValuesOf(own.Weight[c], $"{own.Table}.gravity");
                for (int q = 0; q < values.Length; q++)
                    values[q] += weight[q];
            }

            if (model.AccelerationOf(request.Cell) is { } acceleration)
                acceleration.AddInertia(sites.Points, sites.ValuesOf(own.Density), c, values, 1);
            if (policy?.IsMagnified(request.Cell) == true)
                filter.Apply(values, weights);
            for (int q = 0; q < values.Length; q++)
                values[q] *= weights[q];
        }

        Span<double> pressure = own.Heating is { } heating ? sites.ValuesOf(heating.Pressure) : [];
        if (!pressure.IsEmpty && policy?.Trusts(pressure, weights) == false)
            return false;
        if (!pressure.IsEmpty && policy?.IsMagnified(request.Cell) == true)
            filter.Apply(pressure, weights);
        request.Samples->load = Scratch.AddressOf(load);
        request.Samples->thermal = Weighted(own, sites, pressure, weights);
        return true;
    }

    /// <summary>The thermal pressure on one side of an interface.</summary>
    public void Interface(SampleRequest request, Scratch scratch)
    {
        if (equation.Heating is not { } heating)
            return;
        var rule = (agfem_surface_patch*)request.Rule;
        var unit = new Span<double>(rule->points, rule->n_points * equation.Dimension);
        var sites = new Sites(model.Mesh, request.Cell, unit, scratch);
        request.Samples->thermal =
            Weighted(equation, sites, sites.ValuesOf(heating.Pressure), new Span<double>(rule->weights, sites.Count));
    }

    private static double* Weighted(Equation own, Sites sites, Span<double> pressure, ReadOnlySpan<double> weights)
    {
        if (pressure.IsEmpty)
            return null;
        sites.CheckFinite(own.Heating!.Temperature, pressure, own.TemperatureKey);
        for (int q = 0; q < pressure.Length; q++)
            pressure[q] *= weights[q];
        return Scratch.AddressOf(pressure);
    }

    private void Use(VolumeRule accurate, agfem_volume_rule* rule, Scratch scratch)
    {
        int count = accurate.Count;
        Span<double> points = scratch.Take(count * model.Grid.Dimension), weights = scratch.Take(count);
        accurate.CopyTo(points, weights);
        (rule->n_points, rule->points_per_axis) = (count, 0);
        rule->points = Scratch.AddressOf(points);
        rule->weights = Scratch.AddressOf(weights);
    }

    public void Boundary(SampleRequest request, Scratch scratch)
    {
        var rule = (agfem_surface_patch*)request.Rule;
        int place = request.Patch;
        SurfacePatch patch = model.Mesh[request.Cell].Patches[place];
        int cell = request.Cell;
        var conditions = new PatchConditions(model, equation, model.Setup.Boundaries.EntriesOf(patch.Tag));
        bool isStiff = model.Data.IsStiff(cell, place, equation, conditions.Entries);
        SurfacePatch? adapted = model.Data.ForCondition(cell, place, equation, conditions.Entries);
        bool Fits(int entry) => boundaryPolicies[entry].Allows(cell) && !boundaryPolicies[entry].IsMagnified(cell);
        bool needsNormals = isStiff || conditions.NeedsNormals || (conditions.IsHeld && equation.HasDirection);
        bool mayFit = !patch.IsCompressed || (!needsNormals && Array.TrueForAll(conditions.Entries, Fits));
        if (adapted is not null || !mayFit)
        {
            patch = adapted ?? model.Mesh.AccuratePatch(request.Cell, place);
            (rule->n_points, rule->is_compressed) = (patch.Count, 0);
            rule->points = scratch.Copy(patch.Points);
            rule->weights = scratch.Copy(patch.Weights);
            rule->area_vectors = scratch.Copy(patch.AreaVectors);
        }

        var sites = new Sites(model.Mesh, request.Cell, patch.Points, scratch);
        if (!isUniform && (isStiff || conditions.IsHeld))
            SampleMaterial(sites, request.Samples);
        new BoundarySamples(equation, conditions, patch, sites, scratch).Write(request.Samples, isStiff);
        if (isStiff && equation.Heating is { } heating)
            request.Samples->thermal = Weighted(equation, sites, sites.ValuesOf(heating.Pressure), patch.Weights);
    }
}
