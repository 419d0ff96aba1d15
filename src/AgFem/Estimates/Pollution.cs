using AgFem.Discretization;
using AgFem.Numerics;

namespace AgFem.Estimates;

/// <summary>A point at which numbers are reported, with what its element says of them.</summary>
/// <param name="Point">Where it is.</param>
/// <param name="Value">The size of the value there.</param>
/// <param name="Flux">That of the flux or stress.</param>
/// <param name="Local">The errors that arise in its element.</param>
/// <param name="Flaw">What keeps the flux in that element from converging.</param>
/// <param name="Level">That element's level.</param>
internal readonly record struct Site(Vec3 Point, double Value, double Flux, Indicator Local, FlawKind Flaw, int Level)
{
    /// <inheritdoc cref="Walls.LevelsAboveFacets"/>
    public int LevelsAboveFacets { get; init; }
}

/// <summary>
/// The error that the elements cause at a point. It is the product of each one's own error with that of the point's
/// Green's function, for which no problem is solved. That function is taken to fall off as in free space, and to be as
/// badly resolved as the solution is, or worse within a few cells of the point. A slender body carries an error
/// further than free space does, so the relative error of the energy is added.
/// </summary>
internal sealed class Pollution
{
    private readonly DiscreteProblem model;
    private readonly Source[] sources;
    private readonly int order;

    public Pollution(DiscreteProblem model, Indicators indicators, double energy)
    {
        (this.model, order) = (model, model.Space.Basis.Order);
        double perEnergy =
            indicators.Sum > 0 ? indicators.EnergyError / (indicators.Sum * (energy + indicators.EnergyError)) : 0;
        sources = Array.ConvertAll(model.OwnCells, element =>
        {
            Indicator own = indicators.Elements[element];
            double flux = Math.Sqrt(2 * own.Energy * own.Stiffness * model.Mesh.VolumeOf(element));
            return new Source(
                model.Mesh.BoxOf(element).Center, model.Mesh.SideOf(element) / 2, flux,
                flux > 0 ? flux / own.Stiffness : 0, own.Relative, own.Energy * perEnergy);
        });
    }

    /// <summary>The errors of the value and of the flux at each site, from the elements of all ranks.</summary>
    public (double Value, double Flux)[] At(Site[] sites)
    {
        var sums = new (double Value, double Flux)[sites.Length];
        model.Workers.For(sites.Length, i =>
        {
            (double value, double flux) = (0, 0);
            for (int own = 0; own < sources.Length; own++)
            {
                (double toValue, double toFlux) = From(own, sites[i]);
                (value, flux) = (value + toValue, flux + toFlux);
            }

            sums[i] = (value, flux);
        });
        return model.Ranks.Reduce(sums, (a, b) => (a.Value + b.Value, a.Flux + b.Flux));
    }

    /// <summary>What one of <see cref="DiscreteProblem.OwnCells"/> adds to them.</summary>
    public (double Value, double Flux) From(int own, in Site site)
    {
        ref readonly Source source = ref sources[own];
        Vec3 way = site.Point - source.Center;
        double inverse = 1 / Math.Sqrt(way.Dot(way) + (source.Radius * source.Radius)), unresolved = 1;
        for (int power = 0; power < order; power++)
            unresolved *= source.Radius * inverse;

        double greenSlope = (model.Grid.Dimension == 2 ? inverse : inverse * inverse / 2) / (2 * Math.PI);
        double weight = greenSlope * double.MaxNative(source.Relative, unresolved);

        // The ripples of a smooth error largely cancel in the value, which so gains an order on the flux.
        double cancelled = greenSlope * double.MaxNative(source.Relative, unresolved * source.Radius * inverse);
        return (
            (source.Gradient * cancelled) + (source.OfEnergy * site.Value),
            (source.Flux * weight * inverse) + (source.OfEnergy * site.Flux));
    }

    /// <param name="Center">Of the element's cell.</param>
    /// <param name="Radius">Half its side.</param>
    /// <param name="Flux">The integral of the error of the flux.</param>
    /// <param name="Gradient">The same for the gradient.</param>
    /// <param name="Relative">See <see cref="Indicator.Relative"/>.</param>
    /// <param name="OfEnergy">Its share of the relative error of the energy.</param>
    private readonly record struct Source(
        Vec3 Center, double Radius, double Flux, double Gradient, double Relative, double OfEnergy);
}
