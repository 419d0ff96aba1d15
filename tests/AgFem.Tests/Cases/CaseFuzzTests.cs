using AgFem.Core.Tests;
using AgFem.Text;

namespace AgFem.Tests.Cases;

/// <summary>
/// Damaged input is either read or refused with an InputException. Any other exception fails the test.
/// </summary>
public class CaseFuzzTests
{
    private static readonly string[] Words =
    [
        "[", "]", "[[", "{", "}", "\"", "'", "\"\"\"", "\\", "=", ",", ".", "#", "\n", "(", ")", "-", "&", "+", "1e999",
        "nan",
        "0", "[]", "{}", "\"\"", "exact", "all", "file = ", "\u201C", "\\u0000", "[[boundary]]\n", "rotate = 1, ",
            "scale = 0, ",
    ];

    [Test]
    public void DamagedCase_IsReadOrRefused()
    {
        string[] names = ["cook", "nafems-t4", "bracket-csg", "perforated-plate", "ball"];
        byte[][] samples = [.. names.Select(name => File.ReadAllBytes(Workspace.Example($"{name}.toml")))];
        Survive(Mutations.Of(samples, 3000, Words), text => CaseFile.Parse(text));
    }

    [Test]
    public void DamagedCase_IsInspectedOrRefused() => Survive(
        Mutations.Of([Bytes(Samples.Plate)], 600, Words),
        text => CaseFile.Parse(text, "grid.cells=4").Run(problem => problem.Inspect()));

    [Test]
    public void DamagedCsg_IsReadOrRefused() => Survive(
        Mutations.Of([Bytes("(plate - hole) & (plate + ((hole))) - hole")], 2000, [.. Words, "plate", "hole"]),
        text => CaseFile.Parse(Samples.Plate, $"domain={text}"));

    [Test]
    public void DamagedSetting_IsReadOrRefused() => Survive(
        Mutations.Of([Bytes("boundary[1].force=[1, 2]"), Bytes("shapes.b={ type = 'stl', file = \"a\\b\" }"),
            Bytes("space.order=3")], 2000, Words),
        text => CaseFile.Parse(Samples.Plate, text));

    private static byte[] Bytes(string text) => System.Text.Encoding.UTF8.GetBytes(text);

    private static void Survive(IEnumerable<byte[]> inputs, Action<string> read)
    {
        (int accepted, int refused) = (0, 0);
        foreach (string text in inputs.Select(bytes => TextDecoder.Decode(bytes)))
        {
            try
            {
                read(text);
                accepted++;
            }
            catch (InputException)
            {
                refused++;
            }
            catch (Exception error)
            {
                Assert.Fail($"{error}\non this input:\n{text}");
            }
        }

        TestContext.Out.WriteLine($"{accepted} accepted, {refused} refused");
        Assert.That(Math.Min(accepted, refused), Is.Positive);
    }
}
