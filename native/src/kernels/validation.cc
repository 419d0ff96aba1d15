// Checks every pointer, size and index of a model once, so that no loop has to.
#include "errors.h"
#include "model.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>

namespace agfem::internal {

namespace {

void check_array(const void *array, const std::int64_t size, const char *name) {
  if (size < 0 || (size > 0 && array == nullptr))
    throw std::invalid_argument(std::string(name) + " is null, or has a negative size.");
}

template <typename Index>
void check_indices(const Index *array, const std::int64_t size, const std::int64_t low, const std::int64_t end,
                   const char *name) {
  check_array(array, size, name);
  if (std::any_of(array, array + size, [=](const Index index) { return index < low || index >= end; }))
    throw std::invalid_argument(std::string(name) + " holds an index that is out of range.");
}

template <typename Index>
bool ascends(const Index *array, const int size) {
  return std::adjacent_find(array, array + size, std::greater_equal<>()) == array + size;
}

// Returns where the last row ends.
template <typename Index>
Index check_starts(const Index *starts, const int n_rows, const char *name) {
  if (n_rows == 0)
    return 0;
  check_array(starts, n_rows, name);
  if (starts[0] != 0 || !std::is_sorted(starts, starts + n_rows + 1))
    throw std::invalid_argument(std::string(name) + " must ascend from 0.");
  return starts[n_rows];
}

void check_grid(const agfem_grid &grid) {
  require(grid.dimension == 2 || grid.dimension == 3, "grid.dimension must be 2 or 3.");
  for (int axis = 0; axis < 3; ++axis) {
    const double length = grid.max[axis] - grid.min[axis];
    require(axis < grid.dimension ? grid.counts[axis] > 0 && grid.counts[axis] <= 1 << 20 : grid.counts[axis] == 1,
            "grid.counts is out of range.");
    require(axis >= grid.dimension || (length > 0 && std::isfinite(length)), "grid.max must lie above grid.min.");
  }
}

void check_patch(const agfem_surface_patch &patch) {
  for (const double *array : {patch.points, patch.weights, patch.area_vectors})
    check_array(array, patch.n_points, "An array of a patch");
}

// Returns the count of patches.
int check_cells(const agfem_grid &grid, const agfem_cells &cells) {
  require(cells.n_cells >= 0, "cells.n_cells must not be negative.");
  check_indices(cells.root, cells.n_cells, 0, cells.n_cells, "cells.root");
  check_indices(cells.rule, cells.n_cells, -1, cells.n_rules, "cells.rule");

  check_array(cells.rules, cells.n_rules, "cells.rules");
  std::for_each_n(cells.rules, cells.n_rules, [&](const agfem_volume_rule &rule) {
    check_array(rule.weights, rule.n_points, "A rule's weights");
    const int p = rule.points_per_axis;
    if (p == 0)
      check_array(rule.points, rule.n_points, "A rule's points");
    else
      require(p > 0 && p <= max_gauss_points && rule.n_points == p * p * (grid.dimension == 3 ? p : 1),
              "A fitted rule's points_per_axis does not match its n_points.");
  });

  const int n_patches = check_starts(cells.patch_start, cells.n_cells, "cells.patch_start");
  check_array(cells.patches, n_patches, "cells.patches");
  std::for_each_n(cells.patches, n_patches, check_patch);
  return n_patches;
}

void check_rows(const agfem_constraints &rows, const std::int64_t n_unknowns) {
  const std::int64_t n_terms = check_starts(rows.row_start, rows.n_rows, "The row_start of the constraints");
  check_indices(rows.unknowns, n_terms, 0, n_unknowns, "The unknowns of the constraints");
  check_array(rows.weights, n_terms, "The weights of the constraints");
}

void check_space(const int dimension, const int n_cells, const agfem_space &space) {
  const agfem_basis &basis = space.basis;
  require(basis.order >= 1 && basis.order <= max_order, "basis.order must be 1 to 8.");
  require(basis.n_functions > 0 && basis.nodes != nullptr && basis.values != nullptr, "The basis is empty.");
  check_indices(basis.factors, 3 * std::int64_t{basis.n_functions}, 0, basis.order + 1, "basis.factors");
  for (int f = 0; f < basis.n_functions; ++f)
    require(dimension == 3 || basis.factors[3 * f + 2] == 0, "basis.factors uses an axis beyond the dimension.");
  require(space.n_free >= 0, "space.n_free is negative.");
  check_array(space.fixed_values, space.n_fixed, "space.fixed_values");

  const std::int64_t n_unknowns = std::int64_t{space.n_free} + space.n_fixed;
  const std::int64_t n_slots = std::int64_t{n_cells} * space.n_components * basis.n_functions;
  check_rows(space.constraints, n_unknowns);
  check_rows(space.extension, n_unknowns);
  require(n_unknowns + space.constraints.n_rows <= INT32_MAX, "The space has too many dofs.");
  check_indices(space.extended, space.extension.n_rows, 0, space.n_free, "space.extended");
  check_indices(space.cell_dofs, n_slots, 0, n_unknowns + space.constraints.n_rows, "space.cell_dofs");
  check_indices(space.slots, n_unknowns, 0, n_slots, "space.slots");
}

void check_elements(const agfem_grid &grid, const int n_cells, const int n_free, const agfem_elements &elements) {
  check_array(elements.tree_cells, n_cells, "elements.tree_cells");
  std::for_each_n(elements.tree_cells, n_cells, [&](const agfem_tree_cell &cell) {
    require(cell.level >= 0 && cell.level <= deepest_level, "The level of a tree cell is out of range.");
    for (int axis = 0; axis < 3; ++axis)
      require(cell.position[axis] >= 0 && cell.position[axis] >> cell.level < grid.counts[axis],
              "The position of a tree cell is outside the grid.");
  });

  check_indices(elements.first_unknown, elements.n_faces, 0, n_free, "elements.first_unknown");
  check_indices(elements.n_axes, elements.n_faces, 0, grid.dimension + 1, "elements.n_axes");
  require((n_free == 0 || (elements.n_faces > 0 && elements.first_unknown[0] == 0)) &&
              ascends(elements.first_unknown, elements.n_faces),
          "elements.first_unknown must ascend from 0.");
  check_indices(elements.roots, check_starts(elements.root_start, n_cells, "elements.root_start"), 0, n_cells,
                "elements.roots");
}

void check_materials(const agfem_model &model) {
  const agfem_equation &equation = model.equation;
  require(equation.n_materials > 0 && equation.materials != nullptr, "equation.materials is empty.");
  std::for_each_n(equation.materials, equation.n_materials, [&](const agfem_material &material) {
    require(material.terms == 0 || equation.physics == AGFEM_PHYSICS_DIFFUSION, "Only diffusion has further terms.");
    require(material.varies != 0 || material.modulus > 0, "The modulus of a material must be positive.");
  });
  if (equation.n_materials > 1 || equation.material_of != nullptr)
    check_indices(equation.material_of, model.cells.n_cells, 0, equation.n_materials, "equation.material_of");
}

void check_interfaces(const agfem_model &model) {
  const agfem_equation &equation = model.equation;
  check_array(model.elements.interfaces, model.elements.n_interfaces, "elements.interfaces");
  std::for_each_n(model.elements.interfaces, model.elements.n_interfaces, [&](const agfem_interface &interface) {
    const std::array cells{interface.cell, interface.other};
    check_indices(cells.data(), 2, 0, model.cells.n_cells, "An interface");
    check_patch(interface.rule);
    require(equation.n_materials > 1 && equation.material_of[cells[0]] != equation.material_of[cells[1]],
            "An interface must lie between two materials.");
    for (const int cell : cells) {
      const agfem_material &material = equation.materials[equation.material_of[cell]];
      require(interface.rule.is_compressed == 0 || (material.varies | material.terms) == 0,
              "The interface of a material that varies or has terms must not be compressed.");
    }
  });
}

} // namespace

void check_grid_indices(const agfem_grid &grid, const agfem_cells &cells) {
  check_grid(grid);
  check_indices(cells.grid_index, cells.n_cells, 0, std::int64_t{grid.counts[0]} * grid.counts[1] * grid.counts[2],
                "cells.grid_index");
  require(ascends(cells.grid_index, cells.n_cells), "cells.grid_index must ascend.");
  check_indices(cells.root, cells.n_cells, 0, cells.n_cells, "cells.root");
}

const agfem_model &validated(const agfem_model &model) {
  check_grid(model.grid);
  const int n_patches = check_cells(model.grid, model.cells);
  const agfem_physics physics = model.equation.physics;
  require(physics == AGFEM_PHYSICS_DIFFUSION || physics == AGFEM_PHYSICS_ELASTICITY, "equation.physics is unknown.");
  require(model.space.n_components == (physics == AGFEM_PHYSICS_ELASTICITY ? model.grid.dimension : 1),
          "space.n_components must be 1 for diffusion, and the dimension for elasticity.");
  check_space(model.grid.dimension, model.cells.n_cells, model.space);
  check_elements(model.grid, model.cells.n_cells, model.space.n_free, model.elements);

  const agfem_equation &equation = model.equation;
  check_materials(model);
  check_interfaces(model);
  require(equation.n_conditions >= 0 && equation.n_floating >= 0, "The equation has a negative count.");
  check_indices(equation.fixed_by, model.space.n_fixed, 0, equation.n_conditions, "equation.fixed_by");
  if (equation.n_floating > 0)
    check_indices(equation.floating, model.cells.n_cells, -1, equation.n_floating, "equation.floating");
  check_array(equation.roles, n_patches, "equation.roles");
  std::for_each_n(equation.roles, n_patches, [&](const agfem_patch_role &role) {
    const bool is_free = (role.strong | role.nitsche | role.has_load | role.has_transfer) == 0;
    require(role.condition >= (is_free ? -1 : 0) && role.condition < equation.n_conditions,
            "The condition of a patch is out of range.");
  });
  return model;
}

} // namespace agfem::internal
