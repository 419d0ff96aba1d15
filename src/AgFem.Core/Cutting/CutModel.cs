using AgFem.Geometry;
using AgFem.Grids;

namespace AgFem.Cutting;

/// <summary>A shape and its regions, compiled for one grid.</summary>
internal sealed class CutModel
{
    public CutModel(Shape shape, CartesianGrid grid, CutOptions options)
    {
        (Grid, Options) = (grid, options);
        var placement = Placement.On(grid);
        Domain = shape.Compile(placement);
        Regions = [.. options.Regions.Select(placement.Region)];
        Cutters = new CutterPool(this, PointCounts.For(grid.Dimension, options));
        AccurateCutters = new CutterPool(this, PointCounts.ForErrors(grid.Dimension, options));
    }

    public CartesianGrid Grid { get; }

    public CutOptions Options { get; }

    public Csg Domain { get; }

    public Csg[] Regions { get; }

    public TagTable Tags { get; } = new();

    public CutterPool Cutters { get; }

    /// <summary>Cutters of one order more.</summary>
    public CutterPool AccurateCutters { get; }
}
