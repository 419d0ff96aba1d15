using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using AgFem.Discretization;
using AgFem.Equations;
using AgFem.Interop;
using AgFem.Quadrature;

namespace AgFem.Solving;

/// <summary>Answers the native assembly's requests for data, a whole rule at a time and on any thread.</summary>
internal sealed unsafe class DataSampler : IDisposable
{
    private readonly DiscreteProblem model;
    private readonly Equation equation;
    private readonly Field[] material;
    private readonly bool isUniform;
    private readonly FitPolicy loadPolicy;
    private readonly FitPolicy[] boundaryPolicies;
    private readonly int[] firstPatch;
    private readonly ThreadLocal<Scratch> scratches = new(() => new Scratch());
    private GCHandle context;
    private long ticks;
    private ExceptionDispatchInfo? failure;

    public DataSampler(DiscreteProblem model, Equation equation)
    {
        (this.model, this.equation) = (model, equation);
        material = equation.PoissonRatio is { } ratio ? [equation.Modulus, ratio] : [equation.Modulus];
        isUniform = material.All(FitPolicy.IsConstant);
        loadPolicy = new FitPolicy(model, equation.Load, []);
        boundaryPolicies = Array.ConvertAll(equation.Boundaries, PolicyOf);
        firstPatch = new int[model.Mesh.Count + 1];
        for (int cell = 0; cell < model.Mesh.Count; cell++)
            firstPatch[cell + 1] = firstPatch[cell] + model.Mesh[cell].Patches.Length;
        context = GCHandle.Alloc(this);
    }

    /// <summary>The first exception that the data threw. It must not cross native frames, so it waits here.</summary>
    public ExceptionDispatchInfo? Failure => failure;

    /// <summary>The time spent answering, summed over threads.</summary>
    public double Seconds => (double)ticks / Stopwatch.Frequency;

    public agfem_data Describe() => new()
    {
        context = (void*)GCHandle.ToIntPtr(context),
        sample_material = &OnMaterial,
        sample_load = equation.Load.All(load => FitPolicy.IsConstant(load) && load.Evaluate(default) == 0)
            ? null
            : &OnLoad,
        sample_boundary = &OnBoundary,
    };

    public void Dispose()
    {
        context.Free();
        scratches.Dispose();
    }

    [UnmanagedCallersOnly]
    private static int OnMaterial(void* context, int cell, agfem_volume_rule* rule, agfem_samples* samples) =>
        Answer(context, new(cell, 0, rule, samples), static (self, what, scratch) => self.Material(what, scratch));

    [UnmanagedCallersOnly]
    private static int OnLoad(void* context, int cell, agfem_volume_rule* rule, agfem_samples* samples) =>
        Answer(context, new(cell, 0, rule, samples), static (self, what, scratch) => self.Load(what, scratch));

    [UnmanagedCallersOnly]
    private static int OnBoundary(
        void* context, int cell, int patch, agfem_surface_patch* rule, agfem_samples* samples) =>
        Answer(context, new(cell, patch, rule, samples), static (self, what, scratch) => self.Boundary(what, scratch));

    private static int Answer(void* context, Request request, Action<DataSampler, Request, Scratch> answer)
    {
        var sampler = (DataSampler)GCHandle.FromIntPtr((nint)context).Target!;
        try
        {
            long start = Stopwatch.GetTimestamp();
            Scratch scratch = sampler.scratches.Value!;
            scratch.Reset();
            answer(sampler, request, scratch);
            Interlocked.Add(ref sampler.ticks, Stopwatch.GetTimestamp() - start);
            return 0;
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref sampler.failure, ExceptionDispatchInfo.Capture(error), null);
            return 1;
        }
    }

    private FitPolicy PolicyOf(BoundaryTerms terms)
    {
        Field?[] loads = [.. terms.Prescribed, .. terms.Load ?? [], .. terms.NormalLoad ?? [], terms.Ambient];
        Field?[] coefficients = terms.Prescribed.Any(value => value is not null) ? [.. material] : [terms.Transfer];
        return new FitPolicy(model, [.. loads.OfType<Field>()], [.. coefficients.OfType<Field>()]);
    }

    private void Material(Request request, Scratch scratch)
    {
        var rule = (agfem_volume_rule*)request.Rule;
        if (rule->points_per_axis > 0 && model.Mesh[request.Cell].IsCut)
            UseAccurateRule(request.Cell, rule, scratch);
        SampleMaterial(Sites.Of(model.Mesh, request.Cell, rule, scratch), request.Samples);
    }

    private void SampleMaterial(Sites sites, agfem_samples* samples)
    {
        Span<double> modulus = sites.ValuesOf(equation.Modulus);
        string key = equation.IsElasticity ? "physics.young" : "physics.conductivity";
        sites.Check(equation.Modulus, modulus, key, 0, double.PositiveInfinity);
        samples->modulus = Scratch.AddressOf(modulus);
        if (equation.PoissonRatio is not { } ratio)
            return;
        Span<double> lambda = sites.ValuesOf(ratio);
        sites.Check(ratio, lambda, "physics.poisson_ratio", -1, 0.5);
        for (int q = 0; q < lambda.Length; q++)
            (lambda[q], modulus[q]) = equation.Lame(modulus[q], lambda[q]);
        samples->lambda = Scratch.AddressOf(lambda);
    }

    private void Load(Request request, Scratch scratch)
    {
        var rule = (agfem_volume_rule*)request.Rule;
        bool isFitted = model.Mesh[request.Cell].Volume is FittedRule;
        if (isFitted && loadPolicy.Allows(request.Cell) && TrySampleLoad(request, loadPolicy, scratch))
            return;
        if (isFitted)
            UseAccurateRule(request.Cell, rule, scratch);
        TrySampleLoad(request, null, scratch);
    }

    /// <summary>A policy may decline the rule. Without one the points are in the domain: bad data throws.</summary>
    private bool TrySampleLoad(Request request, FitPolicy? policy, Scratch scratch)
    {
        var rule = (agfem_volume_rule*)request.Rule;
        var sites = Sites.Of(model.Mesh, request.Cell, rule, scratch);
        var weights = new Span<double>(rule->weights, sites.Count);
        Span<double> load = scratch.Take(equation.Components * sites.Count);
        for (int c = 0; c < equation.Components; c++)
        {
            Span<double> values = load.Slice(c * sites.Count, sites.Count);
            sites.Evaluate(equation.Load[c], values);
            if (policy?.Trusts(values, weights) == false)
                return false;
            sites.CheckFinite(
                equation.Load[c], values, equation.IsElasticity ? "physics.body_force" : "physics.source");
            for (int q = 0; q < values.Length; q++)
                values[q] *= weights[q];
        }

        request.Samples->load = Scratch.AddressOf(load);
        return true;
    }

    private void UseAccurateRule(int cell, agfem_volume_rule* rule, Scratch scratch)
    {
        VolumeRule accurate = model.Mesh.AccurateRule(cell);
        int count = accurate.Count;
        Span<double> points = scratch.Take(count * model.Grid.Dimension), weights = scratch.Take(count);
        accurate.CopyTo(points, weights);
        (rule->n_points, rule->points_per_axis) = (count, 0);
        rule->points = Scratch.AddressOf(points);
        rule->weights = Scratch.AddressOf(weights);
    }

    private void Boundary(Request request, Scratch scratch)
    {
        var rule = (agfem_surface_patch*)request.Rule;
        int place = request.Patch - firstPatch[request.Cell];
        SurfacePatch patch = model.Mesh[request.Cell].Patches[place];
        int entry = model.EntryOf(patch.Tag);
        if (patch.IsCompressed && !boundaryPolicies[entry].Allows(request.Cell))
        {
            patch = model.Mesh.AccuratePatch(request.Cell, place);
            (rule->n_points, rule->is_compressed) = (patch.Count, 0);
            rule->points = scratch.Copy(patch.Points);
            rule->weights = scratch.Copy(patch.Weights);
            rule->area_vectors = scratch.Copy(patch.AreaVectors);
        }

        var sites = new Sites(model.Mesh, request.Cell, patch.Points, scratch);
        if (!isUniform && equation.Boundaries[entry].Prescribed.Any(value => value is not null))
            SampleMaterial(sites, request.Samples);
        new BoundarySamples(model, equation, entry, patch, sites, scratch).Write(request.Samples);
    }

    private readonly struct Request(int cell, int patch, void* rule, agfem_samples* samples)
    {
        public int Cell { get; } = cell;

        public int Patch { get; } = patch;

        public void* Rule { get; } = rule;

        public agfem_samples* Samples { get; } = samples;
    }
}
