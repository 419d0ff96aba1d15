namespace AgFem;

/// <summary>How a cut cell sees the boundary.</summary>
public enum CutKind
{
    /// <summary>The exact, curved geometry.</summary>
    Curved,

    /// <summary>Level sets interpolated linearly on the simplices of each cell, as in the paper.</summary>
    Linear,
}

/// <summary>The kind of rule that integrates over a cut cell.</summary>
public enum QuadratureKind
{
    /// <summary>(2m + 1)^d tensor Gauss points with weights fitted to the moments of the physical part.</summary>
    MomentFitted,

    /// <summary>Gauss points with positive weights on the pieces of the physical part.</summary>
    Subdivided,
}
