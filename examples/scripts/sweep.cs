#:project ../../src/AgFem
using AgFem;

// A disk given by a lambda, heated by a source that grows with the radius. Its centre reaches radius^4 / 16.
static Shape Disk(double radius) => Shape.Implicit(2, Field.From((x, y) => (x * x) + (y * y) - (radius * radius)));

var problem = new Problem(Disk(1))
{
    Grid = new(24) { Min = [-2.1, -2.1], Max = [2.1, 2.1] },
    Space = new() { Order = 4 },
    Physics = new Poisson { Source = Field.From((x, y) => (x * x) + (y * y)) },
    Boundaries = [Boundary.All.Value(0)],
};

using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(5));
foreach (double radius in new[] { 1, 1.5, 2 })
{
    using Solution solution = (problem with { Domain = Disk(radius) }).Solve(cancellation: patience.Token);
    Console.WriteLine($"radius {radius}: centre {solution.At(0, 0).Value[0]:F5}");
}
