// The flat structs that carry a cut grid and an aggregated space between C# and C++.
//
// Whoever fills a struct owns the arrays that it points to. An array of length zero may be null.
// "Unit coordinates" run from 0 to 1 across a cell. Face 2a of a cell is its lower end along axis a,
// and face 2a + 1 its upper end. Points and vectors are interleaved, one entry for each dimension.
#ifndef AGFEM_TYPES_H
#define AGFEM_TYPES_H

#include <stdint.h>
#ifdef __cplusplus
#include <cstdint>
#endif

// A uniform Cartesian grid. Cell (i, j, k) has the index i + counts[0] * (j + counts[1] * k).
// An axis beyond the dimension has one cell and no length.
typedef struct agfem_grid {
  int32_t dimension;
  int32_t counts[3];
  double min[3];
  double max[3];
} agfem_grid;

// A rule on the physical part of a cut cell. Weights are volumes in model units.
//
// A plain rule lists its points and has points_per_axis = 0. A fitted rule has no list: its points are the
// tensor product of the Gauss-Legendre points on the box, x running fastest. Its weights may be negative,
// and its points may lie outside the domain.
typedef struct agfem_volume_rule {
  int32_t n_points;
  int32_t points_per_axis;
  double box_min[3]; // the box around the physical part, in unit coordinates
  double box_max[3];
  const double *points; // unit coordinates
  const double *weights;
} agfem_volume_rule;

// A rule on the part of the boundary in one cell that carries one tag.
//
// A compressed patch is moment-fitted: its points lie off the surface, its weights may be negative, and an area
// vector is no multiple of its weight. It integrates what is constant or linear in the normal.
typedef struct agfem_surface_patch {
  int32_t tag;  // numbers the distinct sets of face names
  int32_t wall; // the face of the grid's box that the patch lies on, or -1
  int32_t is_compressed;
  int32_t n_points;
  const double *points;       // unit coordinates
  const double *weights;      // areas in model units
  const double *area_vectors; // weight times outward unit normal
} agfem_surface_patch;

// The active cells: those that meet the domain. Elsewhere, a "cell" is a place in these arrays.
typedef struct agfem_cells {
  int32_t n_cells;
  int32_t n_rules;
  const int64_t *grid_index; // ascending
  const int32_t *rule;       // a place in rules, or -1 when the whole cell is inside
  const agfem_volume_rule *rules;
  const int32_t *patch_start; // n_cells + 1 places in patches; a whole cell can have patches too
  const agfem_surface_patch *patches;
  const int32_t *root; // the root of the cell's aggregate; a root names itself, and can be a cut cell
} agfem_cells;

// The plain shape functions, which are the same on every cell. Each is a product of one-dimensional functions,
// numbered from 0 to order: the first is 1 at the lower end, the last is 1 at the upper end, and the others vanish
// at both ends.
typedef struct agfem_basis {
  int32_t order;
  int32_t n_functions;
  int32_t is_hierarchical; // the vertex functions alone span the multilinear space
  const int32_t *factors;  // for each function, its one-dimensional function on each of three axes (0 if unused)
  const double *nodes;     // the order + 1 Gauss-Lobatto points of [0, 1], ascending
  const double *values;    // one-dimensional function i at node k is values[i * (order + 1) + k]
} agfem_basis;

// Linear combinations of unknowns, in compressed rows. A row stays within one component.
typedef struct agfem_constraints {
  int32_t n_rows;
  const int64_t *row_start; // n_rows + 1 places in unknowns and weights
  const int32_t *unknowns;  // free or fixed, never constrained
  const double *weights;
} agfem_constraints;

// A continuous space on the active cells. A "dof" is the coefficient of a plain shape function, and is one of:
//   dof < n_free            a free unknown,
//   dof < n_free + n_fixed  an unknown that a wall fixes, to fixed_values[dof - n_free],
//   any other               constrained, by row dof - n_free - n_fixed of constraints.
// A row either extends a root cell's function to an ill-posed n-face, or expands the stretched modes of a
// well-posed n-face in the plain ones; such a row starts with the unknown of its own mode.
// The components of one shape function are numbered next to each other.
typedef struct agfem_space {
  agfem_basis basis;
  int32_t n_components;
  int32_t n_free;
  int32_t n_fixed;
  const int32_t *cell_dofs; // [(cell * n_components + component) * n_functions + function]
  const int64_t *slots;     // for each unknown, the first place in cell_dofs of the function that it belongs to
  const double *fixed_values;
  agfem_constraints constraints;

  // Weak aggregation alone: row i is the value that the extension would give to the free unknown extended[i].
  agfem_constraints extension;
  const int32_t *extended;
} agfem_space;

#endif
