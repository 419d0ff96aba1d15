using static System.FormattableString;
using static AgFem.Shape;

namespace AgFem.Cli.Studies;

/// <summary>A problem with what is known of its answer; NaN where nothing is.</summary>
/// <param name="Name">What it is called.</param>
/// <param name="Kind">What makes it hard.</param>
/// <param name="Problem">The problem, on the coarsest grid to try, with at most one probe.</param>
/// <param name="Energy">Its energy.</param>
internal sealed record KnownProblem(string Name, string Kind, Problem Problem, double Energy)
{
    /// <summary>The last component of the value at the probe.</summary>
    public double Value { get; init; } = double.NaN;

    /// <summary>The gradient at the probe, or the stresses xx, yy and xy.</summary>
    public double[] Flux { get; init; } = [double.NaN];

    public double Peak { get; init; } = double.NaN;

    /// <summary>The relative error of these numbers. A smaller error of a solution cannot be measured.</summary>
    public double Precision { get; init; } = 1e-11;
}

/// <summary>
/// Problems to hold the estimates against. Numbers without a formula are published, or come from body-fitted solves
/// that were refined until those digits stood.
/// </summary>
internal static class KnownProblems
{
    private const string Smooth = "smooth", Singular = "singular", Thin = "thin", Small = "small feature";
    private const double Unknown = double.NaN;

    public static IEnumerable<KnownProblem> All =>
    [
        Harmonic(2), Harmonic(3), Torsion(2), Torsion(3), GradedSquare(), Lame(2, 2, Smooth), Lame(3, 2, Smooth),
        EllipticMembrane(), PerforatedPlate(), LShape(), Fichera(), HalfClampedDisk(), CooksMembrane(), NotchedStrip(),
        Slit(), Bracket(), CurvedBar(), ThinArc(), Bent(2), Bent(3), Lame(3, 1.03, Thin), OpenFrame(), Kirsch(),
        Cavity(2), Cavity(3), Electrode(2), Electrode(3),
    ];

    public static KnownProblem LShape() => new(
        "L-shape", Singular,
        Heated(Polygon([0, 0], [1, 0], [1, 1], [-1, 1], [-1, -1], [0, -1]).Rotated(17), 12), 0.1070379014)
    {
        Precision = 3e-9,
    };

    private static double[] Point(int dimension, params double[] coordinates) => coordinates[..dimension];

    private static Shape Round(int dimension, double radius) => Ball(new double[dimension], radius);

    private static Elasticity Sheet(double young, double ratio) => new(young, ratio) { Model = PlaneModel.PlaneStress };

    private static Problem On(Shape domain, int cells, Physics physics, params BoundaryCondition[] conditions) =>
        new(domain) { Grid = new(cells), Physics = physics, Boundaries = conditions };

    private static Problem At(this Problem problem, params double[] probe) => problem with { Probes = [probe] };

    private static Problem Heated(Shape domain, int cells) =>
        On(domain, cells, new Poisson { Source = 1 }, Boundary.All.Value(0));

    /// <summary>The part of a ring or shell in the first quadrant or octant.</summary>
    private static Shape Sector(int dimension, double outer) =>
        (Round(dimension, outer).Named("outer") - Round(dimension, 1).Named("inner"))
        & Box(new double[dimension], Point(dimension, 9, 9, 9)).Named("cut");

    private static KnownProblem Harmonic(int dimension) => new(
        $"{dimension}D ball, harmonic", Smooth,
        On(Round(dimension, 1), 8, new Poisson { Exact = "exp(x) * cos(y)" }, Boundary.All.Value(BoundaryValue.Exact))
            .At(Point(dimension, 0.43, 0.31, 0.2)),
        dimension == 2 ? Math.PI / 2 * 1.590636854637329 : Math.PI / 4 * ((2 * Math.Cosh(2)) - Math.Sinh(2)))
    {
        Value = Math.Exp(0.43) * Math.Cos(0.31),
        Flux = [Math.Exp(0.43) * Math.Cos(0.31), -Math.Exp(0.43) * Math.Sin(0.31)],
        Peak = Math.E,
    };

    /// <summary>By Fourier series.</summary>
    private static KnownProblem Torsion(int dimension)
    {
        Shape box = Box(Point(dimension, -0.5, -0.5, -0.5), Point(dimension, 0.5, 0.5, 0.5));
        Problem problem = Heated(dimension == 2 ? box.Rotated(25) : box.Rotated([1, 2, 3], 20), 9);
        double energy = dimension == 2 ? 0.0175721268694 : 0.0100842501;
        return new($"{dimension}D box, heated", Smooth, problem.At(new double[dimension]), energy)
        {
            Value = dimension == 2 ? 0.0736713532815 : 0.05621283,
            Peak = dimension == 2 ? 0.33765724165 : Unknown,
            Precision = dimension == 2 ? 1e-9 : 2e-7,
        };
    }

    private static KnownProblem GradedSquare() => new(
        "graded conductivity", Smooth,
        On(Box([0, 0], [1, 1]), 7, new Poisson { Conductivity = "exp(x)", Exact = "sin(pi*x) * sin(pi*y)" },
            Boundary.All.Value(0))
            .At(0.25, 0.4),
        Math.PI * Math.PI * (Math.E - 1) / 4)
    {
        Value = double.SinPi(0.25) * double.SinPi(0.4),
        Flux = [Math.PI * double.CosPi(0.25) * double.SinPi(0.4), Math.PI * double.SinPi(0.25) * double.CosPi(0.4)],
    };

    /// <summary>A ring or a spherical shell of inner radius 1 under a pressure of 1.</summary>
    private static KnownProblem Lame(int dimension, double outer, string kind)
    {
        const double Young = 1000, Ratio = 0.3;
        double power = Math.Pow(outer, dimension), hoop = (1 + (power / (dimension - 1))) / (power - 1);
        double swelling = dimension == 2 ? (hoop + Ratio) / Young : (((1 - Ratio) * hoop) + Ratio) / Young;
        BoundaryCondition[] conditions =
        [
            Boundary.On("inner").Pressure(1), Boundary.On("cut.xmin").Hold(x: 0), Boundary.On("cut.ymin").Hold(y: 0),
            .. dimension == 3 ? [Boundary.On("cut.zmin").Hold(z: 0)] : Array.Empty<BoundaryCondition>(),
        ];
        Physics physics = dimension == 2 ? Sheet(Young, Ratio) : new Elasticity(Young, Ratio);
        Problem problem = On(Sector(dimension, outer), 6, physics, conditions).At(dimension == 2 ? [0, 1] : [0, 0, 1]);
        return new(Invariant($"{dimension}D vessel, radii 1 to {outer}"), kind, problem, Math.PI / 4 * swelling)
        {
            Value = swelling,
            Flux = [hoop, dimension == 2 ? -1 : hoop, 0],
            Peak = dimension == 2 ? Math.Sqrt((hoop * hoop) + hoop + 1) : hoop + 1,
        };
    }

    private static KnownProblem EllipticMembrane() => new(
        "NAFEMS LE1", Smooth,
        On(
            (Ellipsoid([0, 0], [3250, 2750]).Named("outer") - Ellipsoid([0, 0], [2000, 1000]))
                & Box([0, 0], [4000, 4000]).Named("cut"),
            12, Sheet(210000, 0.3), Boundary.On("cut.xmin").Hold(x: 0), Boundary.On("cut.ymin").Hold(y: 0),
            Boundary.On("outer").Pressure(-10)).At(2000, 0),
        6083.735965)
    {
        Flux = [0, 92.65818, 0],
        Peak = 92.65818,
        Precision = 1e-7,
    };

    private static KnownProblem PerforatedPlate() => new(
        "perforated plate", Smooth,
        On(
            Box([0, 0], [100, 100]).Named("plate") - Ball([100, 0], 10), 16,
            new Elasticity(206900, 0.29) { Model = PlaneModel.PlaneStrain }, Boundary.On("plate.ymin").Hold(y: 0),
            Boundary.On("plate.xmax").Hold(x: 0), Boundary.On("plate.ymax").Traction(0, 450)).At(100, 100),
        4590.773146)
    {
        Value = 0.20951372,
        Peak = 1388.738 * Math.Sqrt(1 - 0.29 + (0.29 * 0.29)),
        Precision = 1e-7,
    };

    private static KnownProblem Fichera() => new(
        "Fichera's corner", Singular,
        Heated((Box([-1, -1, -1], [1, 1, 1]) - Box([0, 0, 0], [2, 2, 2])).Rotated([1, 2, 3], 20), 8), 0.1989845)
    {
        Precision = 1e-5,
    };

    /// <summary>The solution is the root of r times sin(angle / 2).</summary>
    private static KnownProblem HalfClampedDisk() => new(
        "change of condition", Singular,
        On(
            Round(2, 1).Named("arc") & Box([-2, 0], [2, 2]).Named("cut"), 13, new Poisson(),
            Boundary.On("cut.ymin").Where("x > 0").Value(0), Boundary.On("arc").Flux("sqrt(abs(1 - x) / 8)"))
                .At(0, 0.5),
        Math.PI / 8)
    {
        Value = 0.5,
        Flux = [-0.5, 0.5],
    };

    private static KnownProblem CooksMembrane() => new(
        "Cook's membrane", Singular,
        On(
            Polygon([0, 0], [48, 44], [48, 60], [0, 44]).Named("panel"), 12, Sheet(1, 1.0 / 3),
            Boundary.On("panel.3").Displacement(0, 0), Boundary.On("panel.1").Force(0, 1)).At(48, 52),
        Unknown)
    {
        Value = 23.9677,
        Precision = 1e-5,
    };

    private static KnownProblem NotchedStrip() => new(
        "notched strip", Singular,
        On(
            Box([0, -2], [1, 2]).Named("strip") - Polygon([-0.01, -0.0967], [0.5, 0.04], [-0.01, 0.1767]), 32,
            Sheet(1000, 0.3), Boundary.On("strip.ymin").Displacement(0, 0), Boundary.On("strip.ymax").Traction(0, 1)),
        0.0035207)
    {
        Precision = 1e-4,
    };

    private static KnownProblem Slit() => new(
        "slit", Singular,
        On(
            Box([0, 0], [100, 100]).Named("plate") - Box([44, 51.2], [56, 51.3]), 16, new Poisson(),
            Boundary.On("plate.ymin").Value(0), Boundary.On("plate.ymax").Value(100)).At(50, 51.3),
        Unknown)
    {
        Value = 57.331,
        Precision = 1e-4,
    };

    private static KnownProblem Bracket()
    {
        Shape outline =
            Polygon([0, 0], [60, 0], [60, 8], [16, 8], [16, 16], [8, 16], [8, 50], [0, 50]).Named("outline");
        Shape angle = Extrusion(outline - Ball([16, 16], 8), -40, 0).Rotated([1, 0, 0], 90);
        Shape part = angle - Cylinder([42, 20, -1], [42, 20, 9], 6) - Cylinder([-1, 20, 35], [9, 20, 35], 6);
        Problem problem = On(
            part, 10, new Elasticity(210000, 0.3), Boundary.On("outline.0").Displacement(0, 0, 0),
            Boundary.On("outline.6").Force(1000, 0, 0));
        return new("bracket", Singular, problem, 36.2413) { Peak = 94.7, Precision = 5e-4 };
    }

    /// <summary>
    /// Golovin's solution. Without contraction, the clamp and the spread of the load hardly change it.
    /// </summary>
    private static KnownProblem CurvedBar()
    {
        const double Outer = 1.02, Squares = 1 + (Outer * Outer);
        double deflection = Math.PI * Squares / (1e6 * (1 - (Outer * Outer) + (Squares * Math.Log(Outer))));
        Problem problem = On(
            Sector(2, Outer), 8, Sheet(1e6, 0), Boundary.On("cut.ymin").Displacement(0, 0),
            Boundary.On("cut.xmin").Force(0, 1));
        return new("curved bar", Thin, problem.At(0, 1.01), deflection / 2) { Value = deflection, Precision = 2e-6 };
    }

    private static KnownProblem ThinArc() => new(
        "thin arc, heated", Thin,
        On(
            Sector(2, 1.01), 7, new Poisson { Source = "36 * sin(6 * atan2(y, x)) / (x^2 + y^2)" },
            Boundary.On("cut.xmin", "cut.ymin").Value(0)).At(0.6, 0.8),
        36 * Math.PI / 8 * Math.Log(1.01))
    {
        Value = Math.Sin(6 * Math.Atan2(0.8, 0.6)),
        Flux = [-4.8 * Math.Cos(6 * Math.Atan2(0.8, 0.6)), 3.6 * Math.Cos(6 * Math.Atan2(0.8, 0.6))],
    };

    /// <summary>
    /// A tilted strip or plate, a hundredth as thick as it is long, bent into a cosine without shear.
    /// </summary>
    private static KnownProblem Bent(int dimension)
    {
        const string S = "(0.8*x + 0.6*y)", T = "(0.8*y - 0.6*x)";
        const string Along = $"(-{T} * pi * sin(pi * {S}))", Across = $"(1 - cos(pi * {S}))";
        Field[] exact = [$"0.8 * {Along} - 0.6 * {Across}", $"0.6 * {Along} + 0.8 * {Across}", 0];
        Shape flat = Box(Point(dimension, 0, -0.005, 0), Point(dimension, 1, 0.005, 0.5)).Named("wall");
        double tilt = double.RadiansToDegrees(Math.Atan2(0.6, 0.8));
        Problem problem = On(
            dimension == 2 ? flat.Rotated(tilt) : flat.Rotated([0, 0, 1], tilt), 7,
            (dimension == 2 ? Sheet(1, 0) : new Elasticity(1, 0)) with { Exact = exact[..dimension] },
            Boundary.All.Traction(BoundaryValue.Exact), Boundary.On("wall.xmin").Displacement(BoundaryValue.Exact));
        double energy = Math.Pow(Math.PI, 4) * 1e-6 / 48 * (dimension == 2 ? 1 : 0.5);
        return new($"{dimension}D wall, bent", Thin, problem, energy) { Precision = 1e-7 };
    }

    private static KnownProblem OpenFrame() => new(
        "open frame", Thin,
        On(
            Box([0, 0], [2.1, 1]).Named("frame") - Box([0.2, 0.2], [1.9, 0.8])
                - Polygon([1, 0.7], [1, 1.1], [1.4, 1.1], [1.02, 0.9], [1.4, 0.7]),
            32, Sheet(1000, 0.3), Boundary.On("frame.xmin").Displacement(0, 0), Boundary.On("frame.xmax").Force(0, -1))
            .At(2.1, 0),
        Unknown)
    {
        Value = -4.0429,
        Precision = 1e-4,
    };

    private static KnownProblem Kirsch() => new(
        "small hole", Small,
        On(
            Box([0, 0], [100, 100]).Named("plate") - Ball([41, 53], 0.5), 32, Sheet(1000, 0.3),
            Boundary.On("plate.xmin").Hold(x: 0), Boundary.On("plate.ymin").Hold(y: 0),
            Boundary.On("plate.xmax").Traction(1, 0)).At(41, 53.5),
        Unknown)
    {
        Flux = [3.0005, 0, 0],
        Peak = 3.0005,
        Precision = 1e-4,
    };

    /// <summary>A uniform flow along x that goes round an insulated void.</summary>
    private static KnownProblem Cavity(int dimension)
    {
        double radius = dimension == 2 ? 0.02 : 0.06, share = Math.Pow(radius, dimension);
        double dipole = share / (dimension - 1);
        Problem problem = On(
            Round(dimension, 1).Named("outer") - Round(dimension, radius), 9, new Poisson(),
            Boundary.On("outer").Value("x"));
        double peak = dimension / (dimension - 1.0) / (1 + dipole), volume = dimension == 2 ? Math.PI : 4 * Math.PI / 3;
        return new($"{dimension}D cavity", Small, problem.At(Point(dimension, 0, radius, 0)),
            volume / 2 * (1 - share) / (1 + dipole))
        {
            Flux = [peak, 0],
            Peak = peak,
        };
    }

    private static KnownProblem Electrode(int dimension)
    {
        double radius = dimension == 2 ? 0.002 : 0.04;
        double Potential(double r) => dimension == 2 ? -Math.Log(r) : (1 / r) - 1;
        Problem problem = On(
            Round(dimension, 1).Named("outer") - Round(dimension, radius).Named("inner"), dimension == 2 ? 16 : 9,
            new Poisson(), Boundary.On("outer").Value(0), Boundary.On("inner").Value(1));
        return new(
            $"{dimension}D electrode", Small, problem.At(Point(dimension, 0.5, 0, 0)),
            (dimension - 1) * Math.PI / Potential(radius))
        {
            Value = Potential(0.5) / Potential(radius),
            Flux = [-Math.Pow(2, dimension - 1) / Potential(radius), 0],
            Peak = Math.Pow(radius, 1 - dimension) / Potential(radius),
        };
    }
}
