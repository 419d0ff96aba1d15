// The penalty of Nitsche's method: 12 m^2 / h where that is safe, and otherwise what a local eigenproblem asks for.
//
// With the penalty factor * stiffness, the Nitsche terms of a cell take at most surface_energy(u) / factor from the
// energy. Each cell may take half of its own. A flat sliver has next to none, so it also draws on the roots that
// constrain it, which lend a quarter of theirs between them all. A quarter is always left: the matrix is definite.
//
// Interfaces count towards the surface energy of both their cells. If the mean traction takes the share w of a side
// whose own penalty is p, that side needs w^2 p on the jump. Shares in inverse proportion to p make the sum least,
// and less than either p. So neither a stiff material nor a sliver raises the penalty that the other side feels.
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

// The weights of the two sides in the mean traction on an interface, and the penalty on the jump.
struct Bond {
  // From factor * stiffness of each side.
  explicit Bond(const std::array<double, 2> &own)
      : shares{own[1] / (own[0] + own[1]), own[0] / (own[0] + own[1])}, penalty(shares[0] * own[0]) {}

  std::array<double, 2> shares;
  double penalty;
};

// One thread's workspace.
class Penalty {
public:
  Penalty(const Model &model, const Sampler &sampler, const Supports &supports)
      : model(model), sampler(sampler), supports(supports) {}

  // The forms must be set to the cell, and the energy be its own.
  double factor(int cell, CellForms &forms, const Dense &energy);

private:
  double supported_factor(int cell, CellForms &forms, const Dense &energy, double standard);

  const Model &model;
  const Sampler &sampler;
  const Supports &supports;
  Dense surface_energy;
  std::unique_ptr<CellForms> root_forms;
  std::unique_ptr<Extension> extension;
};

} // namespace agfem::internal
