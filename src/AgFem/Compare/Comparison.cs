using System.Diagnostics;
using AgFem.Compare;
using AgFem.Discretization;
using AgFem.Equations;
using AgFem.Numerics;
using AgFem.Reports;

namespace AgFem;

/// <summary>A problem solved twice: unfitted, and with ordinary quadratic elements on a body-fitted mesh.</summary>
public sealed class Comparison : IDisposable
{
    /// <param name="unfitted">The solution, which the comparison then owns.</param>
    /// <param name="mesh">The user's mesh, or null for one by Gmsh.</param>
    /// <param name="meshSize">The size of Gmsh's elements, or null for the default.</param>
    /// <param name="readSeconds">The time that reading the user's mesh took.</param>
    /// <param name="equation">The data for the fitted side.</param>
    internal Comparison(Solution unfitted, FittedMesh? mesh, double? meshSize, double readSeconds, Equation equation)
    {
        Unfitted = unfitted;
        DiscreteProblem model = unfitted.Discretization;
        model.Report(Stage.Fitted);
        var clock = Stopwatch.StartNew();
        PreparedMesh prepared = mesh is null ? PreparedMesh.FromGmsh(model, meshSize) : new PreparedMesh(mesh, model);
        double meshSeconds = readSeconds + clock.Elapsed.TotalSeconds;
        (Mesh, Boundary) = (prepared.Mesh, prepared.Boundary);

        var solver = new FittedSolver(Mesh, Boundary, equation, model.Workers);
        var field = new FittedField(Mesh, solver.Values);
        Details = new Differences(Mesh, field, unfitted, equation, model.Workers);
        Fitted = new FittedResult
        {
            Cells = Mesh.Cells.Count,
            Dofs = solver.Dofs,
            Volume = prepared.Volume,
            Energy = Details.Energy,
            Probes =
            [
                .. unfitted.Problem.Probes.Select((point, i) => Probe(field, equation, point, $"output.probes[{i}]")),
            ],
            MeshSeconds = meshSeconds,
            AssemblySeconds = solver.AssemblySeconds,
            SolveSeconds = solver.SolveSeconds,
        };
        Warnings = [.. unfitted.Warnings, .. prepared.Warnings];
    }

    /// <summary>The unfitted solution. It is disposed with the comparison.</summary>
    public Solution Unfitted { get; }

    /// <summary>What the body-fitted solve gave.</summary>
    public FittedResult Fitted { get; }

    /// <summary>How far the two are apart.</summary>
    public Difference Difference => Details.Result;

    /// <summary>The warnings of both sides.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal FittedMesh Mesh { get; }

    internal FittedBoundary Boundary { get; }

    internal Differences Details { get; }

    /// <summary>Whether the relative differences in L2 and in energy are both at most the tolerance.</summary>
    public bool Agrees(double tolerance) =>
        Difference.L2Relative <= tolerance && Difference.EnergyRelative <= tolerance;

    /// <summary>Writes both solutions, and unfitted minus fitted, on the fitted mesh as a VTU file.</summary>
    public void WriteVtu(string path, CancellationToken cancellation = default) =>
        DifferenceVtu.Write(path, this, cancellation);

    /// <summary>Writes one self-contained HTML page, with both fields and their difference.</summary>
    public void WriteReport(string path, CancellationToken cancellation = default) =>
        Report.Write(path, Unfitted, this, null, cancellation);

    /// <summary>Frees the unfitted field.</summary>
    public void Dispose() => Unfitted.Dispose();

    internal static Comparison Run(
        Problem problem, string? file, double? meshSize, IProgress<Stage>? progress, CancellationToken cancellation)
    {
        Distributed.Ranks.World.RequireOne("A comparison");
        if (file is not null && meshSize is not null)
            throw new InputException("A mesh size is for a mesh that Gmsh makes. Give a mesh or a size, not both.");
        if (meshSize is not (null or (> 0 and < double.PositiveInfinity)))
            throw new InputException($"The mesh size is {meshSize}, but must be a positive length.");

        // An unreadable mesh is refused before the solve.
        var clock = Stopwatch.StartNew();
        FittedMesh? mesh = file is null ? null : MshReader.Read(file, problem.Domain.Dimension);
        double readSeconds = clock.Elapsed.TotalSeconds;
        Solution solution = problem.Solve(progress, cancellation);
        try
        {
            return new Comparison(solution, mesh, meshSize, readSeconds, solution.Equation);
        }
        catch
        {
            solution.Dispose();
            throw;
        }
    }

    private static Probe Probe(FittedField field, Equation equation, IReadOnlyList<double> point, string key)
    {
        var at = Vec3.From([.. point]);
        Sample sample = field.At(at)
            ?? throw new InputException(
                $"The fitted mesh has no cell near {at.Format(point.Count)}. Refine it there.", key);
        return new Probe(
            point,
            sample.Value.ToArray(equation.Components).AsReadOnly(),
            sample.Slopes(equation.Components, equation.Dimension).AsReadOnly(),
            sample.StressAt(at, equation));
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

    /// <summary>The time to make or read the mesh, check it, and place the boundary conditions.</summary>
    public double MeshSeconds { get; internal init; }

    /// <summary>The time to assemble.</summary>
    public double AssemblySeconds { get; internal init; }

    /// <summary>The time of the direct solve.</summary>
    public double SolveSeconds { get; internal init; }
}

/// <summary>
/// The unfitted solution minus the fitted one. Relative values are over the same measure of the fitted one.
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

    /// <summary>The largest magnitude at any node of the fitted mesh.</summary>
    public double Max { get; internal init; }

    /// <summary>Where that is.</summary>
    public IReadOnlyList<double> MaxAt { get; internal init; } = [];
}
