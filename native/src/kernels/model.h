// A checked view of the flat structs, with the few things that follow from them. As in those, a "cell" is an element.
#pragma once

#include "lists.h"
#include "modes.h"

#include <agfem/solver.h>

#include <cmath>

namespace agfem::internal {

// Beyond this, a double cannot tell the corners of a cell apart.
constexpr int deepest_level = 52;

using Lengths = std::array<double, 3>;

// Throws std::invalid_argument for a null pointer, or a size or index out of range.
const agfem_model &validated(const agfem_model &model);
void check_grid_indices(const agfem_grid &grid, const agfem_cells &cells);

// Whether a mask of components holds this one.
inline bool has(const int mask, const int component) { return (mask >> component & 1) != 0; }
constexpr int all_components = 0b111;

// The box around the points of some patches, which is never quite flat.
class Bounds {
public:
  explicit Bounds(const int dimension) : dimension(dimension) {}

  void add(const double *point);
  void add(const agfem_surface_patch &patch);
  Box box() const;

private:
  const int dimension;
  Lengths low{HUGE_VAL, HUGE_VAL, HUGE_VAL}, high{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
};

class Model {
public:
  explicit Model(const agfem_model &model);
  Model(const Model &) = delete;

  int n_unknowns() const { return space.n_free + space.n_fixed; }
  bool is_cut(const int cell) const { return cells.rule[cell] >= 0; }
  bool is_root(const int cell) const { return cells.root[cell] == cell; }
  bool is_weak() const { return space.extension.n_rows > 0; }
  bool is_elastic() const { return equation.physics == AGFEM_PHYSICS_ELASTICITY; }
  bool has_nitsche(int cell) const;

  // Whether any material has one of these terms.
  bool has_terms(int terms) const;
  bool is_definite() const { return !has_terms(AGFEM_TERM_ADVECTION | AGFEM_TERM_GROWTH); }

  bool needs_penalty(const int cell) const { return sides_of[cell].size() > 0 || has_nitsche(cell); }
  int floating_body(const int cell) const { return equation.n_floating > 0 ? equation.floating[cell] : -1; }

  int material_of(const int cell) const { return equation.material_of != nullptr ? equation.material_of[cell] : 0; }
  const agfem_material &material(const int cell) const { return equation.materials[material_of(cell)]; }

  // Whole cells of one kind have the same matrix. Any other cell has a kind of -1.
  int kind(const int cell) const {
    return is_cut(cell) || material(cell).varies != 0 ? -1 : material_of(cell) * (deepest_level + 1) + level(cell);
  }

  const std::int32_t *dofs(const int cell, const int component = 0) const {
    return space.cell_dofs + (static_cast<std::int64_t>(cell) * n_components + component) * n_functions;
  }

  int level(const int cell) const { return elements.tree_cells[cell].level; }
  const Lengths &cell_size(const int cell) const { return levels[level(cell)].cell_size; }
  double cell_volume(const int cell) const { return levels[level(cell)].cell_volume; }

  // The cut cell's own rule, or Gauss points on a whole cell.
  const agfem_volume_rule &rule(const int cell) const {
    return is_cut(cell) ? cells.rules[cells.rule[cell]] : whole_rule(cell);
  }
  const agfem_volume_rule &whole_rule(const int cell) const { return levels[level(cell)].whole; }

  // Of the physical part.
  double volume(int cell) const;

  // A box around all points of the cell's rules.
  Box box(int cell) const;

  // A box in the unit coordinates of one cell, in those of another.
  Box moved(const Box &box, int from, int to) const;

  // An interface as one of its cells sees it. The points are in that cell's coordinates; the normals are the same.
  struct Side {
    int cell;
    agfem_surface_patch rule;
  };

  // Where an unknown first appears. That cell need not be a root.
  struct Slot {
    int cell, component, function;
  };
  Slot slot(int unknown) const;

  bool is_vertex(int function) const;

  // The unknown's value when its component is 1 everywhere.
  double share_of_one(const int unknown) const {
    return space.basis.is_hierarchical == 0 || is_vertex(slot(unknown).function) ? 1 : 0;
  }

  const agfem_grid grid;
  const agfem_cells cells;
  const agfem_elements elements;
  const agfem_space space;
  const agfem_equation equation;
  const int dimension, n_components, n_functions;
  const Modes modes;

  std::vector<Side> sides; // 2 i for the first cell of interface i, and 2 i + 1 for the other
  Lists sides_of;          // by cell

  // With weak aggregation: each free unknown's row in space.extension, or -1.
  std::vector<int> extension_row;

private:
  struct Level {
    Lengths cell_size{1, 1, 1};
    double cell_volume = 1;
    std::vector<double> weights;
    agfem_volume_rule whole{};
  };
  void describe_level(int index);
  void add_sides(const agfem_interface &interface);

  std::vector<Level> levels;
  std::vector<std::vector<double>> moved_points;
};

} // namespace agfem::internal
