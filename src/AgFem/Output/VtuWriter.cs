using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace AgFem.Output;

/// <summary>
/// Writes a mesh as a VTK XML unstructured grid, with each array in base64. Appended bytes would be a quarter smaller,
/// but meshio cannot read them with a Python that decodes past base64's padding, such as Debian 13's.
/// </summary>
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
        long corners = pieces.Sum(piece => (long)piece.Corners.Length);
        if (corners > int.MaxValue)
            throw new InputException(
                "The VTU file would be too large. Lower output.subdivisions, or set output.vtu = false.");

        void Markup(string text) => stream.Write(Encoding.ASCII.GetBytes(text));

        void DataArray<T>(string type, string name, int components, long count, IEnumerable<T[]> parts)
            where T : unmanaged
        {
            string width = components > 1 ? $"NumberOfComponents=\"{components}\" " : "";
            Markup($"<DataArray type=\"{type}\" Name=\"{name}\" {width}format=\"binary\">");
            using (var base64 = new ToBase64Transform())
            using (var encoded = new CryptoStream(stream, base64, CryptoStreamMode.Write, leaveOpen: true))
            {
                encoded.Write(BitConverter.GetBytes(count * components * Unsafe.SizeOf<T>()));
                foreach (T[] part in parts)
                {
                    cancellation.ThrowIfCancellationRequested();
                    encoded.Write(MemoryMarshal.AsBytes(part.AsSpan()));
                }
            }

            Markup("</DataArray>\n");
        }

        Markup("<?xml version=\"1.0\"?>\n");
        Markup("<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" ");
        Markup("byte_order=\"LittleEndian\" header_type=\"UInt64\">\n");
        Markup($"<UnstructuredGrid>\n<Piece NumberOfPoints=\"{points}\" NumberOfCells=\"{cells}\">\n<Points>\n");
        DataArray("Float64", "points", 3, points, pieces.Select(piece => piece.Points));
        Markup("</Points>\n<Cells>\n");
        DataArray("Int32", "connectivity", 1, corners,
            Shifted(pieces, piece => piece.Corners, piece => piece.Points.Length / 3));
        DataArray("Int32", "offsets", 1, cells, Shifted(pieces, piece => piece.Ends, piece => piece.Corners.Length));
        DataArray("UInt8", "types", 1, cells, pieces.Select(piece => piece.Types));
        Markup("</Cells>\n<PointData>\n");
        foreach ((int i, (string name, int components)) in fields.Index())
            DataArray("Float32", name, components, points, pieces.Select(piece => piece.Values[i]));
        Markup("</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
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
