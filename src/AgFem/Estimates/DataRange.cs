using AgFem.Expressions;
using AgFem.Numerics;

namespace AgFem.Estimates;

/// <summary>Tells where some data may be evaluated off the domain, as the points of a fitted rule require.</summary>
internal sealed class DataRange
{
    private readonly bool hasDelegate;
    private readonly Expression[] rough;

    public DataRange(IEnumerable<Field?> data, Box3 everywhere)
    {
        Field[] fields = [.. data.OfType<Field>()];
        hasDelegate = fields.Any(field => field.Expression is null);
        rough = [.. fields.Select(field => field.Expression).OfType<Expression>()
            .Where(formula => !formula.IsSmoothOn(everywhere))];
    }

    public bool Covers(Box3 box) =>
        !hasDelegate && (rough.Length == 0 || Array.TrueForAll(rough, formula => formula.IsSmoothOn(box)));
}
