using AgFem.Discretization;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Estimates;

/// <summary>An element as all ranks know it, with a value of some quantity.</summary>
/// <param name="Rank">Its owner.</param>
/// <param name="Element">Its index there.</param>
/// <param name="Cell">Its cell.</param>
/// <param name="Grade">The value in steps of a size that rounding cannot reach, by which spots are compared.</param>
/// <param name="Value">The value.</param>
/// <param name="Point">Where it is taken, once that has been sought.</param>
internal readonly record struct Spot(int Rank, int Element, CellId Cell, double Grade, double Value, Vec3 Point)
    : IComparable<Spot>
{
    /// <summary>The highest sorts first.</summary>
    public int CompareTo(Spot other) => Grade != other.Grade ? other.Grade.CompareTo(Grade)
        : Cell != other.Cell ? Cell.CompareTo(other.Cell)
        : Element - other.Element;
}

/// <summary>
/// Searches all ranks for the maxima of one quantity. Each call is collective, and all get the same answer.
/// </summary>
internal sealed class Maxima
{
    /// <summary>Values that differ by less than this share of the largest are equal, on any count of ranks.</summary>
    private const double Resolution = 1e-7;

    /// <summary>Climbing may use a finer one, as it moves a point only a little.</summary>
    private const double ClimbResolution = 1e-9;

    private readonly SolvedField solved;
    private readonly DiscreteProblem model;
    private readonly ElementMesh mesh;
    private readonly Ranges[] ranges;
    private readonly Quantity quantity;
    private readonly double scale;

    public Maxima(SolvedField solved, Ranges[] ranges, Quantity quantity, double scale)
    {
        (this.solved, model, mesh) = (solved, solved.Model, solved.Model.Mesh);
        (this.ranges, this.quantity, this.scale) = (ranges, quantity, scale > 0 ? scale : 1);
    }

    public Spot SpotOf(int element) => Graded(
        new Spot(model.Ranks.Rank, element, mesh.CellOf(element), 0, ranges[element][quantity], default));

    /// <summary>The elements of all ranks that pass a test, highest first.</summary>
    public Spot[] Where(Func<int, bool> test) =>
        [.. model.Ranks.Gather([.. model.OwnCells.Where(test).Select(SpotOf)]).Order()];

    /// <summary>The elements that none of those that touch them exceeds, highest first.</summary>
    public Spot[] Local(double least)
    {
        bool MayBeHighest(int element)
        {
            if (!(ranges[element][quantity] >= least))
                return false;
            Spot spot = SpotOf(element);
            foreach ((_, int other) in mesh.LinksOf(element))
            {
                if (model.Aggregates.Ghosted.IsOwn(other) && SpotOf(other).CompareTo(spot) < 0)
                    return false;
            }

            return true;
        }

        Spot[] spots = Where(MayBeHighest);
        bool[] isExceeded = AnyNear(spots, 1, _ => true, (spot, element) => SpotOf(element).CompareTo(spot) < 0);
        return [.. spots.Where((_, i) => !isExceeded[i])];
    }

    /// <summary>For each spot, whether an element within some rings of cells passes both tests.</summary>
    public bool[] AnyNear(Spot[] spots, int rings, Func<int, bool> test, Func<Spot, int, bool>? pairTest = null)
    {
        bool[] flags = new bool[spots.Length];
        if (spots.Length == 0)
            return flags;
        var tree = new BoxTree(Array.ConvertAll(spots, spot => Surroundings(spot, rings)));
        List<int> found = [];
        foreach (int element in model.OwnCells.Where(test))
        {
            foreach (int i in tree.Find(mesh.BoxOf(element), found))
                flags[i] = flags[i] || pairTest?.Invoke(spots[i], element) != false;
        }

        return model.Ranks.Any(flags);
    }

    /// <summary>The true maximum over some of the highest elements of the whole mesh.</summary>
    public Spot Highest(int tries) => Climbed([Best(model.OwnCells, tries)])[0];

    /// <summary>The true maximum at each spot, over some of the highest elements that touch it.</summary>
    public Spot[] Around(Spot[] spots, int tries)
    {
        var tree = new BoxTree(Array.ConvertAll(spots, spot => Surroundings(spot, 1)));
        List<int>[] near = Array.ConvertAll(spots, _ => new List<int>());
        List<int> found = [];
        double least = spots.Min(spot => spot.Value) / 2;
        foreach (int element in model.OwnCells.Where(element => ranges[element][quantity] >= least))
            tree.Find(mesh.BoxOf(element), found).ForEach(i => near[i].Add(element));
        return Climbed(Array.ConvertAll(near, elements => Best(elements, tries)));
    }

    /// <summary>Reaches a quarter of a cell into the last ring, so that it does not just touch the next.</summary>
    private Box3 Surroundings(Spot spot, int rings)
    {
        Box3 box = mesh.Grid.BoxOf(spot.Cell);
        Vec3 margin = (rings - 0.75) * box.Size;
        return new Box3(box.Min - margin, box.Max + margin);
    }

    private Spot Graded(Spot spot) => spot with { Grade = Math.Round(spot.Value / (Resolution * scale)) };

    private Spot[] Best(IEnumerable<int> elements, int count)
    {
        List<Spot> best = [];
        foreach (int element in elements)
        {
            if (best.Count == count && ranges[element][quantity] < best[^1].Value - (Resolution * scale))
                continue;
            Spot spot = SpotOf(element);
            best.Insert(~best.BinarySearch(spot), spot);
            best.RemoveRange(Math.Min(count, best.Count), Math.Max(best.Count - count, 0));
        }

        return [.. model.Ranks.Gather([.. best]).Order().Take(count)];
    }

    private Spot[] Climbed(Spot[][] groups)
    {
        (int Group, Spot Spot)[] own =
        [
            .. groups.SelectMany(
                (group, i) => group.Where(spot => spot.Rank == model.Ranks.Rank).Select(spot => (i, spot))),
        ];
        model.Workers.For(own.Length, () => new FieldSampler(solved), (i, sampler) =>
        {
            (double value, Vec3 point) = Summit.Of(sampler, own[i].Spot.Element, quantity, ClimbResolution * scale);
            own[i].Spot = Graded(own[i].Spot with { Value = value, Point = point });
        });
        ILookup<int, Spot> all = model.Ranks.Gather(own).ToLookup(each => each.Group, each => each.Spot);
        return [.. groups.Select((_, i) => all[i].Min())];
    }
}
