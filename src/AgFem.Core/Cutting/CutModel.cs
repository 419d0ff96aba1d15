using AgFem.Geometry;
using AgFem.Grids;

namespace AgFem.Cutting;

/// <summary>A shape and its regions, compiled for one grid.</summary>
internal sealed class CutModel
{
    private readonly Placement regionPlacement;

    public CutModel(Shape shape, CartesianGrid grid, CutOptions options)
    {
        (Grid, Options) = (grid, options);
        var placement = Placement.On(grid);
        Domain = shape.Compile(placement);
        regionPlacement = placement with { SharesPolyhedra = true };
        Csg[] claimed = [Csg.True, .. options.Materials.Select((region, index) => Compile(region, index + 1))];
        Materials = [.. claimed.Select((region, index) => Csg.Both(Domain, Without(region, claimed[(index + 1)..])))];
        Regions = [.. options.Regions.Select(placement.Region)];
        foreach (Csg formula in Materials.Prepend(Domain).Concat(Regions.Select(region => Csg.Both(Domain, region))))
            MissingValues.Refuse(formula, grid);
        Cutters = new CutterPool(this, PointCounts.For(grid.Dimension, options));
        AccurateCutters = new CutterPool(this, PointCounts.ForErrors(grid.Dimension, options));
    }

    public CartesianGrid Grid { get; }

    public CutOptions Options { get; }

    public Csg Domain { get; }

    /// <summary>The part of the domain that each material fills.</summary>
    public Csg[] Materials { get; }

    /// <summary>The conditions that split the boundary.</summary>
    public Csg[] Regions { get; }

    public TagTable Tags { get; } = new();

    public CutterPool Cutters { get; }

    /// <summary>Cutters of one order more.</summary>
    public CutterPool AccurateCutters { get; }

    /// <summary>A region, or all of space, without some others.</summary>
    public Csg Compile(Subdomain? region, IEnumerable<Subdomain> except)
    {
        lock (regionPlacement)
        {
            Csg[] others = [.. except.Select(other => other.Compile(regionPlacement))];
            return Without(region?.Compile(regionPlacement) ?? Csg.True, others);
        }
    }

    private static Csg Without(Csg region, Csg[] others) =>
        others.Length == 0 ? region : Csg.Both(region, Csg.Intersection(others.Select(other => other.Complement())));

    /// <summary>All faces of a material's region are marked as its own, which is how an interface is known.</summary>
    private Csg Compile(Subdomain region, int material)
    {
        var face = new Face([]) { Material = material };
        return region.Compile(regionPlacement).Replace(literal => literal.Called(face));
    }
}
