using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>One closed surface of a part. It is immutable, and any number of threads may use it.</summary>
internal sealed class Shell
{
    private readonly Lazy<ColumnGrid> columns;

    /// <summary>Copies the facets, as they are wound, and the vertices that they use.</summary>
    public Shell(Vec3[] allVertices, IReadOnlyList<Facet> facets)
    {
        Dictionary<int, int> oldToNew = [];
        Triangles = new int[3 * facets.Count];
        for (int i = 0; i < Triangles.Length; i++)
        {
            int vertex = facets[i / 3][i % 3];
            Triangles[i] = oldToNew.TryAdd(vertex, oldToNew.Count) ? oldToNew.Count - 1 : oldToNew[vertex];
        }

        Vertices = [.. oldToNew.Keys.Select(vertex => allVertices[vertex])];
        SolidOf = [.. facets.Select(facet => facet.Solid)];
        CadFaceOf = [.. facets.Select(facet => facet.CadFace)];
        Bounds = Box3.Around(Vertices);
        columns = new Lazy<ColumnGrid>(() => ColumnGrid.Build(Vertices, Triangles, Bounds));
        for (int t = 0; t < facets.Count; t++)
        {
            (Vec3 a, Vec3 b, Vec3 c) = Corners(t);
            Vec3 normal = (b - a).Cross(c - a);
            (Volume, Area) = (Volume + (normal.Dot(a - Bounds.Center) / 6), Area + (normal.Length / 2));
        }
    }

    public Vec3[] Vertices { get; }

    /// <summary>Three vertices a triangle, counter-clockwise seen from outside this shell, cavity or not.</summary>
    public int[] Triangles { get; }

    /// <summary>For each triangle, its index in <see cref="PartModel.SolidNames"/>.</summary>
    public int[] SolidOf { get; private set; }

    /// <summary>For each triangle, the face of a CAD file that it is on, or -1.</summary>
    public int[] CadFaceOf { get; }

    public int Count => SolidOf.Length;

    /// <summary>A place where the shell is known to run through itself.</summary>
    public Vec3? KnownOverlap { get; init; }

    /// <summary>
    /// The self-overlapping shell that this one was trimmed from, and each triangle's source in it. Trimmed triangles
    /// share no vertices, so that one tells the inside.
    /// </summary>
    public (Shell Shell, int[] Sources)? Untrimmed { get; init; }

    public Box3 Bounds { get; }

    public double Volume { get; }

    public double Area { get; }

    /// <summary>For a cavity, the index of the material shell around it; -1 for a material shell.</summary>
    public int Parent { get; set; } = -1;

    public (Vec3 A, Vec3 B, Vec3 C) Corners(int t) =>
        (Vertices[Triangles[3 * t]], Vertices[Triangles[(3 * t) + 1]], Vertices[Triangles[(3 * t) + 2]]);

    /// <summary>The same surface as a shell of a model with one solid. It shares its vertices with this one.</summary>
    public Shell InOwnModel(int parent)
    {
        var copy = (Shell)MemberwiseClone();
        (copy.Parent, copy.SolidOf) = (parent, new int[Count]);
        return copy;
    }

    public Facet[] ListFacets() => [.. Enumerable.Range(0, Count).Select(t =>
        new Facet(Triangles[3 * t], Triangles[(3 * t) + 1], Triangles[(3 * t) + 2], SolidOf[t], CadFaceOf[t]))];

    /// <summary>
    /// Decided exactly. A point on the surface counts as moved by a vanishing step (e, e^2, e^3), so it belongs to
    /// exactly one of two shells that touch there.
    /// </summary>
    public bool Contains(Vec3 point) => WindingNumber(point) > 0;

    /// <summary>The exits less the entries of a ray from the point.</summary>
    public int WindingNumber(Vec3 point)
    {
        if (!Bounds.Contains(point))
            return 0;
        if (Untrimmed is { } whole)
            return whole.Shell.Contains(point) ? 1 : 0;
        ColumnGrid grid = columns.Value;
        int w = grid.Axis, u = (w + 1) % 3, v = (w + 2) % 3, winding = 0;
        double pu = point[u], pv = point[v], pw = point[w];
        foreach (int triangle in grid.Candidates(point))
        {
            (Vec3 a, Vec3 b, Vec3 c) = Corners(triangle);
            if (a[w] < pw && b[w] < pw && c[w] < pw)
                continue;
            int facing = Turn(a[u], a[v], b[u], b[v], pu, pv, u < v);
            if (facing == Turn(b[u], b[v], c[u], c[v], pu, pv, u < v)
                && facing == Turn(c[u], c[v], a[u], a[v], pu, pv, u < v)
                && Side(a, b, c, point) == -facing)
            {
                winding += facing;
            }
        }

        return winding;
    }

    private static int Turn(double au, double av, double bu, double bv, double pu, double pv, bool uMovesFirst)
    {
        int turn = Predicates.Turn(au, av, bu, bv, pu, pv);
        if (turn != 0)
            return turn;
        int alongU = av.CompareTo(bv), alongV = bu.CompareTo(au);
        return alongV == 0 || (uMovesFirst && alongU != 0) ? alongU : alongV;
    }

    private static int Side(Vec3 a, Vec3 b, Vec3 c, Vec3 point)
    {
        int side = Predicates.Side(a, b, c, point);
        for (int axis = 0; side == 0 && axis < 3; axis++)
            side = Predicates.NormalSign(a, b, c, axis);
        return side;
    }
}
