using AgFem.Numerics;
using AgFem.Quadrature;

namespace AgFem.Cutting;

/// <summary>One connected piece of a material in a cell.</summary>
/// <param name="Volume">The rule on the physical part, or null when the whole cell is inside.</param>
/// <param name="VolumeFraction">The physical part's share of the cell.</param>
/// <param name="PhysicalBox">The bounding box of the physical part, in unit coordinates.</param>
/// <param name="OpenFaces">Bit f is set when material passes through face f into the next cell.</param>
/// <param name="Patches">
/// The boundary within the cell, walls of the box included. A whole cell can have some too.
/// </param>
internal sealed record ElementRules(
    VolumeRule? Volume, double VolumeFraction, Box3 PhysicalBox, int OpenFaces, SurfacePatch[] Patches)
{
    private static readonly FittedRule NoPoints = new(0, Box3.Unit, 0, []);

    /// <summary>A whole cell away from the boundary.</summary>
    public static ElementRules Inner { get; } = new(null, 1, Box3.Unit, 0b111111, []);

    public bool IsCut => Volume is not null;

    /// <summary>Its number among the pieces of its material in the cell.</summary>
    public int Piece { get; init; }

    /// <summary>All those pieces, or null when this is the only one.</summary>
    public CellPieces? Pieces { get; init; }

    /// <summary>Where it meets later materials, with a patch for each of them and each face of the cell.</summary>
    public SurfacePatch[] Interfaces { get; init; } = [];

    /// <summary>What there is to warn of in the cell. Only its first piece tells.</summary>
    public SuspectGap? Gap { get; init; }

    /// <summary>The boundary in the cell that has a rule of low order. Only its first piece tells.</summary>
    public double SingularArea { get; init; }

    /// <summary>Another rank has cut it, and its rules are not known here.</summary>
    public bool IsSketch { get; private init; }

    public static ElementRules Sketch(bool isCut, double volumeFraction, Box3 physicalBox, int openFaces) =>
        new(isCut ? NoPoints : null, volumeFraction, physicalBox, openFaces, []) { IsSketch = true };
}
