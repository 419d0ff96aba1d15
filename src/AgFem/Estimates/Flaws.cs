using AgFem.Discretization;
using AgFem.Numerics;

namespace AgFem.Estimates;

/// <summary>How the flux or stress behaves at a point, from the mildest.</summary>
internal enum FlawKind : byte
{
    None,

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

    /// <summary>The angle of the mild kinks between facets in the element, which are no flaws.</summary>
    public double Kink { get; init; }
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
        DataRange[] dataRanges = BoundaryResiduals.RangesOf(model);
        var flaws = new Flaw[model.Mesh.Count];
        (Creases, ConditionEdges) NewFinders()
        {
            var sampler = new FieldSampler(solved);
            return (new Creases(sampler.Dimension),
                new ConditionEdges(sampler, new BoundaryResiduals(sampler, dataRanges)));
        }

        model.Workers.For<(Creases Creases, ConditionEdges Edges)>(model.OwnCells.Length, NewFinders, (own, finders) =>
        {
            int element = model.OwnCells[own];
            double relative = indicators.Elements[element].Relative;
            if (relative > Excited && model.Mesh[element].Patches.Length > 0)
            {
                Flaw flaw = finders.Creases.Find(model.Mesh.TaskOf(element), model.Mesh.BoxOf(element)) is { } point
                    ? new Flaw(FlawKind.Singular, point) { IsCrease = true }
                    : finders.Edges.Find(element);
                flaws[element] = flaw with { Kink = finders.Creases.Kink };
            }

            if (flaws[element] is { Kind: FlawKind.None, Kink: 0 } && relative > Stubborn
                && model.Mesh.CellOf(element).Level >= StubbornLevel && !HoldsBend(indicators, model, element))
                flaws[element] = new Flaw(FlawKind.Singular, null);
        });
        return flaws;
    }

    /// <summary>
    /// Whether the boundary near the element bends about as sharply as the cell is wide, as a tiny hole does.
    /// </summary>
    private static bool HoldsBend(Indicators indicators, DiscreteProblem model, int element) =>
        model.Mesh.Around(element, 1).Any(near =>
            indicators.Walls.ShapeOf(near) is { IsHollow: true } shape
            && -shape.Radius < 8 * model.Mesh.SideOf(element) && -shape.Radius > 0.1 * shape.Breadth);
}
