using AgFem.Distributed;

namespace AgFem.Output;

/// <summary>
/// While one of these lives, the files that its flow of control writes through <see cref="AtomicFile"/> keep their
/// temporary names, until all are published together. A run that ends early leaves the earlier run's files as they
/// were.
/// </summary>
internal sealed class FileBatch : IDisposable
{
    private static readonly AsyncLocal<FileBatch?> Ambient = new();

    private readonly List<(string Temporary, string Path)> files = [];
    private readonly FileBatch? outer = Ambient.Value;

    public FileBatch() => Ambient.Value = this;

    public static FileBatch? Current => Ambient.Value;

    public void Add(string temporary, string path)
    {
        lock (files)
            files.Add((temporary, path));
    }

    /// <summary>
    /// Renames the files of all ranks. The first rank's last file vouches for the others: its earlier version goes
    /// first and it comes last, so that even a kill in between cannot leave it beside another run's files.
    /// </summary>
    public void Publish(Ranks ranks)
    {
        ranks.Together(() =>
        {
            if (ranks.IsFirst && files is [.., var last])
                File.Delete(last.Path);
            ranks.Meet();
            if (!ranks.IsFirst)
                Rename();
            ranks.Meet();
            Rename();
        });
    }

    /// <summary>Deletes what has not been published.</summary>
    public void Dispose()
    {
        Ambient.Value = outer;
        foreach ((string temporary, _) in files.Where(file => File.Exists(file.Temporary)))
            File.Delete(temporary);
    }

    private void Rename()
    {
        foreach ((string temporary, string path) in files)
            File.Move(temporary, path, overwrite: true);
        files.Clear();
    }
}
