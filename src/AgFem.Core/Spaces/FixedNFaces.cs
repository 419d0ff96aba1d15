using AgFem.Bases;
using AgFem.Mesh;

namespace AgFem.Spaces;

/// <summary>
/// The n-faces whose coefficients a wall gives. One that hangs must follow its master, so the master is fixed instead.
/// </summary>
internal sealed class FixedNFaces
{
    private readonly NFaces nFaces;
    private readonly WallInterpolation interpolation;
    private readonly HashSet<(int Element, int Face, int Component)> faces = [];

    /// <param name="mesh">The elements.</param>
    /// <param name="nFaces">Their n-faces.</param>
    /// <param name="walls">The faces to fix; a later one wins where they meet.</param>
    /// <param name="workers">The threads.</param>
    public FixedNFaces(ElementMesh mesh, NFaces nFaces, IReadOnlyList<WallCondition> walls, Workers workers)
    {
        (this.nFaces, interpolation) = (nFaces, new WallInterpolation(mesh, nFaces.Basis));
        var found = new List<Value>?[walls.Count];
        workers.For(walls.Count, wall => found[wall] = ValuesOn(wall, walls[wall]));
        faces.UnionWith(
            walls.Where((_, wall) => found[wall] is not null)
                .Select(wall => (wall.Element, wall.Face, wall.Component)));
        Values = [.. found.SelectMany(values => values ?? []).OrderBy(value => !value.IsOfMaster)];
        Masks = new int[nFaces.Count];
        foreach (Value value in Values)
            Masks[value.NFace] |= 1 << value.Component;
    }

    /// <summary>For each n-face, a bit for each component that is fixed.</summary>
    public int[] Masks { get; }

    /// <summary>A later one replaces an earlier one. What a face gives its own n-faces comes last.</summary>
    public Value[] Values { get; }

    /// <summary>False also for a wall condition whose data could not be interpolated: impose that one weakly.</summary>
    public bool Covers(int element, int face, int component) => faces.Contains((element, face, component));

    private List<Value>? ValuesOn(int index, WallCondition wall)
    {
        if (interpolation.Coefficients(wall, isBeyondFace: false) is not { } own)
            return null;

        List<Value> values = [];
        HashSet<Master> masters = [];
        foreach ((int local, LocalNFace nFace) in nFaces.Basis.NFaces.Index().Where(at => at.Item.LiesOn(wall.Face)))
        {
            if (nFaces.MasterOf(nFaces.Of(wall.Element)[local]) is { } master)
                masters.Add(master);
            else
                values.Add(new Value(nFaces.Of(wall.Element)[local], nFace, wall.Component, own, index, false));
        }

        foreach (Master master in masters)
        {
            if (interpolation.Coefficients(wall with { Element = master.Element }, isBeyondFace: true) is not { } wide)
                return null;
            values.AddRange(
                nFaces.Within(master)
                    .Select(part => new Value(part.NFace, part.Local, wall.Component, wide, index, true)));
        }

        return values;
    }

    /// <summary>One component of an n-face, with the coefficients of an element to which it is <c>Local</c>.</summary>
    internal readonly record struct Value(
        int NFace, LocalNFace Local, int Component, double[] Coefficients, int Wall, bool IsOfMaster);
}
