namespace AgFem.Cli.Studies;

/// <summary>
/// The geometries and problems of the paper's experiments. It shows its shapes without their sizes, so those are ours.
/// All lie within [-1, 1] along each axis.
/// </summary>
internal static class PaperModels
{
    public static (string Name, BasisKind Basis)[] Bases { get; } =
    [("Lagrangian", BasisKind.Lagrange), ("trunk modal", BasisKind.Trunk)];

    public static Shape Disk => Shape.Ball([0, 0], 0.83);

    public static Shape Square => Shape.Box([-0.71, -0.71], [0.71, 0.71]);

    public static Shape LetterG =>
        Shape.Ball([0, 0], 0.93)
        - Shape.Ball([0, 0], 0.52)
        - Shape.Box([0, 0.06], [1, 0.41])
        + Shape.Box([0.11, -0.29], [0.88, 0.06]);

    public static Shape Torus => Shape.Torus([0, 0, 0], [0, 0, 1], 0.56, 0.37);

    public static Shape Cube => Shape.Box([-0.71, -0.71, -0.71], [0.71, 0.71, 0.71]);

    /// <summary>A ball with six flats, bored through along each axis.</summary>
    public static Shape SphericalObject =>
        (Shape.Ball([0, 0, 0], 0.97) & Shape.Box([-0.79, -0.79, -0.79], [0.79, 0.79, 0.79]))
        - Shape.Cylinder([-1, 0, 0], [1, 0, 0], 0.31)
        - Shape.Cylinder([0, -1, 0], [0, 1, 0], 0.31)
        - Shape.Cylinder([0, 0, -1], [0, 0, 1], 0.31);

    public static Grid GridOn(int dimension, int cells, double from = -1) =>
        new(cells) { Min = [.. Enumerable.Repeat(from, dimension)], Max = [.. Enumerable.Repeat(1.0, dimension)] };

    /// <summary>
    /// The solution is the sum of the coordinates to a power, and is imposed by Nitsche's method everywhere.
    /// </summary>
    public static Problem Poisson(Shape shape, int cells, int order, BasisKind basis, int power) => new(shape)
    {
        Grid = GridOn(shape.Dimension, cells),
        Space = new() { Order = order, Basis = basis, Cut = CutKind.Linear },
        Physics = new Poisson { Exact = Solution(shape.Dimension, power) },
        Boundaries = [Boundary.All.Value("exact")],
    };

    /// <summary>
    /// The part in the first orthant, held strongly on the coordinate planes and loaded on the cut boundary.
    /// </summary>
    public static Problem Elasticity(Shape shape, int cells, int order, BasisKind basis, int power)
    {
        int dimension = shape.Dimension;
        return Poisson(shape, cells, order, basis, power) with
        {
            Grid = GridOn(dimension, cells, from: 0),
            Physics = new Elasticity(1, 0.3)
            {
                Model = dimension == 2 ? PlaneModel.PlaneStrain : null,
                Exact = [.. Enumerable.Repeat(Solution(dimension, power), dimension)],
            },
            Boundaries = [
                Boundary.All.Traction("exact"),
                Boundary.On([.. "xyz".Take(dimension).Select(axis => $"grid.{axis}min")]).Displacement("exact")],
        };
    }

    private static Field Solution(int dimension, int power) => $"({(dimension == 2 ? "x + y" : "x + y + z")})^{power}";
}
