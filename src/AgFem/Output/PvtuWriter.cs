using System.Xml.Linq;
using AgFem.Distributed;

namespace AgFem.Output;

/// <summary>Writes NAME.pvtu, and beside it a piece NAME.RANK.vtu from each rank that has cells.</summary>
internal static class PvtuWriter
{
    public static void Write(string path, PlotMesh mesh, Ranks ranks, CancellationToken cancellation)
    {
        string stem = Path.GetExtension(path) is ".vtu" or ".pvtu" ? Path.ChangeExtension(path, null) : path;
        string PieceOf(int rank) => $"{stem}.{rank}.vtu";
        if (mesh.Pieces.Count > 0)
            VtuWriter.Write(PieceOf(ranks.Rank), mesh, cancellation);
        int[] writers = ranks.Gather<int>(mesh.Pieces.Count > 0 ? [ranks.Rank] : []);
        if (!ranks.IsFirst)
            return;

        var grid = new XElement(
            "PUnstructuredGrid",
            new XAttribute("GhostLevel", 0),
            new XElement("PPoints", Declare("Float64", "points", 3)),
            new XElement("PPointData", mesh.Fields.Select(field => Declare("Float32", field.Name, field.Components))),
            writers.Select(rank => new XElement("Piece", new XAttribute("Source", Path.GetFileName(PieceOf(rank))))));
        var file = new XElement(
            "VTKFile",
            new XAttribute("type", "PUnstructuredGrid"),
            new XAttribute("version", "1.0"),
            new XAttribute("byte_order", "LittleEndian"),
            new XAttribute("header_type", "UInt64"),
            grid);
        AtomicFile.Write($"{stem}.pvtu", $"<?xml version=\"1.0\"?>\n{file}\n");
    }

    private static XElement Declare(string type, string name, int components) => new(
        "PDataArray",
        new XAttribute("type", type),
        new XAttribute("Name", name),
        new XAttribute("NumberOfComponents", components));
}
