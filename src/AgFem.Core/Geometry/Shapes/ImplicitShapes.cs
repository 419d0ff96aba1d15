using AgFem.Numerics;

namespace AgFem.Geometry;

internal sealed class ImplicitShape(int dimension, Field levelSet) : Shape(dimension)
{
    public Field LevelSet { get; } = levelSet;

    internal override Csg Compile(Placement placement)
    {
        if (LevelSet.Expression is { } expression)
            return placement.Below(expression, placement.FaceCalled(null));

        // A thousandth of a cell balances the truncation of the differences against their rounding.
        double step = 1e-3 * (placement.Map.InverseLinear * placement.Grid.CellSize).Length;
        return new SampledShape(Dimension, SampledSurface.Differentiate(LevelSet.Evaluate, Dimension, step)).Compile(
            placement);
    }

    internal override Box3 BoundsUnder(Affine map) => Box3.Everything;
}

internal sealed class SampledShape(int dimension, LevelSet levelSet) : Shape(dimension)
{
    internal override Csg Compile(Placement placement)
    {
        Matrix3 frame = Matrix3.Diagonal(new Vec3(1, 1, Dimension - 2)) * placement.Map.InverseLinear;
        var surface = new SampledSurface(frame, placement.Map.Shift, levelSet)
        {
            Tolerance = placement.ToleranceAt(default),
        };
        return new Literal(surface, face: placement.FaceCalled(null));
    }

    internal override Box3 BoundsUnder(Affine map) => Box3.Everything;
}
