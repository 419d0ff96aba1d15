// The C interface of libagfem_fitted: quadratic isoparametric elements on a body-fitted mesh, for cross-validation.
// It shares no code with libagfem_solver, needs no MPI, and has no global state.
#ifndef AGFEM_FITTED_H
#define AGFEM_FITTED_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum agfem_fitted_status {
  AGFEM_FITTED_OK = 0,
  AGFEM_FITTED_BAD_ARGUMENT = 1,
  AGFEM_FITTED_SINGULAR = 2,
  AGFEM_FITTED_TOO_LARGE = 3,
  AGFEM_FITTED_INTERRUPTED = 4, // by a sampler that failed
  AGFEM_FITTED_INTERNAL_ERROR = 5
} agfem_fitted_status;

// A cell has 6, 9, 10 or 27 nodes: the points of {0, 1/2, 1}^d in the unit simplex or cube, with x running fastest.
// Face 2a is where coordinate a is 0. Face 2a + 1 of a cube is where it is 1; face 1 of a simplex is the slanted one.
typedef struct agfem_fitted_mesh {
  int32_t dimension;
  int32_t n_nodes;
  int32_t n_cells;
  int32_t n_faces;
  const double *points; // interleaved, one coordinate for each dimension
  const int32_t *cell_start;
  const int32_t *cell_nodes;
  const int32_t *faces; // the loaded faces, three numbers each: cell, face, and the condition to ask the sampler for
} agfem_fitted_mesh;

// Fills rows of n_points numbers, from any thread, and returns 0 on success. In a cell, the condition is -1, there are
// no normals, and the rows are: the conductivity or Young's modulus, Poisson's ratio, the load by component, the
// thermal strain, then the density. With one component, there follow the reaction, the velocity by axis, and, entry by
// entry, a matrix that is added to the conductivity. On a face they are: the coefficient of convection or a spring's
// stiffness, the further stiffness along the normal, then the flux or traction at u = 0 by component.
typedef int32_t (*agfem_fitted_sampler)(void *context, int32_t condition, int32_t n_points, const double *points,
                                        const double *normals, double *rows);

// Poisson's equation with one component, linear elasticity with one for each dimension.
typedef struct agfem_fitted_problem {
  agfem_fitted_mesh mesh;
  int32_t n_components;
  int32_t plane_stress;
  int32_t is_indefinite;   // or not symmetric, as a velocity or a negative reaction may make the matrix
  const uint8_t *is_fixed; // for unknown node * n_components + component
  const int32_t *floating; // for each node, a node that stands for its body if that has zero mean, or -1
  void *context;
  agfem_fitted_sampler sample;
  int32_t n_threads;
  int64_t memory; // the bytes that may still be allocated
} agfem_fitted_problem;

typedef struct agfem_fitted_report {
  double assembly_seconds;
  double solve_seconds;
  char message[256]; // on failure
} agfem_fitted_report;

// On entry, the values of the fixed unknowns are in place; on return, all are.
agfem_fitted_status agfem_fitted_solve(const agfem_fitted_problem *problem, double *values,
                                       agfem_fitted_report *report);

// The matrices K and M of an eigenproblem, with the factor of K + shift * M, which must be positive definite.
typedef struct agfem_fitted_pencil agfem_fitted_pencil;

typedef enum agfem_fitted_action {
  AGFEM_FITTED_MASS = 0,    // M
  AGFEM_FITTED_SHIFTED = 1, // K + shift * M
  AGFEM_FITTED_INVERSE = 2  // its inverse
} agfem_fitted_action;

// Fixed unknowns are zero, and no body floats. The problem need not outlive the call.
agfem_fitted_status agfem_fitted_pencil_create(const agfem_fitted_problem *problem, double shift,
                                               agfem_fitted_pencil **pencil, agfem_fitted_report *report);

// Overwrites a vector of all unknowns. The fixed ones count as zero, and become zero.
agfem_fitted_status agfem_fitted_pencil_apply(agfem_fitted_pencil *pencil, agfem_fitted_action action, double *vector,
                                              agfem_fitted_report *report);

agfem_fitted_status agfem_fitted_pencil_destroy(agfem_fitted_pencil *pencil);

#ifdef __cplusplus
}
#endif

#endif
