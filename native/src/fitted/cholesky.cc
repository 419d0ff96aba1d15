#include "cholesky.h"

#include <cholmod.h>

#include <algorithm>

namespace agfem::fitted {

struct Cholesky::Workspace {
  Workspace() {
    cholmod_l_start(&common);
    common.print = 0;
    common.supernodal = CHOLMOD_SUPERNODAL; // the other form would factorise an indefinite matrix without complaint
  }
  Workspace(const Workspace &) = delete;
  Workspace &operator=(const Workspace &) = delete;
  ~Workspace() {
    cholmod_l_free_dense(&solution, &common);
    cholmod_l_free_factor(&factor, &common);
    cholmod_l_finish(&common);
  }

  void check() const {
    if (common.status == CHOLMOD_OUT_OF_MEMORY || common.status == CHOLMOD_TOO_LARGE)
      throw std::bad_alloc();
    if (common.status < CHOLMOD_OK)
      throw Failure(AGFEM_FITTED_INTERNAL_ERROR, "CHOLMOD failed with status " + std::to_string(common.status));
  }

  cholmod_common common{};
  cholmod_factor *factor = nullptr;
  cholmod_dense *solution = nullptr;
};

Cholesky::Cholesky(LowerTriangle matrix, double memory) : work(std::make_unique<Workspace>()) {
  // Rows of the lower triangle are columns of the upper one.
  cholmod_sparse a{};
  a.nrow = a.ncol = matrix.row_start.size() - 1;
  a.nzmax = matrix.values.size();
  a.p = matrix.row_start.data();
  a.i = matrix.columns.data();
  a.x = matrix.values.data();
  a.stype = a.packed = 1;
  a.itype = CHOLMOD_LONG;
  a.xtype = CHOLMOD_REAL;

  work->factor = cholmod_l_analyze(&a, &work->common);
  work->check();
  const double bytes = sizeof(double) * static_cast<double>(work->factor->xsize + work->factor->maxcsize + 4 * a.nzmax);
  if (bytes > memory)
    throw Failure(AGFEM_FITTED_TOO_LARGE, "its factor takes " + std::to_string(static_cast<long>(bytes / 1e6)) + " MB");

  cholmod_l_factorize(&a, work->factor, &work->common);
  work->check();
  if (work->common.status == CHOLMOD_NOT_POSDEF || cholmod_l_rcond(work->factor, &work->common) < 1e-13)
    throw Failure(AGFEM_FITTED_SINGULAR, "its matrix is singular");
}

Cholesky::~Cholesky() = default;

void Cholesky::solve(double *rhs) {
  cholmod_dense b{};
  b.nrow = b.nzmax = b.d = work->factor->n;
  b.ncol = 1;
  b.x = rhs;
  cholmod_l_free_dense(&work->solution, &work->common);
  b.xtype = CHOLMOD_REAL;
  work->solution = cholmod_l_solve(CHOLMOD_A, work->factor, &b, &work->common);
  work->check();
  std::copy_n(static_cast<const double *>(work->solution->x), b.nrow, rhs);
}

} // namespace agfem::fitted
