using AgFem.Discretization;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem;

/// <summary>A cell of the grid that meets the domain, with its rules and dofs.</summary>
public sealed class ActiveCell
{
    private readonly DiscreteProblem model;
    private readonly int index;

    internal ActiveCell(DiscreteProblem model, int index) => (this.model, this.index) = (model, index);

    /// <summary>The lower corner.</summary>
    public IReadOnlyList<double> Min => Box.Min.ToArray(model.Grid.Dimension);

    /// <summary>The upper corner.</summary>
    public IReadOnlyList<double> Max => Box.Max.ToArray(model.Grid.Dimension);

    /// <summary>Whether the boundary cuts it.</summary>
    public bool IsCut => model.Mesh[index].IsCut;

    /// <summary>The place in <see cref="Inspection.Cells"/> of the root of its aggregate.</summary>
    public int Root => model.Aggregates.RootOf(index);

    private Box3 Box => model.Grid.BoxOf(model.Mesh.CellOf(index));

    /// <summary>
    /// The dof of each shape function, for one component. <see cref="Inspection.Constraints"/> explains them.
    /// </summary>
    public IReadOnlyList<int> Dofs(int component = 0) =>
        model.Space.DofsOf(
            index, Ensure.Between(component, 0, model.Space.Components - 1, nameof(component))).ToArray();

    /// <summary>The rule on the part of the cell that is in the domain.</summary>
    public QuadratureRule VolumeRule()
    {
        var rule = CellPoints.Of(model.Mesh, index, model.Mesh[index].Volume, model.Problem.Space.Order + 1);
        return new QuadratureRule(rule.Points, rule.Weights, [], []);
    }

    /// <summary>One rule for each named piece of boundary in the cell.</summary>
    public IReadOnlyList<QuadratureRule> SurfaceRules() => Array.ConvertAll(model.Mesh[index].Patches, Copy);

    private QuadratureRule Copy(SurfacePatch patch) => new(
        CellPoints.Of(model.Mesh, index, patch).Points,
        [.. patch.Weights],
        [.. patch.AreaVectors],
        [.. patch.Tag.Names]);
}

/// <summary>
/// Points and weights, in model units. A moment-fitted rule has negative weights and points off the domain.
/// </summary>
public sealed class QuadratureRule
{
    internal QuadratureRule(double[] points, double[] weights, double[] areaVectors, string[] names) =>
        (Points, Weights, AreaVectors, Names) = (points, weights, areaVectors, names);

    /// <summary>The coordinates, point after point.</summary>
    public IReadOnlyList<double> Points { get; }

    /// <summary>One weight for each point.</summary>
    public IReadOnlyList<double> Weights { get; }

    /// <summary>
    /// On a surface, the weights for integrating against the outward normal, laid out as the points are.
    /// </summary>
    public IReadOnlyList<double> AreaVectors { get; }

    /// <summary>On a surface, the names that select it.</summary>
    public IReadOnlyList<string> Names { get; }
}
