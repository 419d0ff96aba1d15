using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>What a search along a segment makes of values that are zero to rounding.</summary>
internal enum Grazing
{
    /// <summary>Signs are taken as they come.</summary>
    Exact,

    /// <summary>A surface that only touches the segment does not cross it.</summary>
    Ignored,

    /// <summary>As <see cref="Ignored"/>, but the point of contact is listed too, with a minus sign.</summary>
    Listed,
}

/// <summary>Finds where surfaces meet a segment, or each other.</summary>
internal static class Roots
{
    /// <summary>The most parts that a segment is searched in.</summary>
    public const int MostParts = 4;

    /// <summary>The most roots on one segment.</summary>
    public const int Most = (2 * MostParts) + 1;

    /// <summary>
    /// The roots on from + t along, 0 &lt; t &lt; 1, ascending, for a level set with at most one extremum on each part.
    /// </summary>
    public static int OnSegment(
        CurvedSurface surface, Vec3 from, Vec3 along, int parts, Grazing grazing, Span<double> roots,
        out bool startsInside)
    {
        var line = new Restriction(surface, from, along);
        parts = surface is Quadric ? 1 : parts;
        Node last = line.Start, previous = last;
        int count = 0, first = Sign(last), sign = first;
        double contact = double.NaN;

        int Sign(in Node node) =>
            grazing != Grazing.Exact && Math.Abs(node.Value) <= surface.Tolerance * node.Steepness
                ? 0
                : Math.Sign(node.Value);

        for (int part = 1; part <= parts; part++)
        {
            Node end = line.At((double)part / parts);
            for (int step = last.Slope * end.Slope < 0 ? 0 : 1; step < 2; step++)
            {
                Node node = step == 0 ? line.Extremum(last, end) : end;
                int here = Sign(node);
                if (here == 0)
                {
                    contact = node.T;
                    continue;
                }

                if (here == -sign)
                    roots[count++] = double.IsNaN(contact) ? line.Root(previous, node) : contact;
                else if (grazing == Grazing.Listed && !double.IsNaN(contact))
                    roots[count++] = -contact;
                (first, sign, previous, contact) = (first == 0 ? here : first, here, node, double.NaN);
            }

            last = end;
        }

        startsInside = first < 0;
        return count;
    }

    /// <summary>
    /// Newton's method for a point common to three surfaces. Where they are tangent it converges slowly and stops near
    /// the contact, which serves as well: a spare break between Gauss rules does no harm.
    /// </summary>
    public static bool TryMeet(Surface a, Surface b, Surface c, Vec3 start, double size, out Vec3 point)
    {
        point = start;
        double length = double.NaN;
        for (int iteration = 0; iteration < 40; iteration++)
        {
            double f = a.Value(point, out Vec3 df), g = b.Value(point, out Vec3 dg), h = c.Value(point, out Vec3 dh);
            Vec3 first = dg.Cross(dh);
            Vec3 step = ((f * first) + (g * dh.Cross(df)) + (h * df.Cross(dg))) / df.Dot(first);
            if (!step.IsFinite)
                break;
            point -= step;
            length = step.MaxAbs;
            if ((point - start).MaxAbs > 4 * size)
                return false;
            if (length <= Math.Max(1e-10 * size, b.Tolerance))
                return true;
        }

        return length < 1e-5 * size;
    }

    private readonly record struct Node(double T, double Value, double Slope, double Steepness);

    /// <summary>A level set along a segment. A quadric is a parabola there, which needs no iteration.</summary>
    private readonly struct Restriction
    {
        private readonly CurvedSurface surface;
        private readonly Vec3 from;
        private readonly Vec3 along;
        private readonly double bend;

        public Restriction(CurvedSurface surface, Vec3 from, Vec3 along)
        {
            (this.surface, this.from, this.along) = (surface, from, along);
            bend = surface is Quadric quadric ? quadric.Curvature(along) : double.NaN;
            Start = Evaluate(0);
        }

        public Node Start { get; }

        public Node At(double t) =>
            double.IsNaN(bend)
                ? Evaluate(t)
                : new Node(
                    t, Start.Value + (t * (Start.Slope + (t * bend))), Start.Slope + (2 * t * bend), Start.Steepness);

        public Node Extremum(Node low, Node high)
        {
            Node node = low;
            for (int iteration = 0; iteration < 30; iteration++)
            {
                double secant = low.T + (low.Slope / (low.Slope - high.Slope) * (high.T - low.T));
                double before = node.T;
                node = At(iteration % 3 == 2 ? 0.5 * (low.T + high.T) : secant);
                if (!double.IsNaN(bend) || node.Slope == 0 || Math.Abs(node.T - before) < 1e-9)
                    break;
                (low, high) = node.Slope * low.Slope > 0 ? (node, high) : (low, node);
            }

            return node;
        }

        /// <summary>The root between two nodes of opposite sign, with no extremum between them.</summary>
        public double Root(Node low, Node high)
        {
            if (!double.IsNaN(bend))
            {
                double root = Math.Sqrt(Math.Max((low.Slope * low.Slope) - (4 * bend * low.Value), 0));
                return Math.Min(low.T + (2 * Math.Abs(low.Value) / (Math.Abs(low.Slope) + root)), high.T);
            }

            double t = Guess(low, high);
            for (int iteration = 0; iteration < 60; iteration++)
            {
                Node node = Evaluate(t);
                (low, high) = node.Value * low.Value > 0 ? (node, high) : (low, node);
                double next = t - (node.Value / node.Slope);
                bool isNewton = next >= low.T && next <= high.T;
                if ((isNewton && Math.Abs(next - t) < 1e-9) || node.Value == 0 || high.T - low.T < 1e-15)
                    return isNewton ? next : t;
                t = isNewton && iteration < 12 ? next : 0.5 * (low.T + high.T);
            }

            return t;
        }

        /// <summary>About the root of the cubic through two nodes, which saves an evaluation or two.</summary>
        private static double Guess(Node low, Node high)
        {
            double width = high.T - low.T, rise = high.Value - low.Value, secant = -low.Value / rise, s = secant;
            double first = width * low.Slope, third = first + (width * high.Slope) - (2 * rise);
            double second = rise - first - third;
            for (int iteration = 0; iteration < 2; iteration++)
            {
                s -= (low.Value + (s * (first + (s * (second + (s * third))))))
                    / (first + (s * ((2 * second) + (3 * s * third))));
            }

            return low.T + (width * (s > 0 && s < 1 ? s : secant));
        }

        private Node Evaluate(double t)
        {
            double value = surface.Value(from + (t * along), out Vec3 gradient);
            return new Node(t, value, gradient.Dot(along), gradient.Abs().Dot(Vec3.One));
        }
    }
}
