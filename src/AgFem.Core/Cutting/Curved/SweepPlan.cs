using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>
/// How to integrate over a convex piece by dimension reduction: slices across <see cref="Outer"/>, and in each, lines
/// along <see cref="Inner"/>. The rule converges fast when every surface is a graph over the lines, and every curve, in
/// which a surface meets a face or another surface, is a graph over the slices. How far each is from failing that is
/// its "bend": the variation of its normal or tangent over the piece, divided by the component in the direction used.
/// </summary>
internal sealed class SweepPlan
{
    /// <summary>A larger bend than this is halved rather than met with more points.</summary>
    public const double MostBend = 0.7;

    /// <summary>Below this bend the coordinate axes are kept, since lines along them have cheap moments.</summary>
    public const double GoodBend = 0.5;

    /// <summary>
    /// Stands for the variation of a straight curve, so that the direction across it is still preferred.
    /// </summary>
    private const double StraightSpread = 0.02;

    private static readonly Vec3[] Obliques = [.. Enumerable.Range(0, 14).Select(i =>
    {
        // A spiral spreads the directions evenly over a half sphere, clear of any symmetry of the model.
        double z = (i + 0.5) / 14, angle = 0.3 + (2.399963229728653 * i), radius = Math.Sqrt(1 - (z * z));
        return new Vec3(radius * Math.Cos(angle), radius * Math.Sin(angle), z);
    })];

    private readonly List<Direction> normals = [];
    private readonly List<Direction> tangents = [];

    /// <param name="piece">What to integrate over.</param>
    /// <param name="dimension">2 or 3.</param>
    /// <param name="samples">Those of each surface that may cross it.</param>
    /// <param name="untrusted">One of the surfaces that its samples may not describe, if there is any.</param>
    public SweepPlan(Polytope piece, int dimension, List<SurfaceSamples> samples, CurvedSurface? untrusted)
    {
        bool isTrusted = untrusted is null;
        Surfaces = [.. samples.Select(sample => sample.Surface)];
        Vec3 across = piece.IsPolygon ? piece.Faces[0].Plane.Normal : Vec3.Unit(2);
        foreach (SurfaceSamples sample in samples)
        {
            normals.Add(
                piece.IsPolygon
                    ? Direction.Of(
                        [.. sample.Gradients.Select(gradient => gradient - (gradient.Dot(across) * across))], true)
                    : Direction.Of(sample.Gradients, false));
        }

        for (int a = 0; a < samples.Count; a++)
        {
            for (int b = 0; b < a; b++)
            {
                if (!isTrusted || samples[a].MayCross(samples[b]))
                    Pairs.Add((a, b));
            }
        }

        if (piece.IsPolygon || dimension == 2)
            ChooseInner(across, piece.IsPolygon && dimension == 2);
        else
            ChooseFrame(piece, samples);
        if (!isTrusted)
            SurfaceBend = double.PositiveInfinity;
        static double Turn(SurfaceSamples sample) =>
            Direction.Of(sample.Gradients, false) is var normal
                ? normal.Spread / (normal.Mean.Length + double.Epsilon)
                : 0;
        if (SurfaceBend > MostBend && samples.Count > 0)
            Rough = untrusted ?? samples.Where(sample => Turn(sample) > 0.3).MaxBy(Turn)?.Surface;
    }

    public CurvedSurface[] Surfaces { get; }

    /// <summary>The pairs of surfaces that may cross.</summary>
    public List<(int A, int B)> Pairs { get; } = [];

    public Vec3 Outer { get; private set; }

    public Vec3 Inner { get; private set; }

    /// <summary>The direction within a slice that runs across its lines.</summary>
    public Vec3 Middle => Inner.Cross(Outer);

    public double SurfaceBend { get; private set; } = double.PositiveInfinity;

    public double CurveBend { get; private set; }

    public double Bend => Math.Max(SurfaceBend, CurveBend);

    /// <summary>In how many parts a segment is searched for roots: an unresolved piece may hold several.</summary>
    public int RootParts => Bend > MostBend ? Roots.MostParts : 1;

    /// <summary>
    /// The surface that turns too much on the piece. Without one, a large bend means that two things touch.
    /// </summary>
    public CurvedSurface? Rough { get; }

    /// <summary>
    /// Whether the rough surface is a user's level set. Where halving ends on one, no rule converges, and one of low
    /// order serves.
    /// </summary>
    public bool IsSingular => Rough is { IsNowhereFlat: false };

    /// <summary>So many fewer correct digits than usual are worth working for.</summary>
    public double DigitsSaved { get; set; }

    private void ChooseInner(Vec3 outer, bool isSegment)
    {
        Outer = outer;
        (Inner, SurfaceBend) = isSegment ? (outer.Cross(Vec3.Unit(2)), 0) : BestInner(outer, obliqueToo: false);
        if (SurfaceBend > GoodBend)
            (Inner, SurfaceBend) = BestInner(outer, obliqueToo: true);
    }

    private void ChooseFrame(Polytope piece, List<SurfaceSamples> samples)
    {
        AddCurves(piece, samples);
        (Outer, Inner, CurveBend) = (Vec3.Unit(0), Vec3.Unit(2), double.PositiveInfinity);
        for (int axis = 0; axis < 3; axis++)
            Try(Vec3.Unit(axis), obliqueToo: false);
        if (Bend <= GoodBend)
            return;
        for (int axis = 0; axis < 3; axis++)
            Try(Vec3.Unit(axis), obliqueToo: true);
        foreach (Vec3 outer in Obliques)
            Try(outer, obliqueToo: true);
    }

    private void Try(Vec3 outer, bool obliqueToo)
    {
        // Where no frame suits the curves, as at a tangency, the surfaces alone choose.
        static double Cost(double surface, double curve) =>
            Math.Max(surface, Math.Min(curve, MostBend + (1e-3 * Math.Min(curve, 100)))) + (1e-2 * surface);

        double curveBend = WorstBend(tangents, outer);
        (Vec3 inner, double surfaceBend) = BestInner(outer, obliqueToo);
        if ((obliqueToo ? 1.2 : 1) * Cost(surfaceBend, curveBend) < Cost(SurfaceBend, CurveBend)
            || (Bend > MostBend && Math.Max(surfaceBend, curveBend) <= MostBend))
        {
            (Outer, Inner, SurfaceBend, CurveBend) = (outer, inner, surfaceBend, curveBend);
        }
    }

    private (Vec3 Inner, double Bend) BestInner(Vec3 outer, bool obliqueToo)
    {
        Vec3 first = outer.Perpendicular(), second = outer.Cross(first), best = first;
        double least = double.PositiveInfinity;
        int steps = obliqueToo ? 8 : 2;
        for (int step = 0; step < steps; step++)
        {
            (double sin, double cos) = double.SinCosPi((double)step / steps);
            Vec3 inner = (cos * first) + (sin * second);
            if (WorstBend(normals, inner) is var bend && bend < least)
                (best, least) = (inner, bend);
        }

        return (best, least);
    }

    private static double WorstBend(List<Direction> directions, Vec3 axis)
    {
        double worst = 0;
        foreach (Direction direction in directions)
        {
            // A curve on a face that is itself a slice ends the sweep, and need not be a graph over it.
            if (Math.Abs(direction.FaceNormal.Dot(axis)) < 1 - 1e-15)
                worst = Math.Max(worst, direction.Spread / (Math.Abs(direction.Mean.Dot(axis)) + double.Epsilon));
        }

        return worst;
    }

    private void AddCurves(Polytope piece, List<SurfaceSamples> samples)
    {
        foreach (PolytopeFace face in piece.Faces)
        {
            int[] corners = Array.ConvertAll(face.Corners, corner => Array.IndexOf(piece.Vertices, corner));
            foreach (SurfaceSamples sample in samples)
            {
                if (sample.SideOf(corners) == Side.Unknown)
                {
                    Vec3[] along = Array.ConvertAll(
                        corners, corner => sample.Gradients[corner].Cross(face.Plane.Normal));
                    tangents.Add(Direction.Of(along, true) with { FaceNormal = face.Plane.Normal });
                }
            }
        }

        foreach ((int a, int b) in Pairs)
            tangents.Add(Direction.Of([.. samples[a].Gradients.Zip(samples[b].Gradients, (x, y) => x.Cross(y))], true));
    }

    /// <summary>A field of normals or tangents over a piece: its mean, and how far it strays from that.</summary>
    private readonly record struct Direction(Vec3 Mean, double Spread, Vec3 FaceNormal = default)
    {
        /// <summary>
        /// Straight lines are harmless even where their field passes through zero, as a cylinder's on a tangent plane.
        /// </summary>
        public static Direction Of(Vec3[] field, bool mayBeStraight)
        {
            Vec3 mean = ConvexPolygon.Middle(field), longest = default;
            double spread = 0, sideways = 0;
            foreach (Vec3 vector in field)
            {
                spread = double.MaxNative(spread, (vector - mean).Dot(vector - mean));
                longest = vector.Dot(vector) > longest.Dot(longest) ? vector : longest;
            }

            foreach (Vec3 vector in field)
                sideways = double.MaxNative(sideways, vector.Cross(longest).MaxAbs);
            return mayBeStraight && sideways <= 1e-9 * longest.Dot(longest)
                ? new Direction(longest, StraightSpread * longest.Length)
                : new Direction(mean, Math.Sqrt(spread));
        }
    }
}
