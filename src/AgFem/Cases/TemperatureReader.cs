using AgFem.Distributed;
using AgFem.Numerics;

namespace AgFem.Cases;

/// <summary>Reads a temperature: an expression, or another case, which is solved only when this one is.</summary>
internal static class TemperatureReader
{
    public static Field? Read(CaseValue? value, string folder, int dimension)
    {
        if (value is not CaseTable table)
            return value?.Field();
        CaseValue file = table.Allowing("case").Required("case", "the case whose solution is the temperature");
        string path = CasePaths.Resolve(file, folder);

        Lock gate = new();
        (Field Field, string[] Warnings)? solved = null;
        (Field Field, string[] Warnings) Solved(CancellationToken cancellation)
        {
            lock (gate)
                return solved ??= Solve(path, file.Key, dimension, cancellation);
        }

        return Field.Deferred(
            $"the solution of {Path.GetFileName(path)}",
            (x, y, z) => (solved ?? Solved(default)).Field.Evaluate(new Vec3(x, y, z)),
            cancellation => Solved(cancellation).Warnings);
    }

    /// <summary>Each rank solves all of it, since its cells may lie anywhere in the other grid.</summary>
    private static (Field, string[]) Solve(string path, string key, int dimension, CancellationToken cancellation)
    {
        string name = Path.GetFileName(path);
        try
        {
            Solution solution = CaseFile.Load(path).Run(problem =>
                problem.Physics is Poisson && problem.Domain.Dimension == dimension
                    ? problem.SolveOnThisRank(null, cancellation, Ranks.World.Apart())
                    : throw new InputException($"{name} must be a {dimension}D case of type poisson."));
            return (solution, [.. solution.Warnings.Select(warning => $"In {name}: {warning}")]);
        }
        catch (InputException fault)
        {
            throw new InputException(fault.Message, key, fault);
        }
    }
}
