#include "dense.h"

#include "errors.h"
#include "simd.h"

#include <algorithm>
#include <cmath>

// Fortran sees the transpose of what we store: its "U" is our lower triangle.
extern "C" {
void dgemm_(const char *, const char *, const int *, const int *, const int *, const double *, const double *,
            const int *, const double *, const int *, const double *, double *, const int *, std::size_t, std::size_t);
void dpotrf_(const char *, const int *, double *, const int *, int *, std::size_t);
void dtrtri_(const char *, const char *, const int *, double *, const int *, int *, std::size_t, std::size_t);
void dtrsm_(const char *, const char *, const char *, const char *, const int *, const int *, const double *,
            const double *, const int *, double *, const int *, std::size_t, std::size_t, std::size_t, std::size_t);
void dsyev_(const char *, const char *, const int *, double *, const int *, double *, double *, const int *, int *,
            std::size_t, std::size_t);
}

namespace agfem::internal {

namespace {

AGFEM_SIMD void add_rows(const Dense &block, const double factor, double *target, const int stride) {
  for (int i = 0; i < block.n_rows(); ++i)
    axpy(block.n_columns(), factor, block[i], target + static_cast<std::size_t>(i) * stride);
}

// Factorises the matrix with a growing multiple of its diagonal added, until that succeeds.
void shifted_cholesky(const Dense &matrix, const double first_shift, Dense &factor) {
  for (double shift = first_shift; shift < 1e-4; shift = std::max(100 * shift, 1e-14)) {
    factor = matrix;
    for (int i = 0; i < factor.n_rows(); ++i)
      factor[i][i] *= 1 + shift;
    if (cholesky(factor))
      return;
  }
  throw NumericalFailure("The matrix of a cell is not positive definite.");
}

} // namespace

void Dense::resize(const int n_rows, const int n_columns) {
  rows = n_rows;
  columns = n_columns;
  entries.resize(std::max(entries.size(), static_cast<std::size_t>(rows) * columns));
}

void Dense::set_zero(const int n_rows, const int n_columns) {
  resize(n_rows, n_columns);
  std::fill_n(entries.begin(), static_cast<std::size_t>(rows) * columns, 0.);
}

void Dense::scale(const double factor) {
  if (factor != 1)
    std::for_each_n(entries.begin(), static_cast<std::size_t>(rows) * columns, [=](double &entry) { entry *= factor; });
}

void Dense::add(const int row, const int column, const double factor, const Dense &block) {
  add_rows(block, factor, (*this)[row] + column, columns);
}

void Dense::add_transpose(const int row, const int column, const double factor, const Dense &block) {
  for (int i = 0; i < block.columns; ++i) {
    double *target = (*this)[row + i] + column;
    for (int j = 0; j < block.rows; ++j)
      target[j] += factor * block[j][i];
  }
}

void multiply(const int m, const int n, const int k, const Operand left, const Operand right, const double keep,
              double *result, const int stride) {
  const double one = 1;
  if (m > 0 && n > 0)
    dgemm_(right.is_transposed ? "T" : "N", left.is_transposed ? "T" : "N", &n, &m, &k, &one, right.entries,
           &right.stride, left.entries, &left.stride, &keep, result, &stride, 1, 1);
}

bool cholesky(Dense &matrix) {
  const int n = matrix.n_rows();
  int info = 0;
  dpotrf_("U", &n, matrix[0], &n, &info, 1);
  return info == 0 && std::isfinite(matrix[n - 1][n - 1]);
}

void inverse_factor(const Dense &matrix, Dense &scratch, double *packed) {
  const int n = matrix.n_rows();
  int info = 0;
  shifted_cholesky(matrix, 1e-14, scratch);
  dtrtri_("U", "N", &n, scratch[0], &n, &info, 1, 1);
  for (int i = 0; i < n; ++i)
    packed = std::copy_n(scratch[i], i + 1, packed);
}

AGFEM_SIMD void apply_inverse(const int n, const double *packed, const double *vector, double *result) {
  std::fill_n(result, n, 0.);
  for (int length = 1; length <= n; packed += length++)
    axpy(length, dot(length, packed, vector), packed, result);
}

double largest_ratio(const Dense &top, const Dense &bottom, const double at_least) {
  constexpr double round_off = 1e-13;
  const int n = top.n_rows();
  std::vector<double> scale(n);
  for (int i = 0; i < n; ++i)
    scale[i] = bottom[i][i] > 0 ? 1 / std::sqrt(bottom[i][i]) : 0;

  Dense a, b, factor;
  for (Dense *matrix : {&a, &b, &factor})
    matrix->resize(n, n);
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      a[i][j] = i == j ? 1 : scale[i] * bottom[i][j] * scale[j];
      b[i][j] = scale[i] * top[i][j] * scale[j];
      factor[i][j] = at_least * a[i][j] - b[i][j];
    }
    factor[i][i] += at_least * round_off;
  }
  // Most cells pass this test, at a tenth of the eigenvalue's cost.
  if (cholesky(factor))
    return at_least;

  shifted_cholesky(a, round_off, factor);
  const double one = 1;
  dtrsm_("L", "U", "T", "N", &n, &n, &one, factor[0], &n, b[0], &n, 1, 1, 1, 1);
  dtrsm_("R", "U", "N", "N", &n, &n, &one, factor[0], &n, b[0], &n, 1, 1, 1, 1);
  return std::max(at_least, eigenvalues(b).back());
}

std::vector<double> eigenvalues(Dense &matrix) {
  const int n = matrix.n_rows(), work_size = 40 * n;
  std::vector<double> values(n), work(work_size);
  int info = 0;
  dsyev_("N", "U", &n, matrix[0], &n, values.data(), work.data(), &work_size, &info, 1, 1);
  if (info != 0)
    throw NumericalFailure("The eigenvalues of a small matrix did not converge.");
  return values;
}

} // namespace agfem::internal
