using AgFem.Equations;
using AgFem.Numerics;

namespace AgFem.Estimates;

/// <summary>The law that turns a gradient into a flux, or a stress, and the load that acts in the volume.</summary>
internal sealed class Material
{
    private readonly Equation equation;
    private readonly Moduli? uniform;

    public Material(Equation equation, Box3 everywhere)
    {
        this.equation = equation;
        Field?[] law = [equation.Modulus, equation.PoissonRatio];
        (LawRange, LoadRange) = (new DataRange(law, everywhere), new DataRange(equation.Load, everywhere));
        if (law.All(field => field is null || field.Expression?.TryGetConstant(out _) == true))
            uniform = At(default);
        IsLoaded = !equation.Load.All(load => load.Expression?.TryGetConstant(out double value) == true && value == 0);
    }

    public DataRange LawRange { get; }

    public DataRange LoadRange { get; }

    public bool IsUniform => uniform is not null;

    public bool IsLoaded { get; }

    public Field[] Load => equation.Load;

    public Moduli At(Vec3 point) =>
        uniform ?? From(equation.Modulus.Evaluate(point), equation.PoissonRatio?.Evaluate(point) ?? 0);

    /// <summary>The moduli at points in model coordinates, with room for two numbers a point to work in.</summary>
    public void At(ReadOnlySpan<double> points, Span<double> room, Span<Moduli> moduli)
    {
        Span<double> modulus = room[..moduli.Length], ratio = room[moduli.Length..];
        equation.Modulus.Evaluate(points, equation.Dimension, modulus);
        equation.PoissonRatio?.Evaluate(points, equation.Dimension, ratio);
        for (int q = 0; q < moduli.Length; q++)
            moduli[q] = From(modulus[q], ratio[q]);
    }

    private Moduli From(double modulus, double ratio)
    {
        if (!equation.IsElasticity)
            return new Moduli(0, modulus, 0, modulus);
        (double lambda, double mu) = equation.Lame(modulus, ratio);
        double across = equation.IsPlaneStress ? 0 : lambda;
        return new Moduli(lambda, mu, across, Math.Sqrt(2 * mu) * Math.Sqrt(lambda + (2 * mu)));
    }
}

/// <summary>A material's law at one point.</summary>
/// <param name="Lambda">Lamé's first parameter, as the model has it.</param>
/// <param name="Mu">The shear modulus, or the conductivity.</param>
/// <param name="Across">In 2D, the stress across the plane for a unit dilation.</param>
/// <param name="Stiffness">One number for flux over gradient: between those of shear and of compression.</param>
internal readonly record struct Moduli(double Lambda, double Mu, double Across, double Stiffness);
