using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>The convex hull in 2D or 3D, grown from a simplex by adding the farthest outside point.</summary>
internal static class ConvexHull
{
    public static List<(int[] Corners, Vec3 Normal)> Facets(int dimension, Vec3[] points)
    {
        Box3 bounds = Box3.Around(points);
        double tolerance = 1e-14 * Math.Max(bounds.Min.MaxAbs, bounds.Max.MaxAbs);
        int[] simplex = LargeSimplex(dimension, points, tolerance);
        Vec3 inner = simplex.Aggregate(default(Vec3), (sum, index) => sum + points[index]) / simplex.Length;

        (int[] Corners, Vec3 Normal) Facet(int[] corners)
        {
            Vec3 first = points[corners[0]];
            Vec3 normal = (points[corners[1]] - first).Cross(
                dimension == 2 ? Vec3.Unit(2) : points[corners[2]] - first);
            return (corners, (normal.Dot(first - inner) > 0 ? normal : -normal).Normalized());
        }

        double Height((int[] Corners, Vec3 Normal) facet, int index) =>
            facet.Normal.Dot(points[index] - points[facet.Corners[0]]);

        var facets = simplex.Select(left => Facet([.. simplex.Where(index => index != left)])).ToList();
        foreach (
            int apex in Enumerable.Range(0, points.Length).OrderByDescending(index => (points[index] - inner).Length))
        {
            // The horizon is made of the ridges that only one visible facet has.
            var horizon = new HashSet<(int, int)>();
            foreach ((int[] corners, _) in facets.Where(facet => Height(facet, apex) > tolerance))
            {
                for (int i = 0; i < dimension; i++)
                {
                    int a = corners[i], b = corners[(i + dimension - 2) % dimension];
                    if (!horizon.Remove((Math.Min(a, b), Math.Max(a, b))))
                        horizon.Add((Math.Min(a, b), Math.Max(a, b)));
                }
            }

            facets.RemoveAll(facet => Height(facet, apex) > tolerance);
            facets.AddRange(
                horizon.Select(ridge => Facet(dimension == 2 ? [ridge.Item1, apex] : [ridge.Item1, ridge.Item2, apex]))
            );
        }

        return facets;
    }

    private static int[] LargeSimplex(int dimension, Vec3[] points, double tolerance)
    {
        List<int> simplex = [Enumerable.Range(0, points.Length).MaxBy(index => (points[index] - points[0]).Length)];
        Vec3[] offsets = Array.ConvertAll(points, point => point - points[simplex[0]]);
        while (simplex.Count <= dimension)
        {
            int farthest = Enumerable.Range(0, points.Length).MaxBy(index => offsets[index].Length);
            if (offsets[farthest].Length <= tolerance)
            {
                string flat = dimension == 2 ? "on one line" : "in one plane";
                throw new InputException(
                    $"The points lie {flat}, so their hull is empty. Add a point off it.", "points");
            }

            simplex.Add(farthest);
            Vec3 direction = offsets[farthest].Normalized();
            offsets = Array.ConvertAll(offsets, offset => offset - (offset.Dot(direction) * direction));
        }

        return [.. simplex];
    }
}
