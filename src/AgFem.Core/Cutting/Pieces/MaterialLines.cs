using System.Runtime.InteropServices;
using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>
/// Material of one state in neighbouring strips of a slice. Each surface is a graph over the lines, so a line meets a
/// state once, and a band is connected.
/// </summary>
/// <param name="State">Bit i says that it is inside surface i of the plan.</param>
/// <param name="From">Where it starts along <see cref="SweepPlan.Middle"/>.</param>
/// <param name="To">Where it ends.</param>
/// <param name="Thickness">The longest stretch that was seen in it.</param>
internal readonly record struct Band(ulong State, double From, double To, double Thickness);

/// <summary>The material in one slice of a convex part.</summary>
internal sealed class Slice
{
    /// <summary>Those of one state ascend.</summary>
    public List<Band> Bands { get; } = [];

    /// <summary>The bands that meet along a surface which is no boundary.</summary>
    public List<(int A, int B)> Joins { get; } = [];

    /// <summary>A place in each strip of each band.</summary>
    public List<(ulong State, double Place)> Samples { get; } = [];

    /// <summary>Whether a line left a band and came back to it, which a graph does not allow.</summary>
    public bool IsFolded { get; set; }
}

/// <summary>Looks for material on a few lines of a sweep. One instance serves one thread.</summary>
internal sealed class MaterialLines(CellFrame frame) : ISweepSink
{
    /// <summary>Where an interval is sampled: off its middle, at which symmetric shapes touch.</summary>
    public const double OffCenter = 0.4637;

    /// <summary>
    /// Where surfaces are tangent, searches for the contact end up to this share of the part from it. The slabs between
    /// their answers are too thin to tell a void from a bond.
    /// </summary>
    private const double TangencyScatter = 1e-5;

    private readonly Sweep sweep = new();
    private readonly List<(Vec3 From, Vec3 To, double Weight, ulong State)> stretches = [];
    private (ConvexPart? Part, double Place, Slice? Slice) last;

    SweepMark ISweepSink.Mark
    {
        get => new(stretches.Count, 0, 0);
        set => CollectionsMarshal.SetCount(stretches, value.Segments);
    }

    /// <summary>
    /// At least one point in each connected patch of material on a polygon, with the width of the material there.
    /// </summary>
    public List<(Vec3 Point, double Width)> PointsOn(Vec3[] corners, Vec3 normal, Csg domain)
    {
        if (domain.IsConstant)
            return domain == Csg.True ? [(ConvexPolygon.GenericPoint(corners), ConvexPolygon.Width(corners))] : [];

        List<(Vec3 Point, double Width)> points = [];
        var polygon = new Polytope([new PolytopeFace(corners, Plane.Through(corners[0], normal, frame.Tolerance))]);
        Refiner.Refine(frame, polygon, new Formula(domain, []), (part, left, plan) =>
        {
            stretches.Clear();
            sweep.Run(frame, part, plan, PointCounts.Rough, this);
            foreach ((Vec3 from, Vec3 to, double weight, ulong state) in stretches)
            {
                double width = frame.Dimension == 2 ? (to - from).Length : Math.Min((to - from).Length, weight);
                if (Holds(left.Domain, plan, state))
                    points.Add((frame.Lifted(from + (OffCenter * (to - from))), width));
            }
        });
        return points;
    }

    /// <summary>The ends of a curved part's slabs. A 2D part is one slab.</summary>
    public double[] SlabsOf(ConvexPart part)
    {
        if (frame.Dimension == 2)
            return [0, frame.Size.Z];
        sweep.Start(frame, part.Polytope!, part.Plan!, PointCounts.Rough, this);
        double scatter = part.Plan!.Bend > SweepPlan.MostBend ? TangencyScatter * part.Box.Size.Length : 0;
        return Spaced(sweep.Slabs(), Math.Max(scatter, frame.Contact));
    }

    public Slice SliceOf(ConvexPart part, double place)
    {
        if (last.Part == part && last.Place == place)
            return last.Slice!;

        sweep.Start(frame, part.Polytope!, part.Plan!, PointCounts.Rough, this);
        double[] ends = Spaced(sweep.Strips(place), frame.Contact);
        var slice = new Slice();
        List<int> passing = [];
        for (int i = 1; i < ends.Length; i++)
        {
            if (!TryLine(ends[i - 1], ends[i], OffCenter))
                continue;
            passing = AddStrip(slice, part, ends[i - 1], ends[i], passing);

            // A band goes on into the next strip unless it is pinched off on the line between them.
            if (passing.Count > 0 && i + 1 < ends.Length && TryLine(ends[i - 1], ends[i], 1))
                passing.RemoveAll(band => !stretches.Exists(stretch => stretch.State == slice.Bands[band].State));
        }

        last = (part, place, slice);
        return slice;
    }

    void ISweepSink.Stretch(Vec3 from, Vec3 to, double weight, ulong state)
    {
        if (from != to)
            stretches.Add((from, to, weight, state));
    }

    void ISweepSink.Crossing(Vec3 point, Vec3 direction, double weight, ulong state, int surface)
    {
    }

    private static bool Holds(Csg domain, SweepPlan plan, ulong state) =>
        domain.Holds(literal =>
            (((state >> Array.IndexOf<Atom>(plan.Surfaces, literal.Atom)) & 1) != 0) != literal.IsNegated);

    /// <summary>Finds the stretches of a line that are longer than a contact. False when there is no line.</summary>
    private bool TryLine(double start, double end, double share)
    {
        stretches.Clear();
        sweep.LineOfStrip(start, end, share);
        bool exists = stretches.Count > 0;
        stretches.RemoveAll(stretch => (stretch.To - stretch.From).Length <= frame.Contact);
        return exists;
    }

    /// <summary>Extends the bands that pass into a strip and starts the others. Returns those on its line.</summary>
    private List<int> AddStrip(Slice slice, ConvexPart part, double start, double end, List<int> passing)
    {
        List<int> met = [];
        int previous = -1;
        foreach ((Vec3 from, Vec3 to, _, ulong state) in stretches)
        {
            if (!Holds(part.Domain, part.Plan!, state))
            {
                previous = -1;
                continue;
            }

            int band = met.Concat(passing).FirstOrDefault(known => slice.Bands[known].State == state, -1);
            if (band < 0)
            {
                band = slice.Bands.Count;
                slice.Bands.Add(new Band(state, start, end, 0));
            }

            Band before = slice.Bands[band];
            slice.Bands[band] = before with { To = end, Thickness = Math.Max(before.Thickness, (to - from).Length) };
            slice.Samples.Add((state, start + (OffCenter * (end - start))));
            slice.IsFolded |= previous < 0 && met.Contains(band);

            // Two surfaces between two stretches are bodies that touch.
            if (previous >= 0 && ulong.IsPow2(slice.Bands[previous].State ^ state))
                slice.Joins.Add((previous, band));
            met.Add(previous = band);
        }

        return met;
    }

    /// <summary>The breaks without those that are within some distance of the one before, or of the end.</summary>
    private static double[] Spaced(ReadOnlySpan<double> breaks, double least)
    {
        List<double> kept = [];
        for (int i = 0; i < breaks.Length; i++)
        {
            if (i == 0 || i == breaks.Length - 1 || Math.Min(breaks[i] - kept[^1], breaks[^1] - breaks[i]) > least)
                kept.Add(breaks[i]);
        }

        return [.. kept];
    }
}
