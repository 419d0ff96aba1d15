using System.Globalization;
using AgFem.Cutting;
using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Diagnostics;

/// <summary>
/// Finds gaps that the space bridges. One polynomial spans a cell, so it joins the two shores of any void in it. That
/// is harmless at a small hole, where the material joins them too. A gap is a narrow whose shores no path through the
/// material of the neighbouring cells connects.
/// </summary>
internal sealed class GapFinder
{
    /// <summary>How many cells around a narrow the search for a path may enter.</summary>
    public const int CellsInReach = (Reach / StepsPerCell) + 1;

    private const int MostWarnings = 3;

    /// <summary>
    /// The search for a path takes this many steps to a cell, and strays this many steps from its start.
    /// </summary>
    private const int StepsPerCell = 4, Reach = 6;

    private readonly ElementMesh cut;
    private readonly CellFrame frame;
    private readonly Dictionary<CellId, Scene?> scenes = [];
    private readonly List<double> passes = [];

    private GapFinder(ElementMesh cut, CellId cell) => (this.cut, frame) = (cut, CellFrame.Of(cut.Grid, cell));

    /// <summary>The narrowest few of those narrows that are gaps.</summary>
    public static List<Narrow> Gaps(ElementMesh cut, IEnumerable<Narrow> narrows) =>
        Distinct(cut.Grid, narrows, narrow => !new GapFinder(cut, narrow.Cell).Connects(narrow));

    /// <summary>The gaps may come from several parts of the grid.</summary>
    public static IEnumerable<string> Warnings(CartesianGrid grid, IEnumerable<Narrow> gaps) =>
        Distinct(grid, gaps.OrderBy(gap => gap.Cell), _ => true).Select(gap => Describe(grid, gap));

    private static List<Narrow> Distinct(CartesianGrid grid, IEnumerable<Narrow> narrows, Func<Narrow, bool> isGap)
    {
        List<Narrow> gaps = [];
        foreach (Narrow narrow in narrows.OrderBy(narrow => narrow.Width))
        {
            // A long slit is one gap, and one warning.
            bool isKnown = gaps.Exists(gap => narrow.Width < 1.01 * gap.Width
                || (gap.Cell.Position - narrow.Cell.Position).ToVec3().MaxAbs <= 3);
            if (!isKnown && isGap(narrow))
                gaps.Add(narrow);
            if (gaps.Count == MostWarnings)
                break;
        }

        return gaps;
    }

    private static string Describe(CartesianGrid grid, Narrow gap)
    {
        // No cell reaches both shores once the gap is wider than a cell's extent across it.
        double finer = gap.Near.Normal.Abs().Dot(Vec3.One) * grid.CellSize.MaxAbs / gap.Width;
        double cells = Math.Floor(finer * grid.Counts[grid.Box.Size.LargestAxis]) + 1;
        Vec3 place = CellFrame.Of(grid, gap.Cell).ToModel(gap.Near.Point + (0.5 * gap.Width * gap.Near.Normal));
        return string.Create(
            CultureInfo.InvariantCulture,
            $"A gap about {gap.Width:G3} wide near {place.Format(grid.Dimension)} is crossed by a cell, so the "
            + $"material on its two sides is joined and the result there is too stiff. "
            + $"grid.cells = {cells:F0} resolves it.");
    }

    /// <summary>A best-first search on a lattice, from just inside one shore to just inside the other.</summary>
    private bool Connects(Narrow narrow)
    {
        double depth = (1e-6 * frame.Size.MaxAbs) + (100 * frame.Tolerance);
        Vec3 start = frame.ToModel(narrow.Near.Point - (depth * narrow.Near.Normal));
        Vec3 goal = frame.ToModel(narrow.Far.Point - (depth * narrow.Far.Normal));
        Vec3 step = cut.Grid.SizeOf(narrow.Cell) / StepsPerCell;
        Index3[] moves = [.. Enumerable.Range(0, 27).Select(i => new Index3((i % 3) - 1, (i / 3 % 3) - 1, (i / 9) - 1))
            .Where(move => move != default && (frame.Dimension == 3 || move.Z == 0))];

        HashSet<Index3> reached = [default];
        var frontier = new PriorityQueue<Index3, double>([(default, 0)]);
        while (frontier.TryDequeue(out Index3 node, out _))
        {
            Vec3 here = start + (node.ToVec3() * step);
            if (((goal - here) / frame.Size).MaxAbs <= 2.0 / StepsPerCell && IsInside(here, goal))
                return true;
            foreach (Index3 next in moves.Select(move => node + move))
            {
                Vec3 there = start + (next.ToVec3() * step);
                if (next.ToVec3().MaxAbs <= Reach && !reached.Contains(next) && IsInside(here, there))
                {
                    reached.Add(next);
                    frontier.Enqueue(next, (goal - there).Length);
                }
            }
        }

        return false;
    }

    /// <summary>
    /// Whether a short segment stays in the domain: it is tried between all the surfaces that it passes.
    /// </summary>
    private bool IsInside(Vec3 from, Vec3 to)
    {
        if (cut.ElementHolding(to) < 0)
            return false;

        passes.Clear();
        passes.AddRange([0, 1]);
        Box3 box = Box3.Around([from, to]);
        CellId done = default;
        for (int corner = 0; corner < 1 << frame.Dimension; corner++)
        {
            CellId cell = cut.Tree.LeafAt(box.Corner(corner));
            if ((corner == 0 || cell != done) && SceneOf(cell) is { } scene)
                AddPasses(scene, from - scene.Frame.Origin, to - from);
            done = cell;
        }

        passes.Sort();
        for (int i = 1; i < passes.Count; i++)
        {
            if (
                passes[i] - passes[i - 1] > 1e-12
                && cut.ElementHolding(from + (0.5 * (passes[i - 1] + passes[i]) * (to - from))) < 0)
                return false;
        }

        return true;
    }

    private void AddPasses(Scene scene, Vec3 from, Vec3 along)
    {
        void AddPlane(Vec3 normal, double offset, Vec3[]? within)
        {
            double t = (offset - normal.Dot(from)) / normal.Dot(along);
            if (t is > 0 and < 1 && (within is null || ConvexPolygon.Covers(within, from + (t * along))))
                passes.Add(t);
        }

        from = frame.Dimension == 2 ? from.With(2, 0.5 * scene.Frame.Size.Z) : from;
        foreach (Fragment fragment in scene.Fragments)
            AddPlane(fragment.Normal, fragment.Normal.Dot(fragment.Corners[0]), fragment.Corners);

        Span<double> roots = stackalloc double[Roots.Most];
        foreach (Surface surface in scene.Formula.All<Surface>())
        {
            if (surface is Plane plane)
                AddPlane(plane.Normal, plane.Offset, null);
            else
                passes.AddRange(
                    roots[..Roots.OnSegment((CurvedSurface)surface, from, along, 2, Grazing.Exact, roots, out _)]);
        }
    }

    private Scene? SceneOf(CellId cell)
    {
        if (!scenes.TryGetValue(cell, out Scene? scene))
            scenes[cell] = scene = cut.ElementsIn(cell) is { IsEmpty: false, First: int active }
                ? Scene.Of(cut.Grid, cut.TaskOf(active), [])
                : null;
        return scene;
    }
}
