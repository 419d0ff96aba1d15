#:project ../../src/AgFem
using AgFem;

Shape plate = Shape.Box([0, 0], [100, 100]).Named("plate");
var problem = new Problem(plate - Shape.Ball([100, 0], 10))
{
    Grid = new(64),
    Space = new() { Order = 4 },
    Physics = new Elasticity(young: 206900, poissonRatio: 0.29) { Model = PlaneModel.PlaneStrain },
    Boundaries = [
        Boundary.On("plate.ymin").Hold(y: 0),
        Boundary.On("plate.xmax").Hold(x: 0),
        Boundary.On("plate.ymax").Traction(0, 450)],
};
using Solution solution = problem.Solve();
Console.WriteLine($"energy {solution.Energy:F4}, peak stress {solution.At(90, 0).Stress!.YY:F0}");
