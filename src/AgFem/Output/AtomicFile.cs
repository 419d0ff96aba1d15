using System.Text;
using AgFem.Text;

namespace AgFem.Output;

/// <summary>
/// Writes a file under a temporary name and renames it, so that a failed run leaves the earlier one whole.
/// Within a <see cref="FileBatch"/>, the renaming is left to that.
/// </summary>
internal static class AtomicFile
{
    public static void Write(string path, string text) =>
        Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    public static void Write(string path, Action<Stream> write)
    {
        string full = Path.GetFullPath(Paths.Physical(path));
        string temporary = Path.Combine(Path.GetDirectoryName(full)!, $".agfem-{Guid.NewGuid():N}.tmp");
        bool isHandedOver = false;
        try
        {
            if (Directory.Exists(full))
                throw new InputException($"Cannot write {path}: it is a folder. Move it, or choose another place.");
            using (var stream =
                new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16))
                write(stream);
            if (FileBatch.Current is { } batch)
                batch.Add(temporary, full);
            else
                File.Move(temporary, full, overwrite: true);
            isHandedOver = true;
        }
        catch (Exception error) when (
            error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException { ParamName: "value" })
        {
            // The last of these is how .NET reports a limit on the size of a file.
            throw new InputException(
                $"Cannot write {path}: {error.Message.Replace(temporary, full)} "
                + "Free some space, or choose another folder.",
                cause: error);
        }
        finally
        {
            if (!isHandedOver && File.Exists(temporary))
                File.Delete(temporary);
        }
    }
}
