using System.Buffers.Text;
using System.Text.Json.Nodes;
using AgFem.Compare;
using AgFem.Cutting;
using AgFem.Discretization;
using AgFem.Equations;
using AgFem.Geometry;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Reports;

/// <summary>Makes the scenes of a report: those on the cut grid, and one on a comparison's mesh.</summary>
internal static class Scenes
{
    /// <summary>Beside a singularity, the estimate's colours end at this share of the largest regular stress.</summary>
    private const double LargestErrorShown = 0.1;

    /// <summary>Each mode adds to the size of the page.</summary>
    public const int MostModes = 12;

    /// <summary>The whole model or, with its interfaces and without its inside, one of its materials.</summary>
    public static Scene OnGrid(Inspection result, Workers workers, int? material = null)
    {
        DiscreteProblem model = result.Discretization;
        var names = new FaceNames(model.Mesh);
        int most = Skin.MostTriangles / (material is null ? 1 : model.Mesh.Model.Materials.Length);
        Skin skin = SkinOf(model, material, most, names, workers).Thinned(model.Ranks, most);
        JsonArray faceNames = names.Gather(skin.Faces, model.Ranks);
        Skin whole = skin.Gathered(model.Ranks);
        var scene = new Scene(whole);
        scene.Json["faceNames"] = faceNames;
        scene.Json["roles"] = Roles(model, skin.Cells);
        Interior? interior = model.Grid.Dimension == 3 && material is null ? new Interior(model) : null;
        if (interior is not null)
            (scene.Json["interior"], interior.Json["roles"]) = (interior.Json, Roles(model, interior.Cells));
        if (result is not Solution solution)
            return scene;

        Sample[] Gathered(List<Vec3> points, List<int> sources, Mode? mode = null)
        {
            Sample[] samples = LargeArray.Of<Sample>(points.Count);
            int[] starts = [.. Enumerable.Range(0, samples.Length + 1)
                .Where(point => point == 0 || point == samples.Length || sources[point] != sources[point - 1])];
            workers.For(starts.Length - 1, run => Sample.Read(
                solution, sources[starts[run]], [.. Enumerable.Range(starts[run], starts[run + 1] - starts[run])],
                point => points[point], samples, mode));
            return model.Ranks.Gather(samples);
        }

        void AddModes(Action<string, Func<int, double>> add, List<Vec3> points, List<int> sources, bool moves)
        {
            foreach ((int i, Mode mode) in solution.Modes.Take(MostModes).Index())
            {
                Sample[] shape = Gathered(points, sources, mode);
                bool isElastic = solution.Equation.IsElasticity;
                add($"mode{i + 1}", point => isElastic ? shape[point].Value.Length : shape[point].Value.X);
                for (int axis = 0; axis < 3 && isElastic && moves; axis++)
                    add($"mode{i + 1}-{"xyz"[axis]}", point => shape[point].Value[axis]);
            }
        }

        AddModes(scene.Add, skin.Points, skin.Sources, moves: true);
        Sample[] all = Gathered(skin.Points, skin.Sources);
        AddFields(scene.Add, "", whole.Points, point => all[point], solution.Materials);
        AddAccuracy(scene.Add, solution, skin.Sources);
        if (material is null)
            AddHotSpots(scene, solution, whole.Points, all);
        if (interior is null)
            return scene;
        AddModes(interior.Add, interior.Points, interior.Sources, moves: false);
        Sample[] within = Gathered(interior.Points, interior.Sources);
        Vec3[] places = model.Ranks.Gather(interior.Points.ToArray());
        AddFields(interior.Add, "", places, point => within[point], solution.Materials);
        AddAccuracy(interior.Add, solution, interior.Sources);
        return scene;
    }

    /// <summary>Each material alone, where there are several.</summary>
    public static Scene[] OfMaterials(Inspection result, Workers workers)
    {
        DiscreteProblem model = result.Discretization;
        int count = model.Mesh.Model.Materials.Length;
        Scene[] scenes = [.. Enumerable.Range(0, count > 1 ? count : 0).Select(each => OnGrid(result, workers, each))];
        foreach ((int material, Scene scene) in scenes.Index())
        {
            int region = model.Setup.Regions.RegionOf(material);
            scene.Json["name"] = region < 0 ? "outside the regions" : $"region {region}";
        }

        return scenes;
    }

    public static Scene OnMesh(Comparison comparison)
    {
        Skin skin = SkinOf(comparison.Mesh, comparison.Boundary).Thinned(comparison.Unfitted.Discretization.Ranks);
        var scene = new Scene(skin);
        scene.Json["faceNames"] = new JsonArray();
        Sample Fitted(int point) => comparison.Details.FittedAtNodes[skin.Sources[point]];
        Sample Gap(int point) => comparison.Details.UnfittedAtNodes[skin.Sources[point]] - Fitted(point);
        AddFields(scene.Add, "", skin.Points, Fitted, comparison.Unfitted.Materials);
        AddFields(scene.Add, "difference-", skin.Points, Gap, comparison.Unfitted.Materials);
        return scene;
    }

    private static void AddAccuracy(Action<string, Func<int, double>> add, Solution solution, List<int> elements)
    {
        ElementMesh mesh = solution.Discretization.Mesh;
        (float Error, int Level)[] all = solution.Discretization.Ranks.Gather(
            [.. elements.Select(element => (solution.FluxErrors[element], mesh.CellOf(element).Level))]);
        add("estimate", point => all[point].Error);
        if (solution.Levels > 1)
            add("level", point => all[point].Level);
    }

    /// <summary>
    /// Marks the hot spots. Where one is singular, the colour bars end at values that it does not set.
    /// </summary>
    private static void AddHotSpots(Scene scene, Solution solution, List<Vec3> points, Sample[] samples)
    {
        scene.Json["spots"] = new JsonArray([.. solution.HotSpots.Select(spot => new JsonObject
        {
            ["point"] = new JsonArray([.. spot.Point.Select(x => (JsonNode)x)]),
            ["singular"] = spot.IsSingular,
        })]);
        if (!solution.HotSpots.Any(spot => spot.IsSingular))
            return;

        // The picture shows the gradient of a scalar, and not its flux.
        double regular = solution.LargestRegular, slope = regular;
        if (!solution.Equation.IsElasticity)
        {
            slope = samples.Select(sample => sample.Gradient.X.Length)
                .Where((length, i) =>
                    length * solution.Materials[samples[i].Material].Modulus.Evaluate(points[i]) <= regular)
                .DefaultIfEmpty(double.MaxValue).Max();
        }

        scene.Json["caps"] = new JsonObject { ["slope"] = slope, ["estimate"] = LargestErrorShown * regular };
    }

    private static void AddFields(
        Action<string, Func<int, double>> add,
        string prefix,
        IReadOnlyList<Vec3> points,
        Func<int, Sample> at,
        Equation[] materials)
    {
        Equation equation = materials[0];
        add($"{prefix}value", i => equation.IsElasticity ? at(i).Value.Length : at(i).Value.X);
        add($"{prefix}slope", i => at(i).StressAt(points[i], materials)?.VonMises ?? at(i).Gradient.X.Length);
        for (int axis = 0; axis < 3 && equation.IsElasticity && prefix.Length == 0; axis++)
            add($"{"xyz"[axis]}", i => at(i).Value[axis]);
    }

    /// <summary>
    /// For each cell given: 1 in a cut cell, plus twice its aggregate's hue where that has cut cells.
    /// </summary>
    private static string Roles(DiscreteProblem model, List<int> cells)
    {
        bool[] hasCutCells = new bool[model.Mesh.Count];
        for (int cell = 0; cell < hasCutCells.Length; cell++)
            hasCutCells[model.Aggregates.RootOf(cell)] |= model.Mesh[cell].IsCut;
        byte[] roles = new byte[cells.Count];
        for (int t = 0; t < roles.Length; t++)
        {
            // Multiples of the golden ratio give neighbours unlike hues.
            int root = model.Aggregates.RootOf(cells[t]);
            int hue = hasCutCells[root]
                ? 1 + (int)(64 * (0.6180339887 * (uint)model.Mesh.CellOf(root).GetHashCode() % 1))
                : 0;
            roles[t] = (byte)((2 * hue) + (model.Mesh[cells[t]].IsCut ? 1 : 0));
        }

        return Base64Url.EncodeToString(model.Ranks.Gather(roles));
    }

    private static Skin SkinOf(DiscreteProblem model, int? material, int most, FaceNames names, Workers workers)
    {
        ElementMesh cuts = model.Mesh;
        bool isFlat = cuts.Grid.Dimension == 2;
        HashSet<int> bonded =
            material is null ? [] : [.. cuts.Interfaces.SelectMany(on => (int[])[on.Element, on.Other])];
        int[] visible = [.. model.OwnCells.Where(cell => (material is null || cuts.Ids[cell].Material == material)
            && (isFlat || cuts[cell].Patches.Length > 0 || bonded.Contains(cell)))];

        // For each subdivision squared, a square has two triangles, and a cut cube up to twenty.
        double affordable = Math.Sqrt(most / (isFlat ? 3.0 : 20.0) / model.Ranks.Sum(visible.Length));
        double smooth = Math.Ceiling((isFlat ? 128 : 40) / cuts.Grid.Counts.ToVec3().MaxAbs);
        int pieces = Math.Clamp((int)Math.Min(affordable, smooth), 1, 12);
        var parts = new CellMesh[visible.Length];
        workers.For(visible.Length, i => parts[i] =
            cuts.Tessellate(visible[i], pieces, facetsOnly: !isFlat, withInterfaces: material is not null));
        int EntryOf(BoundaryTag tag) => tag.IsInterface ? -1 : model.EntryOf(tag);

        var skin = new Skin(isFlat);
        skin.Reserve(parts.Sum(part => part.Points.Length), parts.Sum(part => part.FacetTags.Length));
        for (int k = 0; k < visible.Length; k++)
        {
            (int cell, CellMesh part, int first) = (visible[k], parts[k], skin.Points.Count);
            Vec3 origin = cuts.Grid.ToModel(cuts.CellOf(cell), default), size = cuts.Grid.SizeOf(cuts.CellOf(cell));
            foreach (Vec3 unit in part.Points)
                skin.AddPoint(origin + (unit * size), cell);
            int[] corners = isFlat ? part.Simplices : part.Facets;
            int[] faces = names.Of(cell, part);
            for (int i = 0; i < corners.Length; i += 3)
            {
                (int entry, int face) = isFlat ? (-1, -1) : (EntryOf(part.FacetTags[i / 3]), faces[i / 3]);
                skin.AddTriangle(first + corners[i], first + corners[i + 1], first + corners[i + 2], cell, entry, face);
            }

            for (int i = 0; isFlat && i < part.Facets.Length; i += 2)
            {
                skin.AddSegment(
                    first + part.Facets[i], first + part.Facets[i + 1], EntryOf(part.FacetTags[i / 2]), faces[i / 2]);
            }
        }

        return skin;
    }

    private static Skin SkinOf(FittedMesh mesh, FittedBoundary boundary)
    {
        var skin = new Skin(mesh.Dimension == 2);
        Dictionary<int, int> nodeToPoint = [];
        int Point(int node) =>
            nodeToPoint.TryGetValue(node, out int point)
                ? point
                : nodeToPoint[node] = skin.AddPoint(mesh.Points[node], node);

        foreach ((int i, MeshFace face) in boundary.Faces.Index())
        {
            foreach (int[] piece in mesh.NodesOf(face, face.Side.Pieces).Select(Point).Chunk(mesh.Dimension))
            {
                if (mesh.Dimension == 2)
                    skin.AddSegment(piece[0], piece[1], boundary.EntryOf[i], -1);
                else
                    skin.AddTriangle(piece[0], piece[1], piece[2], i, boundary.EntryOf[i], -1);
            }
        }

        foreach ((int i, MeshCell cell) in mesh.Cells.Index().Where(_ => mesh.Dimension == 2))
        {
            foreach (int[] piece in cell.Kind.Pieces.Select(node => Point(cell.Nodes[node])).Chunk(3))
                skin.AddTriangle(piece[0], piece[1], piece[2], i, -1, -1);
        }

        return skin;
    }
}
