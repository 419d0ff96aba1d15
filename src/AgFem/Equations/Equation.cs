namespace AgFem.Equations;

/// <summary>
/// A problem's physics in the form that a solver needs: checked, and with all derived data filled in.
/// </summary>
/// <param name="Dimension">2 or 3.</param>
/// <param name="Modulus">The conductivity, or Young's modulus.</param>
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

    public int Components => Load.Length;

    /// <summary>The Lamé parameters of the model: plane stress has a smaller lambda than its material.</summary>
    public (double Lambda, double Mu) Lame(double young, double ratio) => (
        IsPlaneStress ? young * ratio / (1 - (ratio * ratio)) : young * ratio / ((1 + ratio) * (1 - (2 * ratio))),
        young / (2 * (1 + ratio)));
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

    /// <summary>The coefficient of convection.</summary>
    public Field? Transfer { get; init; }

    public Field? Ambient { get; init; }
}
