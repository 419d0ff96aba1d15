namespace AgFem;

/// <summary>The stages of a solve, in order. Each is reported when it starts.</summary>
public enum Stage
{
    /// <summary>Classification of the cells, and their quadrature rules.</summary>
    Cut,

    /// <summary>Aggregates, unknowns and constraints.</summary>
    Space,

    /// <summary>The matrix and the right-hand side.</summary>
    Assembly,

    /// <summary>The linear solve.</summary>
    Solve,

    /// <summary>Energy, error norms, probes and files.</summary>
    Output,

    /// <summary>In a comparison only: the body-fitted mesh and its solve.</summary>
    Fitted,

    /// <summary>
    /// In an adaptive run only: the next grid, after which the stages repeat from <see cref="Space"/>.
    /// </summary>
    Refine,
}
