using AgFem.Quadrature;

namespace AgFem.Cutting;

/// <summary>
/// A subdivided rule that is swept again when it is read. For a single quadric that takes less time than the operating
/// system needs to hand over the memory that would hold it.
/// </summary>
internal sealed class SweptRule(CutterPool cutters, CellTask task, int count) : VolumeRule
{
    public override int Count => count;

    public override void CopyTo(Span<double> points, Span<double> weights) =>
        cutters.Use(cutter => cutter.Subdivide(task).Detached()).CopyTo(points, weights);
}
