using AgFem.Expressions;
using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem.Equations;

/// <summary>
/// A problem's regions, sorted into materials, which get elements of their own, and mere loads, which do not. A later
/// region wins: one with a material replaces all that is under it, and one with only a load replaces the load.
/// Where a coefficient jumps, each side is a material of the same region.
/// </summary>
internal sealed class Regions
{
    private readonly Subdomain[] places;
    private readonly int[] regionOfMaterial;

    /// <param name="problem">The problem.</param>
    /// <param name="box">That of its grid.</param>
    public Regions(Problem problem, Box3 box)
    {
        IReadOnlyList<Region> all = problem.Regions;
        int dimension = problem.Domain.Dimension;
        foreach ((int i, Region region) in all.Index())
            CheckPlace(region, dimension, $"region[{i}]");
        places = [.. all.Select(region => region.Place)];
        if (problem.Physics is not { } physics)
        {
            regionOfMaterial = [-1, .. Enumerable.Range(0, all.Count).Where(i => all[i].ChangesMaterial)];
            MaterialPlaces = Array.ConvertAll(regionOfMaterial[1..], PlaceOf);
            return;
        }

        if (physics is Elasticity elasticity)
            CheckHeating(elasticity, all);
        string Table(int i) => i < 0 ? "physics" : $"region[{i}]";
        Physics In(int i) => i < 0 ? physics : Overridden(physics, all[i], Table(i));
        Equation Build(Physics of, int i) =>
            EquationBuilder.Build(of, problem.Boundaries, dimension, Table(i)).Under(problem);

        // The data is checked as it was written, before any of it is taken apart.
        (int Region, Condition? Where, Equation Equation)[] materials =
        [
            .. from i in Enumerable.Range(-1, all.Count + 1)
               where i < 0 || all[i].ChangesMaterial
               let given = In(i)
               let whole = Build(given, i)
               let branches = MaterialJumps.Of(given, box, Table(i))
               from branch in branches
               select (i, branch.Where, branches.Length == 1 ? whole : Build(branch.Physics, i)),
        ];
        regionOfMaterial = Array.ConvertAll(materials, material => material.Region);
        Materials = Array.ConvertAll(materials, material => material.Equation);
        MaterialPlaces = Array.ConvertAll(materials[1..], material => material switch
        {
            { Where: null } => places[material.Region],
            { Region: < 0 } => new Subdomain(material.Where),
            _ => places[material.Region].Where(material.Where),
        });
        Loads =
            [.. Enumerable.Range(0, all.Count).Where(i => !all[i].ChangesMaterial).Select(i => (i, Build(In(i), i)))];
    }

    public int Count => places.Length;

    /// <summary>The equation in each material. The first is that of the physics. Empty when there is none.</summary>
    public Equation[] Materials { get; } = [];

    /// <summary>The regions that change only the load, each with an equation that has it.</summary>
    public (int Region, Equation Equation)[] Loads { get; } = [];

    /// <summary>Where the materials after the first are.</summary>
    public Subdomain[] MaterialPlaces { get; }

    public Subdomain PlaceOf(int region) => places[region];

    /// <summary>The places of the regions that win over one.</summary>
    public Subdomain[] PlacesAfter(int region) => places[(region + 1)..];

    /// <summary>The region that a material fills, or -1 for that of the physics.</summary>
    public int RegionOf(int material) => regionOfMaterial[material];

    /// <summary>Finds the material and the equation at any point, for a mesh that has no elements of ours.</summary>
    public Func<Vec3, (int Material, Equation Equation)> Locator(CartesianGrid grid)
    {
        Csg[] compiled = Array.ConvertAll(places, place => place.Compile(Placement.On(grid)));
        Csg[] filled = Array.ConvertAll(MaterialPlaces, place => place.Compile(Placement.On(grid)));
        Equation[][] withLoads = Array.ConvertAll(
            Materials, material => Array.ConvertAll(Loads, load => material with { Load = load.Equation.Load }));
        return point =>
        {
            int material = Array.FindLastIndex(filled, place => place.Contains(point)) + 1;
            int load = Array.FindLastIndex(
                Loads, entry => entry.Region > regionOfMaterial[material] && compiled[entry.Region].Contains(point));
            return (material, load < 0 ? Materials[material] : withLoads[material][load]);
        };
    }

    private static void CheckPlace(Region region, int dimension, string key)
    {
        if (region.Shape is { } shape && shape.Dimension != dimension)
            throw new InputException($"The shape is {shape.Dimension}D, but the domain is {dimension}D.", $"{key}.in");
        if (dimension == 2 && region.Condition?.Uses(2) == true)
        {
            throw new InputException(
                "The condition uses z, but the domain is 2D. Write it in x and y.", $"{key}.where");
        }
    }

    /// <summary>A material may be heated and not expand, but a temperature that nothing feels is a mistake.</summary>
    private static void CheckHeating(Elasticity physics, IReadOnlyList<Region> regions)
    {
        int heated = regions.ToList().FindIndex(region => region.Temperature is not null);
        if ((physics.Temperature is not null || heated >= 0) && physics.Expansion is null
            && regions.All(region => region.Expansion is null))
        {
            throw new InputException(
                "A temperature needs physics.expansion, the strain for each degree.",
                physics.Temperature is null ? $"region[{heated}].temperature" : "physics.temperature");
        }
    }

    private static Physics Overridden(Physics physics, Region region, string key)
    {
        (string Name, object? Value)[] ofPoisson =
        [
            ("conductivity", (object?)region.Conductivity ?? region.ConductivityMatrix), ("capacity", region.Capacity),
            ("velocity", region.Velocity), ("reaction", region.Reaction), ("source", region.Source),
        ];
        (string Name, object? Value)[] ofElasticity =
        [
            ("young", region.Young), ("poisson_ratio", region.PoissonRatio), ("density", region.Density),
            ("body_force", region.BodyForce), ("gravity", region.Gravity), ("expansion", region.Expansion),
            ("temperature", region.Temperature),
        ];
        var (fitting, foreign) = physics is Poisson ? (ofPoisson, ofElasticity) : (ofElasticity, ofPoisson);
        string mend = $"Give any of {string.Join(", ", fitting.Select(entry => entry.Name))}.";
        if (Array.Find(foreign, entry => entry.Value is not null).Name is { } wrong)
            throw new InputException($"{wrong} is no part of this physics. {mend}", $"{key}.{wrong}");
        if (Array.TrueForAll(fitting, entry => entry.Value is null))
            throw new InputException($"This region changes nothing. {mend}", key);

        if (physics is Poisson poisson)
        {
            return poisson with
            {
                Conductivity = region.Conductivity ?? (region.ConductivityMatrix is null ? poisson.Conductivity : 1),
                ConductivityMatrix =
                    region.ConductivityMatrix ?? (region.Conductivity is null ? poisson.ConductivityMatrix : null),
                Velocity = region.Velocity ?? poisson.Velocity,
                Reaction = region.Reaction ?? poisson.Reaction,
                Capacity = region.Capacity ?? poisson.Capacity,
                Source = region.Source ?? poisson.Source,
            };
        }

        var elasticity = (Elasticity)physics;
        return elasticity with
        {
            Young = region.Young ?? elasticity.Young,
            PoissonRatio = region.PoissonRatio ?? elasticity.PoissonRatio,
            Density = region.Density ?? elasticity.Density,
            BodyForce = region.BodyForce ?? elasticity.BodyForce,
            Gravity = region.Gravity ?? elasticity.Gravity,
            Expansion = region.Expansion ?? elasticity.Expansion,
            Temperature = region.Temperature ?? elasticity.Temperature,
        };
    }
}
