namespace AgFem.Equations;

/// <summary>What a temperature does to an elastic material.</summary>
/// <param name="Temperature">The rise above the stress-free state.</param>
/// <param name="Expansion">The strain for each degree.</param>
/// <param name="Strain">Their product: the free strain along any axis.</param>
/// <param name="Pressure">That which would hold the material to its size, along the axes of the model.</param>
internal sealed record Heating(Field Temperature, Field Expansion, Field Strain, Field Pressure)
{
    public static Heating Of(Equation equation, Field expansion, Field temperature)
    {
        Field strain = Fields.Product(expansion, temperature);
        Field softness = Fields.Sum(1, Fields.Product(equation.IsPlaneStress ? -1 : -2, equation.PoissonRatio!));
        return new(temperature, expansion, strain, Fields.Product(Fields.Quotient(equation.Modulus, softness), strain));
    }
}
