using AgFem.Discretization;
using AgFem.Equations;
using AgFem.Interop;
using AgFem.Numerics;
using AgFem.Quadrature;
using AgFem.Spaces;

namespace AgFem.Solving;

/// <summary>Describes the physics and the boundary conditions in the flat structs of solver.h.</summary>
internal static unsafe class FlatEquation
{
    /// <summary>The mask of a roller, as solver.h has it.</summary>
    private const byte NormalComponent = 0b1111;

    /// <summary>The has_transfer of a spring in Nitsche's form.</summary>
    private const byte StiffSpring = 3;

    public static agfem_equation Describe(DiscreteProblem model, FlatModel flat, DataSampler sampler, bool mayFloat)
    {
        Equation equation = model.Equation!;
        int[] entryOfWall = [.. model.Walls.Select(wall => EntryOf(model, wall))];
        return new agfem_equation
        {
            physics = equation.IsElasticity
                ? agfem_physics.AGFEM_PHYSICS_ELASTICITY
                : agfem_physics.AGFEM_PHYSICS_DIFFUSION,
            n_materials = model.Setup.Regions.Materials.Length,
            materials = flat.Pin(sampler.Materials.Select(each => MaterialOf(each, model.Grid.Box)).ToArray()),
            material_of = flat.Pin(Array.ConvertAll(model.Mesh.Ids, id => id.Material)),
            n_conditions = equation.Boundaries.Length,
            n_floating = mayFloat ? model.FloatingBodies.Length : 0,
            roles = flat.Pin(Roles(model)),
            fixed_by = flat.Pin(Array.ConvertAll(model.Space.FixedBy, wall => entryOfWall[wall])),
            floating = flat.Pin(FloatingIndices(model)),
            data = sampler.Describe(),
        };
    }

    /// <summary>For each cell, the place of its body among the floating ones, or -1. Empty when none floats.</summary>
    public static int[] FloatingIndices(DiscreteProblem model)
    {
        Dictionary<int, int> places = model.FloatingBodies.Index().ToDictionary(at => at.Item, at => at.Index);
        return places.Count == 0
            ? []
            : [.. Enumerable.Range(0, model.Mesh.Count)
                .Select(cell => places.GetValueOrDefault(model.BodyOf(cell), -1))];
    }

    private static agfem_material MaterialOf(Equation equation, Box3 box)
    {
        int terms = (int)((equation.Anisotropy is null ? 0 : agfem_term.AGFEM_TERM_ANISOTROPY)
            | (equation.Velocity.Length == 0 ? 0 : agfem_term.AGFEM_TERM_ADVECTION)
            | (equation.Reaction is null ? 0 : agfem_term.AGFEM_TERM_REACTION)
            | (equation.MayGrowOn(box) ? agfem_term.AGFEM_TERM_GROWTH : 0));
        if (!equation.Material.All(FitPolicy.IsConstant))
            return new agfem_material { varies = 1, density = 1, terms = terms };
        var material = new agfem_material { density = equation.Density.Evaluate(default), terms = terms };
        foreach ((int k, Field entry) in (equation.Anisotropy?.Entries ?? []).Index())
            material.conductivity[k] = entry.Evaluate(default);
        foreach ((int axis, Field component) in equation.Velocity.Index())
            material.velocity[axis] = component.Evaluate(default);
        material.reaction = equation.Reaction?.Evaluate(default) ?? 0;
        if (equation.PoissonRatio is { } ratio)
            (material.lambda, material.modulus) =
                equation.Lame(equation.Modulus.Evaluate(default), ratio.Evaluate(default));
        else
            material.modulus = equation.Modulus.Evaluate(default);
        return material;
    }

    private static int EntryOf(DiscreteProblem model, WallCondition wall) =>
        model.EntryOf(Array.Find(model.Mesh[wall.Element].Patches, patch => patch.Tag.Wall == wall.Face)!.Tag);

    private static agfem_patch_role[] Roles(DiscreteProblem model)
    {
        List<agfem_patch_role> roles = [];
        for (int cell = 0; cell < model.Mesh.Count; cell++)
        {
            for (int place = 0; place < model.Mesh[cell].Patches.Length; place++)
                roles.Add(RoleOf(model, cell, place));
        }

        return [.. roles];
    }

    private static agfem_patch_role RoleOf(DiscreteProblem model, int cell, int place)
    {
        SurfacePatch patch = model.Mesh[cell].Patches[place];
        var role = new agfem_patch_role { condition = model.EntryOf(patch.Tag) };
        if (role.condition < 0)
            return role;
        var conditions = new PatchConditions(model, cell, patch.Tag);
        if (conditions.Roller is not null)
            role.nitsche = NormalComponent;
        for (int c = 0; c < model.Space.Components; c++)
        {
            if (conditions.HolderOf(c) < 0)
                continue;
            if (patch.Tag.Wall >= 0 && model.Space.IsFixed(cell, patch.Tag.Wall, c))
                role.strong |= (byte)(1 << c);
            else
                role.nitsche |= (byte)(1 << c);
        }

        bool isStiff = model.Data.IsStiff(cell, place, model.EquationOf(cell), conditions.Entries);
        if (isStiff)
            role.nitsche = (byte)((1 << model.Space.Components) - 1);

        // A prescribed value leaves no room for convection.
        bool hasTransfer = conditions.HasTransfer && (model.Space.Components > 1 || !conditions.IsHeld);
        role.has_transfer = (byte)(!hasTransfer ? 0
            : isStiff && model.Space.Components > 1 ? StiffSpring
            : conditions.NeedsNormals ? 2 : 1);
        role.has_load = conditions.HasLoad ? (byte)1 : (byte)0;
        return role;
    }
}
