#ifndef AGFEM_FITTED_CHOLESKY_H
#define AGFEM_FITTED_CHOLESKY_H

#include <agfem/fitted.h>

#include <stdexcept>
#include <string>
#include <vector>

namespace agfem::fitted {

struct Failure : std::runtime_error {
  Failure(agfem_fitted_status status, const std::string &message) : std::runtime_error(message), status(status) {}
  agfem_fitted_status status;
};

// The lower triangle of a symmetric matrix, by rows.
struct LowerTriangle {
  std::vector<int64_t> row_start{0};
  std::vector<int64_t> columns;
  std::vector<double> values;
};

// Overwrites the right-hand side with the solution, by CHOLMOD. deal.II's own wrapper of UMFPACK ignores symmetry,
// which would make the fitted side look slower than it has to be.
void solve_by_cholesky(LowerTriangle &matrix, std::vector<double> &rhs, double memory);

} // namespace agfem::fitted

#endif
