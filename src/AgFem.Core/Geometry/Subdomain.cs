using AgFem.Expressions;

namespace AgFem.Geometry;

/// <summary>A region's place: a shape, or where a condition holds. It may reach out of the domain.</summary>
internal sealed class Subdomain
{
    private readonly Func<Placement, Csg> compile;

    public Subdomain(Shape shape) => compile = shape.Compile;

    public Subdomain(Condition where) => compile = placement => placement.Region(where);

    private Subdomain(Func<Placement, Csg> compile) => this.compile = compile;

    /// <summary>Its part on which a condition holds.</summary>
    public Subdomain Where(Condition condition) =>
        new(placement => Csg.Both(compile(placement), placement.Region(condition)));

    public Csg Compile(Placement placement) => compile(placement);
}
