using AgFem.Expressions;
using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Equations;

/// <summary>
/// Divides the physics of a material whose coefficients jump into materials whose coefficients do not.
/// </summary>
internal sealed class MaterialJumps
{
    /// <summary>Each is a term in the formula of the others, in every cell that it is near.</summary>
    private const int MostBranches = 256;

    /// <summary>A branch that so many boxes do not rule out is kept. If it is empty, it gets no elements.</summary>
    private const int MostBoxes = 256;

    private readonly string key;
    private readonly List<(Expression Sign, bool IsNegative)> path = [];
    private readonly List<(Expression?[] Formulas, List<Condition> Places)> found = [];
    private int branches;

    private MaterialJumps(string key) => this.key = key;

    /// <summary>
    /// The physics of each branch within a box, and where it holds. The first has what the others leave.
    /// </summary>
    public static (Physics Physics, Condition? Where)[] Of(Physics physics, Box3 box, string table)
    {
        Field[] fields = physics is Elasticity solid
            ? [solid.Young, solid.Density, solid.PoissonRatio]
            : CoefficientsOf((Poisson)physics);
        var jumps = new MaterialJumps(table);
        if (fields.Any(field => field.Expression?.BranchOn(box) is { HasKinks: true, Kinks.LastJump: not null }))
            jumps.Divide([.. fields.Select(field => field.Expression)], box);
        if (jumps.found.Count == 0)
            return [(physics, null)];

        // A constant that is out of range would be refused unseen. The whole formula is, only where there is material.
        Field Branch(Expression?[] formulas, int k, double low = 0, double high = double.PositiveInfinity) =>
            formulas[k] is { } formula && (!formula.TryGetConstant(out double value) || (value > low && value < high))
                ? new Field(formula)
                : fields[k];

        Poisson Conducting(Poisson whole, Expression?[] of)
        {
            Field Signed(int k) => Branch(of, k, double.NegativeInfinity);
            int axes = whole.Velocity?.Count ?? 0, size = whole.ConductivityMatrix?.Count ?? 0;
            Field Entry(int row, int column) =>
                Branch(of, 3 + axes + (row * size) + column, row == column ? 0 : double.NegativeInfinity);
            return whole with
            {
                Conductivity = Branch(of, 0),
                Capacity = Branch(of, 1),
                Reaction = Signed(2),
                Velocity = whole.Velocity?.Select((_, axis) => Signed(3 + axis)).ToArray(),
                ConductivityMatrix = whole.ConductivityMatrix?
                    .Select((entries, row) => entries.Select((_, column) => Entry(row, column)).ToArray()).ToArray(),
            };
        }

        Physics With(Expression?[] of) => physics is Elasticity elasticity
            ? elasticity with { Young = Branch(of, 0), Density = Branch(of, 1), PoissonRatio = Branch(of, 2, -1, 0.5) }
            : Conducting((Poisson)physics, of);

        return [.. jumps.found.Select((each, i) =>
            (With(each.Formulas), i == 0 ? null : (Condition)new AnyOf([.. each.Places])))];
    }

    private static Field[] CoefficientsOf(Poisson poisson) =>
    [
        poisson.Conductivity, poisson.Capacity, poisson.Reaction ?? 0, .. poisson.Velocity ?? [],
        .. (poisson.ConductivityMatrix ?? []).SelectMany(row => row),
    ];

    private static bool AreSame(Expression? a, Expression? b) => a is null || a.IsSameAs(b!);

    private void Divide(Expression?[] formulas, Box3 box)
    {
        formulas = Array.ConvertAll(formulas, formula => formula?.BranchOn(box));
        int k = Array.FindIndex(formulas, formula => formula is { HasKinks: true, Kinks.LastJump: not null });
        if (k < 0)
        {
            Add(formulas);
            return;
        }

        Fork fork = formulas[k]!.Kinks.LastJump!;
        foreach (bool isNegative in new[] { true, false })
        {
            path.Add((fork.Sign, isNegative));
            Box3 side = Unfolding.Narrowed(box, fork.Sign, isNegative);
            if (MayHold(side))
                Divide([.. formulas[..k], isNegative ? fork.Negative : fork.Positive, .. formulas[(k + 1)..]], side);
            path.RemoveAt(path.Count - 1);
        }
    }

    private void Add(Expression?[] formulas)
    {
        if (++branches > MostBranches)
        {
            throw new InputException(
                $"The material's jumps divide it into more than {MostBranches} parts. Give them as regions.", key);
        }

        var place = new AllOf(
            [.. path.Select(turn =>
                turn.IsNegative ? new Below(turn.Sign, false) : (Condition)new Not(new Below(turn.Sign, false)))]);
        if (found.Find(known => known.Formulas.Zip(formulas, AreSame).All(same => same)).Places is { } places)
            places.Add(place);
        else
            found.Add((formulas, [place]));
    }

    /// <summary>False when bounds show that the signs on the path hold nowhere in a box.</summary>
    private bool MayHold(Box3 whole)
    {
        if (path.Exists(turn => turn.IsNegative != path[^1].IsNegative && turn.Sign.IsSameAs(path[^1].Sign)))
            return false;
        var pending = new Queue<Box3>([whole]);
        for (int count = 0; count < MostBoxes; count++)
        {
            if (!pending.TryDequeue(out Box3 box))
                return false;
            if (path.Exists(turn =>
                turn.Sign.Continued.Bound(box) is var range && turn.IsNegative ? range.Low >= 0 : range.High < 0))
                continue;
            Vec3 point = box.Min + (Box3.OffCenter * box.Size);
            if (path.TrueForAll(turn => turn.Sign.Evaluate(point) < 0 == turn.IsNegative))
                break;
            int axis = Enumerable.Range(0, 3).MaxBy(a => path.Exists(turn => turn.Sign.Uses(a)) ? box.Size[a] : 0);
            pending.Enqueue(box with { Max = box.Max.With(axis, point[axis]) });
            pending.Enqueue(box with { Min = box.Min.With(axis, point[axis]) });
        }

        return true;
    }
}
