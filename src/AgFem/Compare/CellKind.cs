using AgFem.Numerics;

namespace AgFem.Compare;

/// <summary>
/// A quadratic triangle, quadrilateral, tetrahedron or hexahedron, with nodes and faces numbered as in fitted.h. The
/// node orders of file formats are spelt as places on the lattice {0, 1, 2}^d: "120" is (1/2, 1, 0).
/// </summary>
internal sealed class CellKind
{
    private CellKind(int dimension, bool isSimplex, byte vtkType, string gmshOrder, string? vtkOrder = null)
    {
        (Dimension, IsSimplex, VtkType) = (dimension, isSimplex, vtkType);
        Nodes = [.. gmshOrder.Split(' ').Select(PlaceOf).OrderBy(p => (p.Z, p.Y, p.X))];
        GmshOrder = [.. gmshOrder.Split(' ').Select(word => NodeAt(PlaceOf(word)))];
        VtkOrder = [.. (vtkOrder ?? gmshOrder).Split(' ').Select(word => NodeAt(PlaceOf(word)))];
        Corners = GmshOrder[..(isSimplex ? dimension + 1 : 1 << dimension)];
        Center = Mean(Corners);
        Mirrored = [.. Nodes.Select(p => NodeAt(new Vec3(p.Y, p.X, p.Z)))];
        Parents = [.. Nodes.Select(ParentsOf)];
        Faces = [.. Enumerable.Range(0, 2 * dimension).Where(face => !isSimplex || face % 2 == 0 || face == 1)
            .Select(FaceOf)];
        Rule = RuleOf(dimension, dimension == 2 ? 4 : 3);
    }

    public static CellKind Triangle { get; } = new(2, true, 22, "000 200 020 100 110 010");

    public static CellKind Quadrilateral { get; } = new(2, false, 28, "000 200 220 020 100 210 120 010 110");

    public static CellKind Tetrahedron { get; } = new(
        3, true, 24, "000 200 020 002 100 110 010 001 011 101", "000 200 020 002 100 110 010 001 101 011");

    public static CellKind Hexahedron { get; } = new(
        3,
        false,
        29,
        "000 200 220 020 002 202 222 022 100 010 001 210 201 120 221 021 102 012 212 122 110 101 011 211 121 112 111",
        "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021 011 211 101 121 110 112 111");

    public int Dimension { get; }

    public bool IsSimplex { get; }

    public byte VtkType { get; }

    /// <summary>The unit coordinates of the nodes.</summary>
    public Vec3[] Nodes { get; }

    /// <summary>The nodes in Gmsh's order, of which first-order and serendipity cells have only the first.</summary>
    public int[] GmshOrder { get; }

    public int[] VtkOrder { get; }

    public int[] Corners { get; }

    public Vec3 Center { get; }

    /// <summary>The renumbering that turns an inverted cell the right way out.</summary>
    public int[] Mirrored { get; }

    /// <summary>For each node, the corners that it is the middle of. The first and the last are opposite.</summary>
    public int[][] Parents { get; }

    public CellFace[] Faces { get; }

    public (Vec3 Point, double Weight)[] Rule { get; }

    /// <summary>In 2D, the nodes of straight triangles that cover the cell.</summary>
    public IEnumerable<int> Pieces => PieceCorners(2).Select(NodeAt);

    public int NodeAt(Vec3 unit) => Array.IndexOf(Nodes, unit);

    public Vec3 Mean(int[] nodes) => nodes.Aggregate(default(Vec3), (sum, node) => sum + Nodes[node]) / nodes.Length;

    /// <summary>The Lagrange function of a node, and its gradient in unit coordinates.</summary>
    public double Shape(int node, Vec3 unit, out Vec3 gradient)
    {
        Vec3 at = Nodes[node];
        if (IsSimplex)
        {
            (double a, Vec3 slopeA) = Barycentric(Nodes[Parents[node][0]], unit);
            (double b, Vec3 slopeB) = Barycentric(Nodes[Parents[node][^1]], unit);
            bool isCorner = Parents[node].Length == 1;
            gradient = isCorner ? ((4 * a) - 1) * slopeA : 4 * ((a * slopeB) + (b * slopeA));
            return isCorner ? a * ((2 * a) - 1) : 4 * a * b;
        }

        (double x, double dx) = Parabola(at.X, unit.X);
        (double y, double dy) = Parabola(at.Y, unit.Y);
        (double z, double dz) = Dimension == 3 ? Parabola(at.Z, unit.Z) : (1, 0);
        gradient = new Vec3(dx * y * z, x * dy * z, x * y * dz);
        return x * y * z;
    }

    /// <summary>How far unit coordinates are outside the cell; not positive inside.</summary>
    public double Excess(Vec3 unit) => Math.Max(
        -unit.ToArray(Dimension).Min(), (IsSimplex ? unit.Dot(Vec3.One) : unit.ToArray(Dimension).Max()) - 1);

    private static Vec3 PlaceOf(string word) => new Vec3(word[0] - '0', word[1] - '0', word[2] - '0') / 2;

    private static (double Value, double Slope) Parabola(double node, double t) => node switch
    {
        0 => ((1 - t) * (1 - (2 * t)), (4 * t) - 3),
        1 => (t * ((2 * t) - 1), (4 * t) - 1),
        _ => (4 * t * (1 - t), 4 - (8 * t)),
    };

    private (double Value, Vec3 Slope) Barycentric(Vec3 corner, Vec3 unit) =>
        corner == default ? (1 - unit.Dot(Vec3.One), new Vec3(-1, -1, 2 - Dimension)) : (corner.Dot(unit), corner);

    private int[] ParentsOf(Vec3 node) => IsSimplex
        ? [.. Corners.Where(corner => Barycentric(Nodes[corner], node).Value > 0).Order()]
        : [.. Corners.Where(corner => (Nodes[corner] - node).MaxAbs <= 0.5).Order()];

    private CellFace FaceOf(int number)
    {
        Vec3 across = IsSimplex && number == 1 ? new Vec3(1, 1, Dimension - 2) : Vec3.Unit(number / 2);
        Vec3 outward = number % 2 == 0 ? -across : across;
        int[] nodes = [.. Enumerable.Range(0, Nodes.Length).Where(node => Nodes[node].Dot(across) == number % 2)];
        int[] corners = [.. nodes.Intersect(Corners)];
        Vec3 origin = Nodes[corners[0]], u = Nodes[corners[1]] - origin;
        Vec3 v = Dimension == 3 ? Nodes[corners[2]] - origin : Vec3.Unit(2);
        if (u.Cross(v).Dot(outward) < 0)
            (origin, u, v) = Dimension == 3 ? (origin, v, u) : (origin + u, -u, v);
        Vec3 On(Vec3 p) => origin + (p.X * u) + (p.Y * v);
        return new CellFace(
            number,
            nodes,
            corners,
            Mean(corners),
            u.Cross(v),
            [.. RuleOf(Dimension - 1, 3).Select(q => (On(q.Point), q.Weight))],
            [.. PieceCorners(Dimension - 1).Select(p => NodeAt(On(p)))]);
    }

    /// <summary>The corners of the straight segments or triangles that join the nodes of a line or a surface.</summary>
    private IEnumerable<Vec3> PieceCorners(int dimension)
    {
        const string Lower = "000 100 010 100 110 010 100 200 110 010 110 020";
        const string Upper = "200 210 110 110 120 020 110 210 120 210 220 120";
        return (dimension == 1 ? "000 100 100 200" : IsSimplex ? Lower : $"{Lower} {Upper}").Split(' ').Select(PlaceOf);
    }

    /// <summary>Gauss points on the cube, collapsed for a simplex.</summary>
    private (Vec3 Point, double Weight)[] RuleOf(int dimension, int count)
    {
        var line = Gauss.Legendre(count);
        (Vec3 Point, double Weight)[] rule = [(default, 1)];
        for (int axis = 0; axis < dimension; axis++)
        {
            rule =
            [
                .. from q in rule
                   let room = IsSimplex ? 1 - q.Point.Dot(Vec3.One) : 1
                   from i in Enumerable.Range(0, count)
                   select (q.Point.With(axis, room * line.Nodes[i]), q.Weight * room * line.Weights[i]),
            ];
        }

        return rule;
    }
}

/// <summary>One face of a reference cell.</summary>
/// <param name="Number">Its number in fitted.h.</param>
/// <param name="Nodes">The cell's nodes on it.</param>
/// <param name="Corners">Those of them that are corners.</param>
/// <param name="Center">Its middle, in the cell's unit coordinates.</param>
/// <param name="Normal">Outward, and as long as the weights of the rule must be stretched.</param>
/// <param name="Rule">Points in the cell's unit coordinates.</param>
/// <param name="Pieces">The nodes of straight pieces that cover it, d each, wound outward.</param>
internal sealed record CellFace(
    int Number, int[] Nodes, int[] Corners, Vec3 Center, Vec3 Normal, (Vec3 Point, double Weight)[] Rule, int[] Pieces);
