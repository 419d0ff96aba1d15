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
        Field?[] law =
            [equation.Modulus, equation.PoissonRatio, equation.Heating?.Strain, .. equation.Anisotropy?.Entries ?? []];
        Field?[] loads =
            [.. equation.Load, .. equation.Weight, equation.Density, .. equation.Velocity, equation.Reaction];
        (LawRange, LoadRange) = (new DataRange(law, everywhere), new DataRange(loads, everywhere));
        if (law.All(field => field is null || field.Expression?.TryGetConstant(out _) == true))
            uniform = At(default);
        IsLoaded = !equation.Load.All(load => load.Expression?.TryGetConstant(out double value) == true && value == 0);
    }

    public DataRange LawRange { get; }

    public DataRange LoadRange { get; }

    public bool IsUniform => uniform is not null;

    public bool IsLoaded { get; }

    public Field[] Load => equation.Load;

    public Anisotropy? Anisotropy => equation.Anisotropy;

    public Moduli At(Vec3 point) =>
        uniform ?? From(
            equation.Modulus.Evaluate(point),
            equation.PoissonRatio?.Evaluate(point) ?? 0,
            equation.Heating?.Strain.Evaluate(point) ?? 0);

    /// <summary>The moduli at points in model coordinates, with room for three numbers a point to work in.</summary>
    public void At(ReadOnlySpan<double> points, Span<double> room, Span<Moduli> moduli)
    {
        Span<double> modulus = room[..moduli.Length], ratio = room.Slice(moduli.Length, moduli.Length);
        Span<double> strain = room[(2 * moduli.Length)..];
        strain.Clear();
        equation.Heating?.Strain.Evaluate(points, equation.Dimension, strain);
        equation.Modulus.Evaluate(points, equation.Dimension, modulus);
        equation.PoissonRatio?.Evaluate(points, equation.Dimension, ratio);
        for (int q = 0; q < moduli.Length; q++)
            moduli[q] = From(modulus[q], ratio[q], strain[q]);
    }

    private Moduli From(double modulus, double ratio, double strain)
    {
        if (!equation.IsElasticity)
            return new Moduli(0, modulus, 0, modulus, 0, 0, 0);
        (double lambda, double mu) = equation.Lame(modulus, ratio);
        double across = equation.IsPlaneStress ? 0 : lambda;
        double stiffness = Math.Sqrt(2 * mu) * Math.Sqrt(lambda + (2 * mu));
        double pressure = (((equation.IsPlaneStress ? 2 : 3) * lambda) + (2 * mu)) * strain;
        return new Moduli(lambda, mu, across, stiffness, strain, pressure, equation.IsPlaneStress ? 0 : pressure);
    }
}

/// <summary>A material's law at one point.</summary>
/// <param name="Lambda">Lamé's first parameter, as the model has it.</param>
/// <param name="Mu">The shear modulus, or the conductivity.</param>
/// <param name="Across">In 2D, the stress across the plane for a unit dilation.</param>
/// <param name="Stiffness">One number for flux over gradient: between those of shear and of compression.</param>
/// <param name="Strain">The thermal strain.</param>
/// <param name="Pressure">What that takes from each normal stress.</param>
/// <param name="PressureAcross">In 2D, what it takes from the stress across the plane.</param>
internal readonly record struct Moduli(
    double Lambda, double Mu, double Across, double Stiffness, double Strain, double Pressure, double PressureAcross)
{
    public const int Numbers = 7;
}
