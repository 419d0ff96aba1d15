using System.Globalization;
using System.Xml.Linq;
using AgFem.Distributed;

namespace AgFem.Output;

/// <summary>Writes the course of a transient: its fields for ParaView, and its probes as a table.</summary>
internal static class SeriesWriter
{
    /// <summary>Writes NAME.pvd, and beside it NAME-0001.vtu and so on.</summary>
    public static void WriteFrames(string path, Solution solution, int? subdivisions, CancellationToken cancellation)
    {
        Ranks ranks = solution.Discretization.Ranks;
        string stem = Path.GetExtension(path) == ".pvd" ? Path.ChangeExtension(path, null) : path;
        var collection = new XElement("Collection");
        foreach ((int i, (double time, ICellField values)) in solution.Frames.Index())
        {
            string file = $"{stem}-{i + 1:D4}.{(ranks.AreSeveral ? "pvtu" : "vtu")}";
            var mesh = new PlotMesh(solution, subdivisions, cancellation, values);
            if (ranks.AreSeveral)
                PvtuWriter.Write(file, mesh, ranks, cancellation);
            else
                VtuWriter.Write(file, mesh, cancellation);
            collection.Add(new XElement(
                "DataSet", new XAttribute("timestep", time), new XAttribute("file", Path.GetFileName(file))));
        }

        var series = new XElement(
            "VTKFile", new XAttribute("type", "Collection"), new XAttribute("version", "0.1"), collection);
        if (ranks.IsFirst)
            AtomicFile.Write($"{stem}.pvd", $"<?xml version=\"1.0\"?>\n{series}\n");
    }

    public static void WriteHistory(string path, IReadOnlyList<Instant> history)
    {
        IEnumerable<string> heading = history[0].Values.Select((_, i) => $"probe_{i}").Prepend("time");
        IEnumerable<IEnumerable<string>> rows = history.Select(
            at => at.Values.Prepend(at.Time).Select(number => number.ToString("R", CultureInfo.InvariantCulture)));
        AtomicFile.Write(path, string.Concat(rows.Prepend(heading).Select(row => $"{string.Join(',', row)}\n")));
    }
}
