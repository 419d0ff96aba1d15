using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>Something that has an inside: a level set where it is negative, or a polyhedron.</summary>
internal abstract class Atom
{
    /// <summary>The distance below which rounding cannot tell a point from the atom's boundary.</summary>
    public double Tolerance { get; init; }

    public abstract bool Contains(Vec3 point);
}

/// <summary>The selectors that pick one face of a shape, the most specific first.</summary>
internal sealed class Face(string[] names)
{
    public string[] Names { get; } = names;

    /// <summary>0 on the domain's boundary, and else the material whose region it bounds.</summary>
    public int Material { get; init; }
}

/// <summary>A Boolean formula over atoms, with every negation moved to the leaves.</summary>
internal abstract class Csg
{
    public static Csg True { get; } = new Gate(false, []);

    public static Csg False { get; } = new Gate(true, []);

    public bool IsConstant => this == True || this == False;

    public static Csg Of(bool value) => value ? True : False;

    public static Csg Union(IEnumerable<Csg> parts) => new Gate(true, [.. parts]);

    public static Csg Intersection(IEnumerable<Csg> parts) => new Gate(false, [.. parts]);

    /// <summary>The intersection of two, with constants folded.</summary>
    public static Csg Both(Csg a, Csg b) =>
        a == False || b == True ? a : b == False || a == True ? b : Intersection([a, b]);

    public abstract Csg Complement();

    /// <summary>Replaces each literal and folds the constants. An unchanged formula is returned as it is.</summary>
    public abstract Csg Replace(Func<Literal, Csg> replacement);

    public abstract bool Holds(Func<Literal, bool> literalHolds);

    /// <summary>Adds the atoms that are not in the list yet.</summary>
    public abstract void CollectAtoms<TAtom>(List<TAtom> atoms)
        where TAtom : Atom;

    public abstract Literal? Find(Func<Literal, bool> match);

    /// <summary>Adds the faces through which the formula's value changes between two states of the literals.</summary>
    public abstract void CollectFaces(Func<Literal, bool> before, Func<Literal, bool> after, List<Face> faces);

    public bool Contains(Vec3 point) => Holds(literal => literal.Atom.Contains(point) != literal.IsNegated);

    /// <summary>The formula where a point is known to be inside an atom, or outside.</summary>
    public Csg Given(Atom atom, bool inside) =>
        Replace(literal => literal.Atom == atom ? literal.When(inside) : literal);
}

/// <summary>The inside of an atom, or its outside.</summary>
/// <param name="atom">The level set or polyhedron.</param>
/// <param name="isNegated">True for the outside.</param>
/// <param name="face">The name of the atom's boundary, in a domain's formula.</param>
/// <param name="includesBoundary">In a region's formula, tells "at most" from "less than".</param>
internal sealed class Literal(Atom atom, bool isNegated = false, Face? face = null, bool includesBoundary = false) : Csg
{
    public Atom Atom { get; } = atom;

    public bool IsNegated { get; } = isNegated;

    public Face? Face { get; } = face;

    public bool IncludesBoundary { get; } = includesBoundary;

    public Csg When(bool inside) => Of(inside != IsNegated);

    /// <summary>The literal's value on a box that its surface is clear of, else the literal.</summary>
    public Csg Within(in Box3 box) =>
        Atom is Surface surface && surface.SideOf(box) is var side and not Side.Unknown
            ? When(side == Side.Inside)
            : this;

    /// <summary>The same set, said with a coincident atom, whose inside may be on the other side.</summary>
    public Literal On(Atom other, bool flipped = false, Face? face = null) =>
        new(other, IsNegated != flipped, Face ?? face, IncludesBoundary);

    /// <summary>The same set, with its boundary under another name.</summary>
    public Literal Called(Face name) => new(Atom, IsNegated, name, IncludesBoundary);

    public override Csg Complement() => new Literal(Atom, !IsNegated, Face, !IncludesBoundary);

    public override Csg Replace(Func<Literal, Csg> replacement) => replacement(this);

    public override bool Holds(Func<Literal, bool> literalHolds) => literalHolds(this);

    public override void CollectAtoms<TAtom>(List<TAtom> atoms)
    {
        if (Atom is TAtom wanted && !atoms.Contains(wanted))
            atoms.Add(wanted);
    }

    public override Literal? Find(Func<Literal, bool> match) => match(this) ? this : null;

    public override void CollectFaces(Func<Literal, bool> before, Func<Literal, bool> after, List<Face> faces)
    {
        if (Face is not null && before(this) != after(this))
            faces.Add(Face);
    }
}

/// <summary>A union or an intersection.</summary>
internal sealed class Gate(bool isUnion, Csg[] parts) : Csg
{
    public override Csg Complement() =>
        IsConstant ? Of(this == False) : new Gate(!isUnion, Array.ConvertAll(parts, part => part.Complement()));

    public override Csg Replace(Func<Literal, Csg> replacement)
    {
        Csg decisive = Of(isUnion), neutral = Of(!isUnion);
        List<Csg>? kept = null;
        for (int i = 0; i < parts.Length; i++)
        {
            Csg part = parts[i].Replace(replacement);
            if (part == decisive)
                return decisive;
            if (kept is null && (part != parts[i] || part == neutral))
                kept = [.. parts.AsSpan(0, i)];
            if (part != neutral)
                kept?.Add(part);
        }

        return kept switch { null => this, [] => neutral, [var only] => only, _ => new Gate(isUnion, [.. kept]) };
    }

    public override bool Holds(Func<Literal, bool> literalHolds)
    {
        foreach (Csg part in parts)
        {
            if (part.Holds(literalHolds) == isUnion)
                return isUnion;
        }

        return !isUnion;
    }

    public override void CollectAtoms<TAtom>(List<TAtom> atoms)
    {
        foreach (Csg part in parts)
            part.CollectAtoms(atoms);
    }

    public override Literal? Find(Func<Literal, bool> match)
    {
        foreach (Csg part in parts)
        {
            if (part.Find(match) is { } found)
                return found;
        }

        return null;
    }

    public override void CollectFaces(Func<Literal, bool> before, Func<Literal, bool> after, List<Face> faces)
    {
        if (Holds(before) == Holds(after))
            return;
        foreach (Csg part in parts)
            part.CollectFaces(before, after, faces);
    }
}
