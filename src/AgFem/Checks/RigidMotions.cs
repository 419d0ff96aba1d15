using AgFem.Discretization;
using AgFem.Equations;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Checks;

/// <summary>
/// Finds a rigid motion that the supports of a body allow. A translation is free when its component is held nowhere.
/// A rotation is free when each component of its velocity is constant over the area that holds that component, since a
/// translation then cancels it there. So the first and second moments of those areas decide.
/// </summary>
internal static class RigidMotions
{
    /// <summary>
    /// The squared lever arm, relative to the squared size of the supports, that is taken for rounding.
    /// </summary>
    private const double Rounding = 1e-11;

    public static void Refuse(DiscreteProblem model, Equation equation)
    {
        foreach ((int body, Moments[] supports) in SupportsOfBodies(model, equation).Index())
        {
            if (FreeMotion(supports) is { } motion)
                throw new InputException(
                    $"{Bodies.Describe(model, body)} is free to move as a rigid body: {motion}", "boundary");
        }
    }

    /// <summary>How many independent rigid motions all bodies are left with.</summary>
    public static int Count(DiscreteProblem model) => SupportsOfBodies(model, model.Equation!)
        .Sum(held => held.Count(support => !(support.Area > 0)) + FreeAxes(held).Count);

    private static IEnumerable<Moments[]> SupportsOfBodies(DiscreteProblem model, Equation equation)
    {
        int dimension = equation.Dimension;
        var held = new Moments[model.BodyCount * dimension];
        foreach (int cell in model.OwnCells)
        {
            foreach (SurfacePatch patch in model.Mesh[cell].Patches)
            {
                if (model.EntryOf(patch.Tag) is not (>= 0 and int entry))
                    continue;
                foreach ((int c, Field? value) in equation.Boundaries[entry].Prescribed.Index())
                {
                    if (value is not null)
                        held[(model.BodyOf(cell) * dimension) + c].Add(
                            CellPoints.Of(model.Mesh, cell, patch));
                }
            }
        }

        return model.Ranks.Reduce(held, Moments.Join).Chunk(dimension);
    }

    private static string? FreeMotion(Moments[] held)
    {
        char[] free = [.. "xyz".Take(held.Length).Where((_, c) => !(held[c].Area > 0))];
        if (free.Length == held.Length)
            return "nothing holds it against translation or rotation. Prescribe a displacement somewhere.";
        if (free.Length > 0)
        {
            return $"nothing stops a translation along {string.Join(" or ", free)}. Hold it somewhere, "
                + $"for example with displacement = {{ {free[0]} = 0 }}.";
        }

        const string Mend = "Hold a displacement that this turn would change, for example all components on one face.";
        if (FreeAxes(held) is not [var axis, ..])
            return null;
        return held.Length == 2
            ? $"nothing stops a rotation about {new Vec3(held[1].Centroid.X, held[0].Centroid.Y, 0).Format(2)}. {Mend}"
            : $"nothing stops a rotation about an axis along {Direction(axis)}. {Mend}";
    }

    private static string Direction(Vec3 axis) =>
        axis.With(axis.LargestAxis, 0).Length < 1e-6 * axis.Length
            ? "xyz"[axis.LargestAxis].ToString()
            : axis.Normalized().Format(3);

    /// <summary>
    /// Gram-Schmidt with pivoting, in the inner product that measures how well the supports resist a turn.
    /// </summary>
    private static List<Vec3> FreeAxes(Moments[] held)
    {
        double Resistance(Vec3 a, Vec3 b) =>
            held.Select((support, c) => support.Covariance(Vec3.Unit(c).Cross(a), Vec3.Unit(c).Cross(b))).Sum();

        double size = held.Sum(
            support => Enumerable.Range(0, 3).Sum(axis => support.Covariance(Vec3.Unit(axis), Vec3.Unit(axis))));
        List<Vec3> axes = held.Length == 2 ? [Vec3.Unit(2)] : [Vec3.Unit(0), Vec3.Unit(1), Vec3.Unit(2)];
        while (axes.Count > 0)
        {
            Vec3 best = axes.MaxBy(axis => Resistance(axis, axis));
            double resistance = Resistance(best, best);
            if (resistance <= Rounding * size)
                return [.. axes.OrderBy(axis => axis != best)];
            axes = [.. axes.Where(axis => axis != best).Select(
                axis => axis - (Resistance(axis, best) / resistance * best))];
        }

        return [];
    }

    /// <summary>
    /// The moments of an area about one of its own points, so that a model far from the origin loses no digits.
    /// </summary>
    private struct Moments
    {
        private Vec3? origin;
        private Vec3 first, x, y, z;

        public double Area { get; private set; }

        public readonly Vec3 Centroid => origin!.Value + (first / Area);

        public static Moments Join(Moments a, Moments b)
        {
            if (a.origin is null || b.origin is null)
                return a.origin is null ? b : a;
            Vec3 shift = b.origin.Value - a.origin.Value, moved = b.first + (b.Area * shift);
            Vec3 Second(int axis) => (shift[axis] * moved) + (b.first[axis] * shift);
            a.Area += b.Area;
            (a.first, a.x, a.y, a.z) =
                (a.first + moved, a.x + b.x + Second(0), a.y + b.y + Second(1), a.z + b.z + Second(2));
            return a;
        }

        public void Add(CellPoints points)
        {
            for (int q = 0; q < points.Count; q++)
            {
                Vec3 arm = points[q] - (origin ??= points[q]), weighted = points.Weights[q] * arm;
                Area += points.Weights[q];
                (first, x, y, z) =
                    (first + weighted, x + (arm.X * weighted), y + (arm.Y * weighted), z + (arm.Z * weighted));
            }
        }

        /// <summary>The covariance of a . point and b . point over the area.</summary>
        public readonly double Covariance(Vec3 a, Vec3 b) => Area > 0
            ? (a.Dot(new Vec3(x.Dot(b), y.Dot(b), z.Dot(b))) - (first.Dot(a) * first.Dot(b) / Area)) / Area
            : 0;
    }
}
