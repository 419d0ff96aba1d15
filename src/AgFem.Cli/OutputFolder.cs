using AgFem.Distributed;
using AgFem.Output;
using AgFem.Text;

namespace AgFem.Cli;

/// <summary>
/// The folder for results. It is tried at once, so that no long solve ends with nowhere to write. What is written
/// appears only at <see cref="Publish"/>.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    private readonly List<string> created = [];
    private readonly FileBatch batch;

    public OutputFolder(string path)
    {
        Path = Paths.Physical(path);
        try
        {
            for (var folder = new DirectoryInfo(Path); folder is { Exists: false }; folder = folder.Parent)
                created.Add(folder.FullName);
            Directory.CreateDirectory(Path);
            using FileStream trial = File.Create(this[$".agfem-{Guid.NewGuid():N}.tmp"], 0, FileOptions.DeleteOnClose);
            trial.WriteByte(0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"Cannot write results to '{path}': {error.Message.TrimEnd('.')}. Choose another folder with --out.",
                cause: error);
        }

        batch = new FileBatch();
    }

    public string Path { get; }

    /// <summary>The path of a file in the folder.</summary>
    public string this[string name] => System.IO.Path.Join(Path, name);

    /// <summary>Puts the files written so far, on all ranks, in the place of the earlier run's.</summary>
    public void Publish() => batch.Publish(Ranks.World);

    /// <summary>A run that wrote nothing leaves no empty folders.</summary>
    public void Dispose()
    {
        batch.Dispose();
        try
        {
            foreach (string folder in created)
                Directory.Delete(folder);
        }
        catch (IOException)
        {
            // It holds results, this run's or another's.
        }
    }
}
