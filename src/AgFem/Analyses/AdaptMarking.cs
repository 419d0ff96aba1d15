using AgFem.Discretization;
using AgFem.Estimates;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Analyses;

/// <summary>
/// Chooses the cells to halve. It predicts what each further level of each element would gain and cost, and buys the
/// best bargains until the goal is predicted to be met, so that few steps are needed. Bargains are sorted into classes,
/// and a class is bought whole: equal elements are treated alike, on any count of ranks.
/// </summary>
/// <param name="estimation">The errors on the present grid.</param>
/// <param name="tolerance">The relative error to reach.</param>
/// <param name="room">The most elements that may be added.</param>
internal sealed class AdaptMarking(Estimation estimation, double tolerance, double room)
{
    /// <summary>The share of the tolerance to aim at. Just missing it would cost another step of full size.</summary>
    private const double Aim = 0.6;

    /// <summary>The share of it that is left to the error that arises at a point itself.</summary>
    private const double LocalShare = 0.3;

    /// <summary>
    /// A step multiplies the elements by at most the first, if that is predicted to end the run, and otherwise by
    /// between the other two: the earlier steps then cost about as much as the last.
    /// </summary>
    private const double FinalGrowth = 4, LeastGrowth = 1.7, MostGrowth = 3;

    /// <summary>
    /// What halving leaves of the error at a singularity: a half at a crack, and less at a milder one.
    /// </summary>
    private const double SingularRate = 0.5;

    /// <summary>
    /// The levels that one step may add: anywhere, and towards a crease, which can be followed exactly.
    /// </summary>
    private const int MostLevels = 2, MostLevelsAtCorner = 8, MostLevelsAtEdge = 3;

    private const int ClassesPerOctave = 4, Classes = 80 * ClassesPerOctave;

    private readonly DiscreteProblem model = estimation.Model;
    private readonly ElementMesh mesh = estimation.Model.Mesh;
    private readonly int dimension = estimation.Model.Grid.Dimension, order = estimation.Model.Space.Basis.Order;
    private readonly double count = estimation.Model.CutCells + estimation.Model.InteriorCells;
    private readonly int[] levels = new int[estimation.Model.Mesh.Count];
    private readonly HashSet<CellId> cells = [];

    public CellTree Refined(Reading[] unmet)
    {
        foreach (Reading goal in unmet)
        {
            double allowed = tolerance * goal.Scale;
            if (goal.Site is { } site)
                MarkForPoint(goal, site, allowed);
            else if (goal.Shares is { } shares)
                Buy(shares, Aim * allowed);
            else
                MarkForEnergy(allowed);
        }

        var creases = new Creases(mesh.Grid);
        foreach (int element in model.OwnCells.Where(element => levels[element] > 0))
        {
            // A sliver follows its root's polynomial, however small its own cell is.
            CellId cell = mesh.CellOf(element), root = mesh.CellOf(model.Aggregates.RootOf(element));
            cells.Add(root);
            if (root.Level >= cell.Level)
                Descend(element, cell, levels[element], creases);
        }

        return model.Domain.Tree.Refined(cells, model.Ranks);
    }

    private void MarkForEnergy(double allowed)
    {
        Indicators indicators = estimation.Indicators;
        double scale = indicators.Sum > 0 ? indicators.EnergyError / indicators.Sum : 0;
        Buy(Array.ConvertAll(model.OwnCells, element => scale * indicators.Elements[element].Energy), Aim * allowed);
    }

    private void MarkForPoint(Reading goal, Site site, double allowed)
    {
        double local = goal.IsOnFlaw ? 0 : goal.IsFlux ? site.Local.Flux : site.Local.Value;
        int depth = LevelsFor(local, LocalShare * allowed, goal.IsFlux ? order : order + 1);
        depth = goal.IsFlux ? Math.Min(depth, site.LevelsAboveFacets) : depth;
        if (goal.IsFlux && site.Flaw > FlawKind.Faceted && depth > 0)
            depth = Math.Max(depth, Reading.LevelsToPartFromFlaw - site.Level);
        for (int level = site.Level; level < site.Level + depth && level < mesh.Grid.DeepestLevel; level++)
        {
            CellId cell = mesh.Grid.CellAt(site.Point, level);
            CellId Beside(int k) =>
                cell.Shifted(new Index3(k % 3, k / 3 % 3, k / 9) - Index3.Corner((1 << dimension) - 1));
            cells.UnionWith(Enumerable.Range(0, dimension == 2 ? 9 : 27).Select(Beside).Where(mesh.Grid.Contains));
        }

        double[] shares = new double[model.OwnCells.Length];
        for (int own = 0; own < shares.Length; own++)
            shares[own] =
                goal.IsFlux ? estimation.Pollution.From(own, site).Flux : estimation.Pollution.From(own, site).Value;
        Buy(shares, ((1 + Aim) / 2 * allowed) - Math.Min(local, LocalShare * allowed));
        if (goal.Goal == AdaptGoals.Peak)
            MarkRivals(local, allowed);
    }

    /// <summary>Once it is resolved, the peak may be lower by its own error, and other places higher than it.</summary>
    private void MarkRivals(double peakError, double allowed)
    {
        Spot[] rivals = estimation.Spots.Rivals(-(peakError / 2) - allowed, LocalShare * allowed);
        int children = 1 << dimension, affordable = (double)rivals.Length * children * children > room ? 1 : MostLevels;
        foreach (Spot rival in rivals.Order().Take((int)Math.Min(room / children, rivals.Length)))
        {
            if (rival.Rank != model.Ranks.Rank)
                continue;
            int wanted = LevelsFor(estimation.Indicators.Elements[rival.Element].Flux, LocalShare * allowed, order);
            wanted =
                Math.Min(Math.Min(wanted, affordable), estimation.Indicators.Walls.LevelsAboveFacets(rival.Element));
            levels[rival.Element] = Math.Max(levels[rival.Element], wanted);
        }
    }

    private static int LevelsFor(double error, double allowed, int rate) =>
        error > allowed ? (int)Math.Min(Math.Ceiling(Math.Log2(error / allowed) / rate), MostLevels) : 0;

    /// <summary>Marks elements so that the sum of their shares is predicted to fall to a target.</summary>
    private void Buy(double[] shares, double target)
    {
        double total = model.Ranks.Sum([shares.Sum()])[0];
        if (!(total > target))
            return;

        // For each class: the gain, the cost, and the part of the cost that falls in this step.
        double[] sums = new double[3 * Classes];
        for (int own = 0; own < shares.Length; own++)
        {
            for (var offer = FirstOffer(own, shares[own] / total); offer.Class < Classes; offer = offer.Next())
            {
                sums[3 * offer.Class] += offer.Gain;
                sums[(3 * offer.Class) + 1] += offer.Cost;
                sums[(3 * offer.Class) + 2] += offer.LevelsLeft > 0 ? offer.Cost : 0;
            }
        }

        int bought = ClassesToBuy(model.Ranks.Sum(sums), 1 - (target / total));
        for (int own = 0; own < shares.Length; own++)
        {
            int depth = 0;
            Offer offer = FirstOffer(own, shares[own] / total);
            for (; offer.Class < bought && offer.LevelsLeft > 0; offer = offer.Next())
                depth++;
            levels[model.OwnCells[own]] = Math.Max(levels[model.OwnCells[own]], depth);
        }
    }

    private int ClassesToBuy(double[] sums, double wantedGain)
    {
        int needed = 0;
        double gain = 0, cost = 0;
        for (; needed < Classes && gain < wantedGain; needed++)
            (gain, cost) = (gain + sums[3 * needed], cost + sums[(3 * needed) + 1]);

        double growth = 1 + (cost / count);
        growth = growth <= FinalGrowth ? FinalGrowth : Math.Clamp(Math.Sqrt(growth), LeastGrowth, MostGrowth);
        int bought = 0;
        for (cost = 0; bought < needed && cost < (growth - 1) * count; bought++)
        {
            if ((cost += sums[(3 * bought) + 2]) > room)
                break;
        }

        return bought;
    }

    private Offer FirstOffer(int own, double share)
    {
        int element = model.OwnCells[own], children = 1 << dimension;
        Flaw flaw = estimation.Flaws[element];
        if (flaw.Kind == FlawKind.Singular)
        {
            // Only the children on the edge are halved again, but the balance halves their neighbours too.
            int depth = !flaw.IsCrease ? MostLevels : dimension == 2 ? MostLevelsAtCorner : MostLevelsAtEdge;
            return new Offer(share * (1 - SingularRate), 2 * (children - 1), SingularRate, children / 4, depth);
        }

        // An element whose error is large against its own energy is not yet converging at the full rate.
        double rate = Math.Clamp(estimation.Indicators.Elements[element].Relative, Math.Pow(0.25, order), SingularRate);
        return new Offer(share * (1 - rate), children - 1, rate, children, MostLevels);
    }

    private void Descend(int element, CellId cell, int depth, Creases creases)
    {
        cells.Add(cell);
        for (int index = 0; index < 1 << dimension && depth > 1 && mesh.Tree.CanSplit(cell); index++)
        {
            if (MayHoldError(element, mesh.Grid.BoxOf(cell.Child(index)), creases))
                Descend(element, cell.Child(index), depth - 1, creases);
        }
    }

    /// <summary>A singular element's error is on its edge. That between two conditions is known only roughly.</summary>
    private bool MayHoldError(int element, Box3 part, Creases creases)
    {
        if (estimation.Flaws[element] is not { Kind: FlawKind.Singular, Point: { } point } flaw)
            return true;
        if (flaw.IsCrease)
            return creases.Find(mesh.TaskOf(element), part) is not null;
        Box3 near = part.Grown(part.Size.MaxAbs / 4);
        bool Reaches(SurfacePatch patch) =>
            CellPoints.Of(mesh, element, patch) is var points
            && Enumerable.Range(0, points.Count).Any(q => near.Contains(points[q]));
        return near.Contains(point)
            || mesh[element].Patches.Where(Reaches).DistinctBy(patch => model.EntryOf(patch.Tag)).Count() > 1;
    }

    /// <summary>One more level in one element.</summary>
    /// <param name="Gain">The share of the whole error that it removes.</param>
    /// <param name="Cost">The elements that it adds.</param>
    /// <param name="Rate">The next level's gain over this one's.</param>
    /// <param name="Spread">The next level's cost over this one's.</param>
    /// <param name="LevelsLeft">How many levels, from this one on, the step can carry out.</param>
    private readonly record struct Offer(double Gain, double Cost, double Rate, int Spread, int LevelsLeft)
    {
        /// <summary>The best bargains have the lowest class.</summary>
        public int Class { get; } =
            Gain > 0 ? (int)Math.Clamp(ClassesPerOctave * Math.Log2(Cost / Gain), 0, Classes) : Classes;

        public Offer Next() => new(Gain * Rate, Cost * Spread, Rate, Spread, LevelsLeft - 1);
    }
}
