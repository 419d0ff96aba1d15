using System.Runtime.InteropServices;
using AgFem.Aggregation;
using AgFem.Bases;
using AgFem.Cutting;
using AgFem.Diagnostics;
using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Interop;
using AgFem.Mesh;
using static AgFem.Exports.Calls;

namespace AgFem.Exports;

/// <summary>An agfem_cut, and its functions of agfem.h.</summary>
internal sealed unsafe class ExportedCut : IDisposable
{
    private const int MostThreads = 4096;

    private readonly FlatModel flat = new();
    private readonly NativeStrings strings = new();
    private readonly agfem_cut_view view;

    private ExportedCut(Shape shape, agfem_grid* given, agfem_cut_options options)
    {
        CartesianGrid grid = GridOf(given, shape);
        Order = Between(options.order, 1, LineBasis.MaxOrder, "The order");
        int threads = Between(options.n_threads, 0, MostThreads, "n_threads");
        Workers = threads == 0 ? Workers.All : new Workers(threads);
        RootRule rule = options.roots switch
        {
            agfem_root_rule.AGFEM_ROOTS_AUTO => RootRule.Auto,
            agfem_root_rule.AGFEM_ROOTS_INTERIOR => RootRule.Interior,
            agfem_root_rule.AGFEM_ROOTS_THRESHOLD => RootRule.Threshold(options.threshold),
            _ => throw new InputException($"{(int)options.roots} is no agfem_root_rule."),
        };
        Block = options.has_block == 0 ? grid.AllCells : BlockOf(options, grid);

        // The other rules follow a path of any length to a root, so no halo is wide enough for them.
        int halo = HaloOf(grid.Dimension);
        var margin = new Index3(halo, halo, halo);
        var wanted = new CellBlock(Block.From - margin, Block.To + margin);
        ElementMesh pieces = ElementMesh.Build(shape, grid, new CutOptions(Order)
        {
            TensorProduct = true,
            Quadrature = options.moment_fitted == 0 ? QuadratureKind.Subdivided : QuadratureKind.MomentFitted,
            CompressSurfaces = false,
            Workers = Workers,
            Wanted = options.has_block != 0 && rule == RootRule.Auto ? wanted.Overlaps : null,
        });

        // The caller's mesh has one set of unknowns in each cell.
        ElementMesh cut = pieces.Unsplit();
        Aggregates = Aggregates.Build(cut, rule);

        view.grid = FlatModel.Grid(grid);
        view.cells = flat.Cells(cut, Aggregates);
        view.max_extent = Aggregates.MaxExtent;
        view.n_tags = flat.Tags.Count;
        view.tag_names = strings.Lists([.. flat.Tags.Select(tag => tag.Names)]);
        view.selectors = strings.List([.. shape.Selectors, .. BoundaryTag.WallNames.Take(2 * grid.Dimension)]);
        IEnumerable<string> onRules = options.has_block == 0 ? Measures.Of(cut).Warnings(grid) : [];
        IEnumerable<string> onGaps = GapWarnings.OfJoining(pieces, Block);
        view.warnings = strings.List([.. shape.Notes.Union([.. onGaps, .. onRules]), .. Aggregates.Warnings]);
    }

    public int Order { get; }

    public Workers Workers { get; }

    /// <summary>The cells that the caller asked for, without the halo.</summary>
    public CellBlock Block { get; }

    public Aggregates Aggregates { get; }

    [UnmanagedCallersOnly(EntryPoint = "agfem_cut_create")]
    public static agfem_status Make(nint shape, agfem_grid* grid, agfem_cut_options* options, nint* cut) =>
        Create(cut, () => new ExportedCut(Handles.Get<Shape>(shape), Given(grid), *Given(options)));

    [UnmanagedCallersOnly(EntryPoint = "agfem_cut_get")]
    public static agfem_status Get(nint cut, agfem_cut_view* view) =>
        Guard(() => *Given(view) = Handles.Get<ExportedCut>(cut).view);

    [UnmanagedCallersOnly(EntryPoint = "agfem_cut_destroy")]
    public static agfem_status Destroy(nint cut) => Handles.Destroy<ExportedCut>(cut);

    [UnmanagedCallersOnly(EntryPoint = "agfem_halo")]
    public static int Halo(int dimension) => HaloOf(dimension);

    public void Dispose()
    {
        flat.Dispose();
        strings.Dispose();
    }

    /// <summary>
    /// A caller that gives a block has no way to exchange roots, so the cut takes in all that could influence it. These
    /// are the released widths, and no rule for <see cref="RootRule.Auto"/> may look further.
    /// </summary>
    private static int HaloOf(int dimension) => (4 * dimension) + 11;

    private static CartesianGrid GridOf(agfem_grid* grid, Shape shape)
    {
        int dimension = grid->dimension;
        if (dimension != shape.Dimension)
            throw new InputException($"The grid has dimension {dimension}, but the shape has {shape.Dimension}.");
        int[] counts = new ReadOnlySpan<int>(grid->counts, dimension).ToArray();
        return BackgroundGrid.Around(shape, counts, Point(grid->min, dimension), Point(grid->max, dimension));
    }

    private static CellBlock BlockOf(agfem_cut_options options, CartesianGrid grid)
    {
        (Index3 from, Index3 to, _) = grid.AllCells;
        for (int axis = 0; axis < grid.Dimension; axis++)
        {
            from = from.With(axis, Between(options.block_from[axis], 0, grid.Counts[axis], $"block_from[{axis}]"));
            to = to.With(axis, Between(options.block_to[axis], from[axis], grid.Counts[axis], $"block_to[{axis}]"));
        }

        return new CellBlock(from, to);
    }
}
