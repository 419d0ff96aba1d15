#include "penalties.h"

namespace agfem::internal {

Penalties::Penalties(const Discretization &discretization)
    : supports(discretization.model), factors(discretization.model.cells.n_cells), discretization(discretization) {
  if (discretization.share == nullptr)
    return;

  // Slivers that this rank does not hold may draw on the same roots.
  cells = Partition::of_cells(*discretization.share, discretization.model.cells.n_cells);
  Vector counts(factors.size());
  for (const auto &[sliver, roots] : supports.roots_of)
    for (const int root : roots)
      counts[root] += cells->owns_unknown[sliver] ? 1 : 0;
  cells->sum_over_copies(counts);
  for (auto &[root, count] : supports.n_borrowers)
    count = static_cast<int>(counts[root]);
}

void Penalties::find_all(const Sampler &sampler) {
  const Model &model = discretization.model;
  struct Workspace {
    CellForms forms;
    Penalty penalty;
    Dense energy;
  };
  discretization.workers.together([&] {
    discretization.workers.for_each(
        model.cells.n_cells, 8,
        [&] {
          return Workspace{{model, sampler}, {model, sampler, supports}, {}};
        },
        [&](const int cell, Workspace &own) {
          if (!discretization.partition->owns_cell[cell] || !model.needs_penalty(cell))
            return;
          own.forms.reinit(cell);
          own.forms.energy(own.energy);
          factors[cell] = own.penalty.factor(cell, own.forms, own.energy);
        });
  });
  if (cells)
    cells->update_ghosts(factors);
}

} // namespace agfem::internal
