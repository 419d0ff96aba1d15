using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>
/// A convex part of a cell, with its material divided into connected nodes. A part that no curved surface crosses is
/// one node. Any other has one for each band of each slab of its sweep.
/// </summary>
internal sealed class ConvexPart
{
    /// <summary>
    /// How far towards the middle of its slab a slice is moved, in turn, until it has all of the slab's bands. Some
    /// shrink to nothing at the slab's ends.
    /// </summary>
    private static readonly double[] Retreats = [0, 1e-6, 1e-3, 0.1];

    private readonly Plane[] planes;
    private readonly double[] slabEnds = [];
    private readonly Slice[] slices = [];
    private readonly int[] firstNodeOfSlab = [];
    private readonly ulong[] states = [];

    public ConvexPart(Polytope polytope, Csg domain, SweepPlan? plan, int firstNode, MaterialLines lines)
    {
        (Polytope, Domain, Plan, FirstNode, NodeCount) = (polytope, domain, plan, firstNode, 1);
        Box = Box3.Around(polytope.Vertices);
        planes = Array.ConvertAll(polytope.Faces, face => face.Plane);
        if (plan is null)
            return;

        slabEnds = lines.SlabsOf(this);
        slices = new Slice[Math.Max(slabEnds.Length - 1, 0)];
        (firstNodeOfSlab, NodeCount) = (new int[slices.Length], 0);
        for (int slab = 0; slab < slices.Length; slab++)
        {
            slices[slab] = lines.SliceOf(this, MiddleOf(slab));
            firstNodeOfSlab[slab] = firstNode + NodeCount;
            NodeCount += slices[slab].Bands.Count;
        }

        states = [.. Bands.Select(band => band.State).Distinct()];
    }

    /// <summary>Null for a flat part after <see cref="Shrink"/>.</summary>
    public Polytope? Polytope { get; private set; }

    public Csg Domain { get; }

    /// <summary>Null when the part is all material.</summary>
    public SweepPlan? Plan { get; }

    public Box3 Box { get; }

    public int FirstNode { get; }

    public int NodeCount { get; }

    public IEnumerable<int> Nodes => Enumerable.Range(FirstNode, NodeCount);

    public bool IsFolded => Array.Exists(slices, slice => slice.IsFolded);

    private IEnumerable<Band> Bands => slices.SelectMany(slice => slice.Bands);

    /// <summary>Lets go of what locating a point does not need.</summary>
    public void Shrink() => Polytope = Plan is null ? null : Polytope;

    public IEnumerable<int> NodesThickerThan(double least) =>
        Polytope!.Thickness <= least ? []
        : Plan is null ? Nodes
        : Nodes.Zip(Bands).Where(node => node.Second.Thickness > least).Select(node => node.First);

    /// <summary>Unites the nodes between which material passes within the part.</summary>
    public void Connect(DisjointSets sets, MaterialLines lines)
    {
        for (int slab = 0; slab < slices.Length; slab++)
        {
            foreach ((int a, int b) in slices[slab].Joins)
                sets.Unite(firstNodeOfSlab[slab] + a, firstNodeOfSlab[slab] + b);
            if (slab == 0 || slices[slab - 1].Bands.Count == 0 || slices[slab].Bands.Count == 0)
                continue;

            double between = slabEnds[slab];
            foreach ((ulong state, double place) in lines.SliceOf(this, between).Samples)
            {
                if (NodeIn(slab - 1, state, between, place, lines) is var before and >= 0
                    && NodeIn(slab, state, between, place, lines) is var after and >= 0)
                {
                    sets.Unite(before, after);
                }
            }
        }
    }

    /// <summary>
    /// About how far a point is outside the part's material; negative inside. Once that exceeds a limit, any value
    /// above the limit is returned.
    /// </summary>
    public double Distance(Vec3 point, double limit)
    {
        Vec3 beyond = Vec3.Max(Box.Min - point, point - Box.Max);
        double distance = Math.Max(beyond.X, Math.Max(beyond.Y, beyond.Z));
        for (int i = 0; i < planes.Length && distance <= limit; i++)
            distance = Math.Max(distance, planes[i].Distance(point));
        return Plan is null || distance > limit ? distance : Math.Max(distance, NearestState(point, out _));
    }

    /// <summary>The node at a point, or the nearest one.</summary>
    public int NodeAt(Vec3 point, MaterialLines lines)
    {
        if (NodeCount == 1)
            return FirstNode;

        NearestState(point, out ulong state);
        double outer = point.Dot(Plan!.Outer), least = double.PositiveInfinity;
        int nearest = 0;
        for (int slab = 0; slab < slices.Length; slab++)
        {
            double distance = Math.Max(slabEnds[slab] - outer, outer - slabEnds[slab + 1]);
            if (distance < least && CountOf(slices[slab], state) > 0)
                (nearest, least) = (slab, distance);
        }

        outer = Math.Clamp(outer, slabEnds[nearest], slabEnds[nearest + 1]);
        return Math.Max(NodeIn(nearest, state, outer, point.Dot(Plan.Middle), lines), FirstNode);
    }

    private static int CountOf(Slice slice, ulong state)
    {
        int count = 0;
        foreach (Band band in slice.Bands)
            count += band.State == state ? 1 : 0;
        return count;
    }

    /// <summary>Which of a slice's bands of a state, counted from the first, is nearest to a place.</summary>
    private static int RankAt(Slice slice, ulong state, double place) =>
        slice.Bands.Where(band => band.State == state).Index()
            .MinBy(band => Math.Max(band.Item.From - place, place - band.Item.To)).Index;

    private double MiddleOf(int slab) =>
        slabEnds[slab] + (MaterialLines.OffCenter * (slabEnds[slab + 1] - slabEnds[slab]));

    private double NearestState(Vec3 point, out ulong nearest)
    {
        Span<double> distances = stackalloc double[Plan!.Surfaces.Length];
        for (int i = 0; i < distances.Length; i++)
            distances[i] = Plan.Surfaces[i].SignedDistance(point);

        double least = double.PositiveInfinity;
        nearest = states[0];
        foreach (ulong state in states)
        {
            double distance = double.NegativeInfinity;
            for (int i = 0; i < distances.Length; i++)
                distance = Math.Max(distance, ((state >> i) & 1) != 0 ? distances[i] : -distances[i]);
            if (distance < least)
                (nearest, least) = (state, distance);
        }

        return least;
    }

    /// <summary>The node of a state at a place in a slab, or -1. Bands keep their order throughout a slab.</summary>
    private int NodeIn(int slab, ulong state, double outer, double middle, MaterialLines lines)
    {
        Slice sampled = slices[slab];
        int count = CountOf(sampled, state), rank = 0;
        if (count > 1)
        {
            Slice near = Retreats
                .Select(share => lines.SliceOf(this, outer + (share * (MiddleOf(slab) - outer))))
                .FirstOrDefault(slice => CountOf(slice, state) == count, sampled);
            rank = RankAt(near, state, middle);
        }

        for (int band = 0; band < sampled.Bands.Count; band++)
        {
            if (sampled.Bands[band].State == state && rank-- == 0)
                return firstNodeOfSlab[slab] + band;
        }

        return -1;
    }
}
