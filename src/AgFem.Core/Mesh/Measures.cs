using System.Globalization;
using AgFem.Grids;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Mesh;

/// <summary>
/// Sums over cells, with which their rules can be checked: over a closed boundary, n integrates to zero and x . n to d
/// times the volume.
/// </summary>
internal readonly record struct Measures(double Volume, double Area, Vec3 Closure, double Flux, double SingularArea = 0)
{
    /// <summary>The relative error of the area that a rule of low order gives around a singular curve.</summary>
    private const double SingularError = 0.02;

    /// <summary>A larger mismatch between the volume and the surface rules than this is reported.</summary>
    private const double MostDefect = 1e-6;

    public static Measures operator +(Measures a, Measures b) =>
        new(a.Volume + b.Volume, a.Area + b.Area, a.Closure + b.Closure, a.Flux + b.Flux,
            a.SingularArea + b.SingularArea);

    public static Measures Of(ElementMesh mesh)
    {
        CartesianGrid grid = mesh.Grid;
        int dimension = grid.Dimension;
        double whole = 0, fractions = 0, flux = 0, wholeArea = 0, singular = 0;
        Vec3 closure = default;
        for (int element = 0; element < mesh.Count; element++)
        {
            // Whole cells are summed apart, in powers of two, which is exact.
            CellId cell = mesh.CellOf(element);
            double share = Math.ScaleB(mesh[element].VolumeFraction, -cell.Level * dimension);
            (whole, fractions) = mesh[element].IsCut ? (whole, fractions + share) : (whole + share, fractions);
            singular += mesh[element].SingularArea;
            foreach (SurfacePatch patch in mesh[element].Patches)
            {
                Vec3 sum = default, moment = default;
                double area = 0;
                for (int q = 0; q < patch.Count; q++)
                {
                    var vector = Vec3.From(patch.AreaVectors.AsSpan(q * dimension, dimension));
                    sum += vector;
                    moment += vector * Vec3.From(patch.Points.AsSpan(q * dimension, dimension));
                    area += patch.Weights[q];
                }

                flux += moment.Dot(grid.SizeOf(cell)) + sum.Dot(grid.ToModel(cell, default) - grid.Box.Center);
                (closure, wholeArea) = (closure + sum, wholeArea + area);
            }
        }

        return new Measures((whole + fractions) * grid.CellVolume, wholeArea, closure, flux, singular);
    }

    /// <summary>The relative error that is left where a level set is singular.</summary>
    public double SingularDoubt(CartesianGrid grid) =>
        SingularArea > 0 ? Math.Max(SingularError * SingularArea / Area, Defect(grid)) : 0;

    /// <summary>By how much the divergence theorem fails on the whole domain, relative to the area.</summary>
    public double Defect(CartesianGrid grid) =>
        Math.Max(Closure.MaxAbs, Math.Abs(Flux - (grid.Dimension * Volume)) / grid.Box.Size.Length) / Area;

    /// <summary>What there is to say of the sums over the whole domain.</summary>
    public IEnumerable<string> Warnings(CartesianGrid grid)
    {
        if (Math.Max(Defect(grid), SingularDoubt(grid)) is > MostDefect and double defect)
        {
            yield return string.Create(
                CultureInfo.InvariantCulture,
                $"The boundary is integrated only to a relative error of {defect:0e0}. Likely causes are a "
                + $"level set that has no gradient on its surface, and an STL shell that runs through itself. "
                + $"Build the shape from smooth, separate parts.");
        }
    }
}
