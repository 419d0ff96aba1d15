using AgFem.Geometry;

namespace AgFem.Cutting;

/// <summary>Halves a piece until its curved surfaces are graphs, dropping on the way those that miss a half.</summary>
internal static class Refiner
{
    /// <summary>
    /// Surfaces that touch along a curve never become transversal, and halving would double the pieces for ever. The
    /// sweep finds such contacts by itself, so the halving stops at this many pieces of one size.
    /// </summary>
    private const int MostContactPieces = 24;

    /// <summary>The same bound where a surface itself is singular along a curve.</summary>
    private const int MostPieces = 2000;

    /// <summary>A contact within a piece this small, relative to the cell, costs no accuracy that matters.</summary>
    private const double SmallestContact = 3e-4;

    /// <summary>The smallest boundary worth resolving, as a share of a face of the cell.</summary>
    private const double SmallestMeasure = 1e-11;

    public static void Refine(CellFrame frame, Polytope whole, Formula formula, Action<Polytope, Formula, SweepPlan> ready)
    {
        double cell = frame.Size.Length;
        double smallest = Math.Max(cell * Math.Pow(SmallestMeasure, 1.0 / (frame.Dimension - 1)), 256 * frame.Tolerance);
        List<(Polytope Piece, Formula Formula)> level = [(whole, formula)];
        while (level.Count > 0)
        {
            var planned = level.Select(item => Plan(frame, item.Piece, item.Formula)).Where(item => item.Plan is not null).ToList();
            int contacts = planned.Count(item => !item.Plan!.IsRough && IsAwkward(item.Plan));
            int rough = planned.Count(item => item.Plan!.IsRough);
            level = [];
            foreach ((Polytope piece, Formula left, SweepPlan? plan) in planned)
            {
                double size = SizeOf(frame, piece);
                bool halve = plan!.IsRough
                    ? rough <= MostPieces && size > smallest
                    : IsAwkward(plan) && contacts <= MostContactPieces + (4 * rough) && size > Math.Max(SmallestContact * cell, smallest);
                if (halve && piece.Split(Knife(frame, piece, plan)) is (Polytope behind, Polytope inFront))
                    level.AddRange([(behind, left), (inFront, left)]);
                else
                    ready(piece, left, plan);
            }
        }
    }

    public static double SizeOf(CellFrame frame, Polytope piece) =>
        Box3.Around(piece.Vertices).Size is var size && frame.Dimension == 2 ? size.With(2, 0).Length : size.Length;

    private static bool IsAwkward(SweepPlan plan) => plan.Bend > SweepPlan.MostBend || plan.Surfaces.Length > 3;

    private static (Polytope Piece, Formula Formula, SweepPlan? Plan) Plan(CellFrame frame, Polytope piece, Formula formula)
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

        List<CurvedSurface> left = formula.All<CurvedSurface>();
        crossing.RemoveAll(samples => !left.Contains(samples.Surface));
        return (piece, formula, new SweepPlan(piece, frame.Dimension, crossing, !untrusted.Exists(left.Contains)));
    }

    /// <summary>Cuts across the direction in which the normals turn most, so that a thin rod is never cut along its length.</summary>
    private static Plane Knife(CellFrame frame, Polytope piece, SweepPlan plan)
    {
        List<Vec3> directions = [.. Enumerable.Range(0, frame.Dimension).Select(Vec3.Unit)];
        if (plan.IsRough && plan.Surfaces.OfType<Quadric>().MinBy(quadric => Radius(quadric, piece.Middle)) is { } sharpest
            && Radius(sharpest, piece.Middle) < SizeOf(frame, piece))
        {
            ref readonly Matrix3 axes = ref sharpest.Frame;
            directions = [.. new[] { axes.X, axes.Y, axes.Z }.Where(axis => axis != default).Select(axis => axis.Normalized())];
        }

        Vec3 middle = piece.Middle, across = piece.IsPolygon ? piece.Faces[0].Plane.Normal : default;
        double Turn(Vec3 direction)
        {
            (double low, double high) = piece.Range(direction);
            Vec3 step = 0.25 * (high - low) * (direction - (direction.Dot(across) * across));
            double turn = 0;
            foreach (CurvedSurface surface in plan.Surfaces)
            {
                surface.Value(middle + step, out Vec3 ahead);
                surface.Value(middle - step, out Vec3 behind);

                // Samples can miss what another level set does between them, so its pieces stay compact.
                turn = Math.Max(turn, surface is Quadric
                    ? (ahead - behind).Length / (ahead.Length + behind.Length + double.Epsilon) * (1 + (step.Length / frame.Size.Length))
                    : step.Length / SizeOf(frame, piece));
            }

            return plan.IsRough && plan.Surfaces is [Quadric only] ? (only.Frame * step).Length : turn;
        }

        Vec3 normal = directions.MaxBy(Turn);
        (double from, double to) = piece.Range(normal);

        // Off centre, the knife avoids the planes of symmetry on which tips and contacts like to lie.
        return new Plane(normal, from + (0.4937 * (to - from))) { Tolerance = frame.Tolerance };
    }

    /// <summary>A length over which the level set's gradient changes by its own size.</summary>
    private static double Radius(Quadric quadric, Vec3 point)
    {
        quadric.Value(point, out Vec3 gradient);
        ref readonly Matrix3 axes = ref quadric.Frame;
        return gradient.Length / (2 * Math.Max(axes.X.Dot(axes.X), Math.Max(axes.Y.Dot(axes.Y), axes.Z.Dot(axes.Z))));
    }
}
