// Small dense matrices, on BLAS and LAPACK.
#pragma once

#include <cstddef>
#include <vector>

namespace agfem::internal {

// A matrix stored by rows. It keeps its memory when it shrinks, so that a workspace stops allocating.
class Dense {
public:
  // Leaves the entries undefined.
  void resize(int n_rows, int n_columns);
  void set_zero(int n_rows, int n_columns);

  int n_rows() const { return rows; }
  int n_columns() const { return columns; }
  double *operator[](const int row) { return entries.data() + static_cast<std::size_t>(row) * columns; }
  const double *operator[](const int row) const { return entries.data() + static_cast<std::size_t>(row) * columns; }

  void scale(double factor);

  // Adds a multiple of a matrix, or of its transpose, with its first entry at (row, column).
  void add(int row, int column, double factor, const Dense &block);
  void add_transpose(int row, int column, double factor, const Dense &block);

private:
  int rows = 0, columns = 0;
  std::vector<double> entries;
};

// Part of a matrix that is stored by rows, as an operand of a product.
struct Operand {
  const double *entries;
  int stride;
  bool is_transposed = false;
};

// result (m x n) = keep * result + left (m x k) * right (k x n).
void multiply(int m, int n, int k, Operand left, Operand right, double keep, double *result, int stride);

// Replaces the lower triangle by the Cholesky factor. False if the matrix is not positive definite.
bool cholesky(Dense &matrix);

// The inverse W of the Cholesky factor, with its rows packed, so that the matrix's inverse is W^T W. Where rounding
// has left the matrix singular, its diagonal is raised by as little as will do.
void inverse_factor(const Dense &matrix, Dense &scratch, double *packed);

// result = W^T W vector.
void apply_inverse(int n, const double *packed, const double *vector, double *result);

// The smallest bound >= at_least with x^T top x <= bound * x^T bottom x for all x. Both matrices are semi-definite,
// and what the bottom one annuls, up to rounding, is left out.
double largest_ratio(const Dense &top, const Dense &bottom, double at_least);

// The eigenvalues of a symmetric matrix, ascending. The matrix is overwritten.
std::vector<double> eigenvalues(Dense &matrix);

} // namespace agfem::internal
