using AgFem.Cutting;
using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem.Mesh;

/// <summary>
/// A rank's elements, and some of those of other ranks: the ghosts. A ghost is a sketch, with what aggregation reads of
/// it and no rules. A rank on its own has no ghosts, and sends nothing.
/// </summary>
internal sealed class GhostedMesh
{
    private readonly CellDirectory? directory;

    // For each rank: the places of the own elements that it holds as ghosts, and of the ghosts that it owns.
    private readonly int[][] sent = [[]], received = [[]];

    private GhostedMesh(ElementMesh own, Communicator ranks)
    {
        (Own, Mesh, Ranks) = (own, own, ranks);
        (OwnElements, OwnerOf) = ([.. Enumerable.Range(0, own.Count)], new int[own.Count]);
    }

    private GhostedMesh(ElementMesh own, Communicator ranks, CellDirectory directory, IEnumerable<CellId> ghosts)
    {
        (Own, Ranks, this.directory) = (own, ranks, directory);
        int[][] asked = Array.ConvertAll(
            ranks.Exchange(directory.ByOwner(ghosts, cell => cell)),
            cells => cells.SelectMany(cell => own.ElementsIn(cell).All).ToArray());
        Sketch[][] sketches = ranks.Exchange(
            Array.ConvertAll(asked, some => Array.ConvertAll(some, element => Sketch.Of(own, element))));

        Sketch[] all = [.. sketches.SelectMany(part => part)];
        ElementId[] ids = [.. own.Ids, .. all.Select(sketch => sketch.Id)];
        int[] order = [.. Enumerable.Range(0, ids.Length)];
        Array.Sort(ids, order);
        Mesh = own.On(ids, Array.ConvertAll(order, from => from < own.Count ? own[from] : all[from - own.Count].Rules));
        Mesh.CompleteForLinks(all.Where(sketch => sketch.IsSplit).Select(sketch => Mesh.Find(sketch.Id)));

        OwnElements = [.. Enumerable.Range(0, ids.Length).Where(element => order[element] < own.Count)];
        sent = Array.ConvertAll(asked, some => Array.ConvertAll(some, element => OwnElements[element]));
        received = Array.ConvertAll(sketches, part => Array.ConvertAll(part, sketch => Mesh.Find(sketch.Id)));
        OwnerOf = [.. Enumerable.Repeat(ranks.Rank, ids.Length)];
        foreach ((int rank, int[] elements) in received.Index())
            Array.ForEach(elements, element => OwnerOf[element] = rank);
    }

    public Communicator Ranks { get; }

    /// <summary>The rank's elements alone.</summary>
    public ElementMesh Own { get; }

    /// <summary>The rank's elements and the ghosts.</summary>
    public ElementMesh Mesh { get; }

    /// <summary>Where each element of <see cref="Own"/> is in <see cref="Mesh"/>.</summary>
    public int[] OwnElements { get; }

    /// <summary>The rank of each element of <see cref="Mesh"/>.</summary>
    public int[] OwnerOf { get; }

    public IEnumerable<int> Ghosts => received.SelectMany(part => part);

    public CellDirectory Directory => directory ?? throw new InvalidOperationException("One rank needs no directory.");

    /// <summary>The rank's elements, with those that touch them as ghosts.</summary>
    public static GhostedMesh Around(ElementMesh own, Communicator ranks)
    {
        if (!ranks.AreSeveral)
            return new GhostedMesh(own, ranks);

        HashSet<CellId> ghosts = [];
        List<CellId> touching = [];
        foreach (ElementId id in own.Ids)
        {
            touching.Clear();
            own.Tree.AddTouching(id.Cell, touching);
            foreach (CellId cell in touching)
            {
                if (own.ElementsIn(cell).IsEmpty)
                    ghosts.Add(cell);
            }
        }

        return new GhostedMesh(own, ranks, new CellDirectory(own, ranks), ghosts);
    }

    public bool IsOwn(int element) => OwnerOf[element] == Ranks.Rank;

    /// <summary>The same elements of its own, with the ghosts in some cells of other ranks.</summary>
    public GhostedMesh WithGhosts(IEnumerable<CellId> cells) => new(Own, Ranks, Directory, cells);

    /// <summary>Gives each ghost the value that its owner has.</summary>
    public void Update<T>(T[] values)
        where T : unmanaged
    {
        if (!Ranks.AreSeveral)
            return;
        T[][] parts = Ranks.Exchange(Array.ConvertAll(sent, some => Array.ConvertAll(some, own => values[own])));
        foreach ((int element, T value) in Ghosts.Zip(parts.SelectMany(part => part)))
            values[element] = value;
    }

    /// <summary>A value for each element, from its owner, which gives it by the place in <see cref="Own"/>.</summary>
    public T[] Share<T>(Func<int, T> valueOfOwn)
        where T : unmanaged
    {
        var values = new T[Mesh.Count];
        for (int own = 0; own < OwnElements.Length; own++)
            values[OwnElements[own]] = valueOfOwn(own);
        Update(values);
        return values;
    }

    private readonly record struct Sketch(
        ElementId Id, double VolumeFraction, Box3 PhysicalBox, int OpenFaces, bool IsCut, bool IsInner, bool IsSplit)
    {
        public ElementRules Rules =>
            IsInner ? ElementRules.Inner : ElementRules.Sketch(IsCut, VolumeFraction, PhysicalBox, OpenFaces);

        public static Sketch Of(ElementMesh mesh, int element)
        {
            ElementRules rules = mesh[element];
            bool isInner = ReferenceEquals(rules, ElementRules.Inner);
            return new(
                mesh.Ids[element], rules.VolumeFraction, rules.PhysicalBox, rules.OpenFaces, rules.IsCut, isInner,
                rules.Pieces is not null);
        }
    }
}
