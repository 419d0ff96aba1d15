using System.CommandLine;
using System.Text;
using AgFem.Cases;
using AgFem.Distributed;
using AgFem.Geometry;
using AgFem.Text;

namespace AgFem.Cli.Commands;

internal static class NewCommand
{
    public static Command Create(Terminal terminal)
    {
        var part = new Argument<string>("part") { Description = "A STEP, IGES, BREP, STL, 3MF, OBJ or PLY file." };
        var target = new Option<string>("--out")
        {
            Description = "The case file to write, or its folder [default: NAME.toml].",
            HelpName = "path",
        };
        var fill = new Option<bool>("--fill-holes") { Description = "Close the holes of an open surface." };
        var command = new Command("new", "Write a case for a part, which runs as it stands.") { part, target, fill };
        command.SetAction(parsed =>
            Run(parsed.GetRequiredValue(part), parsed.GetValue(target), parsed.GetValue(fill), terminal));
        return command;
    }

    private static int Run(string part, string? target, bool fillHoles, Terminal terminal)
    {
        Ranks.World.RequireOne("Writing a case");
        PartFormat format = PartCases.FormatOf(part) ?? throw new InputException(
            $"'{part}' is no part. Name a STEP, IGES, BREP, STL, 3MF, OBJ or PLY file.");
        string name = Path.GetFileNameWithoutExtension(part) + ".toml";
        string path = target is null || Directory.Exists(target) || Path.EndsInDirectorySeparator(target)
            ? Path.Join(target, name)
            : target;
        if (Path.Exists(path))
            throw new InputException($"'{path}' exists, and is never overwritten. Choose another name with --out.");

        Shape shape = ShapeOf(part, format, fillHoles);
        Directory.CreateDirectory(Paths.FolderOf(path));
        string relative = Path.GetRelativePath(
            Paths.WithoutLinks(Paths.FolderOf(path)),
            Path.Join(Paths.WithoutLinks(Paths.FolderOf(part)), Path.GetFileName(part)));
        string shapes = PartCases.Shapes(relative, format, fillHoles);
        Write(path, PartCases.Starter(shapes, format, shape, terminal.Cancellation));
        terminal.Output.WriteLine(Terminal.Harmless($"Wrote {path}. Read it, and then run agfem solve on it."));
        foreach (string warning in shape.Notes)
            terminal.Error.WriteLine($"warning: {Terminal.Harmless(warning)}");
        return CommandLine.Done;
    }

    private static Shape ShapeOf(string part, PartFormat format, bool fillHoles)
    {
        try
        {
            return CaseFile.OfPart(part, format, fillHoles ? ["shapes.part.fill_holes=true"] : []).Problem.Domain;
        }
        catch (InputException error) when (error.Message.Contains("fill_holes", StringComparison.Ordinal))
        {
            throw new InputException($"{error.Message} Here, add --fill-holes.", error.Key, error);
        }
    }

    /// <summary>Only a new file is opened, so one that appeared meanwhile is safe too.</summary>
    private static void Write(string path, string text)
    {
        using var file = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
        try
        {
            file.Write(Encoding.UTF8.GetBytes(text));
        }
        catch (IOException)
        {
            File.Delete(path);
            throw;
        }
    }
}
