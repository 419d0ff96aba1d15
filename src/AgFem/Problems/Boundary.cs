using AgFem.Expressions;
using AgFem.Numerics;

namespace AgFem;

/// <summary>
/// A part of the boundary, on which to put a condition: <c>Boundary.On("plate.ymax").Traction(0, 450)</c>.
/// </summary>
public sealed class Boundary
{
    private Boundary(IReadOnlyList<string> names, string? whereText, Condition? region) =>
        (Names, WhereText, Region) = (names, whereText, region);

    /// <summary>The whole boundary.</summary>
    public static Boundary All { get; } = On("all");

    internal IReadOnlyList<string> Names { get; }

    internal string? WhereText { get; }

    internal Condition? Region { get; }

    /// <summary>The points whose nearest faces are selected, until those are found.</summary>
    internal IReadOnlyList<IReadOnlyList<double>> Points { get; private init; } = [];

    /// <summary>How the faces were selected and what they are called, once points have become names.</summary>
    private string? Finding { get; init; }

    /// <summary>The selection without its condition, for messages.</summary>
    internal string FacesText => Finding ?? Faces();

    /// <summary>Selects named shapes ("hole"), their faces ("plate.ymin") or walls of the grid ("grid.xmin").</summary>
    public static Boundary On(params IReadOnlyList<string> names) =>
        Ensure.All(names, "on").Count > 0
            ? new([.. names.Select(name => name.Trim())], null, null)
            : throw new InputException("The selection is empty. Name a shape, a face, a wall or \"all\".", "on");

    /// <summary>Narrows the selection to where a condition holds, such as "z > 60 and x &lt; 0".</summary>
    public Boundary Where(string condition)
    {
        Ensure.Given(condition, "where");
        string text = WhereText is null ? condition : $"({WhereText}) and ({condition})";
        return new(Names, text, Condition.Parse(text)) { Points = Points };
    }

    /// <summary>
    /// Narrows the selection to the whole smooth face that is nearest to a point: <c>Boundary.All.Near(0, 0, 12)</c>.
    /// Each further call adds the face of another point.
    /// </summary>
    public Boundary Near(params IReadOnlyList<double> point) =>
        new(Names, WhereText, Region) { Points = [.. Points, Ensure.Point(point, "near")] };

    /// <summary>Poisson: prescribes u.</summary>
    public BoundaryCondition Value(BoundaryValue value) => With(ConditionKind.Value, [value]);

    /// <summary>Poisson: prescribes k du/dn, which is positive into the body.</summary>
    public BoundaryCondition Flux(BoundaryValue flux) => With(ConditionKind.Flux, [flux]);

    /// <summary>Poisson: k du/dn = coefficient (ambient - u).</summary>
    public BoundaryCondition Convection(Field coefficient, BoundaryValue ambient) =>
        With(ConditionKind.Convection, [coefficient, ambient]);

    /// <summary>Elasticity: prescribes every component of the displacement. A single "exact" stands for all.</summary>
    public BoundaryCondition Displacement(params IReadOnlyList<BoundaryValue> components) =>
        With(ConditionKind.Displacement, components);

    /// <summary>Elasticity: prescribes some components of the displacement, and leaves the others free.</summary>
    public BoundaryCondition Hold(BoundaryValue? x = null, BoundaryValue? y = null, BoundaryValue? z = null) =>
        (x ?? y ?? z) is not null
            ? new(this, ConditionKind.Hold, [x, y, z])
            : throw new InputException("No component is held. Give x, y or z.", "displacement");

    /// <summary>Elasticity: prescribes the displacement along the outward normal, by default 0, on any face.</summary>
    public BoundaryCondition Roller(Field? normal = null) => With(ConditionKind.Roller, [normal ?? 0]);

    /// <summary>Elasticity: an elastic support, with a stiffness per unit area in every direction.</summary>
    public BoundaryCondition Spring(Field stiffness) => With(ConditionKind.Spring, [stiffness]);

    /// <summary>
    /// Elasticity: an elastic support, with one stiffness per unit area along the normal and one across.
    /// </summary>
    public BoundaryCondition Spring(Field normal, Field tangential) => With(ConditionKind.Spring, [tangential, normal]);

    /// <summary>Elasticity: a force per unit area. A single "exact" stands for all components.</summary>
    public BoundaryCondition Traction(params IReadOnlyList<BoundaryValue> components) =>
        With(ConditionKind.Traction, components);

    /// <summary>Elasticity: a force per unit area along the normal. A positive one pushes in.</summary>
    public BoundaryCondition Pressure(BoundaryValue pressure) => With(ConditionKind.Pressure, [pressure]);

    /// <summary>Elasticity: a total force, spread evenly over the selection.</summary>
    public BoundaryCondition Force(params IReadOnlyList<double> components) =>
        With(ConditionKind.Force, [.. Ensure.Point(components, "force")]);

    /// <summary>
    /// Elasticity: a total moment, one number in 2D, spread as a traction that is linear about the centroid.
    /// </summary>
    public BoundaryCondition Moment(params IReadOnlyList<double> components) =>
        With(ConditionKind.Moment, []).WithMoment(components);

    /// <summary>The selection as a case file would give it.</summary>
    public override string ToString() => FacesText + (WhereText is null ? "" : $" where {WhereText}");

    /// <summary>The selection with names in place of its points.</summary>
    /// <param name="selectors">What picks the faces.</param>
    /// <param name="piece">What narrows them to the connected piece at the points, if anything must.</param>
    /// <param name="shown">What people know the faces as.</param>
    internal Boundary Found(IReadOnlyList<string> selectors, Condition? piece, string[] shown) =>
        new(selectors, WhereText, piece is null || Region is null ? piece ?? Region : new AllOf([Region, piece]))
        {
            Finding = shown.Length == 0 ? Faces() : $"{Faces()}, which is {string.Join(", ", shown)}",
        };

    private string Faces()
    {
        string points = string.Join(", ", Points.Select(point => Vec3.From([.. point]).Format(point.Count)));
        return Points.Count == 0 ? string.Join(", ", Names)
            : Names is ["all"] ? $"the face near {points}"
            : $"the face of {string.Join(", ", Names)} near {points}";
    }

    private BoundaryCondition With(ConditionKind kind, IReadOnlyList<BoundaryValue> values) =>
        new(this, kind, Ensure.All(values, "boundary"));
}
