using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>The domain's formula, and those of the regions that split its boundary.</summary>
internal readonly record struct Formula(Csg Domain, Csg[] Regions)
{
    /// <summary>All states of so many atoms are tried in less time than a piece takes to sweep.</summary>
    private const int MostTabulated = 8;

    public Formula Replace(Func<Literal, Csg> replacement) =>
        new(Domain.Replace(replacement), RegionsWith(replacement));

    public Csg[] RegionsWith(Func<Literal, Csg> replacement)
    {
        if (Array.TrueForAll(Regions, static region => region.IsConstant))
            return Regions;
        var replaced = new Csg[Regions.Length];
        for (int i = 0; i < replaced.Length; i++)
            replaced[i] = Regions[i].Replace(replacement);
        return replaced;
    }

    public Formula Given(Atom atom, bool inside) =>
        Replace(literal => literal.Atom == atom ? literal.When(inside) : literal);

    /// <summary>The formula on a convex set, without the planes that do not pass through it.</summary>
    public Formula Among(Vec3[] vertices) => Replace(literal =>
        literal.Atom is Plane plane && plane.SideOf(vertices) is var side and not Side.Unknown
            ? literal.When(side == Side.Inside)
            : literal);

    /// <summary>
    /// The formula without those of some atoms that change nothing. A kink is such where both branches are clear of
    /// zero, and its own surface may be singular there, as that of an angle is on the axis.
    /// </summary>
    public Formula WithoutIdle(IEnumerable<Atom> candidates)
    {
        List<Atom> atoms = All<Atom>();
        Formula formula = this;
        foreach (Atom atom in atoms.Count is > 0 and <= MostTabulated ? candidates : [])
        {
            int bit = atoms.IndexOf(atom);
            bool Holds(Csg part, int state) =>
                part.Holds(literal => (((state >> atoms.IndexOf(literal.Atom)) & 1) != 0) != literal.IsNegated);
            bool Matters(Csg part) =>
                Enumerable.Range(0, 1 << atoms.Count).Any(state =>
                    Holds(part, state) != Holds(part, state ^ (1 << bit)));
            if (bit >= 0 && !Matters(Domain) && !Regions.Any(Matters))
                formula = formula.Given(atom, true);
        }

        return formula;
    }

    public TAtom? First<TAtom>()
        where TAtom : Atom
    {
        Literal? found = Domain.Find(static literal => literal.Atom is TAtom);
        for (int i = 0; found is null && i < Regions.Length; i++)
            found = Regions[i].Find(static literal => literal.Atom is TAtom);
        return (TAtom?)found?.Atom;
    }

    public List<TAtom> All<TAtom>()
        where TAtom : Atom
    {
        List<TAtom> atoms = [];
        Domain.CollectAtoms(atoms);
        foreach (Csg region in Regions)
            region.CollectAtoms(atoms);
        return atoms;
    }
}
