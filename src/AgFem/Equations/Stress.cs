using AgFem.Equations;
using AgFem.Numerics;

namespace AgFem;

/// <summary>
/// A stress tensor. In plane strain, <paramref name="ZZ"/> is the stress that keeps the strain plane.
/// </summary>
/// <param name="XX">The normal stress along x.</param>
/// <param name="YY">The normal stress along y.</param>
/// <param name="ZZ">The normal stress along z.</param>
/// <param name="XY">The shear stress in the x-y plane.</param>
/// <param name="YZ">The shear stress in the y-z plane.</param>
/// <param name="XZ">The shear stress in the x-z plane.</param>
public sealed record Stress(double XX, double YY, double ZZ, double XY, double YZ, double XZ)
{
    /// <summary>The von Mises equivalent stress.</summary>
    public double VonMises => Math.Sqrt(
        (0.5 * (Square(XX - YY) + Square(YY - ZZ) + Square(ZZ - XX))) + (3 * (Square(XY) + Square(YZ) + Square(XZ))));

    /// <summary>Null for Poisson's equation.</summary>
    internal static Stress? At(Equation equation, Vec3 point, ReadOnlySpan<double> gradient) =>
        equation.PoissonRatio is { } ratio
            ? From(equation, equation.Modulus.Evaluate(point), ratio.Evaluate(point), gradient)
                .Less(equation, equation.Heating?.Pressure.Evaluate(point) ?? 0)
            : null;

    /// <summary>Hooke's law, for a displacement gradient laid out as <see cref="Probe.Gradient"/>.</summary>
    internal static Stress From(Equation equation, double young, double ratio, ReadOnlySpan<double> gradient)
    {
        (double lambda, double mu) = equation.Lame(young, ratio);
        ReadOnlySpan<double> g = gradient;
        if (equation.Dimension == 2)
        {
            double mean = lambda * (g[0] + g[3]);
            double across = equation.IsPlaneStress ? 0 : mean;
            return new(mean + (2 * mu * g[0]), mean + (2 * mu * g[3]), across, mu * (g[1] + g[2]), 0, 0);
        }

        double dilation = lambda * (g[0] + g[4] + g[8]);
        return new(
            dilation + (2 * mu * g[0]), dilation + (2 * mu * g[4]), dilation + (2 * mu * g[8]),
            mu * (g[1] + g[3]), mu * (g[5] + g[7]), mu * (g[2] + g[6]));
    }

    /// <summary>The stress that is left beside a <see cref="Heating.Pressure"/>.</summary>
    internal Stress Less(Equation equation, double pressure) => pressure == 0
        ? this
        : this with { XX = XX - pressure, YY = YY - pressure, ZZ = equation.IsPlaneStress ? 0 : ZZ - pressure };

    internal Vec3 Row(int axis) => axis == 0 ? new(XX, XY, XZ) : axis == 1 ? new(XY, YY, YZ) : new(XZ, YZ, ZZ);

    private static double Square(double value) => value * value;
}
