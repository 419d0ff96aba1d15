using AgFem.Geometry;

namespace AgFem.Reports;

/// <summary>What can be seen of a model: triangles on its surface or, in 2D, on its area, with its outline.</summary>
internal sealed class Skin
{
    /// <summary>It keeps a page to a few megabytes, and lets a browser turn the picture without a GPU.</summary>
    public const int MostTriangles = 120_000;

    /// <summary>Each place, with the cell or the node at which to evaluate fields there.</summary>
    public List<(Vec3 Place, int Source)> Points { get; private set; } = [];

    /// <summary>The entry is the boundary condition on it, or -1.</summary>
    public List<(int A, int B, int C, int Cell, int Entry)> Triangles { get; private set; } = [];

    public List<(int A, int B, int Entry)> Outline { get; private set; } = [];

    public bool IsThinned { get; private set; }

    /// <summary>Merges the points in each box of a lattice, made coarser until few enough triangles remain.</summary>
    public Skin Thinned()
    {
        Box3 bounds = Points.Aggregate(Box3.Empty, (box, point) => box.Including(point.Place));
        double area = Triangles.Sum(t => (Points[t.B].Place - Points[t.A].Place).Cross(Points[t.C].Place - Points[t.A].Place).Length) / 2;
        for (double side = Math.Sqrt(2 * area / MostTriangles); Triangles.Count > MostTriangles; side *= 1.25)
        {
            Dictionary<(long, long, long), int> boxToPoint = [];
            List<(Vec3, int)> kept = [];
            int[] merged = [.. Points.Select(point =>
            {
                Vec3 at = (point.Place - bounds.Min) / side;
                (long, long, long) box = ((long)at.X, (long)at.Y, (long)at.Z);
                if (boxToPoint.TryAdd(box, kept.Count))
                    kept.Add(point);
                return boxToPoint[box];
            })];
            Triangles = [.. Triangles.Select(t => t with { A = merged[t.A], B = merged[t.B], C = merged[t.C] })
                .Where(t => t.A != t.B && t.B != t.C && t.C != t.A)];
            Outline = [.. Outline.Select(line => line with { A = merged[line.A], B = merged[line.B] }).Where(line => line.A != line.B)];
            (Points, IsThinned) = (kept, true);
        }

        return this;
    }
}
