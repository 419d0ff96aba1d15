using AgFem.Cutting;
using AgFem.Grids;
using AgFem.Mesh;

namespace AgFem.Discretization;

/// <summary>Carries out a problem's <see cref="Problem.Refinements"/>, a level at a time.</summary>
internal static class ManualRefinement
{
    /// <summary>A size that was typed with a few digits should not cost a whole level.</summary>
    private const double Slack = 1 + 1e-6;

    public static CutDomain Apply(ProblemSetup setup, CutDomain domain)
    {
        Func<ElementMesh, IEnumerable<CellId>>[] places =
            [.. setup.Problem.Refinements.Select((entry, i) => CellsOf(setup, entry, i))];
        int[] levels = [.. setup.Problem.Refinements.Select((entry, i) => LevelFor(setup.Grid, entry.Size, i))];
        for (bool isFirst = true; places.Length > 0; isFirst = false)
        {
            CellId[][] found = Array.ConvertAll(places, place => place(domain.Own).ToArray());
            if (isFirst)
                RefuseEmpty(setup, setup.Ranks.Any(Array.ConvertAll(found, cells => cells.Length > 0)));
            CellTree tree = domain.Tree.Refined(
                found.SelectMany((cells, i) => cells.Where(cell => cell.Level < levels[i])), setup.Ranks);
            if (tree == domain.Tree)
                break;

            CutDomain finer = CutDomain.Of(setup, tree, domain);
            domain = finer with { Seconds = domain.Seconds + finer.Seconds };
            setup.Budget.Check(
                domain.CutCount + domain.InteriorCount, domain.CutCount, "refine", "Raise refine.size, or refine less");
        }

        return domain;
    }

    private static int LevelFor(CartesianGrid grid, double size, int entry)
    {
        double level = Math.Ceiling(Math.Log2(grid.CellSize.MaxAbs / (Slack * size)));
        return level <= grid.DeepestLevel
            ? (int)Math.Max(level, 0)
            : throw new InputException(
                $"A size of {size:G6} is too small for this model: rounding would blur the shape. "
                + $"The least is {grid.CellSize.MaxAbs * CellId.WidthAt(grid.DeepestLevel):G2}.",
                $"refine[{entry}].size");
    }

    private static Func<ElementMesh, IEnumerable<CellId>> CellsOf(ProblemSetup setup, Refinement entry, int index)
    {
        if (entry.Shape is not { } shape)
        {
            return mesh => Enumerable.Range(0, mesh.Count)
                .Where(element => Array.Exists(
                    mesh[element].Patches, patch => setup.Boundaries.Refines(index, patch.Tag)))
                .Select(mesh.CellOf);
        }

        if (shape.Dimension != setup.Grid.Dimension)
        {
            throw new InputException(
                $"The shape is {shape.Dimension}D, but the domain is {setup.Grid.Dimension}D.", $"refine[{index}].in");
        }

        var model = new CutModel(shape, setup.Grid, new CutOptions(1) { Workers = setup.Workers });
        return mesh => ElementMesh.Build(model, mesh.Tree, new CellSet(mesh.Ids.Select(id => id.Cell)).MayMeet)
            .Ids.Select(id => id.Cell);
    }

    private static void RefuseEmpty(ProblemSetup setup, bool[] isFound)
    {
        if (Array.IndexOf(isFound, false) is not (>= 0 and int entry))
            return;
        throw setup.Problem.Refinements[entry].Boundary is { } boundary
            ? new InputException(
                $"The selection matches nothing: {boundary} is not on the boundary of the domain. Select another face.",
                $"refine[{entry}].on")
            : new InputException(
                "The shape meets no cell of the domain. Check its place and its units.", $"refine[{entry}].in");
    }
}
