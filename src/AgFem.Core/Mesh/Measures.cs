using System.Globalization;
using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem.Mesh;

/// <summary>
/// Sums over cells, with which their rules can be checked: over a closed boundary, n integrates to zero and x . n to d
/// times the volume.
/// </summary>
internal readonly record struct Measures(double Volume, double Area, Vec3 Closure, double Flux)
{
    /// <summary>A larger mismatch between the volume and the surface rules than this is reported.</summary>
    private const double MostDefect = 1e-6;

    public static Measures operator +(Measures a, Measures b) =>
        new(a.Volume + b.Volume, a.Area + b.Area, a.Closure + b.Closure, a.Flux + b.Flux);

    /// <summary>By how much the divergence theorem fails on the whole domain, relative to the area.</summary>
    public double Defect(CartesianGrid grid) =>
        Math.Max(Closure.MaxAbs, Math.Abs(Flux - (grid.Dimension * Volume)) / grid.Box.Size.Length) / Area;

    /// <summary>What there is to say of the sums over the whole domain.</summary>
    public IEnumerable<string> Warnings(CartesianGrid grid)
    {
        if (Defect(grid) is > MostDefect and double defect)
        {
            yield return string.Create(
                CultureInfo.InvariantCulture,
                $"The boundary is integrated only to a relative error of {defect:0e0}. Likely causes are a "
                + $"level set that has no gradient on its surface, and an STL shell that runs through itself. "
                + $"Build the shape from smooth, separate parts.");
        }
    }
}
