using AgFem.Bases;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Spaces;

/// <summary>
/// The edge or face of a coarser element that an n-face hangs in. It need not carry functions itself.
/// </summary>
/// <param name="Element">That element.</param>
/// <param name="Position">The centre of its edge or face, as in <see cref="LocalNFace"/>.</param>
internal readonly record struct Master(int Element, Index3 Position);

/// <summary>
/// The vertices, edges, faces and cells that carry shape functions. Elements share an n-face only if links join them
/// around it, so the two sides of a gap have an n-face each. The order of the n-faces is that of their first elements.
/// </summary>
internal sealed class NFaces
{
    private readonly ElementMesh mesh;
    private readonly int perCell;
    private readonly int[] ofElements, firsts;
    private readonly Dictionary<int, Master> masters = [];

    /// <summary>The n-face at each position, with x running fastest, or -1 where it has no functions.</summary>
    private readonly int[] localAt = new int[27];

    /// <param name="mesh">The elements.</param>
    /// <param name="basis">Tells which n-faces have functions.</param>
    /// <param name="acrossGaps">Cells that touch share their n-faces, joined or not, as in a plain mesh.</param>
    public NFaces(ElementMesh mesh, CellBasis basis, bool acrossGaps)
    {
        (this.mesh, Basis, perCell) = (mesh, basis, basis.NFaces.Length);
        Array.Fill(localAt, -1);
        for (int local = 0; local < perCell; local++)
            localAt[Slot(basis.NFaces[local].Position)] = local;

        var sets = new DisjointSets(mesh.Count * perCell);
        List<(int Member, Master Master)> hanging = [];
        JoinAlongLinks(sets, hanging);
        if (acrossGaps)
            JoinAcrossGaps(sets, hanging);
        JoinRivalMasters(sets, hanging);
        (ofElements, firsts) = sets.Close();
        foreach ((int member, Master master) in hanging.OrderBy(entry => entry.Master.Element))
            masters.TryAdd(ofElements[member], master);
    }

    public CellBasis Basis { get; }

    public int Count => firsts.Length;

    /// <summary>Pairs of elements that share an n-face although no material joins them around it.</summary>
    public List<(int Element, int Other)> Bridges { get; } = [];

    /// <summary>The element's n-faces, in the order of <see cref="CellBasis.NFaces"/>.</summary>
    public ReadOnlySpan<int> Of(int element) => ofElements.AsSpan(element * perCell, perCell);

    /// <summary>The lowest element around an n-face. With <see cref="LocalOf"/>, it names it on any rank.</summary>
    public int FirstElementOf(int nFace) => firsts[nFace] / perCell;

    /// <summary>What the n-face is to its first element.</summary>
    public LocalNFace LocalOf(int nFace) => Basis.NFaces[firsts[nFace] % perCell];

    /// <summary>Null unless the n-face hangs.</summary>
    public Master? MasterOf(int nFace) =>
        masters.Count > 0 && masters.TryGetValue(nFace, out Master master) ? master : null;

    /// <summary>The n-faces that make up a master with its rim. None of them hangs.</summary>
    public IEnumerable<(int NFace, LocalNFace Local)> Within(Master master) =>
        from local in Enumerable.Range(0, perCell)
        where Basis.NFaces[local].Bounds(master.Position)
        select (Of(master.Element)[local], Basis.NFaces[local]);

    private static int Slot(Index3 position) => position.X + (3 * position.Y) + (9 * position.Z);

    private void JoinAlongLinks(DisjointSets sets, List<(int, Master)> hanging)
    {
        // Most links join cells of one level, always by the same pairs of n-faces.
        (int Lower, int Upper)[][] pairs =
        [
            .. Enumerable.Range(0, Basis.Dimension).Select(axis => Enumerable.Range(0, perCell)
                .Where(local => Basis.NFaces[local].Position[axis] == 0)
                .Select(local => (local, localAt[Slot(Basis.NFaces[local].Position.With(axis, 2))])).ToArray()),
        ];
        for (int element = 0; element < mesh.Count; element++)
        {
            foreach ((int face, int other) in mesh.LinksOf(element))
            {
                if (other > element)
                    continue;
                if (mesh.CellOf(other).Level < mesh.CellOf(element).Level)
                {
                    Join(element, other, sets, hanging);
                    continue;
                }

                // The earlier of two neighbours is the lower one.
                foreach ((int lower, int upper) in pairs[face / 2])
                    sets.Unite((element * perCell) + lower, (other * perCell) + upper);
            }
        }
    }

    private void JoinAcrossGaps(DisjointSets sets, List<(int Member, Master)> hanging)
    {
        for (int element = 0; element < mesh.Count; element++)
        {
            // Any group that is parted from another has an element with a closed face.
            int linkedFaces = 0;
            foreach (Link link in mesh.LinksOf(element))
                linkedFaces |= 1 << link.Face;
            if (!mesh[element].IsCut && mesh.Tree.Levels == 1 && linkedFaces == (1 << (2 * Basis.Dimension)) - 1)
                continue;

            CellId cell = mesh.CellOf(element);
            foreach (int other in mesh.Tree.Touching(cell).Append(cell).SelectMany(near => mesh.ElementsIn(near).All))
            {
                if (other < element && Join(element, other, sets, hanging))
                    Bridges.Add((element, other));
            }
        }
    }

    /// <summary>
    /// Where a fine n-face hangs on two elements that no link joins at their own level, it joins them: otherwise the
    /// space would jump across one of its links.
    /// </summary>
    private void JoinRivalMasters(DisjointSets sets, List<(int Member, Master Master)> hanging)
    {
        Dictionary<int, Master> chosen = [];
        foreach ((int member, Master master) in hanging)
        {
            Master first = chosen.GetValueOrDefault(sets.Find(member), master);
            chosen[sets.Find(member)] = first;
            if (first == master)
                continue;
            Index3 cells = mesh.CellOf(master.Element).Position - mesh.CellOf(first.Element).Position;
            for (int local = 0; local < perCell; local++)
            {
                if (Basis.NFaces[local].Bounds(master.Position))
                {
                    int twin = localAt[Slot(Basis.NFaces[local].Position + cells + cells)];
                    sets.Unite((master.Element * perCell) + local, (first.Element * perCell) + twin);
                }
            }
        }
    }

    /// <summary>
    /// Ties the n-faces of an element to those of a touching one that is no finer. True if any were apart before.
    /// </summary>
    private bool Join(int element, int other, DisjointSets sets, List<(int, Master)> hanging)
    {
        (CellId fine, CellId coarse) = (mesh.CellOf(element), mesh.CellOf(other));
        bool wereApart = false;
        for (int local = 0; local < perCell; local++)
        {
            Vec3 centre = fine.InUnitsOf(coarse, 0.5 * Basis.NFaces[local].Position.ToVec3());
            if (!Box3.Unit.Contains(centre))
                continue;

            static int Place(double unit) => unit == 0 ? 0 : unit == 1 ? 2 : 1;
            var position = new Index3(Place(centre.X), Place(centre.Y), Place(centre.Z));
            int member = (element * perCell) + local;
            if (fine.Level > coarse.Level && (position.X == 1 || position.Y == 1 || position.Z == 1))
            {
                hanging.Add((member, new Master(other, position)));
                continue;
            }

            int twin = (other * perCell) + localAt[Slot(position)];
            wereApart |= sets.Find(member) != sets.Find(twin);
            sets.Unite(member, twin);
        }

        return wereApart;
    }
}
