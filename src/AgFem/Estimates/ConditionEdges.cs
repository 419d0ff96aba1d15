using AgFem.Discretization;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Estimates;

/// <summary>
/// Judges the edges where one boundary condition gives way to another, by the angle of the material there and by what
/// the two conditions ask for, and those where an interface ends. One instance serves one thread.
/// </summary>
internal sealed class ConditionEdges(FieldSampler sampler)
{
    /// <summary>Gauss points stop short of an edge: patches meet when theirs come this near, in cells.</summary>
    private const double Near = 0.3;

    /// <summary>Loads that differ by less than this share count as continuous.</summary>
    private const double NotableJump = 0.1;

    /// <summary>
    /// A held value beside a free one is singular past a right angle, and a clamp of common materials past about 60
    /// degrees. The margins allow for normals that are taken a little off the edge.
    /// </summary>
    private static readonly double PastSquare = double.DegreesToRadians(105), PastClamp = double.DegreesToRadians(65);

    /// <summary>Two rules take turns at finding their point that is nearest to the other's, so many times.</summary>
    private const int Rounds = 3;

    private readonly DiscreteProblem model = sampler.Solved.Model;
    private readonly int dimension = sampler.Dimension;

    /// <summary>The worst edge between the element's patches and those of itself and its neighbours.</summary>
    public Flaw Find(int element)
    {
        Flaw worst = default;
        BoundaryMap map = model.Setup.Boundaries;
        SurfacePatch[] own = model.Mesh[element].Patches;
        ReadOnlySpan<Link> links = model.Mesh.LinksOf(element);
        for (int k = -1; k < links.Length; k++)
        {
            int other = k < 0 ? element : links[k].Other;
            SurfacePatch[] theirs = model.Mesh[other].Patches;
            for (int i = 0; i < own.Length; i++)
            {
                for (int j = other == element ? i + 1 : 0; j < theirs.Length && worst.Kind != FlawKind.Singular; j++)
                {
                    if (!map.EntriesOf(own[i].Tag).AsSpan().SequenceEqual(map.EntriesOf(theirs[j].Tag))
                        && Between(element, i, other, j) is var flaw && flaw.Kind > worst.Kind)
                        worst = flaw;
                }
            }
        }

        foreach (Bond bond in sampler.Solved.Bonds.Of(element))
        {
            for (int i = 0; i < own.Length && worst.Kind != FlawKind.Singular; i++)
                worst = AtEndOf(bond, element, i) is { Kind: FlawKind.Singular } flaw ? flaw : worst;
        }

        return worst;
    }

    /// <summary>
    /// Where an interface ends on the boundary, only a mirror keeps the solution smooth: a face square to it, which in
    /// elasticity must also be a roller.
    /// </summary>
    private Flaw AtEndOf(Bond bond, int element, int patch)
    {
        if (Meeting(element, CellPoints.OnSurface(model.Mesh, element, patch), element, bond.Rule) is not var (a, j))
            return default;
        double cosine = Math.Abs(Cosine(element, a, PointOf(bond.Rule.AreaVectors, j).Normalized()));
        bool isMirror = cosine < -Math.Cos(PastSquare)
            && (sampler.Components == 1 || a.IsRoller || a.Prescribed.Count(value => value is not null) == 1);
        return isMirror || cosine > Math.Cos(Creases.MildKink) ? default : new Flaw(FlawKind.Singular, a.Point);
    }

    /// <summary>Where two rules nearly touch: the side of the first, and the point of the second.</summary>
    private (EdgeSide Side, int Point)? Meeting(int element, SurfacePatch first, int other, SurfacePatch second)
    {
        if (first.Count == 0 || second.Count == 0)
            return null;
        sampler.Scratch.Reset();
        Span<double> here = sampler.Placed(element, first.Points), there = sampler.Placed(other, second.Points);
        int i = 0, j = 0;
        for (int round = 0; round < Rounds; round++)
            i = Nearest(here, PointOf(there, j = Nearest(there, PointOf(here, i))));
        double side = Math.Max(model.Mesh.SideOf(element), model.Mesh.SideOf(other));
        return (PointOf(here, i) - PointOf(there, j)).Length < Near * side ? (SideOfEdge(element, first, i), j) : null;
    }

    private Flaw Between(int element, int patch, int other, int otherPatch)
    {
        SurfacePatch second = CellPoints.OnSurface(model.Mesh, other, otherPatch);
        if (Meeting(element, CellPoints.OnSurface(model.Mesh, element, patch), other, second) is not var (a, j))
            return default;
        EdgeSide b = SideOfEdge(other, second, j);
        double turn = Math.Acos(Math.Clamp(Cosine(element, a, b.Normal), -1, 1));
        bool isConvex = (b.Point - a.Point).Dot(a.Normal - b.Normal) < 0;
        return new Flaw(Judge(a, b, isConvex ? Math.PI - turn : Math.PI + turn), 0.5 * (a.Point + b.Point));
    }

    /// <summary>Between two normals, in the coordinates in which the conductivity is a scalar.</summary>
    private double Cosine(int element, EdgeSide side, Vec3 other)
    {
        if (model.EquationOf(element).Anisotropy is not { } matrix)
            return side.Normal.Dot(other);
        double Product(Vec3 a, Vec3 b) => matrix.Product(side.Point, a, b);
        return Product(side.Normal, other) / Math.Sqrt(Product(side.Normal, side.Normal) * Product(other, other));
    }

    private FlawKind Judge(EdgeSide a, EdgeSide b, double angle)
    {
        // A roller is a mirror, so its edge is as singular as a corner of twice the angle.
        if (a.IsRoller || b.IsRoller)
        {
            return a.IsRoller != b.IsRoller && angle > PastSquare && !AreOneMirror(a, b)
                ? FlawKind.Singular
                : FlawKind.None;
        }
        int heldByA = a.Prescribed.Count(value => value is not null);
        int heldByB = b.Prescribed.Count(value => value is not null);
        if (a.Prescribed.Zip(b.Prescribed).Any(pair => pair is ({ } f, { } g) && Disagree(f, g, a.Point, b.Point)))
            return FlawKind.Singular;
        if (a.Prescribed.Zip(b.Prescribed).Any(pair => (pair.First is null) != (pair.Second is null)))
        {
            bool isClamp = sampler.Components > 1 && Math.Abs(heldByA - heldByB) == sampler.Components;
            return angle > (isClamp ? PastClamp : PastSquare) ? FlawKind.Singular : FlawKind.None;
        }

        // One flux, or one symmetric stress, must give both loads.
        double notable = NotableJump * Math.Max(a.Load.Length, b.Load.Length);
        if (Math.Abs(angle - Math.PI) > Creases.MildKink)
        {
            return sampler.Components > 1 && Math.Abs(a.Load.Dot(b.Normal) - b.Load.Dot(a.Normal)) > notable
                ? FlawKind.Bounded
                : FlawKind.None;
        }

        Vec3 jump = a.Load - b.Load, shear = sampler.Components > 1 ? jump - (jump.Dot(a.Normal) * a.Normal) : jump;
        return shear.Length > notable ? FlawKind.Singular : jump.Length > notable ? FlawKind.Bounded : FlawKind.None;
    }

    /// <summary>
    /// Whether one side is a roller, and the other holds just the component along their common normal.
    /// </summary>
    private static bool AreOneMirror(EdgeSide a, EdgeSide b) =>
        a.Normal.LargestAxis is var axis && Math.Abs(a.Normal[axis] + b.Normal[axis]) > 2 * Math.Cos(Creases.MildKink)
        && (a.IsRoller ? b : a).Prescribed.Index().All(held => (held.Item is not null) == (held.Index == axis));

    /// <summary>Values that agree on the edge differ beside it by about as much as their difference varies.</summary>
    private static bool Disagree(Field f, Field g, Vec3 a, Vec3 b)
    {
        double atA = f.Evaluate(a) - g.Evaluate(a), atB = f.Evaluate(b) - g.Evaluate(b);
        return Math.Abs(atA + atB) > (4 * Math.Abs(atA - atB)) + (1e-9 * Math.Abs(f.Evaluate(a)));
    }

    private EdgeSide SideOfEdge(int element, SurfacePatch patch, int q)
    {
        Span<double> points = sampler.Placed(element, patch.Points);
        Vec3 normal = PointOf(patch.AreaVectors, q).Normalized();
        var conditions = new PatchConditions(model, element, patch.Tag);
        var single =
            new SurfacePatch(
                patch.Tag, PointOf(patch.Points, q).ToArray(dimension), new double[] { 1 }, normal.ToArray(dimension));
        double[] load = new double[3];
        if (conditions.Entries.Length > 0)
        {
            conditions.AddApplied(
                single, points.Slice(q * dimension, dimension), sampler.At(element, single.Points).Values, load);
        }
        Field?[] prescribed = [.. Enumerable.Range(0, sampler.Components).Select(conditions.Prescribed)];
        return new EdgeSide(PointOf(points, q), normal, prescribed, conditions.Roller is not null, Vec3.From(load));
    }

    private Vec3 PointOf(ReadOnlySpan<double> points, int q) => Vec3.From(points.Slice(q * dimension, dimension));

    private int Nearest(ReadOnlySpan<double> points, Vec3 to)
    {
        (int best, double least) = (0, double.PositiveInfinity);
        for (int q = 0; q < points.Length / dimension; q++)
        {
            if (PointOf(points, q) - to is var way && way.Dot(way) < least)
                (best, least) = (q, way.Dot(way));
        }

        return best;
    }

    /// <summary>A condition at a point beside the edge.</summary>
    private readonly record struct EdgeSide(Vec3 Point, Vec3 Normal, Field?[] Prescribed, bool IsRoller, Vec3 Load);
}
