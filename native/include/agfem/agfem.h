// The C interface of libagfem: shapes, cut cells and aggregated spaces. It needs neither .NET nor deal.II.
//
// A function that can fail returns a status and throws nothing; agfem_last_error() then says why. Strings are UTF-8.
// Objects never change once made, so any thread may use them. Each keeps alive what it was made from, and they can be
// destroyed in any order. A null or destroyed handle is reported as an error; destroying null does nothing.
#ifndef AGFEM_AGFEM_H
#define AGFEM_AGFEM_H

#include <agfem/types.h>

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

// Functions may be added within a version; none changes, and no struct does.
#define AGFEM_API_VERSION 1

typedef enum agfem_status {
  AGFEM_OK = 0,
  AGFEM_BAD_INPUT = 1,
  AGFEM_NUMERICAL_FAILURE = 2,
  AGFEM_CALLBACK_FAILED = 3,
  AGFEM_OUT_OF_MEMORY = 4,
  AGFEM_INTERNAL_ERROR = 5
} agfem_status;

// Null if this processor can run the library, and otherwise the reason. Where it cannot, the library prints the reason
// as it is loaded, and any other call ends the process.
__attribute__((unused)) static inline const char *agfem_processor_error(void) {
#ifdef __x86_64__
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") || !__builtin_cpu_supports("bmi2"))
    return "This processor lacks AVX2, FMA or BMI2, which libagfem needs. In a virtual machine, pass the host's "
           "processor type through.";
#endif
  return NULL; // NOLINT(modernize-use-nullptr): this header is C too.
}

// The AGFEM_API_VERSION that the library was built with.
int32_t agfem_api_version(void);

// The message of the calling thread's last failure. It stays valid until that thread's next one.
const char *agfem_last_error(void);

// Shapes. Their meaning and their named faces are those of a case file. A point has `dimension` coordinates, or three
// where there is no such argument; the points of a polygon have two.

typedef struct agfem_shape agfem_shape;

typedef enum agfem_operation { AGFEM_UNION = 0, AGFEM_DIFFERENCE = 1, AGFEM_INTERSECTION = 2 } agfem_operation;

// A function that is negative inside. It is called from several threads at once, and returns 0 on success.
// The gradient is null when it was not promised.
typedef int32_t (*agfem_level_set)(void *context, const double *point, double *value, double *gradient);

agfem_status agfem_shape_box(int32_t dimension, const double *min, const double *max, agfem_shape **shape);
agfem_status agfem_shape_ball(int32_t dimension, const double *center, double radius, agfem_shape **shape);
agfem_status agfem_shape_ellipsoid(int32_t dimension, const double *center, const double *radii, agfem_shape **shape);
agfem_status agfem_shape_cone(const double *from, const double *to, double from_radius, double to_radius,
                              agfem_shape **shape);
agfem_status agfem_shape_torus(const double *center, const double *axis, double major_radius, double minor_radius,
                               agfem_shape **shape);
agfem_status agfem_shape_half_space(int32_t dimension, const double *point, const double *normal, agfem_shape **shape);
agfem_status agfem_shape_polygon(int32_t n_points, const double *points, agfem_shape **shape);
agfem_status agfem_shape_hull(int32_t dimension, int32_t n_points, const double *points, agfem_shape **shape);
agfem_status agfem_shape_extrusion(const agfem_shape *profile, double from, double to, agfem_shape **shape);
agfem_status agfem_shape_implicit(int32_t dimension, const char *expression, agfem_shape **shape);
agfem_status agfem_shape_stl(const char *path, agfem_shape **shape);

// The context must stay valid while cuts are made or tessellated from this shape, or from shapes made of it.
agfem_status agfem_shape_level_set(int32_t dimension, agfem_level_set function, void *context, int32_t gives_gradient,
                                   agfem_shape **shape);

// The solid that triangles bound, each given by three places in the points. They are checked and repaired as those of
// an STL file are, so their orientation does not matter.
agfem_status agfem_shape_triangles(int32_t n_points, const double *points, int32_t n_triangles, const int32_t *corners,
                                   agfem_shape **shape);

// The domain of a case file, and its grid unless that pointer is null.
agfem_status agfem_shape_from_case(const char *path, agfem_shape **shape, agfem_grid *grid);

agfem_status agfem_shape_combine(agfem_operation operation, const agfem_shape *left, const agfem_shape *right,
                                 agfem_shape **shape);
agfem_status agfem_shape_named(const agfem_shape *original, const char *name, agfem_shape **shape);
agfem_status agfem_shape_scaled(const agfem_shape *original, const double *factors, agfem_shape **shape);
agfem_status agfem_shape_translated(const agfem_shape *original, const double *shift, agfem_shape **shape);

// About the origin. The axis is null in 2D.
agfem_status agfem_shape_rotated(const agfem_shape *original, const double *axis, double degrees, agfem_shape **shape);

agfem_status agfem_shape_dimension(const agfem_shape *shape, int32_t *dimension);
agfem_status agfem_shape_destroy(agfem_shape *shape);

// Cuts: the active cells of a grid, with their rules and aggregates.

typedef struct agfem_cut agfem_cut;

typedef enum agfem_root_rule {
  AGFEM_ROOTS_AUTO = 0,
  AGFEM_ROOTS_INTERIOR = 1,
  AGFEM_ROOTS_THRESHOLD = 2
} agfem_root_rule;

// Zero is the default of every field but the order.
typedef struct agfem_cut_options {
  int32_t order;         // the rules integrate products of two tensor-product polynomials of this order
  int32_t moment_fitted; // fitted volume rules in place of plain ones
  int32_t n_threads;     // 0 for every core
  agfem_root_rule roots;
  double threshold;

  // For one part of a distributed grid: only the cells from block_from up to, but without, block_to matter. The cut
  // holds them and a halo, and agrees with the cut of the whole grid on the block. Ranks that can exchange data need
  // no halo: see agfem_cut_create_on_leaves().
  int32_t has_block;
  int32_t block_from[3];
  int32_t block_to[3];
} agfem_cut_options;

typedef struct agfem_strings {
  int32_t count;
  const char *const *items;
} agfem_strings;

// Its arrays belong to the cut. No surface patch is compressed.
typedef struct agfem_cut_view {
  agfem_grid grid;
  agfem_cells cells;
  int32_t max_extent; // the longest side of an aggregate, in cells
  int32_t n_tags;
  const agfem_strings *tag_names; // for each tag: "plate.ymin", "plate", "grid.ymin", the most specific first
  agfem_strings selectors;        // every name that the shape and the grid's walls could give to a tag
  agfem_strings warnings;
} agfem_cut_view;

agfem_status agfem_cut_create(const agfem_shape *shape, const agfem_grid *grid, const agfem_cut_options *options,
                              agfem_cut **cut);
agfem_status agfem_cut_get(const agfem_cut *cut, agfem_cut_view *view);
agfem_status agfem_cut_destroy(agfem_cut *cut);

// How many cells beyond a block agfem_cut_create() evaluates the shape, with AGFEM_ROOTS_AUTO.
int32_t agfem_halo(int32_t dimension);

// Cuts of a locally refined grid, or of one that ranks share in any way.

// A cell of the grid (level 0), or one that halving it along every axis has made.
typedef struct agfem_leaf_id {
  int32_t level;
  int32_t position[3]; // among all cells of that level; 0 beyond the dimension
} agfem_leaf_id;

typedef struct agfem_parcel {
  int64_t size; // in bytes; may be 0
  const void *bytes;
} agfem_parcel;

// All-to-all: delivers sent[r] to rank r, this one included, and fills received[r] with what rank r sent here. Those
// bytes stay valid until the next call. It is called on the thread that makes the cut, and returns 0 on success.
typedef int32_t (*agfem_exchange)(void *context, const agfem_parcel *sent, agfem_parcel *received);

// One rank's part of a mesh. Each leaf has one owner, and together they cover the domain without overlap. Leaves that
// touch in more than a point differ by one level at most.
typedef struct agfem_partition {
  int32_t n_owned;
  int32_t n_ghosts;            // leaves of other ranks that matter here too
  const agfem_leaf_id *leaves; // the owned ones, then the ghosts
  int32_t rank;
  int32_t n_ranks;
  agfem_exchange exchange; // may be null for one rank
  void *context;
} agfem_partition;

// All ranks call it together, and if one fails, all do. The cut holds the given leaves that meet the domain, and those
// of other ranks on which their functions depend; the shape is evaluated on no others. On the given leaves, it and its
// extensions agree with those of the whole mesh. Its grid_index names the cell of level 0 around each leaf, and does
// not ascend where there are several levels. The options have no block.
agfem_status agfem_cut_create_on_leaves(const agfem_shape *shape, const agfem_grid *grid,
                                        const agfem_cut_options *options, const agfem_partition *partition,
                                        agfem_cut **cut);

// An entry for each active cell. They ascend by level, then by z, y and x. The arrays belong to the cut.
typedef struct agfem_leaf_view {
  const agfem_leaf_id *leaves;
  const int32_t *owners;
} agfem_leaf_view;

agfem_status agfem_cut_get_leaves(const agfem_cut *cut, agfem_leaf_view *view);

// Writes for each active cell whether its dofs would glue the two sides of a gap together: 1 or 0. It is 0 for the
// cells of other ranks, and outside a block.
agfem_status agfem_cut_find_gaps(const agfem_cut *cut, uint8_t *is_at_gap);

// Takes simplices of dimension + 1 corners each, in unit coordinates and positively oriented. Returns 0 on success.
typedef int32_t (*agfem_simplex_sink)(void *context, int32_t n_simplices, const double *corners);

// For pictures: fills the part of an active cell that is in the domain, divided at least 1 to 64 times along each axis.
// It evaluates the shape again.
agfem_status agfem_cut_tessellate(const agfem_cut *cut, int32_t cell, int32_t n_subdivisions, agfem_simplex_sink sink,
                                  void *context);

// Extensions: the dofs and constraints of a space on a cut. Cells that touch share their dofs, as in a plain mesh.
// A dof that hangs on a coarser active cell has a row too.

typedef struct agfem_extension agfem_extension;

typedef enum agfem_basis_kind {
  AGFEM_BASIS_LAGRANGE = 0,
  AGFEM_BASIS_MODAL = 1,
  AGFEM_BASIS_TRUNK = 2
} agfem_basis_kind;

// A face of an active cell on which the caller prescribes a component. Its unknowns are fixed, with the value 0.
typedef struct agfem_fixed_face {
  int32_t cell;
  int32_t face;
  int32_t component;
} agfem_fixed_face;

typedef struct agfem_extension_options {
  agfem_basis_kind basis;
  int32_t order;        // at most the cut's
  int32_t n_components; // 1 to 3
  int32_t n_fixed_faces;
  const agfem_fixed_face *fixed_faces;
} agfem_extension_options;

// Its arrays belong to the extension.
typedef struct agfem_extension_view {
  agfem_space space;
  agfem_strings warnings;
} agfem_extension_view;

agfem_status agfem_extension_create(const agfem_cut *cut, const agfem_extension_options *options,
                                    agfem_extension **extension);
agfem_status agfem_extension_get(const agfem_extension *extension, agfem_extension_view *view);

// For each active cell with boundary, the roots whose functions extend over it: n_cells + 1 places in the roots. The
// arrays belong to the extension.
agfem_status agfem_extension_get_roots(const agfem_extension *extension, const int32_t **start, const int32_t **roots);

agfem_status agfem_extension_destroy(agfem_extension *extension);

#ifdef __cplusplus
}
#endif

#endif
