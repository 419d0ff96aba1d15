using AgFem.Aggregation;
using AgFem.Bases;
using AgFem.Numerics;

namespace AgFem.Spaces;

/// <summary>
/// Ties each n-face to a root. An n-face of a root is well-posed, and its modes are stretched over the box around the
/// aggregates of its roots. Any other is ill-posed, and takes its values from the nearest root of the cells around it.
/// </summary>
internal sealed class Ownership
{
    // Cells are integrated in the plain basis, so modes squeezed further would only magnify round-off.
    private const double LeastWidth = 0.25;

    private readonly int[] owners;
    private readonly bool[] wellPosed;
    private readonly Dictionary<int, Box3> boxes = [];

    // The keys of the boxes again: few n-faces have one, and all are asked.
    private readonly bool[] stretched;

    public Ownership(Aggregates aggregates, NFaces nFaces, SpaceOptions options)
    {
        owners = new int[nFaces.Count];
        (wellPosed, stretched) = (new bool[nFaces.Count], new bool[nFaces.Count]);
        Array.Fill(owners, Sweeps.NoRoot);
        for (int cell = 0; cell < aggregates.Cut.Count; cell++)
            Claim(aggregates, nFaces, cell);
        if (nFaces.Basis.IsHierarchical && options.Aggregation != AggregationKind.None)
            FitBoxes(aggregates, nFaces, options.Boxes);
    }

    public int OwnerOf(int nFace) => owners[nFace];

    public bool IsWellPosed(int nFace) => wellPosed[nFace];

    /// <summary>The modes of the n-face differ from the plain ones.</summary>
    public bool IsStretched(int nFace) => stretched[nFace];

    /// <summary>The range of the modes on each axis that the n-face spans, in unit coordinates of its cells.</summary>
    public Box3 BoxOf(int nFace) => stretched[nFace] ? boxes[nFace] : Box3.Unit;

    // The first bubble has a constant Jacobi factor, which no stretching changes.
    private static bool FeelsStretching(CellBasis basis, LocalNFace local) => local.Functions.Any(function =>
        Enumerable.Range(0, basis.Dimension).Any(axis => local.Spans(axis) && basis.Factors[function][axis] > 1));

    private static Box3 Ranges(Box3 box, LocalNFace local)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            double margin = Math.Max(LeastWidth - box.Size[axis], 0) / 2;
            (double low, double high) = local.Spans(axis) ? (box.Min[axis] - margin, box.Max[axis] + margin) : (0, 1);
            box = new Box3(box.Min.With(axis, low), box.Max.With(axis, high));
        }

        return box;
    }

    private void Claim(Aggregates aggregates, NFaces nFaces, int cell)
    {
        int root = aggregates.RootOf(cell);
        ReadOnlySpan<int> own = nFaces.Of(cell);
        for (int local = 0; local < own.Length; local++)
        {
            int nFace = own[local];
            if (wellPosed[nFace])
                continue;
            wellPosed[nFace] = root == cell;
            if (root == cell
                || owners[nFace] == Sweeps.NoRoot
                || aggregates.Graph.IsNearer(root, owners[nFace], cell, nFaces.Basis.NFaces[local].Position))
            {
                owners[nFace] = root;
            }
        }
    }

    private void FitBoxes(Aggregates aggregates, NFaces nFaces, BoxKind kind)
    {
        LocalNFace[] all = nFaces.Basis.NFaces;
        int[] locals = [.. Enumerable.Range(0, all.Length).Where(local => FeelsStretching(nFaces.Basis, all[local]))];
        Dictionary<int, Box3> ofRoots = aggregates.Boxes(kind);

        // Most roots are alone in their aggregates and whole, and add just the unit box.
        var hasPlainRoot = new bool[nFaces.Count];
        Dictionary<int, Box3> unions = [];
        for (int root = 0; root < aggregates.Cut.Count; root++)
        {
            if (!aggregates.IsRoot(root))
                continue;
            bool isPlain = !ofRoots.TryGetValue(root, out Box3 box);
            foreach (int local in locals)
            {
                int nFace = nFaces.Of(root)[local];
                if (isPlain)
                    hasPlainRoot[nFace] = true;
                else
                    unions[nFace] = box.Union(unions.GetValueOrDefault(nFace, Box3.Empty));
            }
        }

        foreach ((int nFace, Box3 union) in unions)
        {
            Box3 box = Ranges(hasPlainRoot[nFace] ? union.Union(Box3.Unit) : union, nFaces.LocalOf(nFace));
            if (box != Box3.Unit)
                (boxes[nFace], stretched[nFace]) = (box, true);
        }
    }
}
