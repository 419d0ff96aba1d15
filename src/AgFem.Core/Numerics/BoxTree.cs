namespace AgFem.Numerics;

/// <summary>Finds which of many boxes overlap a given one. Any number of threads may search it.</summary>
internal sealed class BoxTree
{
    private const int LeafSize = 4;

    private readonly Box3[] boxes;
    private readonly int[] order;

    // Node n has the children 2n and 2n + 1, which halve its range of the order.
    private readonly Box3[] nodes;

    public BoxTree(Box3[] boxes)
    {
        this.boxes = boxes;
        order = [.. Enumerable.Range(0, boxes.Length)];
        nodes = new Box3[2 * System.Numerics.BitOperations.RoundUpToPowerOf2((uint)(boxes.Length / LeafSize) + 1)];
        Box3 all = boxes.Aggregate(Box3.Empty, (union, box) => union.Union(box));
        Array.Sort(Array.ConvertAll(boxes, box => MortonCode((box.Center - all.Min) / all.Size.MaxAbs)), order);
        Build(1, 0, boxes.Length);
    }

    /// <summary>Replaces the list's content by the indices of the boxes that overlap or touch this one.</summary>
    public List<int> Find(in Box3 box, List<int> found)
    {
        found.Clear();
        Find(box, found, 1, 0, boxes.Length);
        return found;
    }

    private static long MortonCode(Vec3 unit)
    {
        const int Bits = 20;
        Vec3 scaled = (1 << Bits) * unit;
        long code = 0, x = (long)scaled.X, y = (long)scaled.Y, z = (long)scaled.Z;
        for (int bit = Bits; bit >= 0; bit--)
            code = (code << 3) | (((x >> bit) & 1) << 2) | (((y >> bit) & 1) << 1) | ((z >> bit) & 1);
        return code;
    }

    private Box3 Build(int node, int start, int end)
    {
        if (end - start > LeafSize)
            return nodes[node] =
                Build(2 * node, start, (start + end) / 2).Union(Build((2 * node) + 1, (start + end) / 2, end));
        nodes[node] = Box3.Empty;
        for (int i = start; i < end; i++)
            nodes[node] = nodes[node].Union(boxes[order[i]]);
        return nodes[node];
    }

    private void Find(in Box3 box, List<int> found, int node, int start, int end)
    {
        if (!nodes[node].Overlaps(box))
            return;
        if (end - start > LeafSize)
        {
            Find(box, found, 2 * node, start, (start + end) / 2);
            Find(box, found, (2 * node) + 1, (start + end) / 2, end);
            return;
        }

        for (int i = start; i < end; i++)
        {
            if (boxes[order[i]].Overlaps(box))
                found.Add(order[i]);
        }
    }
}
