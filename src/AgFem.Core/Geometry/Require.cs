using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>Checks on the numbers that describe a shape or a grid.</summary>
internal static class Require
{
    /// <summary>Beyond this, the volumes and moments of a model would overflow.</summary>
    private const double Largest = 1e30;

    public static double Finite(double value, string key) => Math.Abs(value) <= Largest
        ? value
        : throw new InputException($"{key} is {value}. Give a number between -1e30 and 1e30.", key);

    public static double Positive(double value, string key) => Finite(value, key) >= 1 / Largest
        ? value
        : throw new InputException($"{key} is {value}. Give a positive number.", key);

    public static Vec3 Vector(double[] values, string key, int? dimension = null)
    {
        ArgumentNullException.ThrowIfNull(values, key);
        if (dimension is null ? values.Length is not (2 or 3) : values.Length != dimension)
        {
            string wanted = dimension is null ? "2 or 3" : $"{dimension}, to match the dimension";
            throw new InputException($"{key} has {values.Length} coordinates. Give {wanted}.", key);
        }

        foreach (double value in values)
            Finite(value, key);
        return Vec3.From(values);
    }

    public static Vec3 Direction(double[] values, string key, int dimension) =>
        Vector(values, key, dimension) is { Length: > 0 } direction
            ? direction
            : throw new InputException($"{key} is the zero vector. Give a direction.", key);

    public static Vec3[] Points(double[][] points, int? dimension)
    {
        ArgumentNullException.ThrowIfNull(points);
        if (points.Length < 3)
            throw new InputException($"There are {points.Length} points. Give at least 3.", "points");
        Vector(points[0], "points", dimension);
        return Array.ConvertAll(points, point => Vector(point, "points", points[0].Length));
    }

    public static void Ascending(Vec3 min, Vec3 max, int dimension, string key)
    {
        for (int axis = 0; axis < dimension; axis++)
        {
            if (!(min[axis] < max[axis]))
            {
                throw new InputException(
                    $"Along {"xyz"[axis]}, max ({max[axis]}) is not above min ({min[axis]}). "
                    + "Give the lower corner as min.",
                    key);
            }
        }
    }
}
