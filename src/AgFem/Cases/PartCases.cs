using System.Globalization;
using AgFem.Analyses;
using AgFem.Discretization;
using AgFem.Distributed;
using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cases;

/// <summary>Writes cases for a part's file.</summary>
internal static class PartCases
{
    /// <summary>Cells inside the part and on its surface that a first solve takes seconds on.</summary>
    private const double CellsInside = 3000, CellsOnSurface = 3000;

    private const int FewestCells = 12, MostCells = 200;

    /// <summary>A face with less of the area than this is a poor place for a first support or load.</summary>
    private const double LeastShare = 0.005;

    /// <summary>The format of a file that is a part, or null for any other, such as a case.</summary>
    public static PartFormat? FormatOf(string path)
    {
        if (path.EndsWith(".toml", StringComparison.OrdinalIgnoreCase))
            return null;

        // A pipe has no length, and can be read only once.
        if (!File.Exists(path) || new FileInfo(path).Length == 0 || PartFormats.ByName(path) is not null)
            return PartFormats.ByName(path);
        using FileStream file = File.OpenRead(path);
        byte[] start = new byte[PartFormats.SniffedBytes];
        return file.CanSeek ? PartFormats.ByContent(start.AsSpan(0, file.Read(start))) : null;
    }

    /// <summary>The shape alone.</summary>
    public static string Shapes(string file, PartFormat format, bool fillHoles) =>
        $"[shapes]\npart = {{ type = \"{(format.IsCad() ? "cad" : "mesh")}\", file = {Quoted(file)}"
        + $"{(fillHoles ? ", fill_holes = true" : "")} }}\n";

    /// <summary>A case that runs as it stands, with comments on what to change.</summary>
    /// <param name="shapes">Its <see cref="Shapes"/>.</param>
    /// <param name="format">The format of the part's file.</param>
    /// <param name="part">The shape that they give.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static string Starter(string shapes, PartFormat format, Shape part, CancellationToken cancellation)
    {
        Shell[] shells = [.. PlacedPart.In(part).Single().Model.Shells];
        double volume = shells.Sum(shell => shell.Parent < 0 ? shell.Volume : -shell.Volume);
        double area = shells.Sum(shell => shell.Area), length = part.Bounds.Size.MaxAbs;
        double side = Math.Max(Math.Cbrt(volume / CellsInside), Math.Sqrt(area / CellsOnSurface));
        int cells = (int)Math.Clamp(length / side, FewestCells, MostCells);

        // Bodies that touch are one, which only a cut tells.
        var problem = new Problem(part) { Grid = new Grid(cells), Space = new SpaceSettings { Order = 1 } };
        bool isOneBody = shells.Count(shell => shell.Parent < 0) == 1
            || Stages.Discretize(new ProblemSetup(problem, Ranks.World, false, null, cancellation)).BodyCount == 1;
        string units = format is PartFormat.Step or PartFormat.Iges or PartFormat.ThreeMf
            ? "Lengths are converted to millimetres; unit = \"m\" in the shape gives metres."
            : "The file states no unit. This case assumes millimetres; scale = 1000 in the shape converts metres.";
        return $"""
            # A first case. The material, the supports and the loads are examples: put in your own.
            # `agfem inspect` on this file lists the faces, and a click on one in its report gives a [[boundary]] entry.

            # {units}
            # The part runs from {part.Bounds.Min} to {part.Bounds.Max}.
            {shapes}
            [grid]
            cells = {cells}  # along the longest side

            [space]
            order = 2  # 3 gives better stresses

            # Take the comment signs away to refine until the results are within 2%.
            # [adapt]
            # tolerance = 0.02

            {(isOneBody ? Loaded(part, area) : Heated)}

            """;
    }

    private static string Heated => """
        # The part has separate bodies, each of which elasticity would need a support for. This heats them all.
        [physics]
        type = "poisson"
        conductivity = 1
        source = 1

        [[boundary]]
        on = "all"
        value = 0
        """;

    /// <summary>Holds the largest face, a plane if there is one, and loads the one farthest from it.</summary>
    private static string Loaded(Shape part, double area)
    {
        static Vec3 Center(PartFace face) => Vec3.From([.. face.Center]);
        PartFace[] large = [.. part.Faces.TakeWhile(face => face.Area >= LeastShare * area)];
        (string held, string loaded) = large.Length < 2 ? Ends(part.Bounds) : default;
        if (large.Length >= 2)
        {
            PartFace support = Array.Find(large, face => face.Kind == FaceKind.Plane) ?? large[0];
            PartFace load = large.Except([support]).MaxBy(face => (Center(face) - Center(support)).Length)!;
            (held, loaded) = (Selection(support), Selection(load));
        }

        return $"""
            [physics]
            type = "elasticity"
            young = 210000  # steel, in newtons per square millimetre
            poisson_ratio = 0.3

            [[boundary]]
            {held}
            displacement = [0, 0, 0]

            [[boundary]]
            {loaded}
            force = [0, 0, -100]  # the total; or pressure = 1
            """;
    }

    private static string Selection(PartFace face) =>
        $"on = \"{face.Name}\"  # or near = [{string.Join(", ", face.Point.Select(x => Number(x, "G6")))}]";

    /// <summary>A part that is smooth all over is held by a tenth of its length, and loaded on another.</summary>
    private static (string Held, string Loaded) Ends(Box3 box)
    {
        int axis = box.Size.LargestAxis;
        string At(double share) => Number(box.Min[axis] + (share * box.Size[axis]), "G9");
        return ($"where = \"{"xyz"[axis]} < {At(0.1)}\"", $"where = \"{"xyz"[axis]} > {At(0.9)}\"");
    }

    private static string Number(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture);

    /// <summary>The reader takes typographic quotes for plain ones, so they are escaped too.</summary>
    private static string Quoted(string text) => '"' + string.Concat(text.Select(c =>
        c is '"' or '\\' || char.IsControl(c) || TypedToml.Plain(c) != c ? $"\\u{(int)c:X4}" : $"{c}")) + '"';
}
