using System.Runtime.InteropServices;
using AgFem.Aggregation;
using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Quadrature;
using AgFem.Spaces;

namespace AgFem.Interop;

/// <summary>
/// Describes a grid, its cells and a space in the flat structs of types.h. Large arrays are pinned, not copied. The
/// structs are valid until this is disposed.
/// </summary>
internal sealed unsafe class FlatModel : IDisposable
{
    private readonly List<GCHandle> pins = [];
    private readonly Dictionary<double[], nint> slabs = [];
    private readonly Dictionary<BoundaryTag, int> tagNumbers = [];
    private readonly List<BoundaryTag> tags = [];

    /// <summary>The tags of the patches, by their number.</summary>
    public IReadOnlyList<BoundaryTag> Tags => tags;

    public static agfem_grid Grid(CartesianGrid grid)
    {
        var flat = new agfem_grid { dimension = grid.Dimension };
        for (int axis = 0; axis < 3; axis++)
            (flat.counts[axis], flat.min[axis], flat.max[axis]) =
                (grid.Counts[axis], grid.Box.Min[axis], grid.Box.Max[axis]);
        return flat;
    }

    public agfem_cells Cells(ElementMesh cut, Aggregates aggregates)
    {
        int[] ruleOf = new int[cut.Count], patchStart = new int[cut.Count + 1];
        List<agfem_volume_rule> rules = [];
        List<agfem_surface_patch> patches = [];
        for (int cell = 0; cell < cut.Count; cell++)
        {
            ruleOf[cell] = cut[cell].IsCut ? rules.Count : -1;
            if (cut[cell].Volume is { } rule)
                rules.Add(Rule(rule, cut[cell].PhysicalBox, cut.Grid.Dimension));
            foreach (SurfacePatch patch in cut[cell].Patches)
                patches.Add(Patch(patch));
            patchStart[cell + 1] = patches.Count;
        }

        return new agfem_cells
        {
            n_cells = cut.Count,
            n_rules = rules.Count,
            grid_index = Pin(Array.ConvertAll(cut.Ids, id => cut.Grid.IndexOf(id.Cell.Position >> id.Cell.Level))),
            rule = Pin(ruleOf),
            rules = Pin(rules.ToArray()),
            patch_start = Pin(patchStart),
            patches = Pin(patches.ToArray()),
            root = Pin(aggregates.Roots),
        };
    }

    public agfem_space Space(AggregatedSpace space) => new()
    {
        basis = new agfem_basis
        {
            order = space.Basis.Order,
            n_functions = space.Basis.Count,
            is_hierarchical = space.Basis.IsHierarchical ? 1 : 0,
            factors = (int*)Pin(space.Basis.Factors),
            nodes = Pin(space.Basis.Nodes),
            values = Pin(space.Basis.NodeValues),
        },
        n_components = space.Components,
        n_free = space.FreeCount,
        n_fixed = space.FixedCount,
        cell_dofs = Pin(space.CellDofs),
        slots = Pin(space.Slots),
        fixed_values = Pin(space.FixedValues),
        constraints = Rows(space.Constraints),
        extension = Rows(space.Extension),
        extended = Pin(space.Extended),
    };

    /// <summary>Keeps an array in place for as long as the structs live.</summary>
    public T* Pin<T>(T[] array)
        where T : unmanaged
    {
        pins.Add(GCHandle.Alloc(array, GCHandleType.Pinned));
        return (T*)pins[^1].AddrOfPinnedObject();
    }

    /// <summary>Many runs share one array, which is pinned once.</summary>
    private double* Pin(ArraySegment<double> run)
    {
        if (!slabs.TryGetValue(run.Array!, out nint start))
            slabs[run.Array!] = start = (nint)Pin(run.Array!);
        return (double*)start + run.Offset;
    }

    public void Dispose()
    {
        foreach (GCHandle pin in pins)
            pin.Free();
        pins.Clear();
        slabs.Clear();
    }

    private agfem_constraints Rows(SparseRows rows) => new()
    {
        n_rows = rows.Count,
        row_start = Pin(rows.Starts),
        unknowns = Pin(rows.Unknowns),
        weights = Pin(rows.Weights),
    };

    private agfem_volume_rule Rule(VolumeRule rule, Box3 box, int dimension)
    {
        var flat = new agfem_volume_rule { n_points = rule.Count };
        if (rule is FittedRule fitted)
        {
            (flat.points_per_axis, box) = (fitted.PointsPerAxis, fitted.Box);
            flat.weights = Pin(fitted.Weights);
        }
        else
        {
            double[] numbers = GC.AllocateUninitializedArray<double>(rule.Count * (dimension + 1), pinned: true);
            rule.CopyTo(numbers.AsSpan(rule.Count), numbers.AsSpan(0, rule.Count));
            flat.weights = Pin(numbers);
            flat.points = flat.weights + rule.Count;
        }

        for (int axis = 0; axis < 3; axis++)
            (flat.box_min[axis], flat.box_max[axis]) = (box.Min[axis], box.Max[axis]);
        return flat;
    }

    public agfem_surface_patch Patch(SurfacePatch patch)
    {
        if (tagNumbers.TryAdd(patch.Tag, tags.Count))
            tags.Add(patch.Tag);
        return new agfem_surface_patch
        {
            tag = tagNumbers[patch.Tag],
            wall = patch.Tag.Wall,
            is_compressed = patch.IsCompressed ? 1 : 0,
            n_points = patch.Count,
            points = Pin(patch.Points),
            weights = Pin(patch.Weights),
            area_vectors = Pin(patch.AreaVectors),
        };
    }
}
