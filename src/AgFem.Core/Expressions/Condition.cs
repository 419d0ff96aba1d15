using AgFem.Numerics;

namespace AgFem.Expressions;

/// <summary>A region of space, as a <c>where</c> clause describes it.</summary>
internal abstract record Condition
{
    public static Condition Parse(string text) => new Parser(text).ParseCondition();

    public abstract bool Holds(Vec3 point);

    public bool Uses(int axis) => this switch
    {
        Below below => below.Value.Uses(axis),
        AllOf all => all.Parts.Any(part => part.Uses(axis)),
        AnyOf any => any.Parts.Any(part => part.Uses(axis)),
        _ => ((Not)this).Part.Uses(axis),
    };
}

/// <summary>Holds where the value is negative, and where it is zero when inclusive.</summary>
internal sealed record Below(Expression Value, bool Inclusive) : Condition
{
    public override bool Holds(Vec3 point) => Inclusive ? Value.Evaluate(point) <= 0 : Value.Evaluate(point) < 0;
}

internal sealed record AllOf(Condition[] Parts) : Condition
{
    public override bool Holds(Vec3 point) => Parts.All(part => part.Holds(point));
}

internal sealed record AnyOf(Condition[] Parts) : Condition
{
    public override bool Holds(Vec3 point) => Parts.Any(part => part.Holds(point));
}

internal sealed record Not(Condition Part) : Condition
{
    public override bool Holds(Vec3 point) => !Part.Holds(point);
}
