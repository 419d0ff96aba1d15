using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using AgFem.Discretization;
using AgFem.Equations;
using AgFem.Interop;
using AgFem.Numerics;

namespace AgFem.Compare;

/// <summary>Hands a mesh and the problem's data to libagfem_fitted.</summary>
internal sealed unsafe class FittedSolver
{
    /// <summary>How far behind a face its material is looked up, in about half widths of the face.</summary>
    private const double InsideFace = 1e-3;

    /// <summary>
    /// A roller is a spring of this many times Young's modulus over the model's size. It yields by about the inverse of
    /// that, relative to the displacement; a stiffer one would lock on the kinks between curved faces.
    /// </summary>
    private const double RollerStiffness = 1e5;

    private readonly DiscreteProblem model;
    private readonly FittedRelief? relief;
    private readonly byte[] isFixed;
    private readonly long memory;
    private readonly double size;
    private readonly FittedMesh mesh;
    private readonly FittedBoundary boundary;
    private readonly FittedRegions regions;
    private readonly Equation equation;
    private readonly double[] values;
    private ExceptionDispatchInfo? failure;

    /// <param name="prepared">The mesh.</param>
    /// <param name="regions">The data on it.</param>
    /// <param name="model">The unfitted problem, for its threads, and the loads that follow from totals.</param>
    public FittedSolver(PreparedMesh prepared, FittedRegions regions, DiscreteProblem model)
    {
        (mesh, boundary, this.regions, this.model) = (prepared.Mesh, prepared.Boundary, regions, model);
        size = mesh.Bounds.Size.MaxAbs;
        relief = model.FreeBodies.Length > 0 ? new FittedRelief(mesh, regions, model) : null;
        equation = regions.Materials[0];
        values = new double[mesh.Points.Count * equation.Components];

        // The sparsity pattern, the matrix and its copy come before the factor, whose size the library checks.
        memory = SystemMemory.Available(model.Workers.Threads, sharers: 1);
        double bytes = 30.0 * mesh.Cells.Sum(cell => Math.Pow(cell.Nodes.Length * equation.Components, 2));
        if (bytes > memory)
            throw TooLarge($"its matrix takes about {bytes / 1e6:F0} MB", memory);
        memory -= (long)bytes;
        isFixed = Prescribe();
        Dofs = isFixed.AsSpan().Count((byte)0);
        relief?.Pin(isFixed);
    }

    private delegate agfem_fitted_status Call(agfem_fitted_problem* problem, agfem_fitted_report* report);

    public long Dofs { get; }

    public double AssemblySeconds { get; private set; }

    public double SolveSeconds { get; private set; }

    /// <summary>Of the samples in a cell, as fitted.h lays them out.</summary>
    private int RowCount =>
        4 + equation.Components + (equation.IsElasticity ? 0 : 1 + (mesh.Dimension * (1 + mesh.Dimension)));

    private IEnumerable<(MeshFace Face, int Entry)> Ruled =>
        boundary.Faces.Zip(boundary.EntriesOf)
            .SelectMany(pair => pair.Second, (pair, entry) => (pair.First, Entry: entry))
            .OrderBy(pair => pair.Entry);

    /// <summary>The static solution. Component c at node n is at n * components + c.</summary>
    public double[] Solve()
    {
        Run((problem, report) =>
        {
            fixed (double* entries = values)
                return FittedApi.agfem_fitted_solve(problem, entries, report);
        });
        relief?.Centre(values);
        return values.All(double.IsFinite)
            ? values
            : throw new NumericalException(
                "The solution on the fitted mesh is not finite. Check the data on the boundary.");
    }

    public FittedPencil Pencil(double shift)
    {
        nint handle = 0;
        Run((problem, report) =>
        {
            agfem_fitted_pencil* made = null;
            agfem_fitted_status status = FittedApi.agfem_fitted_pencil_create(problem, shift, &made, report);
            handle = (nint)made;
            return status;
        });
        return new FittedPencil((agfem_fitted_pencil*)handle, values.Length, shift, model.Workers);
    }

    [UnmanagedCallersOnly]
    private static int Sample(void* context, int entry, int count, double* points, double* normals, double* rows)
    {
        FittedSolver solver = GCHandle<FittedSolver>.FromIntPtr((nint)context).Target;
        try
        {
            solver.model.Workers.Cancellation.ThrowIfCancellationRequested();
            int coordinates = count * solver.mesh.Dimension;
            var filled = new Span<double>(rows, solver.RowCount * count);
            if (entry < 0)
                solver.SampleCell(new(points, coordinates), count, filled);
            else
                solver.SampleFace(entry, new(points, coordinates), new(normals, coordinates), count, filled);
            return 0;
        }
        catch (Exception error)
        {
            solver.failure ??= ExceptionDispatchInfo.Capture(error);
            return 1;
        }
    }

    private static InputException TooLarge(string need, long memory) => new(
        $"The fitted mesh is too large: {need}, and {memory / 1e6:F0} MB are free. Use a coarser mesh, or a larger "
        + "--mesh-size.");

    private void SampleCell(ReadOnlySpan<double> points, int count, Span<double> rows)
    {
        Equation own = regions.Of(points.ToArray().Chunk(mesh.Dimension).Select(point => Vec3.From(point))).Equation;
        if (own.Anisotropy is null)
            own.Modulus.Evaluate(points, mesh.Dimension, rows[..count]);
        Span<double> density = rows.Slice((3 + equation.Components) * count, count);
        own.Density.Evaluate(points, mesh.Dimension, density);
        Span<double> further = rows[((4 + equation.Components) * count)..];
        own.Reaction?.Evaluate(points, mesh.Dimension, further[..count]);
        foreach ((int axis, Field component) in own.Velocity.Index())
            component.Evaluate(points, mesh.Dimension, further.Slice((1 + axis) * count, count));
        foreach ((int k, Field entry) in (own.Anisotropy?.Entries ?? []).Index())
            entry.Evaluate(points, mesh.Dimension, further.Slice((1 + mesh.Dimension + k) * count, count));

        RigidField? acceleration = relief?.AccelerationAt(Vec3.From(points[..mesh.Dimension]));
        own.PoissonRatio?.Evaluate(points, mesh.Dimension, rows.Slice(count, count));
        for (int c = 0; c < equation.Components; c++)
        {
            Span<double> load = rows.Slice((2 + c) * count, count);
            own.Load[c].Evaluate(points, mesh.Dimension, load);
            for (int q = 0; q < count && own.Weight.Length > 0; q++)
                load[q] += own.Weight[c].Evaluate(Vec3.From(points.Slice(q * mesh.Dimension, mesh.Dimension)));
            acceleration?.AddInertia(points, density, c, load, 1);
        }

        own.Heating?.Strain.Evaluate(points, mesh.Dimension, rows.Slice((2 + equation.Components) * count, count));
    }

    private void SampleFace(
        int entry, ReadOnlySpan<double> points, ReadOnlySpan<double> normals, int count, Span<double> rows)
    {
        int d = mesh.Dimension;

        // A traction that is derived from an exact solution depends on the material behind the face.
        Vec3 first = Vec3.From(points[..d]), middle = Vec3.From(points.Slice(count / 2 * d, d));
        Vec3 behind = middle - (InsideFace * (middle - first).Length * Vec3.From(normals.Slice(count / 2 * d, d)));
        Equation own = regions.Of([behind]).Equation;
        BoundaryTerms terms = own.Boundaries[entry];
        for (int q = 0; q < count; q++)
        {
            var point = Vec3.From(points.Slice(q * d, d));
            rows[q] = terms.Transfer?.Evaluate(point) ?? 0;
            double stiffest = RollerStiffness * own.Modulus.Evaluate(point) / size;
            rows[count + q] = terms.Roller is not null ? stiffest
                : terms.NormalTransfer is { } along ? Math.Min(along.Evaluate(point) - rows[q], stiffest)
                : 0;
            Vec3 traction = model.Couples[entry]?.At(point) ?? default;
            traction += rows[count + q] * (terms.Roller?.Evaluate(point) ?? 0) * Vec3.From(normals.Slice(q * d, d));
            for (int c = 0; c < equation.Components; c++)
            {
                double load = (terms.Load?[c].Evaluate(point) ?? 0) / (terms.IsTotal ? boundary.Areas[entry] : 1);
                for (int axis = 0; axis < d && terms.NormalLoad is not null; axis++)
                    load += terms.NormalLoad[(c * d) + axis].Evaluate(point) * normals[(q * d) + axis];
                rows[((2 + c) * count) + q] = load + traction[c] + (rows[q] * (terms.Ambient?.Evaluate(point) ?? 0));
            }
        }
    }

    /// <summary>Where two conditions meet at a node, the later one's value stands.</summary>
    private byte[] Prescribe()
    {
        byte[] held = new byte[values.Length];
        foreach ((MeshFace face, int entry) in Ruled)
        {
            foreach ((int c, Field? value) in equation.Boundaries[entry].Prescribed.Index()
                .Where(pair => pair.Item is not null))
            {
                foreach (int node in mesh.NodesOf(face, face.Side.Nodes))
                    (held[(node * equation.Components) + c], values[(node * equation.Components) + c]) =
                        (1, value!.Evaluate(mesh.Points[node]));
            }
        }

        return held;
    }

    private int[] FloatingBodies()
    {
        DisjointSets bodies = mesh.Bodies();
        bool Anchors(BoundaryTerms terms, MeshFace face) =>
            terms.Prescribed[0] is not null || terms.Transfer?.Evaluate(mesh.Map(face, face.Side.Center, out _)) > 0;
        HashSet<int> anchored = [.. Ruled.Where(pair => Anchors(equation.Boundaries[pair.Entry], pair.Face))
            .Select(pair => bodies.Find(mesh.Cells[pair.Face.Cell].Nodes[0]))];
        bool Reacts(MeshCell cell) => regions.Of(mesh, cell).Equation.Reaction is { } reaction
            && cell.Kind.Rule.Any(point => reaction.Evaluate(mesh.Map(cell, point.Item1, out _)) != 0);
        if (Array.Exists(regions.Materials, material => material.Reaction is not null))
            anchored.UnionWith(mesh.Cells.Where(Reacts).Select(cell => bodies.Find(cell.Nodes[0])));
        return [.. Enumerable.Range(0, mesh.Points.Count).Select(bodies.Find)
            .Select(body => equation.IsElasticity || anchored.Contains(body) ? -1 : body)];
    }

    private void Run(Call call)
    {
        NativeLibraries.Load("agfem_fitted");
        int[] starts = new int[mesh.Cells.Count + 1], nodes = [.. mesh.Cells.SelectMany(cell => cell.Nodes)];
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
            starts[cell + 1] = starts[cell] + mesh.Cells[cell].Nodes.Length;
        int[] faces = [.. Ruled.SelectMany(pair => new[] { pair.Face.Cell, pair.Face.Side.Number, pair.Entry })];
        double[] coordinates = [.. mesh.Points.SelectMany(point => point.ToArray(mesh.Dimension))];

        agfem_fitted_report report = default;
        agfem_fitted_status status;
        using var self = new GCHandle<FittedSolver>(this);
        fixed (double* points = coordinates)
        fixed (int* cellStart = starts, cellNodes = nodes, loaded = faces, floating = FloatingBodies())
        fixed (byte* fixedUnknowns = isFixed)
        {
            var problem = new agfem_fitted_problem
            {
                mesh = new()
                {
                    dimension = mesh.Dimension,
                    n_nodes = mesh.Points.Count,
                    n_cells = mesh.Cells.Count,
                    n_faces = faces.Length / 3,
                    points = points,
                    cell_start = cellStart,
                    cell_nodes = cellNodes,
                    faces = loaded,
                },
                n_components = equation.Components,
                plane_stress = equation.IsPlaneStress ? 1 : 0,
                is_indefinite =
                    regions.Materials.Any(own => own.Velocity.Length > 0 || own.MayGrowOn(model.Grid.Box)) ? 1 : 0,
                is_fixed = fixedUnknowns,
                floating = floating,
                context = (void*)GCHandle<FittedSolver>.ToIntPtr(self),
                sample = &Sample,
                n_threads = model.Workers.Threads,
                memory = memory,
            };
            status = call(&problem, &report);
        }

        failure?.Throw();
        string message = Marshal.PtrToStringUTF8((nint)report.message)!;
        (AssemblySeconds, SolveSeconds) = status switch
        {
            agfem_fitted_status.AGFEM_FITTED_OK => (report.assembly_seconds, report.solve_seconds),
            agfem_fitted_status.AGFEM_FITTED_TOO_LARGE => throw TooLarge(message, memory),
            _ => throw new NumericalException(
                $"The solve on the fitted mesh failed: {message}. Check that every part of the mesh is supported, and "
                + "its cells' quality."),
        };
    }
}
