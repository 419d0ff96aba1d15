using System.Text;
using AgFem.Text;

namespace AgFem.Core.Tests.Text;

public class TextTests
{
    [Test]
    public void Decode_TakesAnyEncoding(
        [Values("utf-8", "utf-16", "utf-16BE", "utf-32", "utf-32BE", "latin1")] string name, [Values] bool marked)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("# Träger\r\na = 1\rb = 2\n")];
        Assert.That(TextDecoder.Decode(bytes), Is.EqualTo("# Träger\na = 1\nb = 2\n"));
    }

    [TestCase("raduis", "radius")]
    [TestCase("CENTRE", "center")]
    [TestCase("poisson", "poisson_ratio")]
    [TestCase("colour", null)]
    public void Nearest_FindsSlipsOnly(string typed, string? expected) =>
        Assert.That(Names.Nearest(typed, ["radii", "radius", "center", "poisson_ratio"]), Is.EqualTo(expected));
}
