using System.Collections.Concurrent;
using AgFem.Equations;
using AgFem.Expressions;
using AgFem.Mesh;
using AgFem.Quadrature;

namespace AgFem.Discretization;

/// <summary>
/// The rules that a problem's data needs where it has kinks, jumps or peaks. Each is null where the element's own rule
/// serves. Peaks are known once <see cref="Rules"/> has surveyed the data.
/// </summary>
internal sealed class AdaptedData(ElementMesh mesh)
{
    private readonly ConcurrentDictionary<object, Expression[]> rough = new(ReferenceEqualityComparer.Instance);

    public DataRules Rules { get; } = new(mesh);

    public VolumeRule? ForLoad(int element, Equation equation) =>
        Rules.Inside(new DataSite(element), RoughLoad(equation));

    /// <summary>For the load of a region, and for that of the material, which it replaces.</summary>
    public VolumeRule? ForLoad(int element, Equation equation, LoadPart part) =>
        Rules.Inside(new DataSite(element, Part: part.Task), [.. RoughLoad(equation), .. RoughLoad(part.Equation)]);

    public VolumeRule? ForLaw(int element, Equation equation) =>
        Rules.Inside(new DataSite(element), RoughLaw(equation));

    /// <summary>For conditions that act together.</summary>
    public SurfacePatch? ForCondition(int element, int patch, Equation equation, params int[] entries)
    {
        if (entries.Length == 0)
            return null;
        Expression[] data = [];
        foreach (int entry in entries)
        {
            BoundaryTerms terms = equation.Boundaries[entry];
            Expression[] own =
                rough.GetOrAdd(terms, static (key, rules) => rules.RoughAmong(((BoundaryTerms)key).Fields), Rules);
            bool supports = terms.Transfer is not null || terms.Holds;
            Expression[] law = supports ? RoughLaw(equation) : [];
            data = [.. data, .. own, .. law, .. supports && equation.Heating is not null ? RoughLoad(equation) : []];
        }

        return Rules.On(new DataSite(element, patch), data);
    }

    /// <summary>A patch for a condition with all its points on the boundary.</summary>
    public SurfacePatch OnSurface(int element, int patch, Equation equation, params int[] entries) =>
        ForCondition(element, patch, equation, entries) ?? CellPoints.OnSurface(mesh, element, patch);

    /// <summary>
    /// Whether convection or a spring outweighs the penalty of Nitsche's method. It would then act as a greater
    /// penalty, which locks cut cells and costs digits, so it is imposed in the form that tends to Nitsche's.
    /// </summary>
    public bool IsStiff(int element, int patch, Equation equation, int[] entries) =>
        !Array.Exists(entries, entry => equation.Boundaries[entry].Holds)
        && Array.Exists(entries, entry => equation.Boundaries[entry] is var terms
            && (IsStiff(element, patch, equation, entry, terms.Transfer)
                || IsStiff(element, patch, equation, entry, terms.NormalTransfer)));

    private bool IsStiff(int element, int patch, Equation equation, int entry, Field? transfer)
    {
        if (transfer is null)
            return false;
        double penalty = PenaltyOver(element);
        if (transfer.Expression?.TryGetConstant(out double h) == true
            && equation.Modulus.Expression?.TryGetConstant(out double k) == true)
            return h > penalty * k;
        var points = CellPoints.Of(mesh, element, OnSurface(element, patch, equation, entry));
        return points.ValuesOf(transfer).Zip(points.ValuesOf(equation.Modulus)).Any(at =>
            at.First > penalty * at.Second);
    }

    /// <summary>The usual penalty of Nitsche's method in an element, over the conductivity.</summary>
    public double PenaltyOver(int element) =>
        12 * Math.Pow(
            mesh.Model.Options.Order, 2) / mesh.Grid.SizeOf(mesh.CellOf(element)).ToArray(mesh.Grid.Dimension).Min();

    private Expression[] RoughLoad(Equation equation) =>
        rough.GetOrAdd(
            equation.Load, static (_, of) => of.Rules.RoughAmong(of.Equation.VolumeLoads), (Rules, Equation: equation));

    private Expression[] RoughLaw(Equation equation) =>
        rough.GetOrAdd(equation, static (key, rules) => rules.RoughAmong(((Equation)key).Material), Rules);
}
