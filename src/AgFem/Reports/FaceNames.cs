using System.Text.Json.Nodes;
using AgFem.Cutting;
using AgFem.Distributed;
using AgFem.Geometry;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Reports;

/// <summary>Numbers the faces in a picture, each with the names that a <c>[[boundary]]</c> selects it by.</summary>
internal sealed class FaceNames(ElementMesh mesh)
{
    /// <summary>A piece of a facet lies within this many rounding errors of it.</summary>
    private const double OnFacet = 1e3;

    // The keys are JSON lists of names.
    private readonly OrderedDictionary<string, int> faces = [];
    private readonly Dictionary<BoundaryTag, int> ofTags = [];
    private readonly Dictionary<(NumberedFaces Part, int Face), int> ofParts = [];

    /// <summary>The face of each facet of a cell's picture, or -1 where it has no name.</summary>
    public int[] Of(int cell, CellMesh picture)
    {
        FacetRef[] facets = [.. mesh.TaskOf(cell).Facets.Where(facet => facet.Owner.Numbered is not null)];
        int[] numbers = Array.ConvertAll(picture.FacetTags, NumberOf);

        // Tags do not tell a part's numbered faces. The picture follows its facets' order, so the search is short.
        double reach = OnFacet * mesh.Grid.Tolerance;
        Box3[] boxes = Array.ConvertAll(facets, facet => facet.Owner.BoxOf(facet.Index).Grown(reach));
        for (int t = 0, last = 0; t < numbers.Length && facets.Length > 0; t++)
        {
            Vec3 Corner(int k) => picture.Points[picture.Facets[(3 * t) + k]];
            Vec3 middle = mesh.Grid.ToModel(mesh.CellOf(cell), (Corner(0) + Corner(1) + Corner(2)) / 3);
            for (int step = 0; step < facets.Length; step++)
            {
                int place = (last + step) % facets.Length;
                (Polyhedron body, int f) = facets[place];
                if (!boxes[place].Contains(middle)
                    || Distances.ToTriangle(middle, body.Corner(f, 0), body.Corner(f, 1), body.Corner(f, 2)) > reach)
                {
                    continue;
                }

                (numbers[t], last) = (NumberOf(body.Numbered!, f), place);
                break;
            }
        }

        return numbers;
    }

    /// <summary>The names of the faces of all ranks. Some of this rank's numbers are changed to match.</summary>
    public JsonArray Gather(List<int> numbers, Ranks ranks)
    {
        string[] all = [.. ranks.GatherText(string.Join('\n', faces.Keys))
            .SelectMany(text => text.Split('\n', StringSplitOptions.RemoveEmptyEntries)).Distinct()];
        Dictionary<string, int> places = all.Index().ToDictionary(face => face.Item, face => face.Index);
        int[] renumbered = [.. faces.Keys.Select(face => places[face])];
        for (int i = 0; i < numbers.Count; i++)
            numbers[i] = numbers[i] < 0 ? -1 : renumbered[numbers[i]];
        return [.. all.Select(face => JsonNode.Parse(face))];
    }

    private int NumberOf(BoundaryTag tag) =>
        ofTags.TryGetValue(tag, out int number)
            ? number
            : ofTags[tag] = NumberOf([.. tag.Names.Where(name => !LabelledShape.IsHidden(name)).Take(1)]);

    private int NumberOf(NumberedFaces part, int facet)
    {
        int face = part.WholeOf(part.FaceOf(facet));
        return ofParts.TryGetValue((part, face), out int number)
            ? number
            : ofParts[(part, face)] = NumberOf(SelectorsOf(part, face));
    }

    private static string[] SelectorsOf(NumberedFaces part, int face) =>
        [.. part.Model.Faces.PartsOfWhole(face).SelectMany(each => part.SelectorsOf(each).Take(1))];

    private int NumberOf(string[] names)
    {
        if (names.Length == 0)
            return -1;
        string key = new JsonArray([.. names.Select(name => (JsonNode)name)]).ToJsonString();
        faces.TryAdd(key, faces.Count);
        return faces[key];
    }
}
