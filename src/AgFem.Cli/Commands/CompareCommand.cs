using System.CommandLine;
using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using AgFem.Output;
using AgFem.Reports;

namespace AgFem.Cli.Commands;

internal static class CompareCommand
{
    public static Command Create(Terminal terminal)
    {
        var mesh = new Option<string>("--mesh")
        {
            Description = "A Gmsh .msh file, 2.2 or 4.1 [default: made by Gmsh].",
            HelpName = "file",
        };
        Option<double?> size =
            Positive("--mesh-size", "The size of the elements that Gmsh makes [default: about a cell].");
        Option<double?> tolerance =
            Positive("--tolerance", "Exit with 1 when the relative L2, energy or frequency difference is larger.");
        Command command = CommonOptions.CaseCommand(
            "compare",
            "Solve on a body-fitted mesh too, and report the differences.",
            terminal,
            run => Run(run, terminal, run.Arguments.GetValue(mesh), Given(run, size), Given(run, tolerance)));
        command.Add(mesh);
        command.Add(size);
        command.Add(tolerance);
        return command;
    }

    private static double? Given(CaseRun run, Option<double?> option) => run.Arguments.GetValue(option);

    private static Option<double?> Positive(string name, string description) => new(name)
    {
        Description = description,
        HelpName = "number",
        CustomParser = result =>
        {
            string typed = result.Tokens[0].Value;
            if (double.TryParse(typed, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                && value is > 0 and < double.PositiveInfinity)
            {
                return value;
            }

            result.AddError($"{name} takes a positive number such as 0.01, without a decimal comma.");
            return null;
        },
    };

    private static int Run(CaseRun run, Terminal terminal, string? mesh, double? size, double? tolerance)
    {
        using Comparison comparison =
            run.Compute(problem => problem.Compare(mesh, size, run.Progress, run.Cancellation));
        run.Progress.Show("writing results");
        if (run.Case.WritesVtu)
            comparison.WriteVtu(run.Folder["difference.vtu"], run.Cancellation);
        if (run.Case.WritesReport)
            Report.Write(run.Folder["comparison.html"], comparison.Unfitted, comparison, run.Case, run.Cancellation);
        run.Finish("comparison.json", Json(comparison, tolerance), Summary.Of(comparison.Unfitted) + Text(comparison));
        if (tolerance is not { } bound || comparison.Agrees(bound))
            return CommandLine.Done;
        terminal.Error.WriteLine($"error: {Disagreement(comparison)}, and the tolerance is {bound}.");
        return CommandLine.Disagreement;
    }

    private static string Disagreement(Comparison comparison)
    {
        Difference gap = comparison.Difference;
        if (comparison.Unfitted.Modes.Count == 0)
        {
            return $"The solutions differ by {gap.L2Relative:0.00e+00} in L2 and by {gap.EnergyRelative:0.00e+00} in "
                + "energy";
        }

        (int worst, double most) = gap.FrequenciesRelative.Index().MaxBy(mode => mode.Item);
        bool areRigidAlike = comparison.Fitted.RigidModes == comparison.Unfitted.RigidModes;
        return (areRigidAlike ? "The" : "The rigid modes differ in count, the")
            + $" frequencies of mode {worst + 1} differ by {most:0.00e+00}";
    }

    private static JsonObject Json(Comparison comparison, double? tolerance)
    {
        (FittedResult fitted, Difference gap) = (comparison.Fitted, comparison.Difference);
        JsonObject json = ResultJson.Of(comparison.Unfitted);
        json["warnings"] = ResultJson.List(comparison.Warnings, warning => warning);
        json["fitted"] = new JsonObject
        {
            ["volume"] = ResultJson.Number(fitted.Volume),
            ["cells"] = fitted.Cells,
            ["dofs"] = fitted.Dofs,
            ["energy"] = ResultJson.Number(fitted.Energy),
            ["probes"] = ResultJson.List(fitted.Probes, ResultJson.Of),
            ["seconds"] = new JsonObject
            {
                ["mesh"] = fitted.MeshSeconds,
                ["assembly"] = fitted.AssemblySeconds,
                ["solve"] = fitted.SolveSeconds,
            },
        };
        json["difference"] = new JsonObject
        {
            ["l2"] = ResultJson.Number(gap.L2),
            ["h1"] = ResultJson.Number(gap.H1),
            ["l2_relative"] = ResultJson.Number(gap.L2Relative),
            ["h1_relative"] = ResultJson.Number(gap.H1Relative),
            ["energy_relative"] = ResultJson.Number(gap.EnergyRelative),
            ["max"] = ResultJson.Number(gap.Max),
            ["max_at"] = ResultJson.List(gap.MaxAt, ResultJson.Number),
        };
        if (fitted.Eigenvalues.Count > 0)
            AddModes(json["fitted"]!.AsObject(), json["difference"]!, fitted, gap);
        if (tolerance is { } bound)
            json["agrees"] = comparison.Agrees(bound);
        return json;
    }

    private static void AddModes(JsonObject side, JsonNode difference, FittedResult fitted, Difference gap)
    {
        side.Remove("energy");
        side.Remove("probes");
        side["rigid_modes"] = fitted.RigidModes;
        side["modes"] = ResultJson.List(fitted.Eigenvalues.Zip(fitted.Frequencies), mode => new JsonObject
        {
            ["eigenvalue"] = ResultJson.Number(mode.First),
            ["frequency"] = ResultJson.Number(mode.Second),
        });
        difference["frequencies_relative"] = ResultJson.List(gap.FrequenciesRelative, ResultJson.Number);
        difference["frequency_relative"] = ResultJson.Number(gap.FrequenciesRelative.Max());
    }

    private static string Text(Comparison comparison)
    {
        (Solution unfitted, FittedResult fitted, Difference gap) =
            (comparison.Unfitted, comparison.Fitted, comparison.Difference);
        var text = new StringBuilder("\n");
        void Row(string label, string left, string right) => text.Append(Summary.Line(label, $"{left,-42} {right}"));
        StageSeconds s = unfitted.Seconds;
        double total = fitted.MeshSeconds + fitted.AssemblySeconds + fitted.SolveSeconds;
        Row("", "unfitted", "fitted");
        Row("cells", $"{unfitted.InteriorCells + unfitted.CutCells:N0}", $"{fitted.Cells:N0}, quadratic");
        Row("unknowns", $"{unfitted.Dofs:N0}", $"{fitted.Dofs:N0}");
        Row("seconds", $"{s.Cut + s.Space + s.Assembly + s.Solve:F2}", $"{total:F2}, {fitted.MeshSeconds:F2} meshing");
        if (unfitted.Modes.Count > 0)
        {
            Row("rigid modes", $"{unfitted.RigidModes}", $"{fitted.RigidModes}");
            foreach ((int i, (Mode left, double right)) in unfitted.Modes.Zip(fitted.Frequencies).Index())
                Row($"frequency {i + 1}", $"{left.Frequency:G10}", $"{right:G10}");
            string shape = $"the first shape {gap.L2Relative:0.00e+00} in L2";
            return text + Summary.Line(
                "difference", $"relative: frequencies up to {gap.FrequenciesRelative.Max():0.00e+00}, {shape}");
        }

        Row("energy", $"{unfitted.Energy:G10}", $"{fitted.Energy:G10}");
        foreach ((int i, (Probe left, Probe right)) in unfitted.Probes.Zip(fitted.Probes).Index())
        {
            Row($"probe {i}", Numbers.Vector(left.Value), Numbers.Vector(right.Value));
            if (left.Stress is not null)
                Row("  von Mises", $"{left.Stress.VonMises:G7}", $"{right.Stress!.VonMises:G7}");
        }

        string norms = $"L2 {gap.L2Relative:0.00e+00}, H1 {gap.H1Relative:0.00e+00}";
        return text
            .Append(Summary.Line("difference", $"relative: {norms}, energy {gap.EnergyRelative:0.00e+00}"))
            .Append(Summary.Line("", $"largest {gap.Max:0.00e+00}, at {Numbers.Vector(gap.MaxAt)}"))
            .ToString();
    }
}
