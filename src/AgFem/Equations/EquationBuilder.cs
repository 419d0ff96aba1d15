using AgFem.Expressions;
using AgFem.Numerics;

namespace AgFem.Equations;

/// <summary>Checks physics and conditions against each other, and derives what is left to the exact solution.</summary>
internal sealed class EquationBuilder
{
    private readonly int dimension;
    private readonly string table;
    private readonly Equation bare;
    private readonly Field[]? load;
    private Expression[]? exactFlux;

    private EquationBuilder(Physics physics, int dimension, string table)
    {
        (this.dimension, this.table) = (dimension, table);
        if (physics is Poisson poisson)
        {
            load = poisson.Source is { } source ? [Checked(source, $"{table}.source")] : null;
            Field[]? exact = poisson.Exact is { } u ? [Checked(u, "physics.exact")] : null;
            bare = new(dimension, Checked(poisson.Conductivity, $"{table}.conductivity"), null, false, [0], exact, []);
            bare = WithTransport(poisson);
        }
        else
        {
            var elasticity = (Elasticity)physics;
            CheckModel(elasticity.Model);
            load = Vector(elasticity.BodyForce, $"{table}.body_force");
            bare = new(
                dimension,
                Checked(elasticity.Young, $"{table}.young"),
                Checked(elasticity.PoissonRatio, $"{table}.poisson_ratio"),
                elasticity.Model == PlaneModel.PlaneStress,
                [.. Enumerable.Repeat((Field)0, dimension)],
                Vector(elasticity.Exact, "physics.exact"),
                []);
            bare = bare with { Weight = WeightOf(elasticity), Heating = HeatingOf(elasticity) };
        }

        foreach (Field component in bare.Exact ?? [])
            Symbolic(component, "physics.exact");
    }

    private int Components => bare.Components;

    public static Equation Build(
        Physics physics, IReadOnlyList<BoundaryCondition> conditions, int dimension, string table = "physics")
    {
        var builder = new EquationBuilder(physics, dimension, table);
        Field density = physics is Poisson poisson
            ? builder.Checked(poisson.Capacity, $"{table}.capacity")
            : builder.Checked(((Elasticity)physics).Density, $"{table}.density");
        return builder.bare with
        {
            Table = table,
            Density = density,
            IsLoadDerived = builder.load is null && builder.bare.Exact is not null,
            Load = builder.load ?? (builder.bare.Exact is null ? builder.bare.Load : builder.DerivedLoad(density)),
            Boundaries = [.. conditions.Select((entry, i) => builder.Terms(entry, $"boundary[{i}].{entry.KeyName}"))],
        };
    }

    private static Expression Symbolic(Field field, string key) =>
        field.Expression ?? throw new InputException(
            $"{key} is a lambda, which cannot be differentiated to derive data from the exact solution. "
            + "Give it as an expression, such as \"1 + x^2\".",
            key);

    private void CheckModel(PlaneModel? model)
    {
        if (dimension == 2 && model is null)
        {
            throw new InputException(
                "A 2D elastic model needs physics.model: plane-stress for a thin sheet, plane-strain for a long prism.",
                "physics.model");
        }

        if (dimension == 3 && model is not null)
            throw new InputException("physics.model is for 2D, but the domain is 3D. Leave it out.", "physics.model");
    }

    /// <summary>A term that is zero is left out, so that the fast kernels serve.</summary>
    private Equation WithTransport(Poisson poisson)
    {
        Anisotropy? anisotropy = poisson.ConductivityMatrix is { } rows ? AnisotropyOf(rows) : null;
        Field[] velocity = Vector(poisson.Velocity, $"{table}.velocity") ?? [];
        Field reaction = Checked(poisson.Reaction ?? 0, $"{table}.reaction");
        return bare with
        {
            Modulus = anisotropy?.Mean ?? bare.Modulus,
            Anisotropy = anisotropy,
            Velocity = Array.TrueForAll(velocity, Fields.IsZero) ? [] : velocity,
            Reaction = Fields.IsZero(reaction) ? null : reaction,
        };
    }

    private Anisotropy AnisotropyOf(IReadOnlyList<IReadOnlyList<Field>> rows)
    {
        string key = $"{table}.conductivity";
        if (!Fields.AreSame(bare.Modulus, 1))
            throw new InputException("Give Conductivity or ConductivityMatrix, not both.", key);
        if (rows.Count != dimension || rows.Any(row => row.Count != dimension))
        {
            throw new InputException(
                $"The domain is {dimension}D, so a matrix for {key} has {dimension} rows of {dimension} entries.", key);
        }

        return new([.. rows.SelectMany(row => row).Select(entry => Checked(entry, key))], dimension);
    }

    private Field[] WeightOf(Elasticity elasticity) =>
        [.. (Vector(elasticity.Gravity, $"{table}.gravity") ?? []).Select(g => Fields.Product(elasticity.Density, g))];

    private Heating? HeatingOf(Elasticity elasticity) =>
        elasticity is { Expansion: { } expansion, Temperature: { } temperature }
            ? Heating.Of(bare, Checked(expansion, $"{table}.expansion"), Checked(temperature, $"{table}.temperature"))
            : null;

    private Field Checked(Field field, string key) =>
        dimension == 2 && field.Expression?.Uses(2) == true
            ? throw new InputException($"{key} uses z, but the domain is 2D. Write it in x and y.", key)
            : field;

    private Field[]? Vector(IReadOnlyList<Field>? components, string key)
    {
        if (components is null)
            return null;
        Ensure.Length(components.Count, dimension, key);
        return [.. components.Select(component => Checked(component, key))];
    }

    private Field[] Exact(string key) =>
        bare.Exact ?? throw new InputException(
            $"{key} is \"exact\", but there is no exact solution. Give physics.exact, or a value here.", key);

    /// <summary>The exact solution's k grad u, or its stress, at component * dimension + axis.</summary>
    private Expression[] Flux(string key)
    {
        if (exactFlux is not null)
            return exactFlux;
        Expression[] u = [.. Exact(key).Select(component => component.Expression!)];
        IEnumerable<int> axes = Enumerable.Range(0, dimension);
        if (bare.Anisotropy is { } matrix)
            return exactFlux = [.. matrix.Entries.Chunk(dimension).Select(row => Slope(row, $"{table}.conductivity"))];
        if (bare.PoissonRatio is null)
        {
            Expression k = Symbolic(bare.Modulus, $"{table}.conductivity");
            return exactFlux = [.. axes.Select(axis => k * u[0].Derivative(axis))];
        }

        Expression one = Expression.Constant(1);
        Expression young = Symbolic(bare.Modulus, $"{table}.young");
        Expression nu = Symbolic(bare.PoissonRatio, $"{table}.poisson_ratio");
        Expression mu = young / (Expression.Constant(2) * (one + nu));
        Expression lambda = young * nu / ((one + nu) * (bare.IsPlaneStress ? one - nu : one - nu - nu));
        Expression dilation = lambda * axes.Select(axis => u[axis].Derivative(axis)).Aggregate((a, b) => a + b);
        if (bare.Heating is { } heating)
            dilation -= Symbolic(heating.Pressure, $"{table}.temperature");
        return exactFlux =
        [
            .. from i in axes
               from j in axes
               let shear = mu * (u[i].Derivative(j) + u[j].Derivative(i))
               select i == j ? dilation + shear : shear,
        ];
    }

    private Field[] DerivedLoad(Field capacity) =>
    [
        .. Flux("physics.exact").Chunk(dimension).Select((row, c) => new Field(
            row.Select((flux, axis) => flux.Derivative(axis)).Aggregate(
                bare.Weight.Length > 0 ? -Symbolic(bare.Weight[c], $"{table}.gravity") : Consumed(capacity),
                (sum, d) => sum - d))),
    ];

    /// <summary>The heat that an exact solution stores as it changes in time, carries off, and reacts away.</summary>
    private Expression Consumed(Field capacity)
    {
        Expression u = bare.Exact![0].Expression!;
        Expression sum = bare.Exact is [{ UsesTime: true }]
            ? Symbolic(capacity, $"{table}.capacity") * u.Rate()
            : Expression.Constant(0);
        if (bare.Velocity.Length > 0)
            sum += Slope(bare.Velocity, $"{table}.velocity");
        return bare.Reaction is { } reaction ? sum + (Symbolic(reaction, $"{table}.reaction") * u) : sum;
    }

    /// <summary>A vector times the gradient of the exact scalar.</summary>
    private Expression Slope(Field[] along, string key) => along
        .Select((component, axis) => Symbolic(component, key) * bare.Exact![0].Expression!.Derivative(axis))
        .Aggregate((a, b) => a + b);

    private BoundaryTerms Terms(BoundaryCondition condition, string key)
    {
        bool forPoisson = condition.Kind is ConditionKind.Value or ConditionKind.Flux or ConditionKind.Convection;
        if (forPoisson == bare.IsElasticity)
        {
            throw new InputException(
                forPoisson
                    ? $"{condition.KeyName} is no condition of elasticity. Use displacement, spring, traction, "
                        + "pressure, force or moment."
                    : $"{condition.KeyName} is no condition of Poisson's equation. Use value, flux or convection.",
                key);
        }

        IReadOnlyList<BoundaryValue?> values = condition.Values;
        foreach (Field field in values.Select(value => value?.Field).OfType<Field>())
            Checked(field, key);

        var free = new BoundaryTerms(new Field?[Components]);
        switch (condition.Kind)
        {
            case ConditionKind.Value or ConditionKind.Displacement:
                return new(Prescribed(PerComponent(values, key), key));
            case ConditionKind.Hold:
                return dimension == 2 && values[2] is not null
                    ? throw new InputException($"{key} holds z, but the domain is 2D. Give x or y.", key)
                    : new(Prescribed([.. values.Take(dimension)], key));
            case ConditionKind.Flux or ConditionKind.Traction or ConditionKind.Force:
                BoundaryTerms loaded = Loaded(free, PerComponent(values, key), key);
                return WithCouple(loaded with { IsTotal = condition.IsTotal }, condition, key);
            case ConditionKind.Moment:
                return WithCouple(free, condition, key);
            case ConditionKind.Roller:
                return free with { Roller = values[0]!.Field };
            case ConditionKind.Spring:
                return free with { Transfer = values[0]!.Field, NormalTransfer = values.ElementAtOrDefault(1)?.Field };
            case ConditionKind.Convection:
                // The exact ambient is u + k du/dn / coefficient, and its second term is the exact flux.
                return (values[1]!.Field is null ? Loaded(free, [BoundaryValue.Exact], key) : free) with
                {
                    Transfer = values[0]!.Field,
                    Ambient = values[1]!.Field ?? Exact(key)[0],
                };
            default:
                if (values[0]!.Field is not { } pressure)
                    return Loaded(free, PerComponent(values, key), key);
                Field pull = Negated(pressure);
                IEnumerable<int> places = Enumerable.Range(0, dimension * dimension);
                return free with { NormalLoad = [.. places.Select(k => k % (dimension + 1) == 0 ? pull : 0)] };
        }
    }

    private BoundaryTerms WithCouple(BoundaryTerms terms, BoundaryCondition condition, string key)
    {
        string entry = key[..key.IndexOf('.')];
        if (condition.Point is { } point)
        {
            Ensure.Length(point.Count, dimension, $"{entry}.through");
            terms = terms with { Through = Vec3.From([.. point]) };
        }

        return (condition.Couple, dimension) switch
        {
            (null, _) => terms,
            ([var z], 2) => terms with { Moment = new Vec3(0, 0, z) },
            ([var x, var y, var z], 3) => terms with { Moment = new Vec3(x, y, z) },
            _ => throw new InputException(
                dimension == 2 ? "In 2D, a moment is one number." : "In 3D, a moment has three components.",
                $"{entry}.moment"),
        };
    }

    private static Field Negated(Field field) => field.Expression is { } expression
        ? new Field(-expression)
        : field.UsesTime ? field // which is refused, since elasticity is not transient
        : Field.From((x, y, z) => -field.Evaluate(new Vec3(x, y, z)));

    private BoundaryValue?[] PerComponent(IReadOnlyList<BoundaryValue?> values, string key)
    {
        if (values is [{ Field: null }])
            return [.. Enumerable.Repeat(BoundaryValue.Exact, Components)];
        Ensure.Length(values.Count, Components, key);
        return [.. values];
    }

    private Field?[] Prescribed(BoundaryValue?[] values, string key) =>
        [.. values.Select((value, c) => value is null ? null : value.Field ?? Exact(key)[c])];

    private BoundaryTerms Loaded(BoundaryTerms terms, BoundaryValue?[] values, string key) => terms with
    {
        Load = values.All(value => value!.Field is null) ? null : [.. values.Select(value => value!.Field ?? 0)],
        NormalLoad = values.All(value => value!.Field is not null)
            ? null
            : [.. Flux(key).Select((flux, k) => values[k / dimension]!.Field is null ? new Field(flux) : 0)],
    };
}
