using AgFem.Discretization;
using AgFem.Equations;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Checks;

/// <summary>Balances the net load on each free body by the inertia of its rigid acceleration.</summary>
internal static class InertiaRelief
{
    /// <summary>The problem, with the masses and the accelerations of its floating bodies.</summary>
    public static DiscreteProblem Balance(DiscreteProblem model)
    {
        if (model is not { Equation.IsElasticity: true, FloatingBodies.Length: > 0, Setup.WillSolve: true })
            return model;
        Vec3 pivot = model.Grid.Box.Center;
        int[] elements = Array.FindAll(model.OwnCells, element => model.FloatingBodies.Contains(model.BodyOf(element)));
        var parts = new (Inertia Mass, Wrench Load)[elements.Length];
        model.Workers.For(elements.Length, i => parts[i] = Measure(model, elements[i], pivot));

        var (masses, loads) = (new Inertia[model.BodyCount], new Wrench[model.BodyCount]);
        foreach ((int body, (Inertia mass, Wrench load)) in elements.Select(model.BodyOf).Zip(parts))
            (masses[body], loads[body]) = (Inertia.Join(masses[body], mass), loads[body] + load);
        (masses, loads) = (model.Ranks.Reduce(masses, Inertia.Join), model.Ranks.Reduce(loads, (a, b) => a + b));

        var free = new FreeBody?[model.BodyCount];
        foreach (int body in model.FloatingBodies)
        {
            (Vec3 force, Vec3 moment) = loads[body];
            var central = new Wrench(force, moment + (pivot - masses[body].Centroid).Cross(force));
            free[body] = new FreeBody(masses[body], masses[body].Carrying(central, model.Grid.Dimension));
        }

        return model with { FreeBodies = free };
    }

    private static (Inertia Mass, Wrench Load) Measure(DiscreteProblem model, int element, Vec3 pivot)
    {
        Equation equation = model.EquationOf(element);
        (Inertia mass, Wrench load) = (default, default);
        void Add(CellPoints points, Field[] density, double sign)
        {
            for (int c = 0; c < density.Length; c++)
            {
                foreach ((int q, double value) in Fields.IsZero(density[c]) ? [] : points.ValuesOf(density[c]).Index())
                    load += Wrench.Of(sign * value * points.Weights[q] * Vec3.Unit(c), points[q] - pivot);
            }
        }

        CellPoints Within(VolumeRule? rule) => rule is null
            ? CellPoints.Inside(model.Mesh, element, model.Problem.Space.Order + 1)
            : CellPoints.Of(model.Mesh, element, rule, 0);

        CellPoints inside = Within(model.Data.ForLoad(element, equation));
        foreach ((int q, double density) in inside.ValuesOf(equation.Density).Index())
            mass.Add(inside[q], density * inside.Weights[q]);
        Add(inside, equation.Load, 1);
        Add(inside, equation.Weight, 1);
        foreach (LoadPart part in model.Loads.In(element))
        {
            CellPoints covered = Within(model.Data.ForLoad(element, equation, part) ?? part.Rule);
            Add(covered, equation.Load, -1);
            Add(covered, part.Equation.Load, 1);
        }

        foreach ((int index, SurfacePatch stored) in model.Mesh[element].Patches.Index())
        {
            if (new PatchConditions(model, element, stored.Tag) is not { HasLoad: true } conditions)
                continue;
            SurfacePatch patch = model.Data.OnSurface(element, index, equation, conditions.Entries);
            var points = CellPoints.Of(model.Mesh, element, patch);
            double[] forces = new double[equation.Components * patch.Count];
            conditions.AddLoad(patch, points.Points, forces);
            foreach ((int k, double force) in forces.Index())
                load += Wrench.Of(force * Vec3.Unit(k / patch.Count), points[k % patch.Count] - pivot);
        }

        return (mass, load);
    }
}
