using AgFem.Discretization;
using AgFem.Numerics;

namespace AgFem.Checks;

/// <summary>Finds the rigid motions that the supports of a body allow, and names one.</summary>
internal static class RigidMotions
{
    /// <summary>
    /// The resistance that is taken for rounding: a squared lever arm, relative to the supports' size.
    /// </summary>
    private const double Rounding = 1e-11;

    /// <summary>The same where normals decide, which are known only as well as the boundary is.</summary>
    private const double RoundingOfNormals = 1e-8;

    /// <summary>Below this, normals resist no more than those of a circle of about 20 facets.</summary>
    private const double Faceting = 1e-2;

    /// <summary>The bodies that inertia relief must balance. Any other that can move freely is refused.</summary>
    public static int[] FreeBodies(DiscreteProblem model, List<string> warnings)
    {
        bool isRelieved = model.Problem.Physics is Elasticity { InertiaRelief: true };
        List<int> free = [];
        foreach ((int body, Restraint restraint) in Restraint.OfBodies(model).Index())
        {
            if (restraint.IsNone && isRelieved)
            {
                free.Add(body);
            }
            else if (FreeMotion(restraint, ToleranceOf(restraint)) is { } motion)
            {
                string relief = !isRelieved ? "" : " Inertia relief is only for a body that has no support at all.";
                throw new InputException(
                    $"{Bodies.Describe(model, body)} is free to move as a rigid body: {motion}{relief}", "boundary");
            }
            else if (restraint.IsByNormalsAlone && restraint.LeastMotions(Faceting).Length > 0)
            {
                warnings.Add(
                    $"{Bodies.Describe(model, body)} is nearly free to move as a rigid body. If its rollers lie on "
                    + $"the facets of a round face, then {FreeMotion(restraint, Faceting)}");
            }
        }

        if (isRelieved && free.Count == 0)
            warnings.Add("physics.inertia_relief has no effect, since supports hold every body.");
        return [.. free];
    }

    /// <summary>How many independent rigid motions all bodies are left with.</summary>
    public static int Count(DiscreteProblem model) =>
        Restraint.OfBodies(model).Sum(restraint => restraint.LeastMotions(ToleranceOf(restraint)).Length);

    private static double ToleranceOf(Restraint restraint) => restraint.UsesNormals ? RoundingOfNormals : Rounding;

    private static string? FreeMotion(Restraint restraint, double tolerance)
    {
        int dimension = restraint.Dimension;
        if (restraint.IsNone)
        {
            return "nothing holds it against translation or rotation. Prescribe a displacement somewhere, or set "
                + "physics.inertia_relief.";
        }

        char[] free = [.. "xyz".Take(dimension).Where((_, c) => restraint.Against(Vec3.Unit(c)) <= tolerance)];
        if (free.Length > 0)
        {
            return $"nothing stops a translation along {string.Join(" or ", free)}. Hold it somewhere, "
                + $"for example with displacement = {{ {free[0]} = 0 }}.";
        }

        if (restraint.LeastMotions(tolerance) is not [var motion, ..])
            return null;
        if (motion.Turn == default)
        {
            return $"nothing stops a translation along {Direction(motion.Shift, dimension)}. "
                + "Hold it that way somewhere.";
        }

        const string Mend = "Hold a displacement that this turn would change, for example all components on one face.";
        Vec3 pivot = motion.Center + (motion.Turn.Cross(motion.Shift) / motion.Turn.Dot(motion.Turn));
        string place = Tidy(pivot, restraint.Size).Format(dimension);
        return dimension == 2
            ? $"nothing stops a rotation about {place}. {Mend}"
            : $"nothing stops a rotation about an axis along {Direction(motion.Turn, 3)} through {place}. {Mend}";
    }

    private static string Direction(Vec3 axis, int dimension) =>
        axis.With(axis.LargestAxis, 0).Length < 1e-6 * axis.Length
            ? "xyz"[axis.LargestAxis].ToString()
            : Tidy(axis.Normalized(), 1).Format(dimension);

    private static Vec3 Tidy(Vec3 point, double size) =>
        Vec3.From([.. point.ToArray(3).Select(x => Math.Abs(x) < 1e-6 * size ? 0 : x)]);
}
