using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>The counts of a sink's lines and points, and the boundary measure that the points add up to.</summary>
internal readonly record struct SweepMark(int Segments, int Points, double Area);

/// <summary>
/// Takes what a sweep finds on its lines. Bit i of a state says that it is inside surface i of the plan.
/// </summary>
internal interface ISweepSink
{
    /// <summary>What has been taken so far. Setting an earlier value takes back all that came after it.</summary>
    SweepMark Mark { get; set; }

    /// <summary>A stretch of a line between surfaces, with the measure across it that it stands for.</summary>
    void Stretch(Vec3 from, Vec3 to, double weight, ulong state);

    /// <summary>
    /// A point at which a line along <paramref name="direction"/> passes a surface, coming from a state.
    /// </summary>
    void Crossing(Vec3 point, Vec3 direction, double weight, ulong state, int surface);
}
