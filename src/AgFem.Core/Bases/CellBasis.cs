using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem.Bases;

/// <summary>
/// The plain shape functions of a cell: products of the functions of a <see cref="LineBasis"/>, with x running
/// fastest. A trunk basis leaves out the products whose bubbles have a total degree above the order.
/// </summary>
internal sealed class CellBasis
{
    public CellBasis(BasisKind kind, int dimension, int order)
    {
        if (order is < 1 or > LineBasis.MaxOrder)
            throw new InputException($"The order must be 1 to {LineBasis.MaxOrder}, but it is {order}.", "space.order");
        if (!Enum.IsDefined(kind))
            throw new InputException($"The basis must be trunk, modal or lagrange, but it is {kind}.", "space.basis");

        (Kind, Dimension) = (kind, dimension);
        Line = kind == BasisKind.Lagrange ? new LagrangeLine(order) : new ModalLine(order);
        NodeValues = Line.NodeValues();

        IEnumerable<int> Along(int axis) => Enumerable.Range(0, axis < dimension ? order + 1 : 1);
        int BubbleDegree(int factor) => factor == 0 || factor == order ? 0 : factor + 1;
        int Place(int factor) => factor == 0 ? 0 : factor == order ? 2 : 1;

        Factors =
        [
            .. from k in Along(2)
               from j in Along(1)
               from i in Along(0)
               where kind != BasisKind.Trunk || BubbleDegree(i) + BubbleDegree(j) + BubbleDegree(k) <= order
               select new Index3(i, j, k),
        ];
        NFaces =
        [
            .. Enumerable.Range(0, Count)
                .GroupBy(f => new Index3(Place(Factors[f].X), Place(Factors[f].Y), Place(Factors[f].Z)))
                .Select(group => new LocalNFace(group.Key, [.. group])),
        ];
    }

    public BasisKind Kind { get; }

    public int Dimension { get; }

    public LineBasis Line { get; }

    public int Order => Line.Order;

    public int Count => Factors.Length;

    /// <summary>The vertex functions alone span the multilinear space.</summary>
    public bool IsHierarchical => Kind != BasisKind.Lagrange;

    /// <summary>For each function, its one-dimensional function on each axis; 0 beyond the dimension.</summary>
    public Index3[] Factors { get; }

    /// <summary>The n-faces that have functions.</summary>
    public LocalNFace[] NFaces { get; }

    public double[] Nodes => Line.Nodes;

    /// <inheritdoc cref="LineBasis.NodeValues"/>
    public double[] NodeValues { get; }

    /// <summary>The coefficient of a function in the constant 1.</summary>
    public double ShareOfOne(int function)
    {
        Index3 factor = Factors[function];
        return !IsHierarchical || (factor.X % Order == 0 && factor.Y % Order == 0 && factor.Z % Order == 0) ? 1 : 0;
    }

    /// <summary>The functions at a point, and their gradients in unit coordinates unless that span is empty.</summary>
    public void Evaluate(Vec3 unit, Span<double> values, Span<Vec3> gradients = default)
    {
        int n = Line.Count;
        Span<double> line = stackalloc double[3 * n], slope = stackalloc double[3 * n];
        for (int axis = 0; axis < 3; axis++)
        {
            if (axis < Dimension)
                Line.Evaluate(unit[axis], line.Slice(axis * n, n), slope.Slice(axis * n, n));
            else
                (line[axis * n], slope[axis * n]) = (1, 0);
        }

        for (int f = 0; f < Count; f++)
        {
            (int i, int j, int k) = (Factors[f].X, n + Factors[f].Y, (2 * n) + Factors[f].Z);
            (double x, double y, double z) = (line[i], line[j], line[k]);
            values[f] = x * y * z;
            if (!gradients.IsEmpty)
                gradients[f] = new Vec3(slope[i] * y * z, x * slope[j] * z, x * y * slope[k]);
        }
    }
}
