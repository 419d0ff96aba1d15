namespace AgFem;

/// <summary>How the unknowns of badly cut cells are tied to those of their roots.</summary>
public enum AggregationKind
{
    /// <summary>They are constrained to the extension of the root's function.</summary>
    Strong,

    /// <summary>They stay unknowns, and their distance from the extension is penalised.</summary>
    Weak,

    /// <summary>They stay free. Small cuts then make the matrix nearly singular; it is for comparison.</summary>
    None,
}
