using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace AgFem.Output;

/// <summary>Writes a mesh as a VTK XML unstructured grid, with its arrays appended as raw bytes.</summary>
internal static class VtuWriter
{
    public static void Write(string path, PlotMesh mesh, CancellationToken cancellation) =>
        AtomicFile.Write(path, stream => Write(stream, mesh.Fields, mesh.Pieces, cancellation));

    public static void Write(
        Stream stream,
        List<(string Name, int Components)> fields,
        IReadOnlyList<PlotMesh.Piece> pieces,
        CancellationToken cancellation)
    {
        long points = pieces.Sum(piece => (long)piece.Points.Length / 3);
        long cells = pieces.Sum(piece => (long)piece.Types.Length);
        var header = new StringBuilder();
        List<(int OffsetPlace, long Bytes, Action Write)> arrays = [];

        void Declare<T>(string type, string name, int components, long count, IEnumerable<T[]> parts)
            where T : unmanaged
        {
            string width = components > 1 ? $"NumberOfComponents=\"{components}\" " : "";
            header.Append($"<DataArray type=\"{type}\" Name=\"{name}\" {width}");
            header.Append("format=\"appended\" offset=\"");
            arrays.Add((header.Length, count * components * Unsafe.SizeOf<T>(), WriteParts));
            header.Append("\"/>\n");

            void WriteParts()
            {
                foreach (T[] part in parts)
                {
                    cancellation.ThrowIfCancellationRequested();
                    stream.Write(MemoryMarshal.AsBytes(part.AsSpan()));
                }
            }
        }

        header.Append("<?xml version=\"1.0\"?>\n")
            .Append("<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" ")
            .Append("byte_order=\"LittleEndian\" header_type=\"UInt64\">\n")
            .Append($"<UnstructuredGrid>\n<Piece NumberOfPoints=\"{points}\" NumberOfCells=\"{cells}\">\n<Points>\n");
        Declare("Float64", "points", 3, points, pieces.Select(piece => piece.Points));
        header.Append("</Points>\n<Cells>\n");
        long corners = pieces.Sum(piece => (long)piece.Corners.Length);
        if (corners > int.MaxValue)
            throw new InputException(
                "The VTU file would be too large. Lower output.subdivisions, or set output.vtu = false.");
        Declare("Int32", "connectivity", 1, corners,
            Shifted(pieces, piece => piece.Corners, piece => piece.Points.Length / 3));
        Declare("Int32", "offsets", 1, cells, Shifted(pieces, piece => piece.Ends, piece => piece.Corners.Length));
        Declare("UInt8", "types", 1, cells, pieces.Select(piece => piece.Types));
        header.Append("</Cells>\n<PointData>\n");
        foreach ((int i, (string name, int components)) in fields.Index())
            Declare("Float32", name, components, points, pieces.Select(piece => piece.Values[i]));
        header.Append("</PointData>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_");

        // The last array is stored first. meshio 5 rewrites each offset as it reads, and takes the first tag that has
        // the next one: in the natural order, that can be a tag which it has rewritten.
        arrays.Reverse();
        long offset = 0;
        foreach ((int place, long bytes, _) in arrays)
        {
            header.Insert(place, $"{offset}");
            offset += sizeof(long) + bytes;
        }

        stream.Write(Encoding.ASCII.GetBytes(header.ToString()));
        foreach ((_, long bytes, Action write) in arrays)
        {
            stream.Write(BitConverter.GetBytes(bytes));
            write();
        }

        stream.Write("\n</AppendedData>\n</VTKFile>\n"u8);
    }

    /// <summary>Each piece's own indices, moved past those of the pieces before it.</summary>
    private static IEnumerable<int[]> Shifted(
        IEnumerable<PlotMesh.Piece> pieces, Func<PlotMesh.Piece, int[]> indices, Func<PlotMesh.Piece, int> span)
    {
        int shift = 0;
        foreach (PlotMesh.Piece piece in pieces)
        {
            int[] shifted = [.. indices(piece)];
            for (int i = 0; i < shifted.Length; i++)
                shifted[i] += shift;
            yield return shifted;
            shift += span(piece);
        }
    }
}
