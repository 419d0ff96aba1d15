#include "linear_solver.h"

#include "kernels/errors.h"

#include <algorithm>
#include <cfloat>
#include <sstream>

namespace agfem::internal {

namespace {

// A slender body moves so far under its load that rounding alone leaves a residual of this share of the solution.
constexpr double rounding_floor = 1e-12;

// When rounding may change the amplitude by more than this, the matrix counts as singular.
constexpr double largest_amplitude_error = 0.05;

std::string brief(const double number) {
  std::ostringstream text;
  text.precision(2);
  text << number;
  return text.str();
}

} // namespace

agfem_solve_report LinearSolver::solve(const Vector &right_hand_side, const double tolerance, Vector &solution,
                                       Uncertainty &uncertainty) {
  const double norm = scaled_norm(right_hand_side, 1);
  if (!std::isfinite(norm))
    throw NumericalFailure("The load is too large to represent.");
  Task task{right_hand_side, norm, tolerance * norm, best_multiple(solution, right_hand_side), solution,
            uncertainty,     {}};
  run(task);
  return task.report;
}

// The norm in the system with a unit diagonal: power 1 for a residual, -1 for a solution.
double LinearSolver::scaled_norm(Vector vector, const int power) const {
  for (std::size_t i = 0; i < vector.size(); ++i)
    vector[i] *= power > 0 ? scale[i] : 1 / scale[i];
  return std::sqrt(partition.dot(vector, vector));
}

// The multiple of least energy error, so that no guess is worse than none. Empty if the guess is of no use.
Vector LinearSolver::best_multiple(Vector guess, const Vector &right_hand_side) const {
  const double work = partition.dot(guess, right_hand_side);
  if (work == 0 || !std::isfinite(work))
    return {};
  Vector response(guess.size());
  product(guess, response);
  const double factor = work / partition.dot(guess, response);
  for (double &entry : guess)
    entry *= std::isfinite(factor) ? factor : 0;
  return guess;
}

void LinearSolver::refine(const Operator &inverse, const Operator &rough_inverse, Task &task) const {
  const Vector &b = task.right_hand_side;
  Vector &x = task.solution, r = b, correction(b.size());
  double norm = task.norm, x_norm = 0;
  const auto measure = [&] {
    product(x, r);
    std::transform(b.begin(), b.end(), r.begin(), r.begin(), std::minus<>());
    norm = scaled_norm(r, 1);
    x_norm = scaled_norm(x, -1);
  };

  // A factorisation is no faster for a guess.
  x.assign(b.size(), 0);
  if (task.report.method == AGFEM_METHOD_ITERATIVE && partition.max(static_cast<double>(task.guess.size())) > 0) {
    x = task.guess;
    measure();
  }
  double before = HUGE_VAL;
  for (int step = 0; norm > task.tolerance + DBL_EPSILON * x_norm && norm < before / 2; ++step) {
    workers.check_stop();
    inverse(r, correction);
    axpy(static_cast<int>(x.size()), 1, correction.data(), x.data());
    before = step > 0 ? norm : HUGE_VAL;
    measure();
  }
  if (task.norm == 0)
    return;

  task.report.residual = norm / task.norm;
  if (!(norm <= task.tolerance + rounding_floor * x_norm))
    throw NumericalFailure("The solver left a relative residual of " + brief(task.report.residual) + ".");

  // Only with a definite matrix must the load do work on its response.
  const double work = is_definite ? std::abs(partition.dot(x, b)) : x_norm * task.norm;
  task.uncertainty.of_amplitude = DBL_EPSILON * x_norm * x_norm / work;
  if (!(task.uncertainty.of_amplitude < largest_amplitude_error))
    throw NumericalFailure("The matrix is singular to working precision.");

  // A small residual can hide a large error, so the response to it, and to the rounding of the matrix, is measured.
  add_rounding(x, r);
  rough_inverse(r, correction);
  task.uncertainty.energy = std::abs(partition.dot(r, correction));
}

// Adds what random errors of a few units in the last place of each entry would add to the residual.
void LinearSolver::add_rounding(Vector x, Vector &residual) const {
  const auto sign = [&](const std::size_t i, const int bit) {
    std::uint64_t hash = (partition.global_index[i] + std::uint64_t{1}) * 0x9e3779b97f4a7c15;
    hash = (hash ^ hash >> 31) * 0xbf58476d1ce4e5b9;
    return (hash >> (63 - bit) & 1) != 0 ? 1. : -1.;
  };
  Vector response(x.size());
  for (std::size_t i = 0; i < x.size(); ++i)
    x[i] *= sign(i, 0);
  product(x, response);
  for (std::size_t i = 0; i < x.size(); ++i)
    residual[i] += 4 * DBL_EPSILON * sign(i, 1) * response[i];
}

} // namespace agfem::internal
