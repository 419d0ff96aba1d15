using AgFem.Aggregation;
using AgFem.Bases;
using AgFem.Cutting;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Quadrature;
using AgFem.Spaces;

namespace AgFem.Cli.Studies;

/// <summary>
/// The set-up of the conditioning experiments: a box at the origin on cells of unit size. The cells of a smaller block
/// at the origin are the roots, and all others count as cut, even whole ones. It is small enough for dense matrices.
/// </summary>
internal sealed class BlockExperiment
{
    /// <param name="lengths">The sides of the box, in cells; one for each dimension.</param>
    /// <param name="interior">The roots along each axis.</param>
    /// <param name="fixedWalls">The faces of the box on which the functions vanish.</param>
    /// <param name="options">The basis of a scalar space.</param>
    public BlockExperiment(double[] lengths, Index3 interior, int[] fixedWalls, SpaceOptions options)
    {
        int dimension = lengths.Length;
        int Cells(int axis) => axis < dimension ? (int)Math.Ceiling(lengths[axis]) : 1;
        var counts = new Index3(Cells(0), Cells(1), Cells(2));
        var grid = new CartesianGrid(dimension, new Box3(default, counts.ToVec3()), counts);
        CellId[] cells = [.. grid.AllCells.Cells()];

        ElementRules Part(CellId cell)
        {
            Index3 at = cell.Position;
            if (new CellBlock(default, interior).Contains(cell))
                return ElementRules.Inner;
            Vec3 filled = Vec3.One;
            for (int axis = 0; axis < dimension; axis++)
                filled = filled.With(axis, Math.Min(lengths[axis] - at[axis], 1));
            var box = new Box3(default, filled);
            FittedRule rule = FittedRule.Gaussian(dimension, box, options.Order + 1, 1);
            return ElementRules.Inner with { Volume = rule, VolumeFraction = rule.Weights.Sum(), PhysicalBox = box };
        }

        var cut = new ElementMesh(
            new CellTree(grid), [.. cells.Select(cell => new ElementId(cell))], [.. cells.Select(Part)]);
        WallCondition[] walls =
        [
            .. from element in Enumerable.Range(0, cells.Length)
               from face in fixedWalls
               where !grid.Contains(cells[element].Beyond(face))
               select new WallCondition(element, face, 0, 0.0),
        ];
        Space = AggregatedSpace.Build(Aggregates.Build(cut, RootRule.Interior), options, walls);
        (Mass, Stiffness) =
            (new double[Space.FreeCount, Space.FreeCount], new double[Space.FreeCount, Space.FreeCount]);
        for (int cell = 0; cell < cut.Count; cell++)
            Assemble(cell, cut[cell].Volume ?? FittedRule.Gaussian(dimension, Box3.Unit, options.Order + 1, 1));
    }

    public AggregatedSpace Space { get; }

    /// <summary>The mass matrix of the free unknowns.</summary>
    public double[,] Mass { get; }

    /// <summary>The Laplacian's matrix of the free unknowns.</summary>
    public double[,] Stiffness { get; }

    /// <summary>
    /// One aggregate on [0, length]^dimension, rooted in the cell at the origin and fixed on the faces through it: the
    /// rod in one dimension, and the block in more.
    /// </summary>
    public static BlockExperiment OneAggregate(int dimension, double length, SpaceOptions options) => new(
        [.. Enumerable.Repeat(length, dimension)],
        new Index3(1, 1, 1),
        [.. Enumerable.Range(0, dimension).Select(axis => 2 * axis)],
        options);

    // The constraints act on the values at each point, not on a cell matrix, which would square their round-off.
    private void Assemble(int cell, VolumeRule rule)
    {
        CellBasis basis = Space.Basis;
        (int Function, int Unknown, double Weight)[] terms =
            [.. Space.TermsOf(cell).Where(term => term.Unknown < Space.FreeCount)];
        int[] unknowns = [.. terms.Select(term => term.Unknown).Distinct()];
        (var points, var weights) = (new double[rule.Count * basis.Dimension], new double[rule.Count]);
        rule.CopyTo(points, weights);
        (var plain, var plainGradients) = (new double[basis.Count], new Vec3[basis.Count]);
        for (int q = 0; q < rule.Count; q++)
        {
            basis.Evaluate(Vec3.From(points.AsSpan(q * basis.Dimension, basis.Dimension)), plain, plainGradients);
            (var values, var gradients) = (new double[Space.FreeCount], new Vec3[Space.FreeCount]);
            foreach ((int function, int unknown, double weight) in terms)
            {
                values[unknown] += weight * plain[function];
                gradients[unknown] += weight * plainGradients[function];
            }

            foreach (int i in unknowns)
            {
                foreach (int j in unknowns)
                {
                    Mass[i, j] += weights[q] * (values[i] * values[j]);
                    Stiffness[i, j] += weights[q] * gradients[i].Dot(gradients[j]);
                }
            }
        }
    }
}
