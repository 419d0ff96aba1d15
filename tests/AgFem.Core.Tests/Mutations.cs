namespace AgFem.Core.Tests;

/// <summary>Seeded damage to valid input, for fuzzing the readers. AGFEM_FUZZ multiplies the number of runs.</summary>
internal static class Mutations
{
    public static IEnumerable<byte[]> Of(byte[][] samples, int count, params string[] words)
    {
        var random = new Random(1);
        int factor = int.TryParse(Environment.GetEnvironmentVariable("AGFEM_FUZZ"), out int value) ? value : 1;
        for (int run = 0; run < count * factor; run++)
        {
            List<byte> bytes = [.. samples[random.Next(samples.Length)]];
            for (int edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
                Damage(bytes, random, System.Text.Encoding.UTF8.GetBytes(words[random.Next(words.Length)]));
            yield return [.. bytes];
        }
    }

    private static void Damage(List<byte> bytes, Random random, byte[] word)
    {
        int at = random.Next(bytes.Count), length = random.Next(Math.Min(bytes.Count - at, 1 << random.Next(9)) + 1);
        switch (random.Next(8))
        {
            case 0:
                bytes[at] = (byte)random.Next(256);
                break;
            case 1:
                bytes.RemoveRange(at, length);
                break;
            case 2:
                bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length));
                break;
            case 3:
                bytes.RemoveRange(at, bytes.Count - at);
                break;
            case 4 or 5:
                bytes.InsertRange(at, word);
                break;
            default:
                int digit = bytes.FindIndex(at, b => char.IsAsciiDigit((char)b));
                bytes[Math.Max(digit, 0)] = (byte)('0' + random.Next(10));
                break;
        }
    }
}
