using AgFem.Geometry;
using AgFem.Numerics;

namespace AgFem.Cutting;

/// <summary>A convex polygon on which the boundary may lie, with the formula on its two sides.</summary>
/// <param name="Corners">The polygon.</param>
/// <param name="Normal">Points from its back to its front.</param>
/// <param name="Formula">Holds <see cref="Back"/> and curved surfaces only.</param>
/// <param name="OnHull">It is part of a face of the scene's hull, with the scene behind it.</param>
/// <param name="CellFace">The number of the cell's face that it lies on, or -1.</param>
internal readonly record struct Sheet(Vec3[] Corners, Vec3 Normal, Formula Formula, bool OnHull, int CellFace)
{
    /// <summary>Stands for every atom whose boundary the sheet lies on. Its inside is the sheet's back.</summary>
    public static Atom Back { get; } = new BackOfSheet();

    /// <summary>How many times a polyhedron winds around the sheet. It is 1 except in a fold of its surface.</summary>
    public int Winding { get; init; } = 1;

    public bool HasTwoSides => Formula.Domain.Find(static literal => literal.Atom == Back) is not null;

    private sealed class BackOfSheet : Atom
    {
        public override bool Contains(Vec3 point) => true;
    }
}
