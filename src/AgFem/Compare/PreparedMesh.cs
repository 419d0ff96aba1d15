using AgFem.Discretization;

namespace AgFem.Compare;

/// <summary>A mesh that is known to match a domain, curved onto it, with the boundary conditions in place.</summary>
internal sealed class PreparedMesh
{
    public PreparedMesh(FittedMesh mesh, DiscreteProblem model)
    {
        Mesh = mesh;
        Workers workers = model.Workers;
        MeshCurving.Orient(mesh);
        MeshFace[] faces = mesh.FindBoundary();
        var match = new MeshMatch(mesh, faces, model.Mesh, new TrueBoundary(model.Problem.Domain, model.Grid), workers);
        int relaxed = MeshCurving.Untangle(mesh, workers);
        match.CheckFaces();
        if (mesh.AddedNodes.Count > 0)
        {
            MeshCurving.Bend(mesh, faces, match.Exits);
            relaxed += MeshCurving.Untangle(mesh, workers);
        }

        Volume = match.CheckCoverage();
        Boundary = new FittedBoundary(mesh, faces, match.Exits, model.Problem.Boundaries);
        Boundary.Check(model.BoundaryAreas);
        Warnings = Boundary.Warnings;
        if (relaxed > 0)
            Warnings.Add(
                $"{relaxed} of the fitted mesh's {mesh.Cells.Count} cells were partly straightened, since curving "
                + "folded them.");
        if (Math.Abs(Volume - model.Volume) > 1e-3 * model.Volume)
            Warnings.Add(
                $"The fitted mesh misses the domain's volume by {(Volume / model.Volume) - 1:0.00%}, which limits the "
                + "agreement. Refine it.");
    }

    public FittedMesh Mesh { get; }

    public FittedBoundary Boundary { get; }

    public double Volume { get; }

    public List<string> Warnings { get; }

    public static PreparedMesh FromGmsh(DiscreteProblem model, double? meshSize)
    {
        InputException? fault = null;
        var gmsh = new Gmsh(model.Problem.Domain, model.Grid, model.Volume, meshSize, model.Workers.Cancellation)
        {
            Parts = FittedRegions.PartsOf(model.Problem),
        };
        foreach (Func<FittedMesh> attempt in gmsh.Attempts())
        {
            try
            {
                return new PreparedMesh(attempt(), model);
            }
            catch (InputException error)
            {
                fault = error;
            }
        }

        throw fault!.Message.Contains("--mesh", StringComparison.Ordinal)
            ? fault
            : new InputException(
                $"{fault.Message} Try a smaller --mesh-size, or give a mesh of your own with --mesh.",
                fault.Key,
                fault);
    }
}
