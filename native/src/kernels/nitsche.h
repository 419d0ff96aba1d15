// The penalty of Nitsche's method: 12 m^2 / h where that is safe, and otherwise what a local eigenproblem asks for.
//
// With the penalty factor * stiffness, the Nitsche terms of a cell take at most surface_energy(u) / factor from the
// energy. Each cell may take half of its own. A flat sliver has next to none, so it also draws on the roots that
// constrain it, which lend a quarter of theirs between them all. A quarter is always left: the matrix is definite.
#pragma once

#include "cell_forms.h"
#include "extension.h"

#include <memory>
#include <unordered_map>

namespace agfem::internal {

// Which slivers draw on which roots.
class Supports {
public:
  explicit Supports(const Model &model);

  std::unordered_map<int, std::vector<int>> roots_of;
  std::unordered_map<int, int> n_borrowers;
};

// One thread's workspace.
class Penalty {
public:
  Penalty(const Model &model, const Supports &supports) : model(model), supports(supports) {}

  // The forms must be set to the cell, and the energy be its own.
  double factor(int cell, CellForms &forms, const Dense &energy);

private:
  double supported_factor(int cell, CellForms &forms, const Dense &energy, double standard);

  const Model &model;
  const Supports &supports;
  Dense surface_energy;
  std::unique_ptr<CellForms> root_forms;
  std::unique_ptr<Extension> extension;
};

} // namespace agfem::internal
