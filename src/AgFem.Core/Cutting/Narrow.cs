using System.Runtime.InteropServices;
using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>
/// Two points of the boundary in one cell that face each other across a void, in the cell's coordinates.
/// </summary>
/// <param name="Cell">The cell.</param>
/// <param name="Near">One point, with its outward normal and the area that it stands for.</param>
/// <param name="Far">The other.</param>
internal sealed record Narrow(CellId Cell, Narrow.Shore Near, Narrow.Shore Far)
{
    /// <summary>
    /// The normals are sorted into this many bins, each of which keeps its largest piece of boundary.
    /// </summary>
    private const int Bins = 27;

    public double Width =>
        Math.Min((Far.Point - Near.Point).Dot(Near.Normal), (Near.Point - Far.Point).Dot(Far.Normal));

    /// <summary>The narrow with the largest shores in a cell that has just been cut, if it has one.</summary>
    public static Narrow? In(CellId cell, CellGeometry geometry)
    {
        if (!HasOpposedNormals(geometry))
            return null;

        // Of parallel faces, such as the two sides of a slit and the outer side of a wall, the extreme ones must be
        // kept.
        var shores = new Shore[3 * Bins];
        void Keep(Shore shore)
        {
            static int Bin(double component) => component < -0.38 ? 0 : component > 0.38 ? 2 : 1;
            int bin = 3 * (Bin(shore.Normal.X) + (3 * Bin(shore.Normal.Y)) + (9 * Bin(shore.Normal.Z)));
            double Ahead(int slot) => (shore.Point - shores[slot].Point).Dot(shore.Normal);
            if (shore.Area > shores[bin].Area)
                shores[bin] = shore;
            if (shores[bin + 1].Area == 0 || Ahead(bin + 1) < 0)
                shores[bin + 1] = shore;
            if (shores[bin + 2].Area == 0 || Ahead(bin + 2) > 0)
                shores[bin + 2] = shore;
        }

        foreach (FlatPiece flat in geometry.Flats.Where(flat => flat.Tag is not null))
            Keep(
                new Shore(
                    ConvexPolygon.Middle(flat.Corners), flat.Normal, ConvexPolygon.AreaVector(flat.Corners).Length));
        foreach (SurfacePoint point in geometry.Points)
            Keep(new Shore(point.Point, point.Normal, point.Weight));

        Shore[] found = Array.FindAll(shores, shore => shore.Area > 0);
        return found.SelectMany((near, index) => found.Take(index)
                .Where(far => near.Normal.Dot(far.Normal) < -0.7)
                .Select(far => new Narrow(cell, near, far)))
            .Where(narrow => narrow.Width > 1e-13 * (narrow.Far.Point - narrow.Near.Point).Length)
            .MaxBy(narrow =>
                Math.Min(narrow.Near.Area, narrow.Far.Area) * -Math.Pow(narrow.Near.Normal.Dot(narrow.Far.Normal), 9));
    }

    /// <summary>Normals within a narrow cone, as on one smooth surface, add up to nearly their number.</summary>
    private static bool HasOpposedNormals(CellGeometry geometry)
    {
        Vec3 first =
            geometry.Points.Count > 0
                ? geometry.Points[0].Normal
                : geometry.Flats.Find(flat => flat.Tag is not null).Normal;
        foreach (ref SurfacePoint point in CollectionsMarshal.AsSpan(geometry.Points))
        {
            if (point.Normal.Dot(first) < 0.38)
                return true;
        }

        // A lambda would be allocated for each cell.
        foreach (FlatPiece flat in geometry.Flats)
        {
            if (flat.Tag is not null && flat.Normal.Dot(first) < 0.38)
                return true;
        }

        return false;
    }

    internal readonly record struct Shore(Vec3 Point, Vec3 Normal, double Area);
}
