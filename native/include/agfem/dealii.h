// Aggregated finite elements for a deal.II program. The program keeps its own Cartesian Triangulation, DoFHandler,
// weak form and solver, and adds:
//
//   Shape            the domain,
//   CutMesh          each cell's location and quadratures,
//   CutValues        FEValues on those quadratures,
//   AggregatedSpace  the constraints, a safe Nitsche penalty, and the modal C0 basis.
//
// InterfaceMesh and InterfaceSpace do the same for the two sides of an interface.
// refinement.h and solution_transfer.h have the helpers of an adaptive loop. preconditioner.h, which is included on its
// own, has a preconditioner for the program's matrix.
#ifndef AGFEM_DEALII_H
#define AGFEM_DEALII_H

#include <agfem/dealii/aggregated_space.h>
#include <agfem/dealii/cut_mesh.h>
#include <agfem/dealii/cut_values.h>
#include <agfem/dealii/interface_space.h>
#include <agfem/dealii/level_set.h>
#include <agfem/dealii/refinement.h>
#include <agfem/dealii/shape.h>
#include <agfem/dealii/solution_transfer.h>

#endif
