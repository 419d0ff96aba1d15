using System.Diagnostics;
using System.Runtime.InteropServices;
using AgFem.Discretization;
using AgFem.Equations;
using AgFem.Interop;

namespace AgFem.Solving;

/// <summary>
/// An operator in native memory, with its loads and the solver that is set up for it. It keeps the arrays that the
/// native side reads pinned. A vector has an entry for each free unknown of this rank; all ranks make every call.
/// </summary>
internal sealed unsafe class NativeSystem : SafeHandle
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly DiscreteProblem model;
    private readonly FlatModel flat = new();
    private readonly int[] stop = [0];
    private readonly CancellationTokenRegistration registration;
    private DataSampler sampler;
    private FlatModel loadArrays = new();
    private SolverSettings? factorisedFor;

    private NativeSystem(DiscreteProblem model, Func<Equation, Equation>? change)
        : base(0, ownsHandle: true)
    {
        this.model = model;
        sampler = new DataSampler(model, change);
        registration = Cancellation.Register(() => Volatile.Write(ref stop[0], 1));
    }

    /// <summary>Never true: also without a native system there are pins to release.</summary>
    public override bool IsInvalid => false;

    /// <summary>What of the assembly was spent in C#.</summary>
    public double InteropSeconds => clock.Elapsed.TotalSeconds + sampler.Seconds;

    /// <summary>
    /// A rank cannot leave the others in the middle of a native call. It stops before the next stage.
    /// </summary>
    private CancellationToken Cancellation => model.Ranks.AreSeveral ? default : model.Workers.Cancellation;

    private agfem_system* System => (agfem_system*)handle;

    /// <param name="model">The problem.</param>
    /// <param name="weights">Those of the operator; by default it is K.</param>
    /// <param name="memory">The bytes that it may take; by default, those at hand.</param>
    /// <param name="change">Gives other coefficients in the volume.</param>
    public static NativeSystem Assemble(
        DiscreteProblem model,
        OperatorWeights? weights = null,
        long? memory = null,
        Func<Equation, Equation>? change = null)
    {
        var system = new NativeSystem(model, change);
        try
        {
            system.Assemble(
                weights ?? OperatorWeights.Static, memory ?? model.Ranks.MemoryAtHand(model.Workers.Threads));
            return system;
        }
        catch
        {
            system.Dispose();
            throw;
        }
    }

    /// <summary>Replaces the loads and prescribed values. The operator and the solver's set-up are kept.</summary>
    /// <param name="loads">Gives each assembled equation other data. Each condition keeps its kinds of term.</param>
    /// <param name="fixedValues">Those of the unknowns on walls, or null for those of the space.</param>
    /// <param name="withRegionLoads">False to give each material its load everywhere.</param>
    public void Load(Func<Equation, Equation> loads, double[]? fixedValues = null, bool withRegionLoads = true)
    {
        if (!loads(model.Equation!).Boundaries.Select(KindOf).SequenceEqual(model.Equation!.Boundaries.Select(KindOf)))
            throw new ArgumentException("The loads need the boundary conditions that were assembled.", nameof(loads));
        if (fixedValues is not null)
            ArgumentOutOfRangeException.ThrowIfNotEqual(fixedValues.Length, model.Space.FixedCount);
        using var lease = new Lease(this);
        using DataSampler earlier = sampler;
        using FlatModel earlierArrays = loadArrays;
        (sampler, loadArrays) = (new DataSampler(model, loads) { HasRegionLoads = withRegionLoads }, new FlatModel());
        agfem_data data = sampler.Describe();
        data.fixed_values = fixedValues is null ? null : loadArrays.Pin(fixedValues);
        model.Ranks.Meet();
        Check(SolverApi.agfem_system_load(System, &data));
    }

    public double[] RightHandSide()
    {
        using var lease = new Lease(this);
        double[] vector = new double[model.Space.FreeCount];
        fixed (double* entries = vector)
            Check(SolverApi.agfem_system_right_hand_side(System, entries));
        return vector;
    }

    public double[] Multiply(double[] vector)
    {
        using var lease = new Lease(this);
        double[] product = new double[model.Space.FreeCount];
        model.Ranks.Meet();
        fixed (double* entries = Sized(vector), result = product)
            Check(SolverApi.agfem_system_multiply(System, entries, result));
        return product;
    }

    /// <summary>
    /// The first solve sets the solver up, and later ones reuse it until <see cref="ReleaseSolver"/>.
    /// </summary>
    /// <param name="settings">The method and its tolerance.</param>
    /// <param name="solution">Holds a guess on entry, or zeros.</param>
    /// <param name="rightHandSide">By default, that of the loads.</param>
    public agfem_solve_report Solve(SolverSettings settings, double[] solution, double[]? rightHandSide = null)
    {
        using var lease = new Lease(this);
        agfem_solve_report Run() =>
            SolveNow(settings, Sized(solution), rightHandSide is null ? null : Sized(rightHandSide));

        // With the factors at hand a solve is short, and not worth a thread.
        agfem_solve_report report = settings == factorisedFor ? Run() : Abandonable(Run);
        factorisedFor = report.method == agfem_method.AGFEM_METHOD_DIRECT ? settings : null;
        return report;
    }

    /// <summary>Frees the factors or the preconditioner, which disposal cannot do on several ranks.</summary>
    public void ReleaseSolver()
    {
        using var lease = new Lease(this);
        model.Ranks.Meet();
        factorisedFor = null;
        Check(SolverApi.agfem_system_release_solver(System));
    }

    public SystemResults Results(double[] solution)
    {
        using var lease = new Lease(this);
        double[] resultants = new double[model.BoundaryAreas.Length * BoundaryTotals.Width(model.Space.Components)];
        double[] energies = new double[model.Mesh.Count];
        agfem_field* field;
        agfem_totals totals;
        model.Ranks.Meet();
        fixed (double* free = Sized(solution), sums = resultants, byElement = energies)
            Check(SolverApi.agfem_system_results(System, free, &field, &totals, sums, byElement));
        return new(new NativeField(field, model.Grid.Dimension, model.Space.Components), totals, resultants, energies);
    }

    public Spectrum Spectrum(bool condensed) => Abandonable(() =>
    {
        agfem_spectrum spectrum;
        using Lock.Scope turn = Arpack.Turn.EnterScope();
        Check(SolverApi.agfem_system_spectrum(System, condensed ? 1 : 0, &spectrum));
        return new Spectrum(spectrum.min, spectrum.max, spectrum.condition);
    });

    public SparseMatrix Matrix(bool condensed) => Abandonable(() =>
    {
        agfem_matrix matrix;
        Check(SolverApi.agfem_system_matrix(System, condensed ? 1 : 0, &matrix));
        int count = (int)matrix.row_start[matrix.n_rows];
        return new SparseMatrix(
            new Span<long>(matrix.row_start, matrix.n_rows + 1).ToArray(),
            new Span<int>(matrix.columns, count).ToArray(),
            new Span<double>(matrix.values, count).ToArray());
    });

    protected override bool ReleaseHandle()
    {
        agfem_solver_status status = SolverApi.agfem_system_destroy(System);
        registration.Unregister();
        sampler.Dispose();
        loadArrays.Dispose();
        flat.Dispose();
        return status == agfem_solver_status.AGFEM_SOLVER_OK;
    }

    private static (int Held, bool HasTransfer, bool HasLoad) KindOf(BoundaryTerms terms) => (
        terms.Prescribed.Select((value, c) => value is null ? 0 : 1 << c).Sum(),
        terms.Transfer is not null,
        terms.HasLoad);

    private void Assemble(OperatorWeights weights, long memory)
    {
        var described = new agfem_model
        {
            grid = FlatModel.Grid(model.Grid),
            cells = flat.Cells(model.Mesh, model.Aggregates),
            space = flat.Space(model.Space),
            equation = FlatEquation.Describe(model, flat, sampler, mayFloat: weights.Mass == 0),
        };
        described.elements = FlatElements.Describe(model, flat, described);
        var terms = new agfem_operator
        {
            stiffness = weights.Stiffness,
            mass = weights.Mass,
            assembly = Assemblies.For(model.Setup) == AssemblyKind.Fast
                ? agfem_assembly.AGFEM_ASSEMBLY_FAST
                : agfem_assembly.AGFEM_ASSEMBLY_DEALII,
        };
        var resources = new agfem_resources
        {
            n_threads = model.Workers.Threads,
            memory = memory,
            stop = flat.Pin(stop),
        };
        agfem_share share = model.Distribution?.Describe(flat) ?? default;
        clock.Stop();
        agfem_system* system = null;
        model.Ranks.Meet();
        agfem_solver_status status = SolverApi.agfem_system_assemble(
            &described, model.Distribution is null ? null : &share, &terms, &resources, &system);
        SetHandle((nint)system);
        Check(status);
    }

    private agfem_solve_report SolveNow(SolverSettings settings, double[] solution, double[]? rightHandSide)
    {
        var options = new agfem_solve_options
        {
            method = settings.Type switch
            {
                SolverKind.Direct => agfem_method.AGFEM_METHOD_DIRECT,
                SolverKind.Iterative => agfem_method.AGFEM_METHOD_ITERATIVE,
                _ => agfem_method.AGFEM_METHOD_AUTO,
            },
            condense = settings.Condense ? 1 : 0,
            tolerance = settings.Tolerance,
        };
        agfem_solve_report report;
        model.Ranks.Meet();
        fixed (double* given = rightHandSide, found = solution)
            Check(SolverApi.agfem_system_solve(System, &options, given, found, &report));
        return report;
    }

    private double[] Sized(double[] vector) => vector.Length == model.Space.FreeCount
        ? vector
        : throw new ArgumentException("A vector needs one entry for each free unknown.", nameof(vector));

    private void Check(agfem_solver_status status)
    {
        sampler.Failure?.Throw();
        Cancellation.ThrowIfCancellationRequested();
        NativeStatus.Check(status, SolutionChecks.Advice(model.Problem));
    }

    /// <summary>
    /// MUMPS cannot be interrupted. On cancellation the caller goes on at once, and a thread of its own sees the
    /// factorisation to its end and then frees the system.
    /// </summary>
    private T Abandonable<T>(Func<T> call)
    {
        var lease = new Lease(this);
        T Run()
        {
            using (lease)
                return call();
        }

        return Cancellation.CanBeCanceled
            ? Task.Factory.StartNew(Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)
                .WaitAsync(Cancellation).GetAwaiter().GetResult()
            : Run();
    }
}
