using AgFem.Discretization;
using AgFem.Numerics;

namespace AgFem.Compare;

/// <summary>
/// Inertia relief on a fitted mesh. The accelerations are data of the problem. A body that they balance is held by as
/// few unknowns as stop it, and is then moved so that it has no momentum.
/// </summary>
internal sealed class FittedRelief(FittedMesh mesh, FittedRegions regions, DiscreteProblem model)
{
    private readonly MeshCell[][] bodies =
    [
        .. mesh.Cells.GroupBy(BodiesOf(mesh)).Select(cells => cells.ToArray()).Where(cells =>
            model.AccelerationOf(ElementAt(model, mesh.Map(cells[0], cells[0].Kind.Center, out _))) is not null),
    ];

    /// <summary>That of the body that holds a point, if it is free.</summary>
    public RigidField? AccelerationAt(Vec3 point) => model.AccelerationOf(ElementAt(model, point));

    /// <summary>Fixes, in turn, the unknown that the rigid motions which are left would move most.</summary>
    public void Pin(byte[] isFixed)
    {
        int d = mesh.Dimension;
        foreach (MeshCell[] body in bodies)
        {
            int[] nodes = [.. body.SelectMany(cell => cell.Nodes).Distinct()];
            Box3 box = mesh.BoxAround(nodes);
            (int Unknown, Wrench Moves)[] rows =
            [
                .. from node in nodes
                   from c in Enumerable.Range(0, d)
                   select ((node * d) + c, Wrench.Of(Vec3.Unit(c), (mesh.Points[node] - box.Center) / box.Size.MaxAbs)),
            ];
            for (int left = d * (d + 1) / 2; left > 0; left--)
            {
                (int unknown, Wrench pivot) = rows.MaxBy(row => Dot(row.Moves, row.Moves));
                isFixed[unknown] = 1;
                foreach (ref (int Unknown, Wrench Moves) row in rows.AsSpan())
                {
                    double share = Dot(row.Moves, pivot) / Dot(pivot, pivot);
                    row.Moves -= new Wrench(share * pivot.Force, share * pivot.Moment);
                }
            }
        }
    }

    public void Centre(double[] values)
    {
        var field = new FittedField(mesh, values, regions);
        foreach (MeshCell[] body in bodies)
        {
            Inertia inertia = default;
            List<(Vec3 Point, Vec3 Momentum)> parts = [];
            foreach (MeshCell cell in body)
            {
                Field density = regions.Of(mesh, cell).Equation.Density;
                foreach ((Vec3 unit, double weight) in cell.Kind.Rule)
                {
                    Vec3 point = mesh.Map(cell, unit, out Matrix3 jacobian);
                    double mass = weight * jacobian.Determinant * density.Evaluate(point);
                    inertia.Add(point, mass);
                    parts.Add((point, mass * field.At(cell, unit).Value));
                }
            }

            Vec3 centroid = inertia.Centroid;
            RigidField motion = inertia.Carrying(
                parts.Select(part => Wrench.Of(part.Momentum, part.Point - centroid)).Aggregate((a, b) => a + b),
                mesh.Dimension);
            foreach (int node in body.SelectMany(cell => cell.Nodes).Distinct())
            {
                for (int c = 0; c < mesh.Dimension; c++)
                    values[(node * mesh.Dimension) + c] -= motion.At(mesh.Points[node])[c];
            }
        }
    }

    private static double Dot(Wrench a, Wrench b) => a.Force.Dot(b.Force) + a.Moment.Dot(b.Moment);

    private static int ElementAt(DiscreteProblem model, Vec3 point) => Differences.NearestCell(model.Mesh, point, -1);

    private static Func<MeshCell, int> BodiesOf(FittedMesh mesh)
    {
        DisjointSets sets = mesh.Bodies();
        return cell => sets.Find(cell.Nodes[0]);
    }
}
