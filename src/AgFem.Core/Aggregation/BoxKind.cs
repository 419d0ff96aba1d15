namespace AgFem;

/// <summary>The box over which the higher modes of a modal basis are stretched.</summary>
public enum BoxKind
{
    /// <summary>The box around the material of the aggregates.</summary>
    Physical,

    /// <summary>The box around their whole cells. Slivers then spoil the conditioning; it is for comparison.</summary>
    Active,
}
