using AgFem.Aggregation;
using AgFem.Bases;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Spaces;

/// <summary>
/// Ties each n-face to a root. An n-face is well-posed if a root has it or hangs on it, and its modes are stretched
/// over the box around the aggregates of those roots. Any other is ill-posed, and takes its values from the nearest
/// root of the elements around it. A root thus depends on well-posed n-faces alone, and no constraint can be circular.
/// </summary>
internal sealed class Ownership
{
    private const int NoRoot = -1;

    // Cells are integrated in the plain basis, so modes squeezed further would only magnify round-off.
    private const double LeastWidth = 0.25;

    private readonly NFaces nFaces;
    private readonly int[] owners;
    private readonly bool[] wellPosed;
    private readonly Dictionary<int, Box3> boxes = [];

    // The keys of the boxes again: few n-faces have one, and all are asked.
    private readonly bool[] stretched;

    public Ownership(Aggregates aggregates, NFaces nFaces, SpaceOptions options)
    {
        (this.nFaces, owners) = (nFaces, new int[nFaces.Count]);
        (wellPosed, stretched) = (new bool[nFaces.Count], new bool[nFaces.Count]);
        Array.Fill(owners, NoRoot);
        for (int element = 0; element < aggregates.Mesh.Count; element++)
            Claim(aggregates, element);
        ClaimMasters();
        if (nFaces.Basis.IsHierarchical && options.Aggregation != AggregationKind.None)
            FitBoxes(aggregates, options.Boxes);
    }

    public int OwnerOf(int nFace) => owners[nFace];

    public bool IsWellPosed(int nFace) => wellPosed[nFace];

    /// <summary>The modes of the n-face differ from the plain ones.</summary>
    public bool IsStretched(int nFace) => stretched[nFace];

    /// <summary>The range of the modes on each axis that the n-face spans, in unit coordinates of its cells.</summary>
    public Box3 BoxOf(int nFace) => stretched[nFace] ? boxes[nFace] : Box3.Unit;

    /// <summary>Adds the n-face, and all whose unknowns may enter its coefficients. Some may repeat.</summary>
    public void AddSources(int nFace, List<int> sources)
    {
        sources.Add(nFace);
        if (nFaces.MasterOf(nFace) is { } master)
        {
            foreach ((int source, _) in nFaces.Within(master))
                AddSources(source, sources);
        }
        else if (!wellPosed[nFace])
        {
            foreach (int source in nFaces.Of(owners[nFace]))
                AddSources(source, sources);
        }
    }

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

    private void Claim(Aggregates aggregates, int element)
    {
        (ElementMesh mesh, int root) = (aggregates.Mesh, aggregates.RootOf(element));
        ReadOnlySpan<int> own = nFaces.Of(element);
        for (int local = 0; local < own.Length; local++)
        {
            int nFace = own[local];
            if (wellPosed[nFace])
                continue;

            wellPosed[nFace] = root == element;
            if (root == element || owners[nFace] == NoRoot || Root.Of(mesh, root).IsNearerThan(
                Root.Of(mesh, owners[nFace]),
                mesh.CellOf(element),
                0.5 * nFaces.Basis.NFaces[local].Position.ToVec3(),
                mesh.Grid.Dimension))
            {
                owners[nFace] = root;
            }
        }
    }

    private void ClaimMasters()
    {
        for (int nFace = 0; nFace < nFaces.Count; nFace++)
        {
            if (!wellPosed[nFace] || nFaces.MasterOf(nFace) is not { } master)
                continue;
            foreach ((int part, _) in nFaces.Within(master).Where(part => !wellPosed[part.NFace]))
                (wellPosed[part], owners[part]) = (true, owners[nFace]);
        }
    }

    private void FitBoxes(Aggregates aggregates, BoxKind kind)
    {
        ElementMesh mesh = aggregates.Mesh;
        LocalNFace[] stretchable = Array.FindAll(nFaces.Basis.NFaces, local => FeelsStretching(nFaces.Basis, local));
        bool[] feelsStretching = Array.ConvertAll(nFaces.Basis.NFaces, stretchable.Contains);

        // Most roots are alone in their aggregates and whole, and add just the unit box.
        var hasPlainRoot = new bool[nFaces.Count];
        Dictionary<int, Box3> unions = [];
        void Add(int nFace, Box3 box) => unions[nFace] = box.Union(unions.GetValueOrDefault(nFace, Box3.Empty));
        for (int root = 0; root < mesh.Count && stretchable.Length > 0; root++)
        {
            if (!aggregates.IsRoot(root))
                continue;

            Box3? box = aggregates.BoxOf(root, kind);
            for (int local = 0; local < feelsStretching.Length; local++)
            {
                int nFace = nFaces.Of(root)[local];
                if (nFaces.MasterOf(nFace) is { } master)
                {
                    Box3 inMaster = mesh.CellOf(root).InUnitsOf(mesh.CellOf(master.Element), box ?? Box3.Unit);
                    foreach ((int part, _) in nFaces.Within(master).Where(part => stretchable.Contains(part.Local)))
                        Add(part, inMaster);
                }
                else if (feelsStretching[local] && box is { } own)
                {
                    Add(nFace, own);
                }
                else
                {
                    hasPlainRoot[nFace] = true;
                }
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
