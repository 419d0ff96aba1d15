namespace AgFem;

/// <summary>The shape functions of a cell.</summary>
public enum BasisKind
{
    /// <summary>
    /// The generalised modal C0 functions that the order needs and no others: the fewest unknowns and the best
    /// conditioning.
    /// </summary>
    Trunk,

    /// <summary>The whole tensor product of the generalised modal C0 functions.</summary>
    Modal,

    /// <summary>Tensor-product Lagrange polynomials on Gauss-Lobatto nodes. Ill-conditioned at high orders.</summary>
    Lagrange,
}
