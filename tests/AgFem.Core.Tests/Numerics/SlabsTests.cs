using AgFem.Numerics;

namespace AgFem.Core.Tests.Numerics;

public class SlabsTests
{
    [Test]
    public void Runs_NeverOverlap()
    {
        var (slabs, random) = (new Slabs(), new Random(1));
        int[] counts = [0, .. Enumerable.Range(0, 300).Select(_ => random.Next(9000)), 5_000_000, 1];
        ArraySegment<double>[] runs = Array.ConvertAll(counts, slabs.Take);
        for (int i = 0; i < runs.Length; i++)
            runs[i].AsSpan().Fill(i);

        Assert.That(runs.Select(run => run.Count), Is.EqualTo(counts));
        Assert.That(runs.Index().Where(run => run.Item.AsSpan().ContainsAnyExcept(run.Index)), Is.Empty);
    }
}
