using System.Collections.Immutable;

namespace AgFem;

/// <summary>The checks that the immutable option types make as they are set.</summary>
internal static class Ensure
{
    public static T Given<T>(T? value, string key)
        where T : class =>
        value ?? throw new InputException($"{key} must not be null.", key);

    /// <summary>A copy that the caller can no longer change.</summary>
    public static IReadOnlyList<T> All<T>(IEnumerable<T> values, string key)
        where T : class =>
        Given(values, key).Select(value => Given(value, key)).ToImmutableArray();

    public static IReadOnlyList<IReadOnlyList<T>> Rows<T>(IEnumerable<IReadOnlyList<T>> rows, string key)
        where T : class =>
        All(rows.Select(row => All(row, key)), key);

    public static int Between(int value, int low, int high, string key) =>
        value >= low && value <= high
            ? value
            : throw new InputException($"{key} is {value}, but must be from {low} to {high}.", key);

    public static T Defined<T>(T value, string key)
        where T : struct, Enum =>
        Enum.IsDefined(value)
            ? value
            : throw new InputException($"{key} must be one of {string.Join(", ", Enum.GetNames<T>())}.", key);

    public static IReadOnlyList<double> Point(IReadOnlyList<double> point, string key) =>
        Given(point, key).Count is 2 or 3 && point.All(double.IsFinite)
            ? point.ToImmutableArray()
            : throw new InputException($"{key} must be two or three finite numbers.", key);

    public static void Length(int count, int dimension, string key)
    {
        if (count != dimension)
        {
            throw new InputException(
                $"{key} has {count} component{(count == 1 ? "" : "s")}, but the domain is of dimension {dimension}. "
                + "Give one for each axis.",
                key);
        }
    }
}
