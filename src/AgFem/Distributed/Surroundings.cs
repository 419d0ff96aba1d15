using System.Collections;
using AgFem.Aggregation;
using AgFem.Grids;

namespace AgFem.Distributed;

/// <summary>Follows, on sets of cells, what the functions of a cell depend on.</summary>
/// <param name="graph">The cells.</param>
/// <param name="roots">The root of each, or -1 where it is not among them.</param>
internal sealed class Surroundings(CellGraph graph, int[] roots)
{
    /// <summary>
    /// How far <see cref="Closure"/> can lie from a rank's own cells, when roots are at most so far away.
    /// </summary>
    public static int Width(int reach) => (5 * reach) + 6;

    public BitArray SetOf(IEnumerable<int> cells)
    {
        var set = new BitArray(graph.Count);
        foreach (int cell in cells)
            set[cell] = true;
        return set;
    }

    /// <summary>The cells, and the aggregates of the roots among them.</summary>
    public BitArray WithMembers(BitArray cells) =>
        Where(cell => cells[cell] || (roots[cell] >= 0 && cells[roots[cell]]));

    /// <summary>The cells that may have a function in common with the given ones.</summary>
    public BitArray Coupled(BitArray cells)
    {
        BitArray near = WithNeighbors(WithSources(cells));
        return Extended(WithNeighbors(Extended(WithMembers(near)))).Or(near);
    }

    /// <summary>The cells, and the roots that may extend over an n-face of theirs or lend to their penalty.</summary>
    public BitArray WithSources(BitArray cells) =>
        WithRoots(WithNeighbors(Extended(cells))).And(Where(IsRoot)).Or(cells);

    /// <summary>What a space must be built on, to give the cells the same functions as the whole grid does.</summary>
    public BitArray Closure(BitArray cells) => WithRoots(WithMembers(WithNeighbors(WithSources(cells))));

    /// <summary>The cells, and those that touch them, be it only at a corner.</summary>
    public BitArray WithNeighbors(BitArray cells)
    {
        var result = new BitArray(graph.Count);
        (long[] indices, CartesianGrid grid) = (graph.Cut.Cells, graph.Cut.Grid);
        for (int row = 0; row < (graph.Dimension == 3 ? 9 : 3); row++)
        {
            // Cells ascend, so one pass finds the neighbours in a row of cells beside each.
            var shift = new Index3(0, (row % 3) - 1, graph.Dimension == 3 ? (row / 3) - 1 : 0);
            long offset = grid.IndexOf(shift);
            for (int cell = 0, first = 0; cell < indices.Length; cell++)
            {
                if (!cells[cell])
                    continue;
                while (first < indices.Length && indices[first] < indices[cell] + offset - 1)
                    first++;
                for (int next = first; next < indices.Length && indices[next] <= indices[cell] + offset + 1; next++)
                {
                    if (graph.PositionOf(next) - graph.PositionOf(cell) - shift is ( >= -1 and <= 1, 0, 0))
                        result[next] = true;
                }
            }
        }

        return result;
    }

    private bool IsRoot(int cell) => roots[cell] == cell;

    private BitArray Where(Func<int, bool> test) => SetOf(Enumerable.Range(0, graph.Count).Where(test));

    private BitArray Extended(BitArray cells) => Where(cell => cells[cell] && !IsRoot(cell));

    private BitArray WithRoots(BitArray cells) =>
        SetOf(Enumerable.Range(0, graph.Count).Where(cell => cells[cell]).Select(cell => roots[cell])).Or(cells);
}
