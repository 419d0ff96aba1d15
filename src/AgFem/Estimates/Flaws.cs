using AgFem.Discretization;
using AgFem.Numerics;

namespace AgFem.Estimates;

/// <summary>How the flux or stress behaves at a point, from the mildest.</summary>
internal enum FlawKind : byte
{
    None,

    /// <summary>
    /// The cell is about as small as the facets of a curved face. A smaller one would resolve their kinks.
    /// </summary>
    Faceted,

    /// <summary>It stays bounded, but has no one value there, so refinement does not settle it.</summary>
    Bounded,

    /// <summary>It grows without bound.</summary>
    Singular,
}

/// <summary>A place in an element where the solution is not smooth.</summary>
/// <param name="Kind">How bad it is.</param>
/// <param name="Point">Where it is, if that is known.</param>
internal readonly record struct Flaw(FlawKind Kind, Vec3? Point)
{
    /// <summary>Whether it is an edge of the shape, whose place is known exactly.</summary>
    public bool IsCrease { get; init; }
}

/// <summary>Finds the <see cref="Flaw"/> of each of the rank's elements.</summary>
internal static class Flaws
{
    /// <summary>With less relative error than this, the loads do not excite an edge that could be singular.</summary>
    private const double Excited = 1e-4;

    /// <summary>
    /// An error that stays this large, in a cell that was halved so often and holds no finer feature, has a cause that
    /// the boundary does not show: a cusp, the tip of a cone, or a pole or jump in the data.
    /// </summary>
    private const double Stubborn = 0.01;

    private const int StubbornLevel = 8;

    public static Flaw[] Find(SolvedField solved, Indicators indicators)
    {
        DiscreteProblem model = solved.Model;
        var flaws = new Flaw[model.Mesh.Count];
        ConditionEdges NewFinder() => new(new FieldSampler(solved));
        model.Workers.For(model.OwnCells.Length, NewFinder, (own, edges) =>
            flaws[model.OwnCells[own]] = In(model, indicators, model.OwnCells[own], edges));
        return flaws;
    }

    private static Flaw In(DiscreteProblem model, Indicators indicators, int element, ConditionEdges edges)
    {
        double relative = indicators.Elements[element].Relative;
        if (!(relative > Excited))
            return default;
        if (indicators.Walls.CreaseOf(element) is { } point)
            return new Flaw(FlawKind.Singular, point) { IsCrease = true };
        if (model.Mesh[element].Patches.Length > 0 && edges.Find(element) is { Kind: not FlawKind.None } flaw)
            return flaw;
        if (indicators.Walls.LevelsAboveFacets(element) == 0)
            return new Flaw(FlawKind.Faceted, null);
        bool isStubborn = relative > Stubborn && model.Mesh.CellOf(element).Level >= StubbornLevel;
        return isStubborn && !HoldsBend(indicators, model, element) ? new Flaw(FlawKind.Singular, null) : default;
    }

    /// <summary>
    /// Whether the boundary near the element bends about as sharply as the cell is wide, as a tiny hole does.
    /// </summary>
    private static bool HoldsBend(Indicators indicators, DiscreteProblem model, int element) =>
        model.Mesh.Around(element, 1).Any(near =>
            indicators.Walls.ShapeOf(near) is { IsHollow: true } shape
            && -shape.Radius < 8 * model.Mesh.SideOf(element) && -shape.Radius > 0.1 * shape.Breadth);
}
