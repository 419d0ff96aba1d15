using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>Halves a piece until its curved surfaces are graphs, dropping on the way those that miss a half.</summary>
internal static class Refiner
{
    /// <summary>
    /// Surfaces that touch along a curve never become transversal, and halving would double the pieces for ever. The
    /// sweep finds such contacts by itself, so the halving stops at this many pieces of one size.
    /// </summary>
    private const int MostContactPieces = 12;

    /// <summary>
    /// The same bound for a primitive that turns too much. A level set has a <see cref="SingularBudget"/>.
    /// </summary>
    private const int MostPieces = 2000;

    /// <summary>
    /// A level set is halved across one axis alone when that accounts for this many times more roughness.
    /// </summary>
    private const double Dominance = 3;

    /// <summary>A contact within a piece this small, relative to the cell, costs no accuracy that matters.</summary>
    private const double SmallestContact = 1e-2;

    /// <summary>The smallest boundary worth resolving, as a share of a face of the cell.</summary>
    private const double SmallestMeasure = 1e-11;

    public static void Refine(
        CellFrame frame, Polytope whole, Formula formula, Action<Polytope, Formula, SweepPlan> ready)
    {
        double cell = frame.Size.Length;
        double smallest = SmallestSize(frame);
        List<(Polytope Piece, Formula Formula)> level = [(whole, formula)];
        List<(Polytope Piece, Formula Formula, SweepPlan Plan)> done = [];
        var budget = new SingularBudget(frame);
        for (int depth = 0; level.Count > 0; depth++)
        {
            var planned = level
                .Select(item => Plan(frame, item.Piece, item.Formula))
                .Where(item => item.Plan is not null)
                .ToList();
            int contacts = planned.Count(item => item.Plan!.Rough is null && IsAwkward(item.Plan));
            int rough = planned.Count(item => item.Plan!.Rough is not null);
            budget.Add(planned.Select(item => (item.Piece, item.Plan!)));
            level = [];
            foreach ((Polytope piece, Formula left, SweepPlan? plan) in planned)
            {
                double size = SizeOf(frame, piece);
                bool halve = plan!.Rough is not null
                    ? size > smallest && (plan.IsSingular ? !budget.IsSpent : rough <= MostPieces)
                    : IsAwkward(plan)
                        && contacts <= MostContactPieces + (4 * rough)
                        && size > Math.Max(SmallestContact * cell, smallest);
                if (halve && Knife(frame, piece, plan, depth) is { } knife
                    && piece.Split(knife) is (Polytope behind, Polytope inFront))
                {
                    level.AddRange([(behind, left), (inFront, left)]);
                }
                else
                {
                    done.Add((piece, left, plan));
                }
            }
        }

        foreach ((Polytope piece, Formula left, SweepPlan plan) in done)
        {
            plan.DigitsSaved = Array.Exists(plan.Surfaces, surface => !surface.IsNowhereFlat) ? budget.DigitsSaved : 0;
            ready(piece, left, plan);
        }
    }

    /// <summary>The size at which the halving around a singular point ends.</summary>
    public static double SmallestSize(CellFrame frame) =>
        Math.Max(frame.Size.Length * Math.Pow(SmallestMeasure, 1.0 / (frame.Dimension - 1)), 256 * frame.Tolerance);

    public static double SizeOf(CellFrame frame, Polytope piece) =>
        Box3.Around(piece.Vertices).Size is var size && frame.Dimension == 2 ? size.With(2, 0).Length : size.Length;

    private static bool IsAwkward(SweepPlan plan) => plan.Bend > SweepPlan.MostBend || plan.Surfaces.Length > 3;

    private static (Polytope Piece, Formula Formula, SweepPlan? Plan) Plan(
        CellFrame frame, Polytope piece, Formula formula)
    {
        Vec3[] points = [.. piece.Vertices, piece.Middle];
        Box3 box = Box3.Around(piece.Vertices);
        List<SurfaceSamples> crossing = [];
        List<CurvedSurface> untrusted = [];
        foreach (CurvedSurface surface in formula.All<CurvedSurface>())
        {
            var samples = new SurfaceSamples(surface, points);
            bool isTrusted = surface.IsNearlyQuadraticOn(box);
            Side side = isTrusted ? samples.SideOfAll() : surface.SideOf(box);
            if (side != Side.Unknown)
                formula = formula.Given(surface, side == Side.Inside);
            else
                crossing.Add(samples);
            if (!isTrusted)
                untrusted.Add(surface);
        }

        if (formula.Domain == Csg.False)
            return (piece, formula, null);
        if (formula.Domain == Csg.True && !piece.IsPolygon)
            formula = formula with { Regions = [] };

        formula = untrusted.Count > 0 ? formula.WithoutIdle(untrusted) : formula;
        if (formula.Domain == Csg.False)
            return (piece, formula, null);
        List<CurvedSurface> left = formula.All<CurvedSurface>();
        crossing.RemoveAll(samples => !left.Contains(samples.Surface));
        return (piece, formula, new SweepPlan(piece, frame.Dimension, crossing, untrusted.Find(left.Contains)));
    }

    /// <summary>
    /// Halves the longest side. Around a quadric that is small beside the piece, length is measured in the quadric's
    /// own coordinates, so that a thin rod is not chopped into short lengths. At a contact the other party gets every
    /// third cut. A level set that is rough along one axis alone is cut into layers, until they are too thin to matter.
    /// </summary>
    private static Plane? Knife(CellFrame frame, Polytope piece, SweepPlan plan, int depth)
    {
        IEnumerable<Vec3> directions = Enumerable.Range(0, frame.Dimension).Select(Vec3.Unit);
        if (plan.Rough is ExpressionSurface levelSet && depth >= 2 * frame.Dimension)
        {
            Box3 box = Box3.Around(piece.Vertices);
            Vec3 roughness = levelSet.RoughnessByAxis(box);
            int[] axes =
                [.. Enumerable.Range(0, frame.Dimension).Where(axis =>
                    Dominance * roughness[axis] >= roughness.MaxAbs)];
            if (axes.Length > 0 && axes.Max(axis => box.Size[axis]) <= SmallestSize(frame))
                return null;
            directions = axes.Length > 0 ? axes.Select(Vec3.Unit) : directions;
        }

        Matrix3 metric = Matrix3.Diagonal(Vec3.One);
        Quadric? sharpest = plan.Rough is not null ? plan.Rough as Quadric
            : depth % 3 < 2 ? plan.Surfaces.OfType<Quadric>().MinBy(quadric => quadric.RadiusAt(piece.Middle))
            : null;
        bool isSmall = sharpest?.RadiusAt(piece.Middle) < 0.5 * SizeOf(frame, piece);
        if (sharpest is not null && (isSmall || plan.Rough is not null))
            metric = sharpest.Frame;
        if (isSmall)
            directions = new[] { metric.X, metric.Y, metric.Z }
                .Where(axis => axis != default)
                .Select(axis => axis.Normalized());

        Vec3 normal = directions.MaxBy(direction =>
            piece.Range(direction) is var range ? (range.High - range.Low) * (metric * direction).Length : 0);
        (double from, double to) = piece.Range(normal);

        // Off centre, the knife avoids the planes of symmetry on which tips and contacts like to lie.
        return new Plane(normal, from + (0.4937 * (to - from))) { Tolerance = frame.Tolerance };
    }
}
