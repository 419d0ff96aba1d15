namespace AgFem.Solving;

/// <summary>The system is Stiffness (K u - f) + Mass M u = 0. K and f hold the terms of the boundary too.</summary>
internal readonly record struct OperatorWeights(double Stiffness, double Mass)
{
    public static OperatorWeights Static => new(1, 0);
}
