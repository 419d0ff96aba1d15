// The unknowns that live on a cell, and what their functions are there.
#pragma once

#include "model.h"

namespace agfem::internal {

// The function itself, or with weak aggregation its distance from its own discrete extension.
enum class Part { function, distance };

// Calls visit(unknown, weight) for each term of a dof.
template <typename Visit>
void for_each_term(const Model &model, const Part part, const int dof, const Visit &visit) {
  const auto visit_row = [&](const agfem_constraints &rows, const int row, const double sign) {
    for (std::int64_t k = rows.row_start[row]; k < rows.row_start[row + 1]; ++k)
      visit(rows.unknowns[k], sign * rows.weights[k]);
  };
  if (part == Part::function && dof >= model.n_unknowns())
    return visit_row(model.space.constraints, dof - model.n_unknowns(), 1);
  if (part == Part::function)
    return visit(dof, 1.);
  if (dof < model.space.n_free && model.extension_row[dof] >= 0) {
    visit(dof, 1.);
    visit_row(model.space.extension, model.extension_row[dof], -1);
  }
}

// The free unknowns of the cell's function and of its distance, ascending.
std::vector<int> free_unknowns(const Model &model, int cell);

class Extension {
public:
  explicit Extension(const Model &model) : model(model), place(model.n_unknowns(), -1) {}

  // The shape functions are given as by Modes::expand_shape_functions.
  void reinit(int cell, Part part, const Dense &shape_functions);

  int size() const { return static_cast<int>(unknowns.size()); }

  // Turn what is given on the modes, component after component, into its equivalent on the unknowns. Two matrix
  // products condense all of a cell's constraints at once.
  void condense(const Dense &on_modes, Dense &on_unknowns) { condense(on_modes, *this, on_unknowns); }
  void condense(const double *on_modes, double *on_unknowns) const;

  // The rows are on these unknowns, and the columns on those of another cell.
  void condense(const Dense &on_modes, const Extension &trial, Dense &on_unknowns);

  // Free and fixed ones. Those of component c run from start[c] to start[c + 1].
  std::vector<int> unknowns;
  std::array<int, 4> start{};

  // Row j holds the coefficients of unknown j's function in the modes.
  Dense functions;

private:
  const Model &model;
  std::vector<int> place; // of each unknown in the list; all -1 between calls
  Dense half;
};

} // namespace agfem::internal
