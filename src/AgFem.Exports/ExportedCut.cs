using System.Runtime.InteropServices;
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
    private const int MostSubdivisions = 64;

    /// <summary>From this order on, cut roots make the caller's matrix ill-conditioned and its rates uneven.</summary>
    private const int HighOrder = 4;

    private readonly FlatModel flat = new();
    private readonly NativeStrings strings = new();
    private readonly agfem_cut_view view;
    private readonly agfem_leaf_view leaves;

    private ExportedCut(Shape shape, CutCells cells)
    {
        Cells = cells;
        CartesianGrid grid = cells.Mesh.Grid;
        view.grid = FlatModel.Grid(grid);
        view.cells = flat.Cells(cells.Mesh, cells.Aggregates);
        view.max_extent = cells.Aggregates.MaxExtent;
        view.n_tags = flat.Tags.Count;
        view.tag_names = strings.Lists([.. flat.Tags.Select(tag => tag.Names)]);
        view.selectors = strings.List([.. shape.Selectors, .. BoundaryTag.WallNames.Take(2 * grid.Dimension)]);
        IEnumerable<string> onRules = cells.Totals?.Warnings(grid) ?? [];
        IEnumerable<string> onGaps = GapWarnings.OfJoining(cells.Pieces, cells.IsAsked);
        view.warnings = strings.List([.. shape.Notes.Union([.. onGaps, .. onRules]), .. cells.Aggregates.Warnings]);
        leaves.leaves = flat.Pin(Array.ConvertAll(cells.Mesh.Ids, id => Leaves.Flat(id.Cell)));
        leaves.owners = flat.Pin(cells.Aggregates.Ghosted.OwnerOf);
    }

    public CutCells Cells { get; }

    [UnmanagedCallersOnly(EntryPoint = "agfem_cut_create")]
    public static agfem_status Make(nint shape, agfem_grid* grid, agfem_cut_options* options, nint* cut) =>
        Create(cut, () =>
        {
            var domain = Handles.Get<Shape>(shape);
            CutModel model = ModelOf(domain, Given(grid), *Given(options));
            CellBlock? block = options->has_block == 0 ? null : BlockOf(*options, model.Grid);
            return new ExportedCut(domain, CutCells.InBlock(model, RuleOf(*options), block));
        });

    [UnmanagedCallersOnly(EntryPoint = "agfem_cut_create_on_leaves")]
    public static agfem_status MakeOnLeaves(
        nint shape, agfem_grid* grid, agfem_cut_options* options, agfem_partition* partition, nint* cut) =>
        Create(cut, () =>
        {
            var ranks = new CallerRanks(*Given(partition));
            CutCells cells = ranks.Together(() =>
            {
                CutModel model = ModelOf(Handles.Get<Shape>(shape), Given(grid), *Given(options));
                return options->has_block == 0
                    ? CutCells.OnLeaves(model, RuleOf(*options), Leaves.Read(*partition, model.Grid, ranks), ranks)
                    : throw new InputException("A cut on leaves takes no block. Set has_block to 0.");
            });
            return new ExportedCut(Handles.Get<Shape>(shape), cells);
        });

    [UnmanagedCallersOnly(EntryPoint = "agfem_cut_get_leaves")]
    public static agfem_status GetLeaves(nint cut, agfem_leaf_view* view) =>
        Guard(() => *Given(view) = Handles.Get<ExportedCut>(cut).leaves);

    [UnmanagedCallersOnly(EntryPoint = "agfem_cut_find_gaps")]
    public static agfem_status FindGaps(nint cut, byte* isAtGap) => Guard(() =>
    {
        CutCells cells = Handles.Get<ExportedCut>(cut).Cells;
        for (int cell = 0; cell < cells.Mesh.Count; cell++)
            Given(isAtGap, "is_at_gap")[cell] = cells.IsAtGap(cells.Mesh.CellOf(cell)) ? (byte)1 : (byte)0;
    });

    [UnmanagedCallersOnly(EntryPoint = "agfem_cut_tessellate")]
    public static agfem_status Tessellate(
        nint cut, int cell, int subdivisions, delegate* unmanaged<void*, int, double*, int> sink, void* context) =>
        Guard(() =>
        {
            Given((byte*)sink, nameof(sink));
            ElementMesh mesh = Handles.Get<ExportedCut>(cut).Cells.Mesh;
            int dimension = mesh.Grid.Dimension;
            CellMesh parts = mesh.Tessellate(
                Between(cell, 0, mesh.Count - 1), Between(subdivisions, 1, MostSubdivisions, "n_subdivisions"));
            double[] corners = [.. parts.Simplices.SelectMany(point => parts.Points[point].ToArray(dimension))];
            fixed (double* first = corners)
            {
                if (sink(context, parts.Simplices.Length / (dimension + 1), first) != 0)
                    throw new CallbackException("The sink of the simplices failed.");
            }
        });

    [UnmanagedCallersOnly(EntryPoint = "agfem_cut_get")]
    public static agfem_status Get(nint cut, agfem_cut_view* view) =>
        Guard(() => *Given(view) = Handles.Get<ExportedCut>(cut).view);

    [UnmanagedCallersOnly(EntryPoint = "agfem_cut_destroy")]
    public static agfem_status Destroy(nint cut) => Handles.Destroy<ExportedCut>(cut);

    [UnmanagedCallersOnly(EntryPoint = "agfem_halo")]
    public static int Halo(int dimension) => CutCells.HaloOf(dimension);

    public void Dispose()
    {
        flat.Dispose();
        strings.Dispose();
    }

    private static CutModel ModelOf(Shape shape, agfem_grid* grid, agfem_cut_options options)
    {
        int threads = Between(options.n_threads, 0, MostThreads, "n_threads");
        var settings = new CutOptions(Between(options.order, 1, LineBasis.MaxOrder, "The order"))
        {
            TensorProduct = true,
            Quadrature = options.moment_fitted == 0 ? QuadratureKind.Subdivided : QuadratureKind.MomentFitted,
            CompressSurfaces = false,
            Workers = threads == 0 ? Workers.All : new Workers(threads),
        };
        return new CutModel(shape, GridOf(grid, shape), settings);
    }

    private static RootRule RuleOf(agfem_cut_options options) => options.roots switch
    {
        agfem_root_rule.AGFEM_ROOTS_AUTO => options.order < HighOrder ? RootRule.Auto : RootRule.InteriorFirst,
        agfem_root_rule.AGFEM_ROOTS_INTERIOR => RootRule.Interior,
        agfem_root_rule.AGFEM_ROOTS_THRESHOLD => RootRule.Threshold(options.threshold),
        _ => throw new InputException($"{(int)options.roots} is no agfem_root_rule."),
    };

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
