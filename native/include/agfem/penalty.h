// A safe penalty for Nitsche's method. Link to the static library agfem_kernels.
#ifndef AGFEM_PENALTY_H
#define AGFEM_PENALTY_H

#include <agfem/types.h>

#include <vector>

namespace agfem {

// For each cell, the factor that keeps the symmetric Nitsche form positive definite on the space: 12 m^2 / h where that
// is safe, more where a local eigenproblem says so, and 0 on a cell without Dirichlet boundary. Multiply it by the
// conductivity for a scalar space, and by lambda + 2 mu for a displacement.
//
// is_dirichlet has an entry for each of cells.patches. Throws std::invalid_argument on malformed structs.
std::vector<double> nitsche_penalties(const agfem_grid &grid, const agfem_cells &cells, const agfem_space &space,
                                      const std::vector<bool> &is_dirichlet, double lambda_over_mu = 0);

} // namespace agfem

#endif
