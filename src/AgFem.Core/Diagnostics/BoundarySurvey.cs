using AgFem.Cutting;
using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Diagnostics;

/// <summary>A face of a shape, or a wall of the grid where that clips it.</summary>
/// <param name="Id">Null for a wall.</param>
/// <param name="Atom">What it lies on; null for a wall.</param>
/// <param name="Name">The selector that comes closest to picking just this face, if there is any.</param>
internal sealed record SurveyedFace(FaceId? Id, Atom? Atom, string? Name)
{
    public NumberedFaces? Numbered => (Atom as Polyhedron)?.Numbered;
}

/// <summary>The faces that a tile is on, which are several where they coincide, and all that selects it.</summary>
internal sealed record TileOwners(SurveyedFace[] Faces, BoundaryTag Tag);

/// <summary>A triangle of the boundary. In 2D it is a segment, and on a tiny feature a point.</summary>
/// <param name="Corners">One to three.</param>
/// <param name="Normal">The outward unit normal.</param>
/// <param name="On">What it belongs to.</param>
internal sealed record BoundaryTile(Vec3[] Corners, Vec3 Normal, TileOwners On)
{
    public SurveyedFace[] Faces => On.Faces;

    public Vec3 Middle => Corners.Aggregate((a, b) => a + b) / Corners.Length;

    public double DistanceTo(Vec3 point) =>
        Distances.ToTriangle(point, Corners[0], Corners[Corners.Length / 2], Corners[^1]);
}

/// <summary>The boundary of a domain as tiles that know their faces. Flat faces are covered exactly.</summary>
internal sealed class BoundarySurvey
{
    /// <summary>Along the longest side. The picture of a sharply curved cell is refined anyway.</summary>
    private const int CellsIn2D = 128, CellsIn3D = 24;

    /// <summary>A tile with less of a cell's face than this is left by rounding, and may look any way.</summary>
    private const double Sliver = 1e-10;

    private readonly Dictionary<string, (FaceId Id, Atom Atom)> labels = [];
    private readonly Dictionary<string, SurveyedFace> faces = [];

    public BoundarySurvey(Shape domain, Box3 box, Workers workers)
    {
        int d = domain.Dimension;
        Grid = BackgroundGrid.Around(domain, [d == 2 ? CellsIn2D : CellsIn3D], box.Min.ToArray(d), box.Max.ToArray(d));
        var labelled = new LabelledShape(domain, Label, []);

        // A lone shell is its own boundary, which saves cutting it.
        if (d == 3 && box.Union(domain.Bounds) == box
            && labelled.Compile(Placement.On(Grid)) is Literal { Atom: Polyhedron body, IsNegated: false })
        {
            IsOneShell = true;
            AddFacets(body);
        }
        else
        {
            AddCells(ElementMesh.Build(labelled, Grid, new CutOptions(1) { Workers = workers }), workers);
        }
    }

    public CartesianGrid Grid { get; }

    public bool IsOneShell { get; }

    public List<BoundaryTile> Tiles { get; } = [];

    private IEnumerable<string> Label(FaceId id, Atom atom)
    {
        string label = LabelledShape.Hidden($"{id.Atom} {id.Face}");
        labels[label] = (id, atom);
        return [label];
    }

    /// <summary>Each face lists its own names, and then its label.</summary>
    private TileOwners FacesOf(IReadOnlyList<string> names)
    {
        List<SurveyedFace> found = [];
        List<string> selectors = [.. names];
        string? first = null;
        foreach (string name in names)
        {
            if (!labels.TryGetValue(name, out (FaceId Id, Atom Atom) face))
            {
                first ??= name;
                continue;
            }

            string[] numbered = [.. (face.Atom as Polyhedron)?.Numbered?.SelectorsOf(face.Id.Face) ?? []];
            selectors.AddRange(numbered);
            faces.TryAdd(name, new SurveyedFace(face.Id, face.Atom, numbered.FirstOrDefault() ?? first));
            found.Add(faces[name]);
            first = null;
        }

        if (found.Count == 0)
            found.Add(new SurveyedFace(null, null, first));
        return new TileOwners([.. found], new BoundaryTag([.. selectors], -1, []));
    }

    private void AddFacets(Polyhedron body)
    {
        Dictionary<Face, TileOwners> known = [];
        for (int facet = 0; facet < body.FacetCount; facet++)
        {
            Face face = body.FaceOf(facet);
            Tiles.Add(new BoundaryTile(
                [body.Corner(facet, 0), body.Corner(facet, 1), body.Corner(facet, 2)],
                body.NormalOf(facet),
                known.GetValueOrDefault(face) ?? (known[face] = FacesOf(face.Names))));
        }
    }

    private void AddCells(ElementMesh mesh, Workers workers)
    {
        int d = Grid.Dimension;
        Dictionary<BoundaryTag, TileOwners> known = [];
        TileOwners Of(BoundaryTag tag) => known.GetValueOrDefault(tag) ?? (known[tag] = FacesOf(tag.Names));
        int[] elements = [.. Enumerable.Range(0, mesh.Count).Where(element => mesh[element].Patches.Length > 0)];
        var pictures = new CellMesh[elements.Length];
        workers.For(elements.Length, i => pictures[i] = mesh.Tessellate(elements[i], 1, facetsOnly: true));
        foreach ((int element, CellMesh picture) in elements.Zip(pictures))
        {
            CellId cell = mesh.CellOf(element);
            foreach ((int[] facet, BoundaryTag tag) in picture.Facets.Chunk(d).Zip(picture.FacetTags))
            {
                Vec3[] c = Array.ConvertAll(facet, point => Grid.ToModel(cell, picture.Points[point]));
                double width = Grid.CellSize.MaxAbs;
                Vec3 normal = (c[1] - c[0]).Cross(d == 2 ? width * Vec3.Unit(2) : c[2] - c[0]);
                if (normal.Length > Sliver * width * width)
                    Tiles.Add(new BoundaryTile(c, normal.Normalized(), Of(tag)));
            }

            // A face too small for the picture still has quadrature points.
            foreach ((int index, SurfacePatch rule) in mesh[element].Patches.Index())
            {
                if (picture.FacetTags.Contains(rule.Tag))
                    continue;
                SurfacePatch patch = rule.IsCompressed ? mesh.AccuratePatch(element, index) : rule;
                Tiles.AddRange(patch.Points.Chunk(d).Zip(patch.AreaVectors.Chunk(d), (unit, area) => new BoundaryTile(
                    [Grid.ToModel(cell, Vec3.From(unit))], Vec3.From(area).Normalized(), Of(patch.Tag))));
            }
        }
    }
}
