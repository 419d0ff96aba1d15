using System.CommandLine;
using System.Text.Json.Nodes;
using AgFem.Cases;
using AgFem.Reports;
using static AgFem.Cli.ResultJson;
using static AgFem.Output.Numbers;

namespace AgFem.Cli.Commands;

internal static class InspectCommand
{
    public const string Name = "inspect";

    /// <summary>A scan can have a face for every few triangles.</summary>
    private const int FacesInSummary = 10, FacesInJson = 1000;

    public static Command Create(Terminal terminal) => CommonOptions.CaseCommand(
        Name, "Report geometry, faces, aggregates and size of a case or a part, without solving.", terminal, Run);

    private static int Run(CaseRun run)
    {
        Inspection inspection = run.Compute(problem => problem.Inspect(run.Progress, run.Cancellation));
        if (run.Case.WritesReport)
            Report.Write(run.Folder["inspection.html"], inspection, null, run.Case, run.Cancellation);
        Shape domain = run.Case.Problem.Domain;
        JsonObject json = Of(inspection);
        json["solids"] = List(domain.Solids, name => name);
        json["face_count"] = domain.Faces.Count;
        json["faces"] = List(domain.Faces.Take(FacesInJson), JsonOf);
        return run.Finish("inspection.json", json, Summary.Of(inspection) + FaceLines(domain));
    }

    private static JsonObject JsonOf(PartFace face)
    {
        var json = new JsonObject
        {
            ["name"] = face.Name,
            ["kind"] = Spelling.Of(face.Kind),
            ["area"] = Number(face.Area),
            ["center"] = List(face.Center, Number),
            ["point"] = List(face.Point, Number),
        };
        if (face.Direction is { } direction)
            json[face.Kind == FaceKind.Plane ? "normal" : "axis"] = List(direction, Number);
        if (face.Radius is { } radius)
            json["radius"] = Number(radius);
        return json;
    }

    private static string FaceLines(Shape domain)
    {
        (IReadOnlyList<PartFace> faces, IReadOnlyList<string> solids) = (domain.Faces, domain.Solids);
        if (faces.Count == 0)
            return "";
        string more = solids.Count > FacesInSummary ? $" and {solids.Count - FacesInSummary} more" : "";
        return (solids.Count > 0 ? Summary.Line("solids", string.Join(", ", solids.Take(FacesInSummary)) + more) : "")
            + Summary.Line("faces", faces.Count > FacesInSummary ? $"{faces.Count:N0}; the largest:" : $"{faces.Count}")
            + string.Concat(faces.Take(FacesInSummary).Select(face => Summary.Line(
                face.Name, $"area {face.Area:G6}, centre {Rounded(face.Center)}, {KindOf(face)}")));
    }

    private static string KindOf(PartFace face) => face.Kind switch
    {
        FaceKind.Plane => $"plane with normal {Rounded(face.Direction!)}",
        FaceKind.Cylinder => $"cylinder of radius {face.Radius:G5} along {Rounded(face.Direction!)}",
        _ => "curved",
    };

    /// <summary>To five digits of the largest component, which is what a tessellation gives.</summary>
    private static string Rounded(IReadOnlyList<double> vector)
    {
        double step = Math.Pow(10, Math.Floor(Math.Log10(vector.Max(Math.Abs))) - 4);
        return Vector([.. vector.Select(x => step > 0 ? Math.Round(x / step) * step : 0)]);
    }
}
