using AgFem.Geometry;
using AgFem.Grids;

namespace AgFem.Cutting;

/// <summary>A shape and its regions, compiled for one grid.</summary>
internal sealed class CutModel(Shape shape, CartesianGrid grid, CutOptions options)
{
    public CartesianGrid Grid { get; } = grid;

    public CutOptions Options { get; } = options;

    public Csg Domain { get; } = shape.Compile(Placement.On(grid));

    public Csg[] Regions { get; } = [.. options.Regions.Select(Placement.On(grid).Region)];

    public TagTable Tags { get; } = new();
}
