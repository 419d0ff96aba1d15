#ifndef AGFEM_FITTED_CHOLESKY_H
#define AGFEM_FITTED_CHOLESKY_H

#include <agfem/fitted.h>

#include <memory>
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

// By CHOLMOD. deal.II's own wrapper of UMFPACK ignores symmetry, which would make the fitted side look slower than it
// has to be.
class Cholesky {
public:
  Cholesky(LowerTriangle matrix, double memory);
  ~Cholesky();

  // Overwrites the right-hand side with the solution.
  void solve(double *rhs);

private:
  struct Workspace;
  std::unique_ptr<Workspace> work;
};

} // namespace agfem::fitted

#endif
