namespace AgFem;

/// <summary>An equation with its coefficients: <see cref="Poisson"/> or <see cref="Elasticity"/>.</summary>
public abstract record Physics
{
    private protected Physics()
    {
    }
}

/// <summary>Conduction, with advection and reaction: -div(k grad u) + b . grad u + c u = f.</summary>
public sealed record Poisson : Physics
{
    /// <summary>The conductivity k, which must be positive. The default is 1.</summary>
    public Field Conductivity { get; init => field = Ensure.Given(value, "physics.conductivity"); } = 1;

    /// <summary>
    /// The rows of a symmetric, positive definite k, in place of <see cref="Conductivity"/>: <c>[[2, 1], [1, 3]]</c>.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<Field>>? ConductivityMatrix
    {
        get;
        init => field = value is null ? null : Ensure.Rows(value, "physics.conductivity");
    }

    /// <summary>The velocity b, by component. It is not multiplied by <see cref="Capacity"/>.</summary>
    public IReadOnlyList<Field>? Velocity
    {
        get;
        init => field = value is null ? null : Ensure.All(value, "physics.velocity");
    }

    /// <summary>The coefficient c of the reaction, which may be negative. Null is zero.</summary>
    public Field? Reaction { get; init; }

    /// <summary>The heat capacity per unit volume, which multiplies du/dt. The default is 1.</summary>
    public Field Capacity { get; init => field = Ensure.Given(value, "physics.capacity"); } = 1;

    /// <summary>The source f. When it is null, it is derived from <see cref="Exact"/>, or else zero.</summary>
    public Field? Source { get; init; }

    /// <summary>A known solution, which turns on error norms. It is differentiated, so it cannot be a lambda.</summary>
    public Field? Exact { get; init; }
}

/// <summary>How a two-dimensional elastic model stands for a three-dimensional one.</summary>
public enum PlaneModel
{
    /// <summary>A thin sheet, with no stress across it. Forces and energies are per unit thickness.</summary>
    PlaneStress,

    /// <summary>A long prism, with no strain along it. Forces and energies are per unit length.</summary>
    PlaneStrain,
}

/// <summary>Isotropic linear elasticity: -div(stress) = f.</summary>
public sealed record Elasticity : Physics
{
    /// <summary>A material. In 2D, set <see cref="Model"/> too.</summary>
    public Elasticity(Field young, Field poissonRatio) => (Young, PoissonRatio) = (young, poissonRatio);

    /// <summary>Young's modulus, which must be positive.</summary>
    public Field Young { get; init => field = Ensure.Given(value, "physics.young"); }

    /// <summary>Poisson's ratio, above -1 and below 0.5.</summary>
    public Field PoissonRatio { get; init => field = Ensure.Given(value, "physics.poisson_ratio"); }

    /// <summary>The mass per unit volume, which must be positive. The default is 1.</summary>
    public Field Density { get; init => field = Ensure.Given(value, "physics.density"); } = 1;

    /// <summary>The acceleration of gravity, which loads each volume by its <see cref="Density"/>.</summary>
    public IReadOnlyList<Field>? Gravity
    {
        get;
        init => field = value is null ? null : Ensure.All(value, "physics.gravity");
    }

    /// <summary>The coefficient of linear thermal expansion.</summary>
    public Field? Expansion { get; init; }

    /// <summary>
    /// The rise above the stress-free state. It may be a <see cref="Solution"/> of Poisson's equation.
    /// </summary>
    public Field? Temperature { get; init; }

    /// <summary>Solves bodies without supports, with their net load balanced by a rigid acceleration.</summary>
    public bool InertiaRelief { get; init; }

    /// <summary>Needed in 2D, and null in 3D.</summary>
    public PlaneModel? Model
    {
        get;
        init => field = value is { } model ? Ensure.Defined(model, "physics.model") : null;
    }

    /// <summary>
    /// The force per unit volume. When it is null, it is derived from <see cref="Exact"/>, or else zero.
    /// </summary>
    public IReadOnlyList<Field>? BodyForce
    {
        get;
        init => field = value is null ? null : Ensure.All(value, "physics.body_force");
    }

    /// <summary>
    /// A known displacement, which turns on error norms. It is differentiated, so it cannot be a lambda.
    /// </summary>
    public IReadOnlyList<Field>? Exact
    {
        get;
        init => field = value is null ? null : Ensure.All(value, "physics.exact");
    }
}
