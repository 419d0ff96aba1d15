// The penalty of penalty.h, on a locally refined grid. It is in the static library agfem_kernels.
#ifndef AGFEM_DEALII_LEAF_PENALTY_H
#define AGFEM_DEALII_LEAF_PENALTY_H

#include <agfem/agfem.h>

#include <vector>

namespace agfem {

// The views of a cut and of an extension on it.
struct SpaceOnLeaves {
  agfem_grid grid;
  agfem_cells cells;
  const agfem_leaf_id *leaves;
  agfem_space space;
  const std::int32_t *root_start;
  const std::int32_t *roots;
};

std::vector<double> nitsche_penalties(const SpaceOnLeaves &given, const std::vector<bool> &is_dirichlet,
                                      double lambda_over_mu = 0);

} // namespace agfem

#endif
