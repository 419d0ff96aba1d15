using System.Text.Json.Nodes;
using AgFem.Cutting;
using AgFem.Distributed;
using AgFem.Geometry;
using AgFem.Mesh;

namespace AgFem.Reports;

/// <summary>Numbers the faces in a picture, each with the names that a <c>[[boundary]]</c> selects it by.</summary>
internal sealed class FaceNames(ElementMesh mesh)
{
    // The keys are JSON lists of names.
    private readonly OrderedDictionary<string, int> faces = [];
    private readonly Dictionary<object, int> known = [];

    /// <summary>The face of each facet of a cell's picture, or -1 where it has no name.</summary>
    public int[] Of(int cell, CellMesh picture) =>
        Array.ConvertAll(picture.FacetTags, tag => mesh[cell].Patches.Length == 0 ? -1 : NumberOf(tag));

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
        known.TryGetValue(tag, out int number) ? number : known[tag] = NumberOf([.. tag.Names.Take(1)]);

    private int NumberOf(string[] names)
    {
        if (names.Length == 0)
            return -1;
        string key = new JsonArray([.. names.Select(name => (JsonNode)name)]).ToJsonString();
        faces.TryAdd(key, faces.Count);
        return faces[key];
    }
}
