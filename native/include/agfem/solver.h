// The C interface of libagfem_solver: assembly and solution with deal.II and Trilinos.
//
// Every function returns a status and throws nothing. A system is used by one thread at a time; different systems,
// and any field, may be used from several at once.
#ifndef AGFEM_SOLVER_H
#define AGFEM_SOLVER_H

#include <agfem/types.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum agfem_solver_status {
  AGFEM_SOLVER_OK = 0,
  AGFEM_SOLVER_BAD_ARGUMENT = 1,
  AGFEM_SOLVER_NUMERICAL_FAILURE = 2,
  AGFEM_SOLVER_TOO_LARGE = 3,
  AGFEM_SOLVER_INTERRUPTED = 4, // by the stop flag, or by a callback that failed
  AGFEM_SOLVER_INTERNAL_ERROR = 5
} agfem_solver_status;

// What the boundary conditions make of one surface patch. Bit c of a mask stands for component c.
typedef struct agfem_patch_role {
  int32_t condition; // whose resultant the patch counts towards, or -1 on a free boundary
  uint8_t strong;    // the components that the space fixes here
  uint8_t nitsche;   // the components that are prescribed weakly; all, and bit 3, for the normal component alone
  uint8_t has_load;
  // 1 for a coefficient, and 2 for a symmetric matrix on the components. In diffusion with nitsche, it is imposed in
  // the form that tends to Nitsche's, on an uncompressed patch. So is 3, with nitsche on all components: a spring with
  // one coefficient across the normal, and then one along it.
  uint8_t has_transfer;
} agfem_patch_role;

// Data at the points of a rule. An array with components holds all points of one, then all points of the next.
typedef struct agfem_samples {
  const double *modulus;    // the conductivity, or the shear modulus
  const double *lambda;     // Lame's first parameter, in elasticity
  const double *density;    // null where the material's constant serves
  const double *load;       // by component, already multiplied by the weights
  const double *prescribed; // by component
  const double *transfer;   // the coefficient of convection, or a spring's stiffness; a matrix goes entry by entry
  const double *thermal;    // the pressure that would stop thermal expansion, times the weights; null if there is none
  // Those of the material's terms.
  const double *conductivity; // a symmetric matrix, entry by entry
  const double *velocity;     // by component
  const double *reaction;
} agfem_samples;

// Each callback samples a whole rule, from any thread, and returns 0 on success. Where the data does not suit a rule
// with points outside the domain, it first overwrites the rule with one that has none. What it points to stays valid
// until the same thread's next callback.
typedef int32_t (*agfem_volume_sampler)(void *context, int32_t cell, agfem_volume_rule *rule, agfem_samples *samples);
typedef int32_t (*agfem_patch_sampler)(void *context, int32_t cell, int32_t patch, agfem_surface_patch *rule,
                                       agfem_samples *samples);

// What C# is asked for, and the values on walls. The load of a patch acts on all components, prescribed or not. A
// roller must be given a rule that is not compressed, and so must nitsche beside a matrix of conductivities or a
// velocity. A spring in Nitsche's form takes thermal. If an elastic model has a load, sample_boundary is also asked for
// thermal on each side of an interface, with a patch of -1.
typedef struct agfem_data {
  void *context;
  agfem_volume_sampler sample_material; // gives a material that varies, also at the listed points of an interface
  agfem_volume_sampler sample_load;     // gives load and thermal; null when there is neither
  agfem_patch_sampler sample_boundary;  // gives what the role needs, with the material if it varies and nitsche is set
  const double *fixed_values;           // in place of those of the space, unless null
} agfem_data;

typedef enum agfem_physics {
  AGFEM_PHYSICS_DIFFUSION = 0, // one component
  AGFEM_PHYSICS_ELASTICITY = 1 // one component for each dimension
} agfem_physics;

// What diffusion may have beyond a scalar conductivity. Only the assembly by deal.II takes any.
typedef enum agfem_term {
  AGFEM_TERM_ANISOTROPY = 1,
  AGFEM_TERM_ADVECTION = 2,
  AGFEM_TERM_REACTION = 4,
  AGFEM_TERM_GROWTH = 8 // the reaction may be negative
} agfem_term;

typedef struct agfem_material {
  int32_t varies; // then all but terms and density is sampled, and is not read here
  double modulus;
  double lambda;
  double density;         // or the capacity: the coefficient of the mass matrix
  int32_t terms;          // a sum of agfem_term
  double conductivity[9]; // dimension x dimension entries; the modulus is then only a typical value
  double velocity[3];
  double reaction;
} agfem_material;

typedef struct agfem_equation {
  agfem_physics physics;
  int32_t n_materials;
  int32_t n_conditions;
  int32_t n_floating;
  const agfem_material *materials;
  const int32_t *material_of;    // for each cell; may be null if there is one material
  const agfem_patch_role *roles; // for each patch
  const int32_t *fixed_by;       // for each fixed unknown, the condition that fixes it
  const int32_t *floating;       // for each cell, which of the n_floating bodies of zero mean it is in, or -1
  agfem_data data;
} agfem_equation;

// Where two materials are bonded. The elements lie in one cell of the tree, or in two that share a face. The rule is in
// the unit coordinates of the first, with normals out of it. It is not compressed if either material varies or has
// terms.
typedef struct agfem_interface {
  int32_t cell;
  int32_t other;
  agfem_surface_patch rule;
} agfem_interface;

// A cell of the tree. Each level halves the cells of the one before, and level 0 is the grid.
typedef struct agfem_tree_cell {
  int32_t level;
  int64_t position[3]; // among the cells of that level
} agfem_tree_cell;

// Here a "cell" of agfem_cells is an element: one connected piece of one material in a cell of the tree. Several may
// lie in the same one, so cells.grid_index is not read.
typedef struct agfem_elements {
  const agfem_tree_cell *tree_cells; // for each element

  // The vertices, edges, faces and interiors that carry free unknowns. Those of one n-face follow each other.
  int32_t n_faces;
  const int32_t *first_unknown; // ascending from 0
  const uint8_t *n_axes;        // how many axes the n-face spans

  // The roots whose functions settle those of an element. Only one with Nitsche terms or interfaces needs any.
  const int32_t *root_start; // n_cells + 1 places in roots
  const int32_t *roots;

  int32_t n_interfaces;
  const agfem_interface *interfaces;
} agfem_elements;

typedef struct agfem_model {
  agfem_grid grid;
  agfem_cells cells;
  agfem_elements elements;
  agfem_space space;
  agfem_equation equation;
} agfem_model;

// What a rank does with a cell or a free unknown of its model.
typedef enum agfem_duty {
  AGFEM_DUTY_NONE = 0,     // it is there for the sake of others
  AGFEM_DUTY_ASSEMBLE = 1, // another rank owns it, but this one also integrates the cell, or forms the unknown's row
  AGFEM_DUTY_OWN = 2
} agfem_duty;

// How one rank's model fits into a problem on all ranks of MPI_COMM_WORLD. Indices count through the whole problem.
// A rank forms the rows of all unknowns on its own cells and on the aggregates of its own roots, and integrates every
// cell that adds to those rows, and the cells across its interfaces. Its model may have no cells.
typedef struct agfem_share {
  const int32_t *cell_index;
  const uint8_t *cell_duty;
  const int32_t *unknown_index; // -1 for a free unknown that no integrated cell touches
  const uint8_t *unknown_duty;
} agfem_share;

typedef struct agfem_resources {
  int32_t n_threads;
  int64_t memory;      // the bytes that may still be allocated
  const int32_t *stop; // any thread may set it to 1, to interrupt the work; may be null
} agfem_resources;

typedef enum agfem_assembly {
  AGFEM_ASSEMBLY_FAST = 0,  // our kernels, storage and preconditioner
  AGFEM_ASSEMBLY_DEALII = 1 // FEValues, AffineConstraints, and the matrices and solvers of TrilinosWrappers
} agfem_assembly;

// The system is stiffness * (K u - f) + mass * M u = 0. K and f hold the terms of the boundary and the interfaces too.
// Only a system without mass may have floating bodies. An elastic one must have a balanced load, and its displacement
// is found up to a rigid motion.
typedef struct agfem_operator {
  double stiffness;
  double mass;
  agfem_assembly assembly;
} agfem_operator;

typedef enum agfem_method { AGFEM_METHOD_AUTO = 0, AGFEM_METHOD_DIRECT = 1, AGFEM_METHOD_ITERATIVE = 2 } agfem_method;

typedef struct agfem_solve_options {
  agfem_method method;
  int32_t condense;
  double tolerance;
} agfem_solve_options;

typedef struct agfem_solve_report {
  agfem_method method; // the one that gave the answer
  int32_t iterations;
  int32_t abandoned_iterations; // how many were spent before the automatic choice fell back on the direct solver
  double residual;              // relative, for the system scaled to a unit diagonal
} agfem_solve_report;

typedef struct agfem_totals {
  double energy;
  double uncertainty; // an estimate of the relative error in the gradient that rounding and the residual leave
  double lost_energy; // the energy of that error
} agfem_totals;

typedef struct agfem_spectrum {
  double min;
  double max;
  double condition; // an estimate in the 1-norm
} agfem_spectrum;

// Compressed rows, owned by the system until it is asked for another matrix.
typedef struct agfem_matrix {
  int32_t n_rows;
  const int64_t *row_start;
  const int32_t *columns;
  const double *values;
} agfem_matrix;

typedef struct agfem_system agfem_system;
typedef struct agfem_field agfem_field;

// The message of the calling thread's last failure, in UTF-8.
agfem_solver_status agfem_solver_last_error(const char **message);

// Starts MPI, unless the process has. The first assembly does so too; calling it earlier hides the wait.
agfem_solver_status agfem_solver_start(void);

// Assembles the operator, and the loads of the model's data. The arrays of the model and the share, and the stop flag,
// must outlive the system. The share is null on one rank. Otherwise all ranks make all calls on the system together,
// and it has no spectrum and no matrix.
agfem_solver_status agfem_system_assemble(const agfem_model *model, const agfem_share *share,
                                          const agfem_operator *weights, const agfem_resources *resources,
                                          agfem_system **system);

// Replaces the loads and prescribed values, and keeps the operator and the solver's set-up. The data must give the
// materials and the convection that were assembled, and serves the system from then on.
agfem_solver_status agfem_system_load(agfem_system *system, const agfem_data *data);

// A vector has an entry for each free unknown of the rank. Only the owned ones are read, and the ghosts are written
// too.
agfem_solver_status agfem_system_right_hand_side(agfem_system *system, double *vector);
agfem_solver_status agfem_system_multiply(agfem_system *system, const double *vector, double *product);

// A null right-hand side stands for that of the loads. The solution holds a guess on entry, or zeros. The factors or
// the preconditioner are kept for as long as the method and the condensation stay the same.
agfem_solver_status agfem_system_solve(agfem_system *system, const agfem_solve_options *options,
                                       const double *right_hand_side, double *solution, agfem_solve_report *report);

// Frees the factors or the preconditioner. Ranks must do so together, so on several ranks destroying a system does not.
agfem_solver_status agfem_system_release_solver(agfem_system *system);

// The field of a vector, with the fixed values of the loads; its totals, with the uncertainty of the last solve;
// for each condition, n_components resultants and then, in elasticity, the 1 or 3 moments about the origin; and, unless
// that is null, the energy of each cell that the rank owns. The energies leave thermal strain out of account.
agfem_solver_status agfem_system_results(agfem_system *system, const double *solution, agfem_field **field,
                                         agfem_totals *totals, double *resultants, double *energies);

// Of the matrix on the free unknowns, or of what two-stage condensation leaves of it.
agfem_solver_status agfem_system_spectrum(agfem_system *system, int32_t condensed, agfem_spectrum *spectrum);
agfem_solver_status agfem_system_matrix(agfem_system *system, int32_t condensed, agfem_matrix *matrix);

agfem_solver_status agfem_system_destroy(agfem_system *system);

// Points are in the cell's unit coordinates. Component c of point q goes to values[q * n_components + c], and its
// derivatives in model units to gradients[(q * n_components + c) * dimension + axis].
agfem_solver_status agfem_field_evaluate(const agfem_field *field, int32_t cell, int32_t n_points, const double *points,
                                         double *values, double *gradients);

agfem_solver_status agfem_field_destroy(agfem_field *field);

#ifdef __cplusplus
}
#endif

#endif
