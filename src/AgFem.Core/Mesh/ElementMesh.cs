using AgFem.Cutting;
using AgFem.Grids;

namespace AgFem.Mesh;

/// <summary>The elements in some leaves of a tree, with rules. An "element" is a place in <see cref="Ids"/>.</summary>
internal sealed partial class ElementMesh
{
    private readonly ElementRules[] rules;
    private readonly Lazy<Dictionary<CellId, int>> firstInCell;
    private readonly Lazy<Links> links;
    private readonly Lazy<MaterialInterface[]> interfaces;

    /// <param name="tree">The cells.</param>
    /// <param name="ids">The elements, ascending.</param>
    /// <param name="rules">Those of each.</param>
    public ElementMesh(CellTree tree, ElementId[] ids, ElementRules[] rules)
    {
        (Tree, Ids, this.rules) = (tree, ids, rules);
        (firstInCell, links) = (new(IndexCells), new(() => new Links(this)));
        interfaces = new(() => InterfaceFinder.AllOf(this));
    }

    public CellTree Tree { get; }

    public CartesianGrid Grid => Tree.Grid;

    public ElementId[] Ids { get; }

    public int Count => Ids.Length;

    /// <summary>
    /// Where materials meet, each place once, ascending by <see cref="MaterialInterface.Element"/>. With ghosts, a rank
    /// takes those whose first element is its own: of the others, only some are listed.
    /// </summary>
    public IReadOnlyList<MaterialInterface> Interfaces => interfaces.Value;

    public ElementRules this[int element] => rules[element];

    public CellId CellOf(int element) => Ids[element].Cell;

    /// <summary>The place of an element, or -1 when it is not here.</summary>
    public int Find(ElementId id) => Math.Max(Ids.AsSpan().BinarySearch(id), -1);

    /// <summary>None when the cell is outside the domain, or is not held here.</summary>
    public ElementRange ElementsIn(CellId cell)
    {
        if (!firstInCell.Value.TryGetValue(cell, out int first))
            return default;
        int end = first + 1;
        while (end < Count && Ids[end].Cell == cell)
            end++;
        return new ElementRange(first, end);
    }

    /// <summary>The pieces of one material in a cell.</summary>
    public ElementRange ElementsIn(CellId cell, int material)
    {
        (int first, int end) = ElementsIn(cell);
        while (first < end && Ids[first].Material != material)
            first++;
        while (first < end && Ids[end - 1].Material != material)
            end--;
        return new ElementRange(first, end);
    }

    public ReadOnlySpan<Link> LinksOf(int element) => links.Value[element];

    /// <summary>A point of the model in the element's material or close to it, for messages.</summary>
    public string PlaceOf(int element) =>
        Grid.ToModel(CellOf(element), rules[element].PhysicalBox.Center).Format(Grid.Dimension);

    /// <summary>The elements that a path of at most so many links joins to the given one.</summary>
    public HashSet<int> Around(int element, int steps)
    {
        HashSet<int> reached = [element];
        List<int> front = [element];
        for (int step = 0; step < steps; step++)
        {
            List<int> next = [];
            foreach (int from in front)
            {
                foreach (Link link in LinksOf(from))
                {
                    if (reached.Add(link.Other))
                        next.Add(link.Other);
                }
            }

            front = next;
        }

        return reached;
    }

    private Dictionary<CellId, int> IndexCells()
    {
        var firsts = new Dictionary<CellId, int>(Count);
        for (int element = 0; element < Count; element++)
            firsts.TryAdd(CellOf(element), element);
        return firsts;
    }
}

/// <summary>The elements from <paramref name="First"/> up to, but without, <paramref name="End"/>.</summary>
internal readonly record struct ElementRange(int First, int End)
{
    public bool IsEmpty => First == End;

    public IEnumerable<int> All => Enumerable.Range(First, End - First);

    /// <summary>It allocates nothing, unlike <see cref="All"/>.</summary>
    public Enumerator GetEnumerator() => new(First - 1, End);

    internal struct Enumerator(int current, int end)
    {
        public readonly int Current => current;

        public bool MoveNext() => ++current < end;
    }
}
