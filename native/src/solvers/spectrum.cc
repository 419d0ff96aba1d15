#include "spectrum.h"

#include "algebra/condensation.h"
#include "kernels/errors.h"
#include "preconditioners/difficulty.h"

#include <deal.II/lac/arpack_solver.h>
#include <deal.II/lac/identity_matrix.h>
#include <deal.II/lac/vector.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <random>

extern "C" void dlacn2_(const int *, double *, double *, int *, double *, int *, int *);

namespace agfem::internal {

namespace {

// A symmetric operator, seen on some of the unknowns.
class Restriction {
public:
  Restriction(Operator apply, const std::vector<int> &unknowns, const Matrix &matrix)
      : size(static_cast<int>(unknowns.size())), apply(std::move(apply)), unknowns(unknowns), workers(matrix.workers),
        in(matrix.layout.n_unknowns()), out(in) {}

  // The result may overwrite the vector.
  void operator()(const double *vector, double *result) {
    workers.check_stop();
    for (int i = 0; i < size; ++i)
      in[unknowns[i]] = vector[i];
    apply(in, out);
    for (int i = 0; i < size; ++i)
      result[i] = out[unknowns[i]];
  }

  const int size;

private:
  const Operator apply;
  const std::vector<int> &unknowns;
  const Workers &workers;
  Vector in, out;
};

// A multiple of such an operator, on deal.II's vectors.
struct Multiple {
  void vmult(dealii::Vector<double> &result, const dealii::Vector<double> &vector) const {
    apply(vector.begin(), result.begin());
    result *= factor;
  }

  Restriction &apply;
  double factor;
};

double largest_eigenvalue(Restriction &apply) {
  constexpr int n_vectors = 40, most_restarts = 10000;
  constexpr double tolerance = 1e-6;
  const int n = apply.size;
  if (n <= n_vectors) {
    Dense dense;
    dense.set_zero(n, n);
    for (int i = 0; i < n; ++i) {
      dense[i][i] = 1;
      apply(dense[i], dense[i]);
    }
    return eigenvalues(dense).back();
  }

  // ARPACK's test of convergence is absolute for tiny eigenvalues, so the operator is brought to a size near 1.
  std::mt19937 random(1);
  std::vector<dealii::Vector<double>> vectors(1, dealii::Vector<double>(n));
  dealii::Vector<double> start(n), product(n);
  std::generate(start.begin(), start.end(), [&] { return std::uniform_real_distribution<>(-1, 1)(random); });
  apply(start.begin(), product.begin());
  const Multiple scaled{apply, std::sqrt(n) / product.l2_norm()};

  // The solver takes an inverse, and so finds the reciprocal. It does not report a failure, but the residual does.
  dealii::SolverControl control(most_restarts, tolerance, false, false);
  dealii::ArpackSolver solver(
      control, dealii::ArpackSolver::AdditionalData(n_vectors, dealii::ArpackSolver::algebraically_largest, true));
  solver.set_initial_vector(start);
  std::vector<std::complex<double>> reciprocals(1);
  const dealii::IdentityMatrix identity(n);
  solver.solve(identity, identity, scaled, reciprocals, vectors);
  const double largest = 1 / reciprocals[0].real();
  scaled.vmult(product, vectors[0]);
  product.add(-largest, vectors[0]);
  if (!(product.l2_norm() < largest * vectors[0].l2_norm() / 2))
    throw NumericalFailure("ARPACK found no eigenvalue.");
  return largest / scaled.factor;
}

double estimate_one_norm(Restriction &apply) {
  Vector best(apply.size), vector(apply.size);
  std::vector<int> signs(apply.size);
  double estimate = 0;
  int request = 0, saved[3] = {};
  while (dlacn2_(&apply.size, best.data(), vector.data(), signs.data(), &estimate, &request, saved), request != 0)
    apply(vector.data(), vector.data());
  return estimate;
}

// The full matrix or the condensed one.
struct Subject {
  Subject(const Model &model, const Matrix &matrix, const bool condensed) : matrix(matrix) {
    if (condensed) {
      unknowns = condensation.emplace(model, matrix, Difficulty(model, matrix).may_be_singular).skeleton();
    } else {
      unknowns.resize(matrix.layout.n_unknowns());
      std::iota(unknowns.begin(), unknowns.end(), 0);
    }
  }

  const Matrix &stored() const { return condensation ? condensation->first_stage() : matrix; }

  Restriction product() const {
    return {[this](const Vector &v, Vector &result) {
              condensation ? condensation->multiply(v, result) : matrix.multiply(v, result);
            },
            unknowns, matrix};
  }

  const Matrix &matrix;
  std::optional<Condensation> condensation;
  std::vector<int> unknowns;
};

} // namespace

agfem_spectrum spectrum_of(const Model &model, const Matrix &matrix, const bool condensed) {
  const Subject subject(model, matrix, condensed);
  if (subject.unknowns.empty())
    return {0, 0, 0};

  // The inverse of a Schur complement is a block of the whole matrix's inverse.
  DirectSolver solver(subject.stored());
  solver.factorise(false);
  Restriction product = subject.product();
  Restriction inverse([&](const Vector &v, Vector &result) { solver.solve(v, result); }, subject.unknowns, matrix);
  return {1 / largest_eigenvalue(inverse), largest_eigenvalue(product),
          estimate_one_norm(product) * estimate_one_norm(inverse)};
}

CompressedRows copy_of(const Model &model, const Matrix &matrix, const bool condensed) {
  const Subject subject(model, matrix, condensed);
  const std::vector<int> &unknowns = subject.unknowns;
  const auto is_dense = [&](const int unknown) {
    return condensed && subject.condensation->is_near_coupled_bubble(unknown);
  };
  const auto n_dense = static_cast<double>(std::count_if(unknowns.begin(), unknowns.end(), is_dense));
  const double n_entries = subject.stored().rows.n_entries() + n_dense * n_dense;
  matrix.workers.check_memory(36 * n_entries, "A copy of the matrix");
  if (n_entries > 2e9 || n_dense * static_cast<double>(unknowns.size()) > 2e8)
    throw TooLarge("The matrix has too many entries to copy.");

  std::vector<int> place(matrix.layout.n_unknowns(), -1);
  for (std::size_t i = 0; i < unknowns.size(); ++i)
    place[unknowns[i]] = static_cast<int>(i);
  CompressedRows rows;
  const auto add = [&](const int column, const double value) {
    if (column >= 0 && value != 0) {
      rows.columns.push_back(column);
      rows.values.push_back(value);
    }
  };
  Restriction product = subject.product();
  Vector row(unknowns.size());
  for (const int unknown : unknowns) {
    if (is_dense(unknown)) {
      std::fill(row.begin(), row.end(), 0.);
      row[place[unknown]] = 1;
      product(row.data(), row.data());
      for (int j = 0; j < product.size; ++j)
        add(j, row[j]);
    } else {
      const int block = matrix.layout.block_of[unknown];
      const Range columns = subject.stored().rows.columns(block);
      const double *values = subject.stored().rows.values(block);
      for (int j = 0; j < columns.size(); ++j)
        add(place[columns.first[j]], values[std::int64_t{unknown - matrix.layout.first[block]} * columns.size() + j]);
    }
    rows.start.push_back(static_cast<std::int64_t>(rows.values.size()));
  }
  return rows;
}

} // namespace agfem::internal
