using AgFem.Discretization;
using AgFem.Equations;
using static AgFem.Solving.FreeVectors;

namespace AgFem.Solving;

/// <summary>A transient at one time, as vectors of free unknowns.</summary>
/// <param name="Content">The integrals of capacity * u times each function, which are all that a step needs.</param>
/// <param name="Values">u. At the start it is zero, since only the content is known.</param>
/// <param name="Rate">du/dt, from the second step on.</param>
/// <param name="Error">An estimate of what the steps so far have added to u.</param>
internal sealed record TimeState(double[] Content, double[] Values, double[] Rate, double[] Error);

/// <summary>
/// Steps by the L-stable, singly diagonally implicit Runge-Kutta method of order 4 with five stages and an embedded
/// method of order 3, by Hairer and Wanner. All stages solve with one operator, and none with the nearly singular M.
/// </summary>
internal sealed class TimeStepper : IDisposable
{
    private const double Diagonal = 0.25;

    /// <summary>Data may have no value at t = 0, so the start is sampled this share of a step later.</summary>
    private const double JustAfter = 1e-9;

    private static readonly double[][] Tableau =
    [
        [], [1.0 / 2], [17.0 / 50, -1.0 / 25], [371.0 / 1360, -137.0 / 2720, 15.0 / 544],
        [25.0 / 24, -49.0 / 48, 125.0 / 16, -85.0 / 12],
    ];

    private static readonly double[] Nodes = [1.0 / 4, 3.0 / 4, 11.0 / 20, 1.0 / 2, 1];

    /// <summary>The weights of the method less those of the embedded one.</summary>
    private static readonly double[] ErrorWeights = [-3.0 / 16, -27.0 / 32, 25.0 / 32, 0, 1.0 / 4];

    /// <summary>They continue the loads of the stages back to the start of the step, as a cubic.</summary>
    private static readonly double[] ToStart = [4, 4, 0, -6, -1];

    private readonly DiscreteProblem model;
    private readonly FreeVectors vectors;
    private readonly NativeSystem mass;
    private readonly bool dataVaries;

    /// <summary>Minus the content of the values on walls. Those that change in time are imposed weakly.</summary>
    private readonly double[] onWalls;

    public TimeStepper(DiscreteProblem model, bool dataVaries)
    {
        (this.model, this.dataVaries, vectors) = (model, dataVaries, new FreeVectors(model));
        Inverse = new InverseOperator(model);
        mass = NativeSystem.Assemble(model, new OperatorWeights(0, 1));
        onWalls = mass.RightHandSide();
    }

    public InverseOperator Inverse { get; }

    /// <summary>The u of the last step's first stage.</summary>
    public double[] FirstStage { get; private set; } = [];

    /// <summary>The norm that the capacity weights.</summary>
    public double Norm(double[] vector) => Math.Sqrt(Math.Abs(vectors.Dot(vector, mass.Multiply(vector))));

    /// <summary>The state of a field, from which steps of some length are to be taken.</summary>
    public TimeState Start(Field initial, double length)
    {
        Inverse.Use(1 / (Diagonal * length));
        Inverse.System.Load(
            equation => equation.Unloaded() with { Load = [equation.Density.Times(initial)] },
            new double[model.Space.FixedCount],
            withRegionLoads: false);
        double[] content = Inverse.System.RightHandSide();
        Inverse.System.Load(equation => equation);
        return new TimeState(content, vectors.Zeros(), vectors.Zeros(), vectors.Zeros());
    }

    /// <summary>The state a step later, and the norm of the step's own error.</summary>
    public (TimeState State, double Error) Step(TimeState from, double time, double length)
    {
        double weight = 1 / (Diagonal * length);
        Inverse.Use(weight);

        // No stage sees a jump of the data before the first node. What they imply for the start does.
        double[] unseen = LoadsAt(time + (JustAfter * length)), defect = vectors.Zeros();
        double[] values = from.Values, content = from.Content;
        List<(double[] OfContent, double[] OfValues)> rates = [];
        foreach ((int stage, double[] row) in Tableau.Index())
        {
            (double[] knownContent, double[] knownValues) = ([.. from.Content], [.. from.Values]);
            foreach ((double share, (double[] ofContent, double[] ofValues)) in row.Zip(rates))
            {
                Add(knownContent, length * share, ofContent);
                Add(knownValues, length * share, ofValues);
            }

            double[] loads = LoadsAt(time + (Nodes[stage] * length));
            Add(unseen, -ToStart[stage], loads);
            values = Inverse.Solve(Add(loads, weight, knownContent), values);
            content = Add(mass.Multiply(values), -1, onWalls);
            rates.Add((
                vectors.Times(-weight, Add(knownContent, -1, content)),
                vectors.Times(-weight, Add(knownValues, -1, values))));
            Add(defect, ErrorWeights[stage] / Diagonal, rates[^1].OfContent);
            FirstStage = stage == 0 ? values : FirstStage;
        }

        // Solving for the error damps it as the method does, so that stiff components do not inflate it.
        double[] error = Inverse.Solve(Add(defect, Nodes[0] / Diagonal, unseen));
        double[] carried = Inverse.Solve(vectors.Times(weight, mass.Multiply(from.Error)), from.Error);
        return (new TimeState(content, values, rates[^1].OfValues, Add(carried, 1, error)), Norm(error));
    }

    /// <summary>
    /// What turns the resultants of the last step's operator into those of the equation: walls also take up the heat
    /// that is stored beside them. No step may follow, nor follow <see cref="Change"/>.
    /// </summary>
    public double[] StoredAtWalls(TimeState state)
    {
        SystemResults stored = Change(Add(vectors.Times(-Inverse.Mass, state.Values), 1, state.Rate), -Inverse.Mass);
        stored.Field.Dispose();
        return stored.Resultants;
    }

    /// <summary>The field of a vector, with a multiple of the values on walls.</summary>
    public SystemResults Change(double[] vector, double onWallsTimes = 0)
    {
        mass.Load(equation => equation, Array.ConvertAll(model.Space.FixedValues, value => onWallsTimes * value));
        return mass.Results(vector);
    }

    public void Dispose()
    {
        mass.Dispose();
        Inverse.Dispose();
    }

    private double[] LoadsAt(double time)
    {
        if (dataVaries)
            Inverse.System.Load(equation => equation.At(time));
        return Inverse.System.RightHandSide();
    }
}
