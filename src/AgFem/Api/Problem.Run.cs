using System.Diagnostics;
using AgFem.Analyses;
using AgFem.Compare;
using AgFem.Distributed;

namespace AgFem;

public sealed partial record Problem
{
    /// <summary>Cuts the grid and builds the space, without solving. It does not need deal.II.</summary>
    /// <exception cref="InputException">The model or a setting is wrong.</exception>
    public Inspection Inspect(IProgress<Stage>? progress = null, CancellationToken cancellation = default) =>
        Ranks.World.Together(() => new Inspection(
            Stages.Discretize(Setup(willSolve: false, progress, cancellation))));

    /// <summary>Solves the problem.</summary>
    /// <exception cref="InputException">The model or a setting is wrong, or the problem is ill-posed.</exception>
    /// <exception cref="NumericalException">The solver gave no answer that can be trusted.</exception>
    public Solution Solve(IProgress<Stage>? progress = null, CancellationToken cancellation = default) =>
        Ranks.World.Together(() => SolveOnThisRank(progress, cancellation));

    /// <summary>Solves the problem, solves it again on a body-fitted mesh, and measures the differences.</summary>
    /// <param name="mesh">A Gmsh .msh file, or null to have the Gmsh program mesh the domain.</param>
    /// <param name="meshSize">The size of the elements that Gmsh makes: by default, about that of a cell.</param>
    /// <param name="progress">Told of each stage.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">The problem is wrong, or no mesh that matches it is at hand.</exception>
    /// <exception cref="NumericalException">One of the solvers gave no answer that can be trusted.</exception>
    public Comparison Compare(
        string? mesh = null,
        double? meshSize = null,
        IProgress<Stage>? progress = null,
        CancellationToken cancellation = default) => CompareWith(mesh, meshSize, progress, cancellation);

    private Comparison CompareWith(
        string? file, double? meshSize, IProgress<Stage>? progress, CancellationToken cancellation)
    {
        Ranks.World.RequireOne("A comparison");
        if (Analysis is Transient)
        {
            throw new InputException(
                "A comparison is of a static analysis or of modes, not of a transient. Leave out [analysis].",
                "analysis.type");
        }

        if (file is not null && meshSize is not null)
            throw new InputException("A mesh size is for a mesh that Gmsh makes. Give a mesh or a size, not both.");
        if (meshSize is not (null or (> 0 and < double.PositiveInfinity)))
            throw new InputException($"The mesh size is {meshSize}, but must be a positive length.");

        // An unreadable mesh is refused before the solve.
        var clock = Stopwatch.StartNew();
        FittedMesh? mesh = file is null ? null : MshReader.Read(file, Domain.Dimension);
        double readSeconds = clock.Elapsed.TotalSeconds;
        Solution solution = Solve(progress, cancellation);
        try
        {
            return new Comparison(solution, mesh, meshSize, readSeconds, solution.Discretization.Setup.Regions);
        }
        catch
        {
            solution.Dispose();
            throw;
        }
    }
}
