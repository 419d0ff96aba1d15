using System.Globalization;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Diagnostics;

/// <summary>Reports gaps of rounding size, and the places where the two sides of a gap still share unknowns.</summary>
internal static class GapWarnings
{
    /// <summary>Two pieces that fill more of a cell than this have a slit between them, and no wide groove.</summary>
    private const double LeastFill = 0.5;

    private enum Kind
    {
        Hairline,
        Unresolved,
        Tip,
    }

    /// <summary>One warning of each kind, at its first element. All ranks call it together.</summary>
    /// <param name="ghosted">The elements, with those that touch them.</param>
    /// <param name="hairline">The warning of a gap of rounding size, if there is one.</param>
    public static string[] Of(GhostedMesh ghosted, out string? hairline)
    {
        Finding[] firsts = ghosted.Ranks.Gather([.. Findings(ghosted).DistinctBy(found => found.Kind)]);
        firsts = [.. firsts.OrderBy(found => (found.Kind, found.Element)).DistinctBy(found => found.Kind)];
        string[] warnings = Array.ConvertAll(firsts, found => Describe(found, ghosted.Mesh.Grid.Dimension));
        hairline = firsts is [{ Kind: Kind.Hairline }, ..] ? warnings[0] : null;
        return warnings;
    }

    /// <summary>What a caller must know who joins the pieces of each cell.</summary>
    /// <param name="mesh">The mesh before that.</param>
    /// <param name="isAsked">Whether the caller asked for a cell.</param>
    public static IEnumerable<string> OfJoining(ElementMesh mesh, Func<CellId, bool> isAsked)
    {
        // A hole's rim can clip two corners off a cell that are joined just beside it: no gap.
        bool IsParted(int element) => mesh.ElementsIn(mesh.CellOf(element)).All
            .Except(mesh.Around(element, 2 * mesh.Grid.Dimension)).Any();
        bool IsAtGap(int element) =>
            mesh[element].Gap is not null || (mesh[element].Pieces is not null && IsParted(element));
        return Enumerable.Range(0, mesh.Count)
            .Where(element => isAsked(mesh.CellOf(element)) && IsAtGap(element))
            .Take(1)
            .Select(element => $"A gap near {mesh.PlaceOf(element)} is narrower than a cell, so its two sides may be "
                + "joined and the result there too stiff. Refine until the gap is three cells wide.");
    }

    private static IEnumerable<Finding> Findings(GhostedMesh ghosted)
    {
        ElementMesh mesh = ghosted.Mesh;
        foreach (int element in ghosted.OwnElements)
        {
            ElementId id = mesh.Ids[element];
            if (mesh[element].Gap is { } gap)
                yield return new Finding(gap.Width > 0 ? Kind.Hairline : Kind.Unresolved, id, gap.Place, gap.Width);

            // Refinement is the mend, so a refined mesh leaves the tip to the estimate.
            if (mesh[element].Pieces is not null && mesh.Tree.Levels == 1 && TipBeside(mesh, element) is { } tip)
                yield return new Finding(Kind.Tip, id, tip, 0);
        }
    }

    /// <summary>
    /// Where a slit ends that parts an element from another piece of its cell, and runs on through the next cell too:
    /// the middle of the face through which both are linked to one element.
    /// </summary>
    private static Vec3? TipBeside(ElementMesh mesh, int element)
    {
        bool FillTheirCell(int a, int b) =>
            a != b && mesh.CellOf(a) == mesh.CellOf(b) && mesh[a].VolumeFraction + mesh[b].VolumeFraction > LeastFill;

        // A layer of another material is no gap.
        ElementRange pieces = mesh.ElementsIn(mesh.CellOf(element));
        if (mesh.Ids[pieces.First].Material != mesh.Ids[pieces.End - 1].Material)
            return null;

        Link[] links = [.. mesh.LinksOf(element)];
        foreach (int other in pieces)
        {
            Link[] others = FillTheirCell(element, other) ? [.. mesh.LinksOf(other)] : [];
            foreach ((int face, _) in links.Intersect(others))
            {
                if (links.Any(a => a.Face == (face ^ 1) && others.Any(b => FillTheirCell(a.Other, b.Other))))
                    return mesh.Grid.ToModel(mesh.CellOf(element), Box3.Unit.Center.With(face / 2, face % 2));
            }
        }

        return null;
    }

    private static string Describe(Finding found, int dimension) => found.Kind switch
    {
        Kind.Hairline => string.Create(
            CultureInfo.InvariantCulture,
            $"Two faces near {found.Place.Format(dimension)} are parted by a gap of only {found.Width:G2}, which looks "
            + $"like a rounding error. Nothing passes across it. If they are meant to touch, let the shapes overlap."),
        Kind.Unresolved =>
            $"The two sides of a gap near {found.Place.Format(dimension)} could not be told apart, and are joined. The "
            + "result there may be too stiff. Widen the gap, give each side a shape of its own, or use more cells.",
        _ => $"A narrow gap ends near {found.Place.Format(dimension)}. Its two sides share unknowns for up to a cell "
            + "from its tip, so the result there is too stiff. Set adapt.tolerance to resolve it.",
    };

    private readonly record struct Finding(Kind Kind, ElementId Element, Vec3 Place, double Width);
}
