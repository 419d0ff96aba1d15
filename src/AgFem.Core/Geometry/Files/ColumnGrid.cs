using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>
/// Lists the triangles that a line parallel to an axis may meet: a grid over the other two axes, u and v, whose
/// crowded columns hold finer grids. A triangle enters only the columns that it crosses, so CAD slivers stay cheap.
/// </summary>
internal sealed class ColumnGrid
{
    private const int Crowded = 48;
    private const int DeepestLevel = 3;

    private readonly Layout layout;
    private readonly int[] columnStarts;
    private readonly int[] entries;
    private readonly Dictionary<int, ColumnGrid> finer = [];

    private ColumnGrid(Vec3[] vertices, int[] triangles, int[] members, Layout layout, int level)
    {
        this.layout = layout;
        int columns = layout.CountU * layout.CountV;
        columnStarts = new int[columns + 2];
        foreach (int triangle in members)
            Enter(vertices, triangles, triangle, null);
        for (int column = 0; column < columns; column++)
            columnStarts[column + 2] += columnStarts[column + 1];
        entries = new int[columnStarts[^1]];
        foreach (int triangle in members)
            Enter(vertices, triangles, triangle, entries);

        for (int column = 0; column < columns && level < DeepestLevel; column++)
        {
            if (Entries(column).Length < Crowded)
                continue;
            int[] crowd = Entries(column).ToArray();
            Layout inner =
                Layout.Plan(vertices, triangles, crowd, layout.Axis, layout.BoxOf(column), 4.0 * crowd.Length);
            if (inner.Load < crowd.Length / 12.0)
                finer[column] = new ColumnGrid(vertices, triangles, crowd, inner, level + 1);
        }
    }

    public int Axis => layout.Axis;

    /// <summary>Builds the grid along the axis on which a line meets the fewest candidates.</summary>
    public static ColumnGrid Build(Vec3[] vertices, int[] triangles, Box3 bounds)
    {
        int count = triangles.Length / 3;
        double budget = Math.Max(8.0 * count, Math.Min(count * Math.Min(count / 4.0, 64), 2e6));
        (int[] members, Layout layout) = Enumerable.Range(0, 3).Select(axis =>
        {
            int[] seen = [.. Enumerable.Range(0, count).Where(t => Predicates.NormalSign(
                vertices[triangles[3 * t]], vertices[triangles[(3 * t) + 1]], vertices[triangles[(3 * t)
                    + 2]], axis) != 0)];
            return (seen, Layout.Plan(vertices, triangles, seen, axis, bounds, budget));
        }).MinBy(plan => plan.Item2.Load);
        return new ColumnGrid(vertices, triangles, members, layout, 0);
    }

    public ReadOnlySpan<int> Candidates(Vec3 point)
    {
        (double u, double v) = layout.Project(point);
        int column = (Bin(v, layout.CountV) * layout.CountU) + Bin(u, layout.CountU);
        ReadOnlySpan<int> found = Entries(column);
        return found.Length >= Crowded && finer.TryGetValue(column, out ColumnGrid? grid)
            ? grid.Candidates(point)
            : found;
    }

    private static int Bin(double coordinate, int count) => Math.Clamp((int)coordinate, 0, count - 1);

    private ReadOnlySpan<int> Entries(int column) => entries.AsSpan(columnStarts[column]..columnStarts[column + 1]);

    /// <summary>Counts the triangle in each column that it crosses or, given the array, stores it there.</summary>
    private void Enter(Vec3[] vertices, int[] triangles, int triangle, int[]? store)
    {
        Span<(double U, double V)> corners = stackalloc (double, double)[3];
        double low = double.MaxValue, high = double.MinValue, reach = 0;
        for (int k = 0; k < 3; k++)
        {
            (double u, double v) = corners[k] = layout.Project(vertices[triangles[(3 * triangle) + k]]);
            (low, high, reach) = (Math.Min(low, v), Math.Max(high, v), reach + Math.Abs(u) + Math.Abs(v));
        }

        // The margin covers rounding in the projection, here and in a query, and in the bounds of a finer grid.
        double margin = 1e-6 + (1e-13 * reach) + layout.Rounding;
        for (int row = Bin(low - margin, layout.CountV); row <= Bin(high + margin, layout.CountV); row++)
        {
            double left = double.MaxValue, right = double.MinValue, bottom = row - margin, top = row + 1 + margin;
            for (int k = 0; k < 3; k++)
            {
                (double U, double V) p = corners[k], q = corners[(k + 1) % 3];
                if (Math.Max(p.V, q.V) < bottom || Math.Min(p.V, q.V) > top)
                    continue;
                double from = p.V == q.V ? p.U : double.Lerp(p.U, q.U, Math.Clamp((bottom - p.V) / (q.V - p.V), 0, 1));
                double to = p.V == q.V ? q.U : double.Lerp(p.U, q.U, Math.Clamp((top - p.V) / (q.V - p.V), 0, 1));
                (left, right) = (Math.Min(left, Math.Min(from, to)), Math.Max(right, Math.Max(from, to)));
            }

            int last = left > right ? -1 : Bin(right + margin, layout.CountU);
            for (int i = Bin(left - margin, layout.CountU); i <= last; i++)
            {
                if (store is null)
                    columnStarts[(row * layout.CountU) + i + 2]++;
                else
                    store[columnStarts[(row * layout.CountU) + i + 1]++] = triangle;
            }
        }
    }

    /// <summary>The extent and resolution of a grid, and the mean number of triangles expected in a column.</summary>
    private sealed record Layout(int Axis, Box3 Box, int CountU, int CountV, double Load)
    {
        private readonly int u = (Axis + 1) % 3, v = (Axis + 2) % 3;
        private readonly double scaleU = Scale(CountU, Box.Size[(Axis + 1) % 3]);
        private readonly double scaleV = Scale(CountV, Box.Size[(Axis + 2) % 3]);

        /// <summary>The uncertainty of the box's own corners, in columns.</summary>
        public double Rounding => Math.Min(1e-15 * Math.Max(Box.Min.MaxAbs, Box.Max.MaxAbs) * (scaleU + scaleV), 1);

        /// <summary>Finds the finest grid whose entries fit the budget, shaped like the mean triangle.</summary>
        public static Layout Plan(Vec3[] vertices, int[] triangles, int[] members, int axis, Box3 box, double budget)
        {
            var unit = new Layout(axis, box, 1, 1, 0);
            double widths = 1e-9, heights = 1e-9, areas = 0;
            foreach (int t in members)
            {
                (double U, double V) a = unit.Project(vertices[triangles[3 * t]]);
                (double U, double V) b = unit.Project(vertices[triangles[(3 * t) + 1]]);
                (double U, double V) c = unit.Project(vertices[triangles[(3 * t) + 2]]);
                widths += Math.Min(1, (Math.Abs(a.U - b.U) + Math.Abs(b.U - c.U) + Math.Abs(c.U - a.U)) / 2);
                heights += Math.Min(1, (Math.Abs(a.V - b.V) + Math.Abs(b.V - c.V) + Math.Abs(c.V - a.V)) / 2);
                areas += Math.Min(1, Math.Abs(((b.U - a.U) * (c.V - a.V)) - ((b.V - a.V) * (c.U - a.U))) / 2);
            }

            for (double columns = budget / 4; ; columns /= 1.5)
            {
                int countU = (int)Math.Clamp(Math.Sqrt(columns * heights / widths), 1, Math.Max(columns, 1));
                int countV = (int)Math.Max(columns / countU, 1);
                double entries = members.Length + (widths * countU) + (heights * countV) + (areas * countU * countV);
                if (entries <= budget || columns <= 1)
                    return new Layout(axis, box, countU, countV, entries / countU / countV);
            }
        }

        /// <summary>The point's place in units of columns.</summary>
        public (double U, double V) Project(Vec3 point) =>
            ((point[u] - Box.Min[u]) * scaleU, (point[v] - Box.Min[v]) * scaleV);

        public Box3 BoxOf(int column)
        {
            Vec3 step = Box.Size.With(u, Box.Size[u] / CountU).With(v, Box.Size[v] / CountV);
            Vec3 min = Box.Min + (default(Vec3).With(u, column % CountU).With(v, column / CountU) * step);
            return new Box3(min, min + step);
        }

        private static double Scale(int count, double size) => size > 1e-200 ? count / size : 0;
    }
}
