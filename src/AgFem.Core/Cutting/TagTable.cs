using System.Collections.Concurrent;
using System.Numerics;
using AgFem.Geometry;

namespace AgFem.Cutting;

/// <summary>
/// Makes one tag for each combination of faces, wall and regions. It is safe to share between threads.
/// </summary>
internal sealed class TagTable
{
    private readonly ConcurrentDictionary<(Face? Face, int Wall, BigInteger Regions), BoundaryTag> simple = [];
    private readonly ConcurrentDictionary<string, BoundaryTag> byContent = [];
    private readonly ConcurrentDictionary<(int Material, int Face), BoundaryTag> interfaces = [];

    /// <summary>The tag of the boundary or interface on an atom, given the sides of all other atoms.</summary>
    /// <param name="formula">That of one material.</param>
    /// <param name="carrier">The atom.</param>
    /// <param name="isInside">The sides of the others.</param>
    /// <param name="cellFace">The face of the cell that the place is on, or -1.</param>
    /// <param name="isWall">Whether that face is a wall of the grid's box.</param>
    public BoundaryTag At(
        Formula formula, Atom carrier, Func<Atom, bool> isInside, int cellFace = -1, bool isWall = false)
    {
        List<Face> faces = [];
        formula.Domain.CollectFaces(
            literal => (literal.Atom == carrier || isInside(literal.Atom)) != literal.IsNegated,
            literal => (literal.Atom != carrier && isInside(literal.Atom)) != literal.IsNegated,
            faces);

        // Where the domain ends too, the end of a region is no interface.
        int material = 0, wall = isWall ? cellFace : -1;
        foreach (Face face in faces)
            material = Math.Max(material, face.Material);
        if (material > 0 && faces.RemoveAll(face => face.Material > 0) > 0 && faces.Count == 0 && !isWall)
        {
            return interfaces.GetOrAdd(
                (material, cellFace),
                key => new BoundaryTag([], -1, []) { Material = key.Material, CellFace = key.Face });
        }

        BigInteger regions = 0;
        for (int i = 0; i < formula.Regions.Length; i++)
        {
            if (formula.Regions[i].Holds(literal =>
                literal.Atom == carrier ? literal.IncludesBoundary : isInside(literal.Atom) != literal.IsNegated))
            {
                regions |= BigInteger.One << i;
            }
        }

        if (faces.Count > 1)
            return Intern(faces, wall, regions);
        var key = (faces.Count == 1 ? faces[0] : null, wall, regions);
        return simple.TryGetValue(key, out BoundaryTag? known) ? known : simple[key] = Intern(faces, wall, regions);
    }

    private BoundaryTag Intern(List<Face> faces, int wall, BigInteger regions)
    {
        string[] names =
        [
            .. faces.SelectMany(face => face.Names).Concat(wall < 0 ? [] : [BoundaryTag.WallNames[wall]]).Distinct(),
        ];
        int[] holding = [.. Enumerable.Range(0, (int)regions.GetBitLength()).Where(i => !(regions >> i).IsEven)];
        bool isClipped = wall >= 0 && faces.Count == 0;
        return byContent.GetOrAdd(
            $"{wall} {isClipped} {regions} {string.Join('\n', names)}",
            new BoundaryTag(names, wall, holding) { IsClipped = isClipped });
    }
}
