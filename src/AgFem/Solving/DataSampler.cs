using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using AgFem.Discretization;
using AgFem.Equations;
using AgFem.Interop;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Solving;

/// <summary>Answers the native assembly's requests for data, a whole rule at a time and on any thread.</summary>
internal sealed unsafe class DataSampler : IDisposable
{
    private readonly DiscreteProblem model;
    private readonly EquationSampler[] ofMaterials;
    private readonly Dictionary<int, EquationSampler> ofRegions;
    private readonly int[] firstPatch;
    private readonly ThreadLocal<Scratch> scratches = new(() => new Scratch());
    private GCHandle context;
    private long ticks;
    private ExceptionDispatchInfo? failure;

    /// <param name="model">The problem.</param>
    /// <param name="change">Gives the data to sample in place of each of its equations; by default, their own.</param>
    public DataSampler(DiscreteProblem model, Func<Equation, Equation>? change = null)
    {
        this.model = model;
        EquationSampler Of(Equation equation) => new(model, change?.Invoke(equation) ?? equation);
        ofMaterials = Array.ConvertAll(model.Setup.Regions.Materials, Of);
        ofRegions = model.Setup.Regions.Loads.ToDictionary(load => load.Region, load => Of(load.Equation));
        firstPatch = new int[model.Mesh.Count + 1];
        for (int cell = 0; cell < model.Mesh.Count; cell++)
            firstPatch[cell + 1] = firstPatch[cell] + model.Mesh[cell].Patches.Length;
        context = GCHandle.Alloc(this);
    }

    public IEnumerable<Equation> Materials => ofMaterials.Select(sampler => sampler.Equation);

    public bool HasRegionLoads { get; init; } = true;

    /// <summary>The first exception that the data threw. It must not cross native frames, so it waits here.</summary>
    public ExceptionDispatchInfo? Failure => failure;

    /// <summary>The time spent answering, summed over threads.</summary>
    public double Seconds => (double)ticks / Stopwatch.Frequency;

    public agfem_data Describe() => new()
    {
        context = (void*)GCHandle.ToIntPtr(context),
        sample_material = &OnMaterial,
        sample_load = ofMaterials.Concat(ofRegions.Values).Any(sampler => sampler.HasLoad) ? &OnLoad : null,
        sample_boundary = &OnBoundary,
    };

    public void Dispose()
    {
        context.Free();
        scratches.Dispose();
    }

    [UnmanagedCallersOnly]
    private static int OnMaterial(void* context, int cell, agfem_volume_rule* rule, agfem_samples* samples) =>
        Answer(
            context,
            new(cell, 0, rule, samples),
            static (self, what, scratch) => self.SamplerOf(what.Cell).Material(what, scratch));

    [UnmanagedCallersOnly]
    private static int OnLoad(void* context, int cell, agfem_volume_rule* rule, agfem_samples* samples) =>
        Answer(context, new(cell, 0, rule, samples), static (self, what, scratch) => self.Load(what, scratch));

    [UnmanagedCallersOnly]
    private static int OnBoundary(
        void* context, int cell, int patch, agfem_surface_patch* rule, agfem_samples* samples) =>
        Answer(
            context,
            new(cell, patch, rule, samples),
            static (self, what, scratch) => self.Boundary(what, scratch));

    private static int Answer(void* context, SampleRequest request, Action<DataSampler, SampleRequest, Scratch> answer)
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

    private EquationSampler SamplerOf(int element) => ofMaterials[model.Mesh.Ids[element].Material];

    private void Boundary(SampleRequest what, Scratch scratch)
    {
        if (what.Patch < 0)
            SamplerOf(what.Cell).Interface(what, scratch);
        else
        {
            SamplerOf(what.Cell).Boundary(
                new(what.Cell, what.Patch - firstPatch[what.Cell], what.Rule, what.Samples), scratch);
        }
    }

    private void Load(SampleRequest request, Scratch scratch)
    {
        LoadPart[] parts = model.Loads.IsEmpty || !HasRegionLoads ? [] : [.. model.Loads.In(request.Cell)];
        if (parts is [{ Rule: null } whole])
        {
            ofRegions[whole.Region].Load(request, scratch);
            return;
        }

        SamplerOf(request.Cell).Load(request, scratch);
        if (parts.Length > 0)
            AddParts(request, parts, scratch);
    }

    /// <summary>Lengthens the rule by those of the parts, on which the regions' loads replace the material's.</summary>
    private void AddParts(SampleRequest request, LoadPart[] parts, Scratch scratch)
    {
        var rule = (agfem_volume_rule*)request.Rule;
        (int dimension, int components, int first) = (model.Grid.Dimension, model.Space.Components, rule->n_points);
        Equation ofMaterial = SamplerOf(request.Cell).Equation;
        parts = Array.ConvertAll(
            parts, part => part with { Rule = model.Data.ForLoad(request.Cell, ofMaterial, part) ?? part.Rule });
        int count = first + parts.Sum(part => part.Rule!.Count);
        Span<double> points = scratch.Take(count * dimension), weights = scratch.Take(count);
        Span<double> load = scratch.Take(count * components);
        CopyPoints(rule, points, weights);
        for (int c = 0; c < components; c++)
            new Span<double>(request.Samples->load + (c * first), first).CopyTo(load[(c * count)..]);

        if (request.Samples->thermal is not null)
        {
            Span<double> thermal = scratch.Take(count);
            thermal.Clear();
            new Span<double>(request.Samples->thermal, first).CopyTo(thermal);
            request.Samples->thermal = Scratch.AddressOf(thermal);
        }

        foreach ((int region, _, VolumeRule? part, _) in parts)
        {
            Span<double> own = points.Slice(first * dimension, part!.Count * dimension);
            part.CopyTo(own, weights.Slice(first, part.Count));
            var sites = new Sites(model.Mesh, request.Cell, own, scratch);
            for (int c = 0; c < components; c++)
            {
                Span<double> given = ofRegions[region].LoadAt(sites, c),
                    under = SamplerOf(request.Cell).LoadAt(sites, c);
                for (int q = 0; q < given.Length; q++)
                    load[(c * count) + first + q] = (given[q] - under[q]) * weights[first + q];
            }

            first += sites.Count;
        }

        (rule->n_points, rule->points_per_axis) = (count, 0);
        rule->points = Scratch.AddressOf(points);
        rule->weights = Scratch.AddressOf(weights);
        request.Samples->load = Scratch.AddressOf(load);
    }

    private void CopyPoints(agfem_volume_rule* rule, Span<double> points, Span<double> weights)
    {
        var given = new Span<double>(rule->weights, rule->n_points);
        if (rule->points_per_axis == 0)
        {
            new Span<double>(rule->points, rule->n_points * model.Grid.Dimension).CopyTo(points);
            given.CopyTo(weights);
            return;
        }

        var box = new Box3(
            Vec3.From(new Span<double>(rule->box_min, 3)), Vec3.From(new Span<double>(rule->box_max, 3)));
        new FittedRule(model.Grid.Dimension, box, rule->points_per_axis, given.ToArray()).CopyTo(points, weights);
    }
}
