using System.Diagnostics;
using System.Runtime.InteropServices;
using AgFem.Discretization;
using AgFem.Interop;

namespace AgFem.Solving;

/// <summary>An assembled system in native memory. It keeps the arrays that the native side reads pinned.</summary>
internal sealed unsafe class NativeSystem : SafeHandle
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly DiscreteProblem model;
    private readonly FlatModel flat = new();
    private readonly DataSampler sampler;
    private readonly int[] stop = [0];
    private readonly CancellationTokenRegistration registration;

    private NativeSystem(DiscreteProblem model)
        : base(0, ownsHandle: true)
    {
        this.model = model;
        sampler = new DataSampler(model);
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
    /// <param name="memory">The bytes that it may take; by default, those at hand.</param>
    public static NativeSystem Assemble(DiscreteProblem model, long? memory = null)
    {
        var system = new NativeSystem(model);
        try
        {
            system.Assemble(memory ?? model.Ranks.MemoryAtHand(model.Workers.Threads));
            return system;
        }
        catch
        {
            system.Dispose();
            throw;
        }
    }

    public agfem_solve_report Solve(SolverSettings settings) => Abandonable(() =>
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
        Check(SolverApi.agfem_system_solve(System, &options, &report));
        return report;
    });

    /// <summary>The resultants have one entry for each condition and component.</summary>
    public (NativeField Field, agfem_totals Totals, double[] Resultants) Results()
    {
        using var lease = new Lease(this);
        double[] resultants = new double[model.BoundaryAreas.Length * model.Space.Components];
        agfem_field* field;
        agfem_totals totals;
        model.Ranks.Meet();
        fixed (double* sums = resultants)
            Check(SolverApi.agfem_system_results(System, &field, &totals, sums));
        return (new NativeField(field, model.Grid.Dimension, model.Space.Components), totals, resultants);
    }

    public Spectrum Spectrum(bool condensed) => Abandonable(() =>
    {
        agfem_spectrum spectrum;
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
        flat.Dispose();
        return status == agfem_solver_status.AGFEM_SOLVER_OK;
    }

    private void Assemble(long memory)
    {
        var described = new agfem_model
        {
            grid = FlatModel.Grid(model.Grid),
            cells = flat.Cells(model.Mesh, model.Aggregates),
            space = flat.Space(model.Space),
            equation = FlatEquation.Describe(model, flat, sampler),
        };
        described.elements = FlatElements.Describe(model, flat, described);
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
        agfem_solver_status status = model.Distribution is null
            ? SolverApi.agfem_system_assemble(&described, &resources, &system)
            : SolverApi.agfem_system_assemble_share(&described, &share, &resources, &system);
        SetHandle((nint)system);
        Check(status);
    }

    private void Check(agfem_solver_status status)
    {
        sampler.Failure?.Throw();
        Cancellation.ThrowIfCancellationRequested();
        NativeStatus.Check(status, Trust.Advice(model.Problem));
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
