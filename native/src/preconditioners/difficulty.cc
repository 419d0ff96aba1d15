#include "difficulty.h"

#include <algorithm>
#include <cmath>

namespace agfem::internal {

Difficulty::Difficulty(const Model &model, const Partition &partition) {
  double n_roots = 0, n_cut_roots = 0;
  for (int cell = 0; cell < model.cells.n_cells; ++cell)
    if (partition.owns_cell[cell] && model.is_root(cell)) {
      n_roots += 1;
      n_cut_roots += model.is_cut(cell) ? 1 : 0;
    }
  thin_share = partition.sum(n_cut_roots) / partition.sum(n_roots);

  double shortest = HUGE_VAL, longest = 0;
  for (int axis = 0; axis < model.dimension; ++axis) {
    const double side = (model.grid.max[axis] - model.grid.min[axis]) / model.grid.counts[axis];
    shortest = std::min(shortest, side);
    longest = std::max(longest, side);
  }
  is_ill_conditioned = model.space.basis.is_hierarchical == 0 && model.modes.order > 3;
  is_stiff = is_ill_conditioned || longest > 3 * shortest ||
             std::any_of(model.equation.materials, model.equation.materials + model.equation.n_materials,
                         [](const agfem_material &material) {
                           return material.varies == 0 && material.lambda > 12 * material.modulus;
                         });
}

} // namespace agfem::internal
