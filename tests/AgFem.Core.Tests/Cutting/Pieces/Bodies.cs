using AgFem.Cutting;
using AgFem.Diagnostics;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Core.Tests.Cutting;

/// <summary>Short ways to see how a mesh falls into bodies and materials.</summary>
internal static class Bodies
{
    public static BodyLabels Labels(this ElementMesh mesh) =>
        BodyLabels.Of(GhostedMesh.Around(mesh, Communicator.Alone));

    public static string Gaps(this ElementMesh mesh) =>
        string.Concat(GapWarnings.Of(GhostedMesh.Around(mesh, Communicator.Alone), out _));

    public static double VolumeOf(this ElementMesh mesh, int element) =>
        mesh[element].VolumeFraction * mesh.Grid.VolumeOf(mesh.CellOf(element));

    /// <summary>Those of the bodies, ascending.</summary>
    public static double[] Volumes(this ElementMesh mesh) =>
        [.. mesh.Labels().OfOwn.Index().GroupBy(each => each.Item, each => mesh.VolumeOf(each.Index))
            .Select(body => body.Sum()).Order()];

    /// <summary>The same from the bodies' boundaries alone.</summary>
    public static double[] Enclosed(this ElementMesh mesh) =>
        [.. mesh.Labels().OfOwn.Index()
            .GroupBy(each => each.Item, each => mesh[each.Index].Patches.Sum(patch => mesh.Enclosed(each.Index, patch)))
            .Select(body => body.Sum()).Order()];

    /// <summary>The integral of (x - origin) . n / d, which is the volume within a closed surface.</summary>
    public static double Enclosed(this ElementMesh mesh, int element, SurfacePatch patch)
    {
        int d = mesh.Grid.Dimension;
        Vec3 origin = new(-3, -4, -5);
        return Enumerable.Range(0, patch.Count).Sum(q =>
            (mesh.Grid.ToModel(mesh.CellOf(element), Vec3.From(patch.Points.AsSpan(q * d, d))) - origin)
            .Dot(Vec3.From(patch.AreaVectors.AsSpan(q * d, d)))) / d;
    }

    /// <summary>A mesh on a tree in which about a share of the cells is halved, twice over.</summary>
    public static ElementMesh Graded(Shape shape, CartesianGrid grid, CutOptions options, int seed, double share)
    {
        var random = new Random(seed);
        var tree = new CellTree(grid);
        for (int level = 0; level < 2; level++)
        {
            CellId[] leaves = [.. grid.AllCells.Cells().SelectMany(tree.LeavesIn).Where(leaf => leaf.Level == level)];
            tree = tree.Refined(leaves.Where(_ => random.NextDouble() < share / (1 + (3 * level))).ToArray());
        }

        return ElementMesh.Build(new CutModel(shape, grid, options), tree, _ => true);
    }
}
