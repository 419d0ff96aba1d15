using System.Diagnostics;
using AgFem.Compare;
using AgFem.Discretization;
using AgFem.Equations;
using AgFem.Numerics;

namespace AgFem;

/// <summary>A problem solved twice: unfitted, and with ordinary quadratic elements on a body-fitted mesh.</summary>
public sealed partial class Comparison : IDisposable
{
    /// <param name="unfitted">The solution, which the comparison then owns.</param>
    /// <param name="mesh">The user's mesh, or null for one by Gmsh.</param>
    /// <param name="meshSize">The size of Gmsh's elements, or null for the default.</param>
    /// <param name="readSeconds">The time that reading the user's mesh took.</param>
    /// <param name="data">The data for the fitted side.</param>
    internal Comparison(Solution unfitted, FittedMesh? mesh, double? meshSize, double readSeconds, Regions data)
    {
        Unfitted = unfitted;
        DiscreteProblem model = unfitted.Discretization;
        model.Report(Stage.Fitted);
        var clock = Stopwatch.StartNew();
        PreparedMesh prepared = mesh is null ? PreparedMesh.FromGmsh(model, meshSize) : new PreparedMesh(mesh, model);
        double meshSeconds = readSeconds + clock.Elapsed.TotalSeconds;
        (Mesh, Boundary) = (prepared.Mesh, prepared.Boundary);

        var regions = new FittedRegions(data, model.Grid);
        var solver = new FittedSolver(prepared, regions, model);
        FittedModes? modes = unfitted.Modes.Count > 0 ? new FittedModes(solver, unfitted) : null;
        var field = new FittedField(Mesh, modes is null ? solver.Solve() : FirstShape(modes, regions), regions);
        Details = new Differences(Mesh, field, unfitted, data.Materials, model.Workers);
        Fitted = new FittedResult
        {
            Cells = Mesh.Cells.Count,
            Dofs = solver.Dofs,
            Volume = prepared.Volume,
            Energy = Details.Energy,
            Probes =
            [
                .. unfitted.Problem.Probes.Select(
                    (point, i) => Probe(field, data.Materials, point, $"output.probes[{i}]")),
            ],
            MeshSeconds = meshSeconds,
            AssemblySeconds = solver.AssemblySeconds,
            SolveSeconds = modes?.Seconds ?? solver.SolveSeconds,
            Eigenvalues = (modes?.Eigenvalues ?? []).AsReadOnly(),
            RigidModes = modes?.Rigid ?? 0,
        };
        Difference = Details.Result with
        {
            FrequenciesRelative =
                [.. unfitted.Modes.Zip(Fitted.Frequencies, (mode, fitted) => Math.Abs((mode.Frequency / fitted) - 1))],
        };
        Warnings = [.. unfitted.Warnings, .. prepared.Warnings, .. regions.Warnings(Mesh), .. RigidWarnings()];
    }

    /// <summary>The unfitted solution. It is disposed with the comparison.</summary>
    public Solution Unfitted { get; }

    /// <summary>What the body-fitted solve gave.</summary>
    public FittedResult Fitted { get; }

    /// <summary>How far the two are apart.</summary>
    public Difference Difference { get; }

    /// <summary>The warnings of both sides.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal FittedMesh Mesh { get; }

    internal FittedBoundary Boundary { get; }

    internal Differences Details { get; }

    /// <summary>
    /// Whether the relative differences in L2 and in energy are both at most the tolerance. For modes, whether those of
    /// all frequencies are, and both sides have as many rigid modes.
    /// </summary>
    public bool Agrees(double tolerance) => Unfitted.Modes.Count > 0
        ? Difference.FrequenciesRelative.Max() <= tolerance && Fitted.RigidModes == Unfitted.RigidModes
        : Difference.L2Relative <= tolerance && Difference.EnergyRelative <= tolerance;

    /// <summary>Frees the unfitted field.</summary>
    public void Dispose() => Unfitted.Dispose();

    private static Probe Probe(FittedField field, Equation[] materials, IReadOnlyList<double> point, string key)
    {
        Equation equation = materials[0];
        var at = Vec3.From([.. point]);
        Sample sample = field.At(at)
            ?? throw new InputException(
                $"The fitted mesh has no cell near {at.Format(point.Count)}. Refine it there.", key);
        return new Probe(
            point,
            sample.Value.ToArray(equation.Components).AsReadOnly(),
            sample.Slopes(equation.Components, equation.Dimension).AsReadOnly(),
            sample.StressAt(at, materials));
    }

    private double[] FirstShape(FittedModes modes, FittedRegions regions)
    {
        int components = Unfitted.Equation.Components;
        Sample[] sides = new FittedField(Mesh, new double[Mesh.Points.Count * components], regions).AtNodes();
        return modes.NearestFirst(
            Differences.SampleNodes(Mesh, sides, Unfitted).Select(sample => sample.Value), components);
    }

    private IEnumerable<string> RigidWarnings()
    {
        if (Fitted.RigidModes != Unfitted.RigidModes)
        {
            yield return $"The count of rigid modes is {Fitted.RigidModes} on the fitted mesh, and "
                + $"{Unfitted.RigidModes} on the grid. Check that both have the same bodies, or refine the mesh where "
                + "a roller is curved.";
        }
    }
}

/// <summary>The body-fitted side of a comparison.</summary>
public sealed record FittedResult
{
    internal FittedResult()
    {
    }

    /// <summary>The count of cells.</summary>
    public long Cells { get; internal init; }

    /// <summary>The count of free unknowns.</summary>
    public long Dofs { get; internal init; }

    /// <summary>The measure of the curved mesh.</summary>
    public double Volume { get; internal init; }

    /// <summary>The energy, as <see cref="Solution.Energy"/> defines it.</summary>
    public double Energy { get; internal init; }

    /// <summary>The solution at each of the problem's probes, averaged over the cells that meet there.</summary>
    public IReadOnlyList<Probe> Probes { get; internal init; } = [];

    /// <summary>One for each mode. The energy and the probes are then those of the first.</summary>
    public IReadOnlyList<double> Eigenvalues { get; internal init; } = [];

    /// <summary>Their roots over 2 pi.</summary>
    public IReadOnlyList<double> Frequencies => [.. Eigenvalues.Select(value => Math.Sqrt(value) / Math.Tau)];

    /// <summary>How many modes of zero frequency were left out.</summary>
    public int RigidModes { get; internal init; }

    /// <summary>The time to make or read the mesh, check it, and place the boundary conditions.</summary>
    public double MeshSeconds { get; internal init; }

    /// <summary>The time to assemble.</summary>
    public double AssemblySeconds { get; internal init; }

    /// <summary>The time of the direct solve.</summary>
    public double SolveSeconds { get; internal init; }
}

/// <summary>
/// The unfitted solution minus the fitted one. Relative values are over the same measure of the fitted one. With
/// modes, the fields are the first mode and the fitted shape of that frequency which is nearest to it.
/// </summary>
public sealed record Difference
{
    internal Difference()
    {
    }

    /// <summary>The L2 norm.</summary>
    public double L2 { get; internal init; }

    /// <summary>The L2 norm of the gradient.</summary>
    public double H1 { get; internal init; }

    /// <summary>The relative L2 norm.</summary>
    public double L2Relative { get; internal init; }

    /// <summary>The relative L2 norm of the gradient.</summary>
    public double H1Relative { get; internal init; }

    /// <summary>The relative distance between the two energies.</summary>
    public double EnergyRelative { get; internal init; }

    /// <summary>For each mode, the relative distance between its two frequencies.</summary>
    public IReadOnlyList<double> FrequenciesRelative { get; internal init; } = [];

    /// <summary>The largest magnitude at any node of the fitted mesh.</summary>
    public double Max { get; internal init; }

    /// <summary>Where that is.</summary>
    public IReadOnlyList<double> MaxAt { get; internal init; } = [];
}
