using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem;

public sealed partial class Solution
{
    /// <summary>
    /// How far off its domain a field is continued, in cells, nearest first: pictures and meshes have flat facets.
    /// </summary>
    private static readonly double[] Reaches = [1e-7, 1e-4, 3e-3, 0.03, 0.2];

    /// <summary>See <see cref="ToField"/>.</summary>
    public static implicit operator Field(Solution solution) => Ensure.Given(solution, "solution").ToField();

    /// <summary>
    /// The solution of Poisson's equation as data for another problem, on any grid: a temperature, say. It must cover
    /// that problem's domain, and must not be disposed of while that problem or its solution is in use.
    /// </summary>
    /// <exception cref="InputException">It is a displacement, or is shared among ranks.</exception>
    public Field ToField()
    {
        if (Equation.IsElasticity)
            throw new InputException("A displacement is no scalar field. Only a solution of Poisson's equation is.");
        Discretization.Ranks.RequireOne("A solution that serves as a field");
        return Field.From((x, y, z) => ValueAt(new Vec3(x, y, z)));
    }

    private double ValueAt(Vec3 point)
    {
        ElementMesh mesh = Discretization.Mesh;
        int element = mesh.ElementHolding(point);
        if (element < 0 && (element = ElementNear(point)) < 0)
        {
            throw new InputException(
                $"A solution is used as a field at {point.Format(Dimension)}, which is outside its domain. Solve it "
                + "on a domain that covers this one.");
        }

        Box3 box = mesh.Grid.BoxOf(mesh.CellOf(element));
        Span<double> unit = stackalloc double[Dimension], gradient = stackalloc double[Dimension], value = [0];
        for (int axis = 0; axis < unit.Length; axis++)
            unit[axis] = (point[axis] - box.Min[axis]) / box.Size[axis];
        Values.Evaluate(element, unit, value, gradient);
        return value[0];
    }

    private int ElementNear(Vec3 point)
    {
        ElementMesh mesh = Discretization.Mesh;
        foreach (double reach in Reaches)
        {
            for (int k = 0; k < (Dimension == 2 ? 9 : 27); k++)
            {
                var direction = new Vec3(((k + 1) % 3) - 1, (((k / 3) + 1) % 3) - 1, (((k / 9) + 1) % 3) - 1);
                if (k > 0
                    && mesh.ElementHolding(point + (reach * direction * mesh.Grid.CellSize)) is >= 0 and int element)
                {
                    return element;
                }
            }
        }

        return mesh.Locate(point, out _);
    }
}
