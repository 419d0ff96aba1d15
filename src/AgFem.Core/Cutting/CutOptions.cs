using AgFem.Expressions;
using AgFem.Geometry;

namespace AgFem.Cutting;

/// <summary>How the cells are cut, for a space of some order.</summary>
internal sealed record CutOptions(int Order)
{
    /// <summary>False for the trunk space, whose lower total degree needs fewer points.</summary>
    public bool TensorProduct { get; init; }

    public CutKind Cut { get; init; }

    public QuadratureKind Quadrature { get; init; }

    /// <summary>Conditions along whose edges the surface rules are split.</summary>
    public IReadOnlyList<Condition> Regions { get; init; } = [];

    /// <summary>
    /// Where materials 1, 2, .. are; a later one wins. Material 0 is what they leave of the domain.
    /// </summary>
    public IReadOnlyList<Subdomain> Materials { get; init; } = [];

    /// <summary>Whether a patch with very many points is moment-fitted.</summary>
    public bool CompressSurfaces { get; init; } = true;

    public Workers Workers { get; init; } = Workers.All;
}
