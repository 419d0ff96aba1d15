using System.Runtime.InteropServices;
using AgFem.Numerics;

namespace AgFem.Quadrature;

/// <summary>
/// A line of a volume rule: its ends, the measure across it that it stands for, and its number of Gauss points.
/// </summary>
internal readonly record struct Segment(Vec3 From, Vec3 To, double Weight, int Points)
{
    public double Volume => Weight * (To - From).Length;
}

/// <summary>
/// A rule with positive weights and all points in the domain. It is kept as lines, which is several times smaller.
/// </summary>
/// <param name="dimension">2 or 3.</param>
/// <param name="cellSize">The sides of the cell, from whose lower corner the lines are measured.</param>
/// <param name="segments">The lines.</param>
internal sealed class SegmentRule(int dimension, Vec3 cellSize, List<Segment> segments) : VolumeRule
{
    public override int Count
    {
        get
        {
            int count = 0;
            foreach (ref Segment segment in CollectionsMarshal.AsSpan(segments))
                count += segment.Points;
            return count;
        }
    }

    /// <summary>A copy that outlives the list which this rule looks at.</summary>
    public SegmentRule Detached() => new(dimension, cellSize, [.. segments]);

    public override void CopyTo(Span<double> points, Span<double> weights)
    {
        int next = 0;
        foreach (Segment segment in segments)
        {
            var gauss = Gauss.Legendre(segment.Points);
            Vec3 from = segment.From / cellSize, along = (segment.To - segment.From) / cellSize;
            double volume = segment.Volume;
            for (int q = 0; q < gauss.Count; q++, next++)
            {
                (from + (gauss.Nodes[q] * along)).CopyTo(points.Slice(next * dimension, dimension));
                weights[next] = volume * gauss.Weights[q];
            }
        }
    }
}
