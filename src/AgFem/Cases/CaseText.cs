using AgFem.Text;

namespace AgFem.Cases;

/// <summary>Reads a case file in whichever encoding an editor saved it.</summary>
internal static class CaseText
{
    public static string Read(string path)
    {
        if (Directory.Exists(Paths.Physical(path)))
            throw new InputException($"{path} is a folder. Give the path of a case file.");
        try
        {
            // The length is not asked for, since a pipe has none.
            using var file = File.OpenRead(Paths.Physical(path));
            using var bytes = new MemoryStream();
            byte[] buffer = new byte[1 << 16];
            for (int count; bytes.Length <= Limits.CaseFileBytes && (count = file.Read(buffer)) > 0;)
                bytes.Write(buffer, 0, count);
            if (bytes.Length > Limits.CaseFileBytes)
                throw new InputException($"{path} is over {Limits.CaseFileBytes >> 20} MB, the limit for a case file.");

            string text = TextDecoder.Decode(bytes.ToArray());
            return text.Contains('\0')
                ? throw new InputException($"{path} is not a text file. A case file is written in TOML.")
                : text;
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"The case file {path} does not exist.{Suggestions.ForFile(path)}", cause: error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"Cannot read the case file {path}: {error.Message}", cause: error);
        }
    }
}
