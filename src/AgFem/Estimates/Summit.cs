using AgFem.Discretization;
using AgFem.Geometry;
using AgFem.Mesh;
using AgFem.Numerics;

namespace AgFem.Estimates;

/// <summary>
/// Finds the largest value of a quantity in one element. It starts from the best of the corners and of the rules'
/// points, and climbs from there without leaving the surfaces that the start lies on.
/// </summary>
internal sealed class Summit
{
    /// <summary>In cells: within this a point is on a surface, and a step is not worth taking.</summary>
    private const double Touching = 1e-6, LeastStep = 1e-4;

    /// <summary>A corner of the tessellation may be off a curved surface by this share of a cell.</summary>
    private const double Sag = 0.05;

    private const int Subdivisions = 2, Projections = 6, MostSteps = 100;

    private readonly FieldSampler sampler;
    private readonly ElementMesh mesh;
    private readonly int element;
    private readonly Quantity quantity;
    private readonly double quantum, side;
    private readonly Box3 box;
    private readonly Csg domain;
    private readonly List<Surface> surfaces = [];

    private Summit(FieldSampler sampler, int element, Quantity quantity, double quantum)
    {
        (this.sampler, mesh, this.element) = (sampler, sampler.Mesh, element);
        (this.quantity, this.quantum) = (quantity, quantum);
        (box, side, domain) = (mesh.BoxOf(element), mesh.SideOf(element), mesh.TaskOf(element).Domain);
        domain.CollectAtoms(surfaces);
    }

    /// <param name="sampler">The field.</param>
    /// <param name="element">Where to search.</param>
    /// <param name="quantity">What to maximise.</param>
    /// <param name="quantum">A gain below this is rounding, which must not decide between equal places.</param>
    public static (double Value, Vec3 Point) Of(FieldSampler sampler, int element, Quantity quantity, double quantum)
    {
        var summit = new Summit(sampler, element, quantity, quantum);
        return summit.Climb(summit.Best(summit.Starts(), (double.NegativeInfinity, summit.box.Center)));
    }

    private List<Vec3> Starts()
    {
        int dimension = sampler.Dimension;
        Vec3 Placed(Vec3 unit) => box.Min + (unit * box.Size);
        if (!mesh[element].IsCut)
        {
            return [.. Enumerable.Range(0, dimension == 2 ? 9 : 27)
                .Select(k => Placed(new Vec3(k % 3, k / 3 % 3, k / 9) / 2))];
        }

        List<Vec3> starts = [];
        foreach (Vec3 unit in mesh.Tessellate(element, Subdivisions, facetsOnly: true).Points)
        {
            Vec3 corner = Placed(unit);
            if (Snapped(corner, SurfacesAt(corner, Sag)) is var point && (point == corner || Admits(point)))
                starts.Add(point);
        }

        for (int patch = 0; patch < mesh[element].Patches.Length; patch++)
        {
            ReadOnlySpan<double> points = CellPoints.OnSurface(mesh, element, patch).Points;
            for (int k = 0; k < points.Length; k += dimension)
                starts.Add(Placed(Vec3.From(points.Slice(k, dimension))));
        }

        return starts;
    }

    private (double Value, Vec3 Point) Climb((double Value, Vec3 Point) best)
    {
        List<Surface> along = SurfacesAt(best.Point, Touching);
        List<Vec3> trials = [];
        double step = 0.25;
        for (int count = 0; count < MostSteps && step > LeastStep; count++)
        {
            trials.Clear();
            for (int face = 0; face < 2 * sampler.Dimension; face++)
            {
                Vec3 moved = best.Point + ((face % 2 == 0 ? -step : step) * box.Size * Vec3.Unit(face / 2));
                if (Snapped(Vec3.Max(box.Min, Vec3.Min(box.Max, moved)), along) is var point && Admits(point))
                    trials.Add(point);
            }

            (double Value, Vec3 Point) next = Best(trials, best);
            (best, step) = (next, next.Value > best.Value ? step : step / 2);
        }

        return best;
    }

    private (double Value, Vec3 Point) Best(List<Vec3> points, (double Value, Vec3 Point) best)
    {
        int dimension = sampler.Dimension;
        sampler.Scratch.Reset();
        Span<double> unit = sampler.Scratch.Take(points.Count * dimension);
        for (int q = 0; q < points.Count; q++)
            ((points[q] - box.Min) / box.Size).CopyTo(unit.Slice(q * dimension, dimension));
        Samples samples = sampler.At(element, unit);
        for (int q = 0; q < points.Count; q++)
        {
            double value = quantity == Quantity.Intensity ? samples.Intensity(q)
                : quantity == Quantity.Size ? samples.Size(q)
                : -samples.Size(q);
            if (value > best.Value + quantum)
                best = (value, points[q]);
        }

        return best;
    }

    private List<Surface> SurfacesAt(Vec3 point, double curvedReach) => surfaces.FindAll(
        surface => Math.Abs(surface.SignedDistance(point)) < (surface is Plane ? Touching : curvedReach) * side);

    private static Vec3 Snapped(Vec3 point, List<Surface> onto)
    {
        for (int round = 0; round < Projections; round++)
        {
            foreach (Surface surface in onto)
            {
                double value = surface.Value(point, out Vec3 gradient);
                point -= value / gradient.Dot(gradient) * gradient;
            }
        }

        return point;
    }

    /// <summary>Whether a point is in the element's material or on its boundary.</summary>
    private bool Admits(Vec3 point)
    {
        if (!box.Grown(Touching * side).Contains(point))
            return false;
        Vec3 unit = (point - box.Min) / box.Size;
        for (int corner = 0; corner < 1 << sampler.Dimension; corner++)
        {
            Vec3 nudged = unit + (Touching * ((2 * Box3.Unit.Corner(corner)) - Vec3.One));
            if (mesh.HoldsUnit(element, sampler.Dimension == 2 ? nudged.With(2, 0) : nudged))
                return true;
        }

        return false;
    }
}
