using AgFem.Cutting;
using AgFem.Fitted;
using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Pipeline;

namespace AgFem.Reports;

/// <summary>Makes the scenes of a report: one on the cut grid, and one on a comparison's mesh.</summary>
internal static class Scenes
{
    public static Scene OnGrid(Inspection result, Workers workers)
    {
        Discretization model = result.Discretization;
        Skin skin = SkinOf(model, workers).Thinned();
        var scene = new Scene(skin);

        // The lowest bit tells a cut cell; the rest is 0 for a cell on its own, and else tells its aggregate.
        HashSet<int> roots = [.. Enumerable.Range(0, model.Cuts.Count).Where(cell => model.Cuts[cell].IsCut).Select(model.Aggregates.RootOf)];
        int Role(int cell) => (model.Cuts[cell].IsCut ? 1 : 0)
            + (model.Aggregates.RootOf(cell) is var root && roots.Contains(root) ? 2 + (2 * (int)((uint)root * 2654435761 >> 26)) : 0);
        scene.Json["roles"] = Scene.Packed(skin.Triangles.Select(triangle => (byte)Role(triangle.Cell)));
        if (result is not Solution solution)
            return scene;

        var samples = new Sample[skin.Points.Count];
        IGrouping<int, int>[] cells = [.. Enumerable.Range(0, samples.Length).GroupBy(point => skin.Points[point].Source)];
        workers.For(cells.Length, i => Sample.Read(solution, cells[i], point => skin.Points[point].Place, samples));
        AddFields(scene, "", skin, samples, solution.Equation);
        return scene;
    }

    public static Scene OnMesh(Comparison comparison)
    {
        Skin skin = SkinOf(comparison.Mesh, comparison.Boundary).Thinned();
        var scene = new Scene(skin);
        Equation equation = comparison.Unfitted.Equation;
        Sample[] fitted = [.. skin.Points.Select(point => comparison.Details.FittedAtNodes[point.Source])];
        Sample[] unfitted = [.. skin.Points.Select(point => comparison.Details.UnfittedAtNodes[point.Source])];
        AddFields(scene, "", skin, fitted, equation);
        AddFields(scene, "difference-", skin, [.. unfitted.Zip(fitted, (a, b) => a - b)], equation);
        return scene;
    }

    private static void AddFields(Scene scene, string prefix, Skin skin, Sample[] samples, Equation equation)
    {
        scene.Add($"{prefix}value", samples.Select(sample => equation.IsElasticity ? sample.Value.Length : sample.Value.X));
        scene.Add($"{prefix}slope", samples.Select((sample, i) =>
            Differences.StressOf(equation, skin.Points[i].Place, sample)?.VonMises ?? sample.Gradient.X.Length));
        if (equation.IsElasticity && prefix.Length == 0)
            scene.Add("", Array.ConvertAll(samples, sample => sample.Value));
    }

    private static Skin SkinOf(Discretization model, Workers workers)
    {
        CutGrid cuts = model.Cuts;
        bool isFlat = cuts.Grid.Dimension == 2;
        int[] visible = [.. Enumerable.Range(0, cuts.Count).Where(cell => isFlat || cuts[cell].Patches.Length > 0)];

        // A cut cell has about ten triangles for each subdivision squared, and a whole square has two.
        double affordable = Math.Sqrt(Skin.MostTriangles / (isFlat ? 3.0 : 20.0) / visible.Length);
        double smooth = Math.Ceiling((isFlat ? 128 : 64) / cuts.Grid.Counts.ToVec3().MaxAbs);
        int pieces = Math.Clamp((int)Math.Min(affordable, smooth), 1, 12);
        var parts = new CellMesh[visible.Length];
        workers.For(visible.Length, i => parts[i] = cuts.Tessellate(visible[i], pieces));

        var skin = new Skin();
        foreach ((int cell, CellMesh part) in visible.Zip(parts))
        {
            int[] shown = new int[part.Points.Length];
            int Point(int local)
            {
                if (shown[local] == 0)
                {
                    skin.Points.Add((cuts.Grid.ToModel(cuts.Cells[cell], part.Points[local]), cell));
                    shown[local] = skin.Points.Count;
                }

                return shown[local] - 1;
            }

            int[] corners = isFlat ? part.Simplices : part.Facets;
            for (int i = 0; i < corners.Length; i += 3)
                skin.Triangles.Add((Point(corners[i]), Point(corners[i + 1]), Point(corners[i + 2]), cell, isFlat ? -1 : model.EntryOf(part.FacetTags[i / 3])));
            for (int i = 0; isFlat && i < part.Facets.Length; i += 2)
                skin.Outline.Add((Point(part.Facets[i]), Point(part.Facets[i + 1]), model.EntryOf(part.FacetTags[i / 2])));
        }

        return skin;
    }

    private static Skin SkinOf(FittedMesh mesh, FittedBoundary boundary)
    {
        var skin = new Skin();
        Dictionary<int, int> nodeToPoint = [];
        int Point(int node)
        {
            if (nodeToPoint.TryAdd(node, skin.Points.Count))
                skin.Points.Add((mesh.Points[node], node));
            return nodeToPoint[node];
        }

        foreach ((int i, MeshFace face) in boundary.Faces.Index())
        {
            foreach (int[] piece in mesh.NodesOf(face, face.Side.Pieces).Select(Point).Chunk(mesh.Dimension))
            {
                if (mesh.Dimension == 2)
                    skin.Outline.Add((piece[0], piece[1], boundary.EntryOf[i]));
                else
                    skin.Triangles.Add((piece[0], piece[1], piece[2], i, boundary.EntryOf[i]));
            }
        }

        foreach ((int i, MeshCell cell) in mesh.Cells.Index().Where(_ => mesh.Dimension == 2))
            skin.Triangles.AddRange(cell.Kind.Pieces.Select(node => Point(cell.Nodes[node])).Chunk(3).Select(t => (t[0], t[1], t[2], i, -1)));
        return skin;
    }
}
