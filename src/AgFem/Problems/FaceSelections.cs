using System.Text.RegularExpressions;
using AgFem.Diagnostics;
using AgFem.Distributed;
using AgFem.Geometry;
using AgFem.Grids;
using AgFem.Numerics;

namespace AgFem;

/// <summary>
/// Names the faces that a problem selects by number or by a point, so that all later stages see selections by name
/// only. Every rank finds the same.
/// </summary>
internal sealed partial class FaceSelections
{
    private readonly Problem problem;
    private readonly Lazy<FacePicker> picker;
    private readonly Dictionary<FaceId, List<string>> labels = [];
    private readonly List<string> doubts = [];

    private FaceSelections(Problem problem, CancellationToken cancellation)
    {
        this.problem = problem;
        picker = new(() =>
        {
            CartesianGrid grid = BackgroundGrid.Around(
                problem.Domain, [.. problem.Grid.Cells], problem.Grid.Min?.ToArray(), problem.Grid.Max?.ToArray());
            var workers = new Workers(problem.Threads ?? Ranks.World.Threads, cancellation);
            return new FacePicker(new BoundarySurvey(problem.Domain, grid.Box, workers));
        });
    }

    /// <summary>A problem that selects no such face is returned as it is.</summary>
    public static Problem Resolve(Problem problem, CancellationToken cancellation)
    {
        Boundary[] selections =
        [
            .. problem.Boundaries.Select(condition => condition.Boundary),
            .. problem.Refinements.Select(refinement => refinement.Boundary).OfType<Boundary>(),
        ];
        HashSet<string> numbered = new(
            selections.SelectMany(selection => selection.Names).Where(name => NumberedFace().IsMatch(name)),
            StringComparer.OrdinalIgnoreCase);
        return numbered.Count > 0 || selections.Any(selection => selection.Points.Count > 0)
            ? new FaceSelections(problem, cancellation).Resolved(numbered)
            : problem;
    }

    [GeneratedRegex(@"\.face\d+$", RegexOptions.IgnoreCase)]
    private static partial Regex NumberedFace();

    private Problem Resolved(HashSet<string> numbered)
    {
        Problem named = problem with
        {
            Boundaries = [.. problem.Boundaries.Select((each, i) => each.On(Named(each.Boundary, $"boundary[{i}]")))],
            Refinements =
            [
                .. problem.Refinements.Select((each, i) =>
                    each.Boundary is { } boundary ? Refinement.On(Named(boundary, $"refine[{i}]"), each.Size) : each),
            ],
        };
        IEnumerable<string> LabelsOf(FaceId id, Atom atom) =>
            ((atom as Polyhedron)?.Numbered?.SelectorsOf(id.Face).Where(numbered.Contains) ?? [])
                .Concat(labels.GetValueOrDefault(id) ?? []);
        IEnumerable<string> selectors = PlacedPart.In(problem.Domain).SelectMany(part => part.NumberedSelectors())
            .Concat(labels.Values.SelectMany(names => names));
        return named with
        {
            Domain = new LabelledShape(problem.Domain, LabelsOf, selectors),
            Notes = [.. problem.Notes, .. doubts],
        };
    }

    private Boundary Named(Boundary selection, string key)
    {
        if (selection.Points.Count == 0)
            return selection;
        foreach (IReadOnlyList<double> point in selection.Points)
            Ensure.Length(point.Count, problem.Domain.Dimension, $"{key}.near");
        PickedFaces picked = picker.Value.Pick(
            selection.Points.Select(point => Vec3.From([.. point])),
            tile => selection.Names.Any(tile.On.Tag.Matches),
            $"{key}.near")
            ?? throw new InputException(
                $"No face of {string.Join(", ", selection.Names)} is on the boundary. Check the name, or leave on out.",
                $"{key}.on");
        doubts.AddRange(picked.Doubts.Select(doubt => $"{key}: {doubt}"));

        string label = LabelledShape.Hidden($"{key} {selection}");
        foreach (FaceId id in picked.Faces.Select(face => face.Id).OfType<FaceId>())
            labels[id] = [.. labels.GetValueOrDefault(id) ?? [], label];
        string[] selectors = [.. picked.Faces.Select(face => face.Id is null ? face.Name! : label).Distinct()];
        string[] names = [.. picked.Faces.Select(face => face.Name).OfType<string>().Distinct().Order()];
        return selection.Found(selectors, picked.Region, names);
    }
}
