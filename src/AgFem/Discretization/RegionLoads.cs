using AgFem.Cutting;
using AgFem.Equations;
using AgFem.Mesh;
using AgFem.Quadrature;

namespace AgFem.Discretization;

/// <summary>A region that changes only the load, on one element.</summary>
/// <param name="Region">Its place among the problem's regions.</param>
/// <param name="Equation">An equation with its load, which there replaces that of the element's material.</param>
/// <param name="Rule">On the part of the element that it covers, with positive weights. Null for all of it.</param>
/// <param name="Task">That part, to be cut again.</param>
internal readonly record struct LoadPart(int Region, Equation Equation, VolumeRule? Rule, CellTask? Task);

/// <summary>The parts of elements that lie in regions which change only the load.</summary>
internal sealed class RegionLoads(ElementMesh mesh, Regions regions)
{
    private readonly ILookup<int, LoadPart> parts = regions.Loads
        .SelectMany(load => mesh.PartsIn(regions.PlaceOf(load.Region), regions.PlacesAfter(load.Region))
            .Select(part => (part.Element, Part: new LoadPart(load.Region, load.Equation, part.Rule, part.Task))))
        .ToLookup(entry => entry.Element, entry => entry.Part);

    public bool IsEmpty => parts.Count == 0;

    /// <summary>They do not overlap.</summary>
    public IEnumerable<LoadPart> In(int element) => parts[element];
}
