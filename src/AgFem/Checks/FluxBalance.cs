using AgFem.Discretization;
using AgFem.Equations;
using AgFem.Quadrature;

namespace AgFem.Checks;

/// <summary>
/// Finds the bodies of a Poisson problem that have no value, convection or reaction. They have a steady state only if
/// their source and flux sum to zero, and then only up to a constant.
/// </summary>
internal static class FluxBalance
{
    /// <summary>The net load, relative to the gross one, that quadrature or rounded data may leave.</summary>
    private const double Tolerated = 1e-3;

    /// <summary>Linear cuts change the volume and the area themselves.</summary>
    private const double ToleratedWithLinearCuts = 5e-2;

    private const int MostWarnings = 3;

    public static int[] FloatingBodies(DiscreteProblem model, List<string> warnings)
    {
        bool[] isHeld = HeldBodies(model);
        int[] floating = [.. Enumerable.Range(0, isHeld.Length).Where(body => !isHeld[body])];
        if (floating.Length == 0)
            return floating;
        RefuseFlow(model, floating);

        var byCell = new (double Net, double Gross)[model.Mesh.Count];
        int[] loaded = Array.FindAll(model.OwnCells, cell => !isHeld[model.BodyOf(cell)]);
        model.Workers.For(
            loaded.Length, i => byCell[loaded[i]] = LoadOn(model, model.EquationOf(loaded[i]), loaded[i]));
        double[] net = new double[isHeld.Length], gross = new double[isHeld.Length];
        for (int cell = 0; cell < byCell.Length; cell++)
        {
            net[model.BodyOf(cell)] += byCell[cell].Net;
            gross[model.BodyOf(cell)] += byCell[cell].Gross;
        }

        (net, gross) = (model.Ranks.Sum(net), model.Ranks.Sum(gross));
        double tolerated = model.Problem.Space.Cut == CutKind.Linear ? ToleratedWithLinearCuts : Tolerated;
        foreach (int body in floating.Where(body => Math.Abs(net[body]) > tolerated * gross[body]))
        {
            throw new InputException(
                $"{Bodies.Describe(model, body)} has only flux conditions, and its load is unbalanced: source and "
                + $"flux sum to {net[body]:G6}, so there is no steady state. Prescribe a value or convection "
                + "somewhere, or make the sum zero.",
                "boundary");
        }

        foreach (int body in floating.Take(MostWarnings))
        {
            string rest = Math.Abs(net[body]) > 1e-8 * gross[body]
                ? $" A net load of {net[body]:G3} was taken off."
                : "";
            warnings.Add(
                $"{Bodies.Describe(model, body)} has only flux conditions, so it is solved with zero mean.{rest}");
        }

        return floating;
    }

    /// <summary>How many bodies may take any constant.</summary>
    public static int UnheldCount(DiscreteProblem model) => HeldBodies(model).Count(isHeld => !isHeld);

    /// <summary>With advection, it is another sum that must be zero, whose weights are not known beforehand.</summary>
    private static void RefuseFlow(DiscreteProblem model, int[] floating)
    {
        bool[] hasFlow = new bool[model.BodyCount];
        foreach (int cell in model.OwnCells)
            hasFlow[model.BodyOf(cell)] |= model.EquationOf(cell).Velocity.Length > 0;
        hasFlow = model.Ranks.Any(hasFlow);
        foreach (int body in floating.Where(body => hasFlow[body]))
        {
            throw new InputException(
                $"{Bodies.Describe(model, body)} has a velocity and only flux conditions, which leave its level open. "
                + "Prescribe a value or convection somewhere, or give a reaction.",
                "boundary");
        }
    }

    private static bool Reacts(DiscreteProblem model, int cell) =>
        model.EquationOf(cell) is { Reaction: { } reaction } equation
        && (model.Data.ForLaw(cell, equation) is { } rule
            ? CellPoints.Of(model.Mesh, cell, rule, 0)
            : CellPoints.Inside(model.Mesh, cell, model.Problem.Space.Order + 2)).ValuesOf(reaction).Any(c => c != 0);

    private static bool[] HeldBodies(DiscreteProblem model)
    {
        bool[] isHeld = new bool[model.BodyCount];
        foreach (int cell in model.OwnCells)
        {
            int body = model.BodyOf(cell);
            isHeld[body] = isHeld[body] || Holds(model, cell) || Reacts(model, cell);
        }

        return model.Ranks.Any(isHeld);
    }

    private static bool Holds(DiscreteProblem model, int cell)
    {
        foreach ((int index, SurfacePatch patch) in model.Mesh[cell].Patches.Index())
        {
            var conditions = new PatchConditions(model, cell, patch.Tag);
            if (patch.Area > 0 && conditions.IsHeld)
                return true;
            if (!(patch.Area > 0 && conditions.HasTransfer))
                continue;
            var points = CellPoints.Of(
                model.Mesh, cell, model.Data.OnSurface(cell, index, model.EquationOf(cell), conditions.Entries));
            if (conditions.Transfer(points.Points).Normal.Any(coefficient => coefficient > 0))
                return true;
        }

        return false;
    }

    private static (double Net, double Gross) LoadOn(DiscreteProblem model, Equation equation, int cell)
    {
        (double net, double gross) = (0, 0);
        void Add(CellPoints points, Field density, ReadOnlySpan<double> weights, int stride = 1, int offset = 0)
        {
            foreach ((int q, double value) in points.ValuesOf(density).Index())
            {
                double load = value * weights[(q * stride) + offset];
                (net, gross) = (net + load, gross + Math.Abs(load));
            }
        }

        CellPoints Within(VolumeRule? rule) => rule is null
            ? CellPoints.Inside(model.Mesh, cell, model.Problem.Space.Order + 2)
            : CellPoints.Of(model.Mesh, cell, rule, 0);

        CellPoints inside = Within(model.Data.ForLoad(cell, equation));
        Add(inside, equation.Load[0], inside.Weights);
        foreach (LoadPart part in model.Loads.In(cell))
        {
            CellPoints covered = Within(model.Data.ForLoad(cell, equation, part) ?? part.Rule);
            Add(covered, equation.Load[0], Array.ConvertAll(covered.Weights, weight => -weight));
            Add(covered, part.Equation.Load[0], covered.Weights);
        }

        foreach ((int index, SurfacePatch stored) in model.Mesh[cell].Patches.Index())
        {
            foreach (int entry in model.Setup.Boundaries.EntriesOf(stored.Tag))
            {
                SurfacePatch patch = model.Data.OnSurface(cell, index, equation, entry);
                var points = CellPoints.Of(model.Mesh, cell, patch);
                if (equation.Boundaries[entry].Load is [var flux])
                    Add(points, flux, patch.Weights);
                foreach ((int axis, Field part) in (equation.Boundaries[entry].NormalLoad ?? []).Index())
                    Add(points, part, patch.AreaVectors, equation.Dimension, axis);
            }
        }

        return (net, gross);
    }
}
