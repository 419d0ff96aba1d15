using AgFem.Output;

namespace AgFem.Compare;

/// <summary>Writes the two sides of a comparison at the nodes of its quadratic cells.</summary>
internal static class DifferenceVtu
{
    public static void Write(string path, Comparison comparison, CancellationToken cancellation)
    {
        FittedMesh mesh = comparison.Mesh;
        (Sample[] unfitted, Sample[] fitted) = (comparison.Details.UnfittedAtNodes, comparison.Details.FittedAtNodes);
        bool isElastic = comparison.Unfitted.Equation.IsElasticity;
        int components = isElastic ? 3 : 1, end = 0;
        float[] Values(IEnumerable<Sample> samples) =>
            [.. samples.SelectMany(s => s.Value.ToArray(components)).Select(x => (float)x)];
        float[] VonMises(Sample[] samples) =>
            [.. samples.Select(
                (s, node) => (float)s.StressAt(mesh.Points[node], comparison.Unfitted.Materials)!.VonMises)];

        List<(string, int)> fields = [("unfitted", components), ("fitted", components), ("difference", components)];
        List<float[]> data = [Values(unfitted), Values(fitted), Values(unfitted.Zip(fitted, (a, b) => a - b))];
        if (isElastic)
        {
            fields.AddRange([("unfitted_von_mises", 1), ("fitted_von_mises", 1)]);
            data.AddRange([VonMises(unfitted), VonMises(fitted)]);
        }

        var piece = new PlotMesh.Piece(
            [.. mesh.Points.SelectMany(point => point.ToArray(3))],
            [.. mesh.Cells.SelectMany(cell => cell.Kind.VtkOrder.Select(node => cell.Nodes[node]))],
            [.. mesh.Cells.Select(cell => end += cell.Nodes.Length)],
            [.. mesh.Cells.Select(cell => cell.Kind.VtkType)],
            [.. data]);
        AtomicFile.Write(path, stream => VtuWriter.Write(stream, fields, [piece], cancellation));
    }
}
