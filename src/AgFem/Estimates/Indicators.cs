using AgFem.Discretization;
using AgFem.Mesh;

namespace AgFem.Estimates;

/// <summary>What is known of the error in one element.</summary>
/// <param name="Energy">Its share of the error in the energy.</param>
/// <param name="Flux">The error of the flux or stress at a point in it, as far as it arises there.</param>
/// <param name="Value">The same for the value.</param>
/// <param name="OwnEnergy">The solution's energy in it.</param>
/// <param name="Stiffness">Flux over gradient.</param>
internal readonly record struct Indicator(double Energy, double Flux, double Value, double OwnEnergy, double Stiffness)
{
    /// <summary>The error over the solution, in the element's energy norm, and at most 1.</summary>
    public double Relative => Energy > 0 ? Math.Sqrt(Energy / (Energy + OwnEnergy)) : 0;
}

/// <summary>
/// Turns the residuals of a solution into an <see cref="Indicator"/> for each of the rank's elements. The square of a
/// residual is weighted by the length over which it strains the material. For a smooth error in one dimension these
/// lengths are known exactly; a thin wall shortens them, and a void that one polynomial spans lengthens them.
/// </summary>
internal sealed class Indicators
{
    /// <summary>Elements in one task. Jumps are summed task after task, whichever thread found them.</summary>
    private const int Batch = 32;

    // The lengths of one dimension give 0.5 to 2 times the error of a smooth solution, and half that at a singularity,
    // where jumps and misfits dominate. These factors centre the ratios of `agfem study estimates` on 2.
    private const double SmoothMargin = 1.3, RoughMargin = 2.2, PointMargin = 1.4;

    /// <summary>
    /// Freeing a hole or a slit of some breadth releases about this share of breadth times traction squared.
    /// </summary>
    private const double VoidDepth = 0.5;

    /// <summary>
    /// Nitsche's penalty, over the square of the order, the stiffness and the inverse of the cell's side.
    /// </summary>
    private const double Penalty = 12;

    /// <summary>The error of a value is a bubble, and at a point it is on average this share of its height.</summary>
    private const double WithinBubble = 0.5;

    private readonly DiscreteProblem model;
    private readonly ElementMesh mesh;
    private readonly int order;

    /// <summary>For each element, the part of its energy that the residual in the volume gives.</summary>
    private readonly double[] ofVolumes;

    public Indicators(SolvedField solved)
    {
        (model, mesh, order) = (solved.Model, solved.Model.Mesh, solved.Model.Space.Basis.Order);
        int[] own = model.OwnCells;
        (Elements, Ranges) = (new Indicator[mesh.Count], new Ranges[mesh.Count]);
        ofVolumes = new double[mesh.Count];
        Walls = new Walls(mesh, solved.Bonds, own, model.Workers);

        DataRange[] dataRanges = BoundaryResiduals.RangesOf(model);
        double[] misfitWork = new double[(own.Length + Batch - 1) / Batch];
        var jumps = new FaceJump[misfitWork.Length][];
        model.Workers.For(jumps.Length, () => new Workspace(new FieldSampler(solved), dataRanges), (batch, work) =>
        {
            work.Found.Clear();
            foreach (int element in own.AsSpan(batch * Batch, Math.Min(Batch, own.Length - (batch * Batch))))
            {
                work.Sampler.Scratch.Reset();
                var ranges = new Ranges();
                var volume = VolumeResidual.Of(work.Sampler, element, ref ranges);
                BoundaryResidual boundary = work.Boundary.Of(element, ref ranges);

                // A facet's normal is up to half a kink off the curved face, whose stress is the one that is wanted.
                double fromFacets = Walls.KinkOf(element).Angle / 2 * ranges.Intensity;
                boundary = boundary with { Largest = Math.Max(boundary.Largest - fromFacets, 0) };
                (Elements[element], Ranges[element]) = (Weigh(element, volume, boundary), ranges);
                misfitWork[batch] += boundary.MisfitWork;
                work.Faces.Add(element, work.Found);
            }

            jumps[batch] = [.. work.Found];
        });
        AddJumps(jumps);

        double[] sums = model.Ranks.Sum([own.Sum(element => Elements[element].Energy), misfitWork.Sum()]);
        (Sum, EnergyError) = (sums[0], solved.Amplification * (sums[0] + Math.Abs(sums[1])));
    }

    /// <summary>For each element of the mesh; those of other ranks are not filled in.</summary>
    public Indicator[] Elements { get; }

    /// <inheritdoc cref="Elements"/>
    public Ranges[] Ranges { get; }

    public Walls Walls { get; }

    /// <summary>The sum of <see cref="Indicator.Energy"/> on all ranks.</summary>
    public double Sum { get; }

    /// <summary>The error of the energy: <see cref="Sum"/>, and the work done where supports give way.</summary>
    public double EnergyError { get; }

    /// <summary>
    /// The first Legendre polynomial that the flux lacks has this square at its ends, over its mean square.
    /// </summary>
    private double EndSquare => (2 * order) + 1;

    /// <summary>Its slope there, on a cell of side 1.</summary>
    private double EndSlope => order * (order + 1);

    private Indicator Weigh(int element, VolumeResidual volume, BoundaryResidual boundary)
    {
        double stiffness = volume.Stiffness > 0 ? volume.Stiffness : boundary.Stiffness;
        if (!(stiffness > 0))
            return default;
        double side = mesh.SideOf(element), content = mesh.VolumeOf(element);
        double depthSquare = side * side / (2 * EndSlope * EndSquare), inVolume = depthSquare * volume.Square;
        double onBoundary = 0, flux = 0;
        if (Walls.ShapeOf(element).Area > 0)
        {
            // Across a thin wall, a load in the volume is borne by the faces. Only the rest of it acts along the wall.
            SurfaceShape shape = Walls.ShapeOf(element);
            double thickness = Walls.ThicknessAround(element);
            double rest = Math.Max(Math.Sqrt(volume.Square) - Math.Sqrt(boundary.Square * shape.Area / content), 0);
            inVolume = Math.Min(inVolume, (thickness * thickness / 12 * volume.Square) + (depthSquare * rest * rest));
            (onBoundary, flux) = WeighBoundary(boundary, shape, side, thickness, stiffness);
        }

        ofVolumes[element] = SmoothMargin * inVolume / (2 * stiffness);
        return new Indicator(
            ((SmoothMargin * inVolume) + onBoundary) / (2 * stiffness),
            Math.Max(Math.Sqrt(EndSquare * inVolume / content), flux),
            boundary.LargestMisfit,
            volume.Work / 2,
            stiffness);
    }

    private (double Square, double Flux) WeighBoundary(
        BoundaryResidual left, SurfaceShape shape, double side, double thickness, double stiffness)
    {
        double depth = Math.Min(Math.Min(side / EndSquare, thickness / 3), shape.Breadth);
        double reach = Math.Min(side / EndSlope, shape.Breadth);
        double misfit = reach > 0 ? stiffness * stiffness * left.MisfitSquare / reach : 0;

        // Around a void that is held, it is the penalty that carries the flux, and the polynomial shows none of it.
        double enclosed = shape.IsHollow ? shape.Turning : 0, penalty = Penalty * order * order * stiffness / side;
        double inVoid = enclosed * enclosed * shape.Breadth * (left.Square + (penalty * penalty * left.MisfitSquare));
        double held = left.LargestMisfit * ((stiffness * EndSlope / side) + (enclosed * penalty));
        return (
            (SmoothMargin * depth * left.Square) + (RoughMargin * misfit) + (VoidDepth * inVoid),
            PointMargin * Math.Max(left.Largest, held));
    }

    private void AddJumps(FaceJump[][] jumps)
    {
        var sums = new (double Weighted, double Softened, double Square, double Area)[mesh.Count];
        foreach (FaceJump[] batch in jumps)
        {
            foreach (FaceJump jump in batch)
            {
                foreach (int element in (ReadOnlySpan<int>)[jump.Element, jump.Other])
                {
                    // Each side is off by half of the jump.
                    double depth = mesh.Grid.SizeOf(mesh.CellOf(element))[jump.Axis] / EndSquare;
                    (double weighted, double softened, double square, double area) = sums[element];
                    double more = depth * jump.Square / 4;
                    softened += more * jump.Softness;
                    sums[element] = (weighted + more, softened, square + (jump.Square / 4), area + jump.Area);
                }
            }
        }

        foreach (int element in model.OwnCells)
        {
            Indicator known = Elements[element];
            (double weighted, double softened, double square, double area) = sums[element];
            if (known.Stiffness == 0)
                continue;

            // With a matrix of conductivities, the jumps tell along which axes the error in the volume varies.
            double softness = weighted > 0 ? softened / weighted : 1;

            // Errors are largest on the boundary, the more so where a polynomial is continued from its root.
            bool isInner = Walls.ShapeOf(element).Area == 0;
            double crest = isInner ? PointMargin : PointMargin * 2, height = isInner ? WithinBubble : 1 / WithinBubble;
            double flux = Math.Max(known.Flux, area > 0 ? crest * Math.Sqrt(square / area) : 0);
            Elements[element] = known with
            {
                Energy = known.Energy + ((softness - 1) * ofVolumes[element])
                    + (RoughMargin * softened / (2 * known.Stiffness)),
                Flux = flux,
                Value = Math.Max(
                    known.Value, height * mesh.SideOf(element) / EndSlope * flux * softness / known.Stiffness),
            };
        }
    }

    private sealed class Workspace(FieldSampler sampler, DataRange[] dataRanges)
    {
        public FieldSampler Sampler => sampler;

        public BoundaryResiduals Boundary { get; } = new(sampler, dataRanges);

        public FaceJumps Faces { get; } = new(sampler);

        public List<FaceJump> Found { get; } = [];
    }
}
