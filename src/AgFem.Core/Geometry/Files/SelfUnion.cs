using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>
/// Trims a shell that runs through itself to the boundary of the points that it winds around a positive number of
/// times. Each triangle is split where others cross it, and the pieces with material behind them only are kept.
/// </summary>
internal sealed class SelfUnion(Shell shell)
{
    /// <summary>Scans and exports often have a few folded triangles, which the cutter takes as they are.</summary>
    private const double HarmlessShare = 1e-5;

    private const int MostSamples = 100_000;

    /// <summary>Pairs of triangles that may be tried, so that a hopeless tangle is refused within a minute.</summary>
    private const long MostPairs = 300_000_000;

    // How far from a triangle its two sides are sampled. Triangles much closer than this lie on each other.
    private readonly double step = 1e-11 * Math.Max(shell.Bounds.Min.MaxAbs, shell.Bounds.Max.MaxAbs);
    private long pairs;

    private double Flush => step / 4;

    /// <summary>A place where the shell buries a part of itself, if it does so over enough area to matter.</summary>
    public Vec3? FindOverlap(int samplesPerTriangle)
    {
        int stride = 1 + (shell.Count / MostSamples);
        double buried = 0;
        Vec3 place = default;
        for (int sample = 0; sample < shell.Count * samplesPerTriangle; sample += stride)
        {
            (Vec3 a, Vec3 b, Vec3 c) = shell.Corners(sample / samplesPerTriangle);
            Vec3 normal = (b - a).Cross(c - a), offset = step * normal.Normalized();

            // A low-discrepancy sequence spreads the samples over the triangles, whose middles alone could miss a tip.
            double r = Math.Sqrt((0.5 + (0.7548776662 * sample)) % 1), s = (0.5 + (0.5698402910 * sample)) % 1;
            Vec3 center = (0.9 * (a + (r * (b - a + (s * (c - b)))))) + ((a + b + c) / 30);

            // Just outside a sound shell the winding number is zero. The second test passes a slit.
            if (shell.WindingNumber(center + offset) is int ahead and not 0
                && ahead != shell.WindingNumber(center - offset))
                (buried, place) = (buried + (stride * normal.Length / 2 / samplesPerTriangle), center);
        }

        return buried > HarmlessShare * shell.Area ? place : null;
    }

    /// <summary>The trimmed shell, or null when that would take too long.</summary>
    public Shell? Trim()
    {
        Vec3[] Triangle(int t) => shell.Corners(t) is var (a, b, c) ? [a, b, c] : [];
        var tree = new BoxTree([.. Enumerable.Range(0, shell.Count).Select(t => Box3.Around(Triangle(t)))]);
        List<Vec3> vertices = [];
        List<Facet> kept = [];
        List<int> near = [], sources = [];
        for (int t = 0; t < shell.Count && pairs < MostPairs; t++)
        {
            Vec3[] whole = Triangle(t);
            var plane = Plane.Through(whole[0], Polygons.Normal(whole).Normalized(), Flush);
            List<Vec3[]> pieces = [whole], earlier = [];
            foreach (int other in tree.Find(Box3.Around(whole).Grown(Flush), near))
            {
                pairs++;
                if (other == t)
                    continue;
                Vec3[] corners = Triangle(other);
                List<Vec3> trace = Trace(corners, plane);
                if (trace.Count == 3 && other < t && Polygons.Normal(corners).Dot(plane.Normal) > 0)
                    earlier.Add(corners);
                for (int i = trace.Count == 3 ? 0 : 1; i < trace.Count; i++)
                    Split(pieces, trace[(i + trace.Count - 1) % trace.Count], trace[i], plane.Normal);
            }

            foreach (Vec3[] piece in pieces.Where(piece => IsBoundary(piece, plane.Normal, earlier)))
            {
                for (int i = 2, first = vertices.Count; i < piece.Length; i++)
                {
                    if (Polygons.Turn(piece[0], piece[i - 1], piece[i], plane.Normal) <= 0)
                        continue;
                    kept.Add(new Facet(first, first + i - 1, first + i, shell.SolidOf[t], shell.CadFaceOf[t]));
                    sources.Add(t);
                }

                vertices.AddRange(piece);
            }
        }

        return pairs < MostPairs
            ? new Shell([.. vertices], kept) { Parent = shell.Parent, Untrimmed = (shell, [.. sources]) }
            : null;
    }

    /// <summary>Where a triangle meets a plane: nowhere, in a point, in a segment, or with all three corners.</summary>
    private static List<Vec3> Trace(Vec3[] corners, Plane plane)
    {
        (double low, double high) = plane.Range(corners);
        return low > plane.Tolerance || high < -plane.Tolerance
            ? []
            : [.. Polygons.Behind(corners, plane).Where(point => plane.Distance(point) >= -plane.Tolerance)];
    }

    /// <summary>Splits the pieces that a segment runs through, along the whole of its line.</summary>
    private void Split(List<Vec3[]> pieces, Vec3 from, Vec3 to, Vec3 normal)
    {
        double length = (to - from).Length;
        if (length <= Flush)
            return;
        Vec3 along = (to - from) / length;
        var knife = Plane.Through(from, normal.Cross(along).Normalized(), Flush);
        pairs += pieces.Count;
        for (int i = pieces.Count - 1; i >= 0; i--)
        {
            if (knife.SideOf(pieces[i]) != Side.Unknown)
                continue;
            double[] chord = [.. Trace(pieces[i], knife).Select(point => along.Dot(point - from))];
            if (chord.Length == 0 || chord.Max() <= Flush || chord.Min() >= length - Flush)
                continue;
            pieces.Add(Polygons.Behind(pieces[i], knife.Flipped()));
            pieces[i] = Polygons.Behind(pieces[i], knife);
        }
    }

    /// <summary>Of triangles that lie on each other, the earliest counts.</summary>
    private bool IsBoundary(Vec3[] piece, Vec3 normal, List<Vec3[]> earlier)
    {
        Vec3 middle = piece.Aggregate((a, b) => a + b) / piece.Length;
        return shell.WindingNumber(middle + (step * normal)) <= 0
            && shell.WindingNumber(middle - (step * normal)) > 0
            && !earlier.Exists(other => Polygons.Covers(other[0], other[1], other[2], normal, middle));
    }
}
