using AgFem.Numerics;

namespace AgFem.Tests.Cases;

internal static class Samples
{
    public static string Plate => """
        domain = "plate - hole"

        [shapes]
        plate = { type = "box", min = [-1, 0], max = [1, 1] }
        hole = { type = "ball", center = [0, 0.5], radius = 0.25 }

        [grid]
        cells = 8

        [space]
        order = 3

        [solver]
        condense = true

        [physics]
        type = "elasticity"
        model = "plane-stress"
        young = "1000 + x^2"
        poisson_ratio = 0.3

        [[boundary]]
        on = "plate.xmin"
        displacement = [0, 0]

        [[boundary]]
        on = "plate.xmax"
        where = "y > 0.5"
        force = [0, -2]

        [output]
        probes = [[1, 1]]
        """;

    public static string PlateWith(string old, string replacement)
    {
        Assert.That(Plate, Does.Contain(old));
        return Plate.Replace(old, replacement);
    }

    /// <summary>Everything that the plate's case says, as it reaches the solver.</summary>
    public static string Meaning(CaseFile file)
    {
        Inspection seen = file.Run(problem => problem.Inspect());
        var material = (Elasticity)file.Problem.Physics;
        var at = new Vec3(3, 0, 0);
        Problem problem = file.Problem;
        double[] numbers =
        [
            seen.Volume,
            seen.Dofs,
            .. seen.Boundaries.Select(boundary => boundary.Area),
            .. problem.Boundaries.SelectMany(condition => condition.Values).Select(value => value.Field.Evaluate(at)),
            .. problem.Probes.SelectMany(point => point),
        ];
        return $"{problem.Space} {problem.Solver} {material.Model} {material.Young.Evaluate(at)} "
            + $"{material.PoissonRatio.Evaluate(at)} {string.Join(' ', numbers)}";
    }
}
