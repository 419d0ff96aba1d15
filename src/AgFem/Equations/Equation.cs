using AgFem.Numerics;

namespace AgFem.Equations;

/// <summary>
/// A problem's physics in the form that a solver needs: checked, and with all derived data filled in.
/// </summary>
/// <param name="Dimension">2 or 3.</param>
/// <param name="Modulus">The conductivity, or its mean over all directions, or Young's modulus.</param>
/// <param name="PoissonRatio">Null for Poisson's equation.</param>
/// <param name="IsPlaneStress">A 2D elastic model without stress across it.</param>
/// <param name="Load">The source or body force, one field for each component.</param>
/// <param name="Exact">The known solution, by component. Each has an expression, for its gradient.</param>
/// <param name="Boundaries">One for each of the problem's boundary conditions.</param>
internal sealed record Equation(
    int Dimension,
    Field Modulus,
    Field? PoissonRatio,
    bool IsPlaneStress,
    Field[] Load,
    Field[]? Exact,
    BoundaryTerms[] Boundaries)
{
    public bool IsElasticity => PoissonRatio is not null;

    /// <summary>The table of a case that gives the material and the load: the physics, or a region.</summary>
    public string Table { get; init; } = "physics";

    /// <summary>Whether <see cref="Load"/> was not given, but follows from <see cref="Exact"/>.</summary>
    public bool IsLoadDerived { get; init; }

    /// <summary>The mass, or the heat capacity, for each volume.</summary>
    public Field Density { get; init; } = 1;

    /// <summary>Null where the conductivity is a scalar.</summary>
    public Anisotropy? Anisotropy { get; init; }

    /// <summary>By component. Empty without advection.</summary>
    public Field[] Velocity { get; init; } = [];

    /// <summary>Null without one.</summary>
    public Field? Reaction { get; init; }

    /// <summary>The coefficients of anisotropy, advection and reaction, with their keys.</summary>
    public IEnumerable<(Field Field, string Key)> Transport =>
    [
        .. (Anisotropy?.Entries ?? []).Select(entry => (entry, ModulusKey)),
        .. Velocity.Select(component => (component, VelocityKey)),
        .. Reaction is null ? [] : new[] { (Reaction, ReactionKey) },
    ];

    /// <summary>Whether Nitsche's penalty depends on the normal, which a compressed rule cannot integrate.</summary>
    public bool HasDirection => Anisotropy is not null || Velocity.Length > 0;

    /// <summary>In a transient, the equation whose data still uses t. This one is an instant of it.</summary>
    public Equation? InTime { get; init; }

    /// <summary>The density times gravity, by component. It acts beside any load. Empty without gravity.</summary>
    public Field[] Weight { get; init; } = [];

    /// <summary>Null without thermal strain.</summary>
    public Heating? Heating { get; init; }

    /// <summary>All that loads the volume.</summary>
    public Field[] VolumeLoads => [.. Load, .. Weight, .. Heating is null ? [] : new[] { Heating.Pressure }];

    public string TemperatureKey => $"{Table}.temperature";

    public string DensityKey => IsElasticity ? $"{Table}.density" : $"{Table}.capacity";

    /// <summary>The coefficients of the operator in the volume.</summary>
    public Field[] Material =>
        [.. new[] { Modulus, PoissonRatio, Density }.OfType<Field>(), .. Transport.Select(term => term.Field)];

    public string VelocityKey => $"{Table}.velocity";

    public string ReactionKey => $"{Table}.reaction";

    public string ModulusKey => IsElasticity ? $"{Table}.young" : $"{Table}.conductivity";

    public string RatioKey => $"{Table}.poisson_ratio";

    public string LoadKey => IsElasticity ? $"{Table}.body_force" : $"{Table}.source";

    public int Components => Load.Length;

    /// <summary>False if the reaction is known not to be negative in a box.</summary>
    public bool MayGrowOn(Box3 box) => Reaction is not null && !(Reaction.Expression?.Bound(box).Low >= 0);

    public Vec3 VelocityAt(Vec3 point) => Vec3.From([.. Velocity.Select(component => component.Evaluate(point))]);

    /// <summary>a . k b, for the conductivity k at a point.</summary>
    public double Conduction(Vec3 point, Vec3 a, Vec3 b) =>
        Anisotropy?.Product(point, a, b) ?? (Modulus.Evaluate(point) * a.Dot(b));

    /// <summary>The last of some conditions that prescribes a component, or -1.</summary>
    public int HolderOf(int[] entries, int component)
    {
        int place = entries.Length - 1;
        while (place >= 0 && Boundaries[entries[place]].Prescribed[component] is null)
            place--;
        return place < 0 ? -1 : entries[place];
    }

    /// <summary>The Lamé parameters of the model: plane stress has a smaller lambda than its material.</summary>
    public (double Lambda, double Mu) Lame(double young, double ratio) => (
        IsPlaneStress ? young * ratio / (1 - (ratio * ratio)) : young * ratio / ((1 + ratio) * (1 - (2 * ratio))),
        young / (2 * (1 + ratio)));

    /// <summary>
    /// The energy for each volume, for a gradient that holds one component's derivatives after another.
    /// </summary>
    public double EnergyDensity(Vec3 point, ReadOnlySpan<double> gradient)
    {
        if (PoissonRatio is null)
            return Conduction(point, Vec3.From(gradient), Vec3.From(gradient)) / 2;

        double square = 0, crossed = 0, trace = 0;
        foreach (double slope in gradient)
            square += slope * slope;
        for (int i = 0; i < Dimension; i++)
        {
            trace += gradient[(i * Dimension) + i];
            for (int j = 0; j < Dimension; j++)
                crossed += gradient[(i * Dimension) + j] * gradient[(j * Dimension) + i];
        }

        if (Heating?.Strain.Evaluate(point) is { } thermal)
        {
            // Plane strain holds the third axis too.
            int axes = IsPlaneStress ? 2 : 3;
            (square, trace) = (square + (2 * thermal * ((axes * thermal) - (2 * trace))), trace - (axes * thermal));
        }

        (double lambda, double mu) = Lame(Modulus.Evaluate(point), PoissonRatio.Evaluate(point));
        return ((lambda * trace * trace) + (mu * (square + crossed))) / 2;
    }
}

/// <summary>
/// One boundary condition. A component c that is not prescribed gets the flux or traction
/// Load[c] + sum over j of NormalLoad[c * dimension + j] n[j] + Transfer (Ambient - u). A null term is zero.
/// </summary>
/// <param name="Prescribed">The Dirichlet value of each component, or null where it is free.</param>
internal sealed record BoundaryTerms(Field?[] Prescribed)
{
    public Field[]? Load { get; init; }

    /// <summary><see cref="Load"/> is a total, to be divided by the area that the condition covers.</summary>
    public bool IsTotal { get; init; }

    public Field[]? NormalLoad { get; init; }

    /// <summary>The coefficient of convection, or the stiffness of a spring.</summary>
    public Field? Transfer { get; init; }

    /// <summary>Replaces <see cref="Transfer"/> along the normal.</summary>
    public Field? NormalTransfer { get; init; }

    public Field? Ambient { get; init; }

    /// <summary>The prescribed displacement along the outward normal.</summary>
    public Field? Roller { get; init; }

    /// <summary>A total moment.</summary>
    public Vec3? Moment { get; init; }

    /// <summary>A point on the line of a total force, if that is not the centroid.</summary>
    public Vec3? Through { get; init; }

    public bool HasCouple => (Moment ?? Through) is not null;

    public bool Holds => Roller is not null || Array.Exists(Prescribed, value => value is not null);

    public bool HasLoad => Load is not null || NormalLoad is not null || Ambient is not null || HasCouple;

    /// <summary>The data on the right-hand side.</summary>
    public Field[] Loads =>
        [.. ((Field?[])[.. Prescribed, .. Load ?? [], .. NormalLoad ?? [], Ambient, Roller]).OfType<Field>()];

    /// <summary>The data in the matrix.</summary>
    public Field[] Coefficients => [.. new[] { Transfer, NormalTransfer }.OfType<Field>()];

    /// <summary>All its data.</summary>
    public Field[] Fields => [.. Loads, .. Coefficients];
}
