#:project ../../src/AgFem
using AgFem;

var problem = new Problem(Shape.Ball([0, 0], 1))
{
    Grid = new(8),
    Physics = new Poisson { Source = 1 },
    Boundaries = [Boundary.All.Value(0)],
    Solver = new() { KeepMatrix = true },
};

// Rules and constraints need no solve, and no deal.II.
Inspection inspection = problem.Inspect();
double area = inspection.Cells.Sum(cell => cell.VolumeRule().Weights.Sum());
double length = inspection.Cells.SelectMany(cell => cell.SurfaceRules()).Sum(rule => rule.Weights.Sum());
Console.WriteLine($"area {area:F5}, circumference {length:F5}");
Console.WriteLine($"{inspection.Constraints.RowCount} constraints on {inspection.Dofs} unknowns");

using Solution solution = problem.Solve();
SparseMatrix matrix = solution.Matrix!;
Console.WriteLine($"a matrix of {matrix.RowCount} rows and {matrix.Values.Length} entries");
