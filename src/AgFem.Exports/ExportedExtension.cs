using System.Runtime.InteropServices;
using AgFem.Interop;
using AgFem.Mesh;
using AgFem.Spaces;
using static AgFem.Exports.Calls;

namespace AgFem.Exports;

/// <summary>An agfem_extension, and its functions of agfem.h.</summary>
internal sealed unsafe class ExportedExtension : IDisposable
{
    private readonly FlatModel flat = new();
    private readonly NativeStrings strings = new();
    private readonly agfem_extension_view view;
    private readonly int* rootStart, roots;

    private ExportedExtension(CutCells cut, agfem_extension_options given)
    {
        if (given.order > cut.Options.Order)
        {
            throw new InputException(
                $"The space has order {given.order}, but the cells were cut for order {cut.Options.Order}. "
                + "Cut them for the highest order in use.");
        }

        var options = new SpaceOptions(given.order)
        {
            Basis = given.basis switch
            {
                agfem_basis_kind.AGFEM_BASIS_LAGRANGE => BasisKind.Lagrange,
                agfem_basis_kind.AGFEM_BASIS_MODAL => BasisKind.Modal,
                agfem_basis_kind.AGFEM_BASIS_TRUNK => BasisKind.Trunk,
                _ => throw new InputException($"{(int)given.basis} is no agfem_basis_kind."),
            },
            Components = Between(given.n_components, 1, 3, "n_components"),
            SharesAcrossGaps = true,
            Workers = cut.Options.Workers,
        };
        var space = AggregatedSpace.Build(cut.Aggregates, options, Walls(cut.Aggregates.Mesh, given));
        view.space = flat.Space(space);
        view.warnings = strings.List(GapWarnings(cut, space.NFaces));

        List<int> starts = [0], constraining = [];
        for (int cell = 0; cell < cut.Mesh.Count; cell++)
        {
            if (cut.Mesh[cell].Patches.Length > 0)
                constraining.AddRange(space.ConstrainingRoots(cell));
            starts.Add(constraining.Count);
        }

        rootStart = flat.Pin(starts.ToArray());
        roots = flat.Pin(constraining.ToArray());
    }

    [UnmanagedCallersOnly(EntryPoint = "agfem_extension_create")]
    public static agfem_status Make(nint cut, agfem_extension_options* options, nint* extension) =>
        Create(extension, () => new ExportedExtension(Handles.Get<ExportedCut>(cut).Cells, *Given(options)));

    [UnmanagedCallersOnly(EntryPoint = "agfem_extension_get")]
    public static agfem_status Get(nint extension, agfem_extension_view* view) =>
        Guard(() => *Given(view) = Handles.Get<ExportedExtension>(extension).view);

    [UnmanagedCallersOnly(EntryPoint = "agfem_extension_get_roots")]
    public static agfem_status GetRoots(nint extension, nint* start, nint* roots) => Guard(() =>
    {
        var exported = Handles.Get<ExportedExtension>(extension);
        *Given(start) = (nint)exported.rootStart;
        *Given(roots) = (nint)exported.roots;
    });

    [UnmanagedCallersOnly(EntryPoint = "agfem_extension_destroy")]
    public static agfem_status Destroy(nint extension) => Handles.Destroy<ExportedExtension>(extension);

    public void Dispose()
    {
        flat.Dispose();
        strings.Dispose();
    }

    private static WallCondition[] Walls(ElementMesh mesh, agfem_extension_options options)
    {
        var walls = new WallCondition[Between(options.n_fixed_faces, 0, Array.MaxLength, "n_fixed_faces")];
        Field zero = 0.0;
        for (int i = 0; i < walls.Length; i++)
        {
            agfem_fixed_face face = Given(options.fixed_faces, "fixed_faces")[i];
            walls[i] = new WallCondition(
                Between(face.cell, 0, mesh.Count - 1, "A fixed face's cell"),
                Between(face.face, 0, (2 * mesh.Grid.Dimension) - 1, "A fixed face's number"),
                Between(face.component, 0, options.n_components - 1, "A fixed face's component"),
                zero);
        }

        return walls;
    }

    // Where a hole's rim grazes a grid plane, two slivers are parted by a face but joined just beside it: no gap.
    private static string[] GapWarnings(CutCells cut, NFaces nFaces)
    {
        ElementMesh mesh = cut.Aggregates.Mesh;
        foreach ((int cell, int other) in nFaces.Bridges)
        {
            if (!cut.IsAsked(mesh.CellOf(cell))
                || mesh.Around(cell, 2 * mesh.Grid.Dimension).Contains(other))
                continue;
            return
            [
                $"The material near {mesh.PlaceOf(cell)} and near {mesh.PlaceOf(other)} is parted by a gap, but its "
                + "cells share degrees of freedom, which glues it together. Refine until the gap is three cells wide.",
            ];
        }

        return [];
    }
}
