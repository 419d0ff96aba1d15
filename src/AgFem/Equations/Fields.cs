using AgFem.Expressions;
using AgFem.Numerics;

namespace AgFem.Equations;

/// <summary>Arithmetic on fields. The result is a formula if both operands are.</summary>
internal static class Fields
{
    public static bool IsZero(Field field) => field.Expression?.TryGetConstant(out double value) == true && value == 0;

    public static bool AreSame(Field a, Field b) =>
        a == b || ((a.Expression, b.Expression) is ({ } f, { } g) && f.IsSameAs(g));

    public static Field Difference(Field a, Field b) => Combine(a, b, (f, g) => f - g, (f, g) => f - g);

    public static Field Sum(Field a, Field b) => Combine(a, b, (f, g) => f + g, (f, g) => f + g);

    public static Field Product(Field a, Field b) => Combine(a, b, (f, g) => f * g, (f, g) => f * g);

    public static Field Quotient(Field a, Field b) => Combine(a, b, (f, g) => f / g, (f, g) => f / g);

    private static Field Combine(
        Field a, Field b, Func<Expression, Expression, Expression> ofFormulas, Func<double, double, double> ofValues) =>
        (a.Expression, b.Expression) is ({ } f, { } g)
            ? new Field(ofFormulas(f, g))
            : Field.From((x, y, z) => ofValues(a.Evaluate(new Vec3(x, y, z)), b.Evaluate(new Vec3(x, y, z))));
}
