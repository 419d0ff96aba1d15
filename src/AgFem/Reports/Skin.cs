using AgFem.Distributed;
using AgFem.Numerics;

namespace AgFem.Reports;

/// <summary>What can be seen of a model: triangles on its surface or, in 2D, on its area, with its outline.</summary>
internal sealed class Skin(bool isFlat)
{
    /// <summary>It keeps a page to a few megabytes, and lets a browser turn the picture without a GPU.</summary>
    public const int MostTriangles = 120_000;

    public List<Vec3> Points { get; } = [];

    /// <summary>For each point, the cell or the node at which to evaluate fields there.</summary>
    public List<int> Sources { get; } = [];

    /// <summary>Three points for each triangle.</summary>
    public List<int> Corners { get; } = [];

    /// <summary>For each triangle, the cell that it belongs to.</summary>
    public List<int> Cells { get; } = [];

    /// <summary>For each triangle, the boundary condition on it, or -1.</summary>
    public List<int> Entries { get; } = [];

    /// <summary>For each segment, two points and the boundary condition.</summary>
    public List<int> Outline { get; } = [];

    /// <summary>For each triangle or, in 2D, each segment: its index in <see cref="FaceNames"/>, or -1.</summary>
    public List<int> Faces { get; } = [];

    public bool IsThinned { get; private init; }

    public void Reserve(int points, int triangles)
    {
        Points.Capacity = Sources.Capacity = points;
        Cells.Capacity = Entries.Capacity = Faces.Capacity = triangles;
        Corners.Capacity = 3 * triangles;
    }

    public int AddPoint(Vec3 point, int source)
    {
        Points.Add(point);
        Sources.Add(source);
        return Points.Count - 1;
    }

    public void AddTriangle(int a, int b, int c, int cell, int entry, int face)
    {
        if (a == b || b == c || c == a)
            return;
        Corners.AddRange(a, b, c);
        Cells.Add(cell);
        Entries.Add(entry);
        if (!isFlat)
            Faces.Add(face);
    }

    public void AddSegment(int a, int b, int entry, int face)
    {
        if (a == b)
            return;
        Outline.AddRange(a, b, entry);
        Faces.Add(face);
    }

    /// <summary>Merges the points in each box of a lattice, made coarser until few enough triangles remain.</summary>
    public Skin Thinned(Ranks ranks, int most = MostTriangles)
    {
        double twiceArea = 0;
        for (int i = 0; i < Corners.Count; i += 3)
        {
            Vec3 first = Points[Corners[i]];
            twiceArea += (Points[Corners[i + 1]] - first).Cross(Points[Corners[i + 2]] - first).Length;
        }

        Skin skin = this;
        double side = Math.Sqrt(ranks.Sum([twiceArea])[0] / most);
        for (; ranks.Sum(skin.Cells.Count) > most; side *= 1.25)
            skin = skin.Merged(side);
        return skin;
    }

    /// <summary>The skins of all ranks as one, without <see cref="Sources"/>.</summary>
    public Skin Gathered(Ranks ranks)
    {
        if (!ranks.AreSeveral)
            return this;
        int firstPoint = ranks.Gather([Points.Count]).Take(ranks.Rank).Sum();
        int firstCell = ranks.Gather([Cells.DefaultIfEmpty().Max() + 1]).Take(ranks.Rank).Sum();
        var whole = new Skin(isFlat) { IsThinned = IsThinned };
        whole.Points.AddRange(ranks.Gather(Points.ToArray()));
        whole.Corners.AddRange(ranks.Gather([.. Corners.Select(point => firstPoint + point)]));
        whole.Cells.AddRange(ranks.Gather([.. Cells.Select(cell => firstCell + cell)]));
        whole.Entries.AddRange(ranks.Gather(Entries.ToArray()));
        whole.Faces.AddRange(ranks.Gather(Faces.ToArray()));
        whole.Outline.AddRange(ranks.Gather([.. Outline.Select((item, i) => i % 3 < 2 ? firstPoint + item : item)]));
        return whole;
    }

    private Skin Merged(double side)
    {
        var thin = new Skin(isFlat) { IsThinned = true };
        Dictionary<Vec3, int> boxToPoint = [];
        int[] merged = new int[Points.Count];
        for (int i = 0; i < merged.Length; i++)
        {
            Vec3 at = Points[i] / side, box = new(Math.Floor(at.X), Math.Floor(at.Y), Math.Floor(at.Z));
            if (!boxToPoint.TryGetValue(box, out merged[i]))
                merged[i] = boxToPoint[box] = thin.AddPoint(Points[i], Sources[i]);
        }

        for (int t = 0, i = 0; t < Cells.Count; t++, i += 3)
        {
            (int a, int b, int c) = (merged[Corners[i]], merged[Corners[i + 1]], merged[Corners[i + 2]]);
            thin.AddTriangle(a, b, c, Cells[t], Entries[t], isFlat ? -1 : Faces[t]);
        }

        for (int i = 0; i < Outline.Count; i += 3)
            thin.AddSegment(merged[Outline[i]], merged[Outline[i + 1]], Outline[i + 2], Faces[i / 3]);
        return thin;
    }
}
