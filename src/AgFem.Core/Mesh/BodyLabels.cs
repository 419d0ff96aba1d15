using AgFem.Numerics;

namespace AgFem.Mesh;

/// <summary>The parts of the domain that no link or interface joins, in the order of their first elements.</summary>
/// <param name="OfOwn">The body of each of a rank's own elements.</param>
/// <param name="Count">The bodies of all ranks.</param>
internal sealed record BodyLabels(int[] OfOwn, int Count)
{
    /// <summary>
    /// Each rank joins its own elements into clusters, which are named by their first elements, and all ranks then join
    /// the clusters.
    /// </summary>
    public static BodyLabels Of(GhostedMesh ghosted)
    {
        ElementMesh mesh = ghosted.Mesh;
        var clusters = new DisjointSets(mesh.Count);
        List<(int Own, int Ghost)> crossings = [];
        void Join(int element, int other)
        {
            if (ghosted.IsOwn(other))
                clusters.Unite(element, other);
            else
                crossings.Add((element, other));
        }

        foreach (int element in ghosted.OwnElements)
        {
            foreach (Link link in mesh.LinksOf(element))
                Join(element, link.Other);
        }

        foreach (MaterialInterface bond in mesh.Interfaces.Where(bond => ghosted.IsOwn(bond.Element)))
            Join(bond.Element, bond.Other);

        ElementId[] clusterOf = ghosted.Share(own => mesh.Ids[clusters.Find(ghosted.OwnElements[own])]);
        IEnumerable<int> leading = ghosted.OwnElements.Where(element => clusters.Find(element) == element);
        ElementId[] names = ghosted.Ranks.Gather([.. leading.Select(first => mesh.Ids[first])]);
        Array.Sort(names);

        var bodies = new DisjointSets(names.Length);
        (ElementId, ElementId)[] joints =
            [.. crossings.Select(link => (clusterOf[link.Own], clusterOf[link.Ghost])).Distinct()];
        foreach ((ElementId cluster, ElementId other) in ghosted.Ranks.Gather(joints))
            bodies.Unite(Array.BinarySearch(names, cluster), Array.BinarySearch(names, other));

        (int[] bodyOfCluster, int[] firsts) = bodies.Close();
        int BodyOf(int element) => bodyOfCluster[Array.BinarySearch(names, clusterOf[element])];
        return new BodyLabels(Array.ConvertAll(ghosted.OwnElements, BodyOf), firsts.Length);
    }
}
