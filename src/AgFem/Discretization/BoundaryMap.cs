using System.Collections.Concurrent;
using AgFem.Equations;
using AgFem.Expressions;
using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Quadrature;
using AgFem.Spaces;
using AgFem.Text;

namespace AgFem.Discretization;

/// <summary>Decides which of a problem's conditions act on each piece of boundary.</summary>
internal sealed class BoundaryMap
{
    /// <summary>
    /// A peak is narrow from this <see cref="Sharpness"/> on, and counts from this share of the value's range.
    /// </summary>
    private const double NarrowSweep = 3, NotablePeak = 0.05;

    private readonly IReadOnlyList<BoundaryCondition> conditions;

    /// <summary>Those of the conditions, and then those of the refinements. One in a shape has none.</summary>
    private readonly Boundary?[] selections;

    private readonly List<Condition> regions = [];
    private readonly int[] regionOf;
    private readonly ConcurrentDictionary<BoundaryTag, (int Leader, int[] All)> entries = [];

    public BoundaryMap(Problem problem)
    {
        conditions = problem.Boundaries;
        Shape domain = problem.Domain;
        selections =
            [.. conditions.Select(entry => entry.Boundary), .. problem.Refinements.Select(entry => entry.Boundary)];
        regionOf = new int[selections.Length];
        string[] known = ["all", .. domain.Selectors, .. BoundaryTag.WallNames.Take(2 * domain.Dimension)];
        HashSet<string> lookup = new(known, StringComparer.OrdinalIgnoreCase);
        foreach ((int i, Boundary? selection) in selections.Index())
        {
            string key = i < conditions.Count ? $"boundary[{i}]" : $"refine[{i - conditions.Count}]";
            if (selection?.Names.FirstOrDefault(name => !lookup.Contains(name)) is { } unknown)
                throw new InputException(Unknown(unknown, known), $"{key}.on");
            regionOf[i] = selection?.Region is null ? -1 : regions.Count;
            if (selection?.Region is not { } region)
                continue;
            if (domain.Dimension == 2 && region.Uses(2))
            {
                throw new InputException(
                    "The condition uses z, but the domain is 2D. Write it in x and y.", $"{key}.where");
            }
            regions.Add(region);
        }
    }

    /// <summary>The <c>where</c> conditions, along whose edges the cutter must split the surface rules.</summary>
    public IReadOnlyList<Condition> Regions => regions;

    /// <summary>
    /// Of the conditions that act on the tag, the last that prescribes a value, or else the last, or -1.
    /// </summary>
    public int EntryOf(BoundaryTag tag) => entries.GetOrAdd(tag, static (tag, map) => map.Find(tag), this).Leader;

    /// <summary>
    /// The conditions that act on the tag: the last that replaces, and those that are added after it.
    /// </summary>
    public int[] EntriesOf(BoundaryTag tag) => entries.GetOrAdd(tag, static (tag, map) => map.Find(tag), this).All;

    /// <summary>Those that would act on it if only the first few conditions were given.</summary>
    public int[] Acting(BoundaryTag tag, int count) =>
        Acting([.. Enumerable.Range(0, count).Where(entry => Selects(entry, tag))], conditions);

    /// <summary>Which of the conditions that select a place act there.</summary>
    public static int[] Acting(int[] selecting, IReadOnlyList<BoundaryCondition> conditions) =>
        selecting[Math.Max(Array.FindLastIndex(selecting, entry => !conditions[entry].IsAdded), 0)..];

    /// <inheritdoc cref="EntryOf"/>
    public static int LeaderOf(int[] acting, IReadOnlyList<BoundaryCondition> conditions) =>
        acting.LastOrDefault(
            entry => conditions[entry].Prescribes,
            acting.FirstOrDefault(entry => conditions[entry].Yields, acting.LastOrDefault(-1)));

    /// <summary>Whether one of the problem's refinements selects the tag.</summary>
    public bool Refines(int refinement, BoundaryTag tag) => Selects(conditions.Count + refinement, tag);

    /// <summary>The area on which each condition acts. It refuses one that selects nothing.</summary>
    public double[] Measure(ElementMesh cuts, Communicator ranks, List<string> warnings)
    {
        Dictionary<BoundaryTag, double> areaOf = [];
        for (int cell = 0; cell < cuts.Count; cell++)
        {
            foreach (SurfacePatch patch in cuts[cell].Patches)
                areaOf[patch.Tag] = areaOf.GetValueOrDefault(patch.Tag) + patch.Area;
        }

        double[] areas = new double[conditions.Count];
        foreach ((BoundaryTag tag, double area) in areaOf)
        {
            foreach (int entry in EntriesOf(tag))
                areas[entry] += area;
        }

        areas = ranks.Sum(areas);
        BoundaryTag[] tags = [.. areaOf.Keys.Where(tag => areaOf[tag] > 0)];
        for (int i = 0; i < conditions.Count; i++)
            CheckSelection(i, tags, areas[i], cuts, ranks, warnings);
        warnings.AddRange(Overrides.Warnings(this, conditions, tags, ranks));
        int[] walls = [.. tags.Where(tag => tag.IsClipped && EntryOf(tag) < 0).Select(tag => tag.Wall).Distinct()];
        string[] clipped =
            [.. ranks.Gather(walls).Select(wall => BoundaryTag.WallNames[wall]).Distinct().Order()];
        if (clipped.Length > 0)
        {
            warnings.Add(
                $"The grid's box clips the shape at {string.Join(", ", clipped)}, where no condition is given, so the "
                + "cut is free. If that is not meant, widen grid.min and grid.max.");
        }

        return areas;
    }

    /// <summary>
    /// The faces on the grid's walls to fix strongly, with later conditions last. A face that one condition does not
    /// cover entirely is left to Nitsche's method, which keeps the edge of the selection exact. So is one on which
    /// the value has a kink, a jump or a narrow peak, which could fall between its nodes, or changes in time.
    /// </summary>
    public WallCondition[] Walls(ElementMesh cuts, Equation equation)
    {
        List<(int Entry, WallCondition Wall)> walls = [];
        for (int cell = 0; cell < cuts.Count; cell++)
        {
            if (!Array.Exists(cuts[cell].Patches, patch => patch.Tag.Wall >= 0))
                continue;
            foreach (IGrouping<int, int[]> face in cuts[cell].Patches.Where(patch => patch.Tag.Wall >= 0)
                .GroupBy(patch => patch.Tag.Wall, patch => EntriesOf(patch.Tag)))
            {
                for (int c = 0; c < equation.Components; c++)
                {
                    if (face.Select(acting => equation.HolderOf(acting, c)).Distinct().ToArray() is [>= 0 and int entry]
                        && equation.Boundaries[entry].Prescribed[c] is { IsInstant: false } value
                        && CanInterpolate(value, cuts, cell, face.Key))
                        walls.Add((entry, new WallCondition(cell, face.Key, c, value)));
                }
            }
        }

        return [.. walls.OrderBy(wall => wall.Entry).Select(wall => wall.Wall)];
    }

    private static bool CanInterpolate(Field value, ElementMesh cuts, int cell, int wall)
    {
        if (value.Expression is not { } formula || formula.TryGetConstant(out _))
            return true;
        Box3 box = cuts.Grid.BoxOf(cuts.CellOf(cell));
        double place = (wall % 2 == 0 ? box.Min : box.Max)[wall / 2];
        var face = new Box3(box.Min.With(wall / 2, place), box.Max.With(wall / 2, place));
        return !formula.BranchOn(face).HasKinks
            && !(new Sharpness(formula, face).Error(cuts.Model.Options.Order + 1, NarrowSweep) is > 0 and double error
                && error > NotablePeak * formula.Bound(cuts.Grid.Box).Width);
    }

    private static string Unknown(string name, string[] known)
    {
        string owner = name[..Math.Max(name.LastIndexOf('.'), 0)] + ".";
        string[] siblings = [.. known.Where(other => other.StartsWith(owner, StringComparison.OrdinalIgnoreCase))];
        string faces = string.Join(", ", siblings.Take(12)) + (siblings.Length > 12 ? $", .., {siblings[^1]}" : "");
        string mend = name.Contains(',') ? "Give several names as a list: [\"a\", \"b\"]."
            : siblings.Length > 0 ? $"Did you mean one of {faces}?"
            : Names.Suggest(name, known);
        return $"{Names.Quote(name)} is no shape in the domain, no face of one, and no wall of the grid. {mend}";
    }

    private (int Leader, int[] All) Find(BoundaryTag tag)
    {
        int[] all = Acting(tag, conditions.Count);
        return (LeaderOf(all, conditions), all);
    }

    private bool Selects(int entry, BoundaryTag tag) =>
        selections[entry]!.Names.Any(tag.Matches)
            && (regionOf[entry] < 0 || tag.Regions.Contains(regionOf[entry]));

    private void CheckSelection(
        int entry, BoundaryTag[] tags, double area, ElementMesh cuts, Communicator ranks, List<string> warnings)
    {
        BoundaryCondition condition = conditions[entry];
        bool[] isFound = ranks.Any(
        [
            .. condition.Boundary.Names.Select(name => tags.Any(tag => tag.Matches(name))),
            tags.Any(tag => Selects(entry, tag)),
        ]);
        string[] absent = [.. condition.Boundary.Names.Where((_, name) => !isFound[name])];
        const string Cause =
            "is not on the boundary of the domain: it lies inside, is cut away, or is out of the grid's box.";
        if (absent.Length == condition.Boundary.Names.Count)
        {
            throw new InputException(
                $"The selection matches nothing. {Names.Quote(absent[0])} {Cause} Select another face.",
                $"boundary[{entry}].on");
        }

        if (!isFound[^1] && ThinSelections.Spread(condition.Boundary, cuts, ranks) is { } spread)
        {
            throw new InputException(
                "The selection matches nothing but at most a point or a line, where a load or a support would give "
                + $"an unbounded answer. Spread it over an area: where = \"{spread}\".",
                $"boundary[{entry}].where");
        }

        if (!isFound[^1])
        {
            CartesianGrid grid = cuts.Grid;
            throw new InputException(
                $"The selection matches nothing: {Names.Quote(condition.Boundary.WhereText!)} holds on no area of "
                + $"{condition.Boundary.FacesText}. The grid runs from "
                + $"{grid.Box.Min.Format(grid.Dimension)} to "
                + $"{grid.Box.Max.Format(grid.Dimension)}; check the numbers and their units.",
                $"boundary[{entry}].where");
        }

        string others = absent.Length > 1 ? $" Nor are {string.Join(", ", absent[1..].Select(Names.Quote))}." : "";
        if (absent.Length > 0)
            warnings.Add($"boundary[{entry}]: {Names.Quote(absent[0])} {Cause}{others}");
        if (area > 0)
            return;
        string overridden =
            $"boundary[{entry}], {condition}, has no effect, since later conditions override all of it.";
        if (condition.IsTotal)
            throw new InputException($"{overridden} Put it after them, or narrow them.", $"boundary[{entry}]");
        warnings.Add(overridden);
    }
}
