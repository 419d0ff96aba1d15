#include "linear_solver.h"

#include "algebra/condensation.h"
#include "algebra/conjugate_gradients.h"
#include "kernels/errors.h"
#include "preconditioners/coarse_level.h"
#include "preconditioners/smoother.h"

#include <cfloat>
#include <cmath>
#include <optional>
#include <sstream>
#include <utility>

namespace agfem::internal {

namespace {

constexpr int most_iterations = 3000, iterations_before_fallback = 300;

// Up to so many entries both solvers take no time, and the direct one is the more accurate.
constexpr double small_n_entries = 4e5, small_n_entries_if_hard = 2e6;

// The time of a direct solve, in iterations: a part for moving the matrix, and one that goes with the arithmetic.
constexpr double least_direct_cost = 60, operations_per_entry_and_iteration = 140;

std::string brief(const double number) {
  std::ostringstream text;
  text.precision(2);
  text << number;
  return text.str();
}

class LinearSolver {
public:
  LinearSolver(const Model &model, const Matrix &matrix, const Vector &right_hand_side,
               const agfem_solve_options &options, Uncertainty &uncertainty)
      : uncertainty(uncertainty), model(model), matrix(matrix), partition(matrix.partition),
        difficulty(model, partition), b(right_hand_side), scale(matrix.scaling()), b_norm(scaled_norm(b, 1)),
        tolerance(options.tolerance * b_norm) {
    if (!std::isfinite(b_norm))
      throw NumericalFailure("The load is too large to represent.");
    if (options.condense != 0)
      condensation.emplace(model, matrix, difficulty.may_be_singular());
  }

  void solve_automatically(Vector &x, agfem_solve_report &report) const {
    std::optional<std::unique_ptr<DirectSolver>> analysis;
    const auto direct_cost = [&] {
      if (!analysis)
        analysis = try_to_analyse();
      return *analysis ? cost_of(**analysis) : HUGE_VAL;
    };
    const double small = difficulty.is_hard() ? small_n_entries_if_hard : small_n_entries;
    if ((matrix.n_global_entries() <= small || difficulty.is_ill_conditioned) &&
        direct_cost() < iterations_before_fallback)
      return solve_directly(**analysis, x, report);

    // A hard problem takes 20 iterations or 2,000, and only a trial tells which.
    bool direct_is_faster = false;
    const Patience patience = [&](const double steps_left) {
      direct_is_faster = difficulty.is_hard() && steps_left > least_direct_cost &&
                         direct_cost() < std::min<double>(steps_left, iterations_before_fallback);
      return !direct_is_faster;
    };
    try {
      return solve_iteratively(iterations_before_fallback, x, report, patience);
    } catch (const NumericalFailure &) {
      const int abandoned = std::max(std::exchange(report.iterations, 0), 1);
      if (direct_cost() == HUGE_VAL)
        return solve_iteratively(most_iterations, x, report);
      report.abandoned_iterations = direct_is_faster ? 0 : abandoned;
    }
    solve_directly(**analysis, x, report);
  }

  std::unique_ptr<DirectSolver> analyse() const { return std::make_unique<DirectSolver>(stored_matrix()); }

  void solve_directly(DirectSolver &solver, Vector &x, agfem_solve_report &report) const {
    solver.factorise(difficulty.may_be_singular());
    report.method = AGFEM_METHOD_DIRECT;
    const Operator inverse = restricted([&](const Vector &r, Vector &z) { solver.solve(r, z); });
    refine(inverse, inverse, x, report);
  }

  // Counts its steps in the report also when it fails.
  void solve_iteratively(const int max_steps, Vector &x, agfem_solve_report &report,
                         const Patience &patience = {}) const {
    std::vector<char> is_active(matrix.layout.n_blocks());
    for (int block = 0; block < matrix.layout.n_blocks(); ++block)
      is_active[block] =
          partition.is_used[matrix.layout.first[block]] && (!condensation || condensation->first_stage_blocks()[block]);
    const Smoother smoother(model, stored_matrix(), is_active);
    const CoarseLevel coarse_level(model, stored_matrix(), is_active, difficulty);
    const Operator preconditioner = restricted([&](const Vector &r, Vector &z) {
      std::fill(z.begin(), z.end(), 0.);
      smoother.sweep(true, r, z);
      coarse_level.correct(r, z);
      smoother.sweep(false, r, z);
    });
    const Operator product = [&](const Vector &v, Vector &result) {
      condensation ? condensation->multiply(v, result) : matrix.multiply(v, result);
    };

    report.method = AGFEM_METHOD_ITERATIVE;
    const Operator inverse = [&](const Vector &r, Vector &z) {
      const Iteration iteration = conjugate_gradients(partition, product, preconditioner, scale, r, tolerance,
                                                      max_steps - report.iterations, patience, z);
      report.iterations += iteration.n_steps;
      if (!iteration.has_converged)
        throw NumericalFailure("Conjugate gradients did not converge in " + std::to_string(report.iterations) +
                               " iterations.");
    };
    refine(inverse, preconditioner, x, report);
  }

private:
  // Null if the factors would not fit in memory.
  std::unique_ptr<DirectSolver> try_to_analyse() const {
    try {
      return analyse();
    } catch (const TooLarge &) {
      return nullptr;
    }
  }

  double cost_of(const DirectSolver &direct) const {
    return least_direct_cost +
           direct.estimated_operations() / (operations_per_entry_and_iteration * matrix.n_global_entries());
  }

  const Matrix &stored_matrix() const { return condensation ? condensation->first_stage() : matrix; }
  Operator restricted(const Operator &inverse) const {
    return condensation ? condensation->restrict(inverse) : inverse;
  }

  // The norm in the system with a unit diagonal: power 1 for a residual, -1 for a solution.
  double scaled_norm(Vector vector, const int power) const {
    for (std::size_t i = 0; i < vector.size(); ++i)
      vector[i] *= power > 0 ? scale[i] : 1 / scale[i];
    return std::sqrt(partition.dot(vector, vector));
  }

  // Corrects the solution for its true residual in the full system, for as long as that helps.
  void refine(const Operator &inverse, const Operator &rough_inverse, Vector &x, agfem_solve_report &report) const {
    Vector r = b, correction(b.size());
    x.assign(b.size(), 0);
    double norm = b_norm, x_norm = 0;
    for (double before = HUGE_VAL; norm > tolerance + DBL_EPSILON * x_norm && norm < before / 2;) {
      matrix.workers.check_stop();
      correct(inverse, r, correction);
      axpy(static_cast<int>(x.size()), 1, correction.data(), x.data());
      matrix.multiply(x, r);
      std::transform(b.begin(), b.end(), r.begin(), r.begin(), std::minus<>());
      before = x_norm > 0 ? norm : HUGE_VAL;
      norm = scaled_norm(r, 1);
      x_norm = scaled_norm(x, -1);
    }
    if (b_norm == 0)
      return;

    // A slender body moves so far under its load that rounding alone leaves a residual above the tolerance.
    report.residual = norm / b_norm;
    if (!(norm <= tolerance + 1e-12 * x_norm))
      throw NumericalFailure("The solver left a relative residual of " + brief(report.residual) + ".");

    uncertainty.of_amplitude = DBL_EPSILON * x_norm * x_norm / std::abs(partition.dot(x, b));
    if (!(uncertainty.of_amplitude < 0.05))
      throw NumericalFailure("The matrix is singular to working precision.");

    // A small residual can hide a large error, so the response to it, and to the rounding of the matrix, is measured.
    add_rounding(x, r);
    correct(rough_inverse, r, correction);
    uncertainty.energy = std::abs(partition.dot(r, correction));
  }

  void correct(const Operator &inverse, const Vector &residual, Vector &correction) const {
    if (!condensation)
      return inverse(residual, correction);
    Vector reduced(residual.size());
    condensation->reduce(residual, reduced);
    inverse(reduced, correction);
    condensation->recover(residual, correction);
  }

  // Adds what random errors of a few units in the last place of each entry would add to the residual.
  void add_rounding(Vector x, Vector &residual) const {
    const auto sign = [&](const std::size_t i, const int bit) {
      std::uint64_t hash = (partition.global_index[i] + std::uint64_t{1}) * 0x9e3779b97f4a7c15;
      hash = (hash ^ hash >> 31) * 0xbf58476d1ce4e5b9;
      return (hash >> (63 - bit) & 1) != 0 ? 1. : -1.;
    };
    Vector product(x.size());
    for (std::size_t i = 0; i < x.size(); ++i)
      x[i] *= sign(i, 0);
    matrix.multiply(x, product);
    for (std::size_t i = 0; i < x.size(); ++i)
      residual[i] += 4 * DBL_EPSILON * sign(i, 1) * product[i];
  }

  Uncertainty &uncertainty;
  const Model &model;
  const Matrix &matrix;
  const Partition &partition;
  const Difficulty difficulty;
  const Vector &b;
  const Vector scale;
  const double b_norm, tolerance;
  std::optional<Condensation> condensation;
};

} // namespace

agfem_solve_report solve_linear_system(const Model &model, const Matrix &matrix, const Vector &right_hand_side,
                                       const agfem_solve_options &options, Vector &solution, Uncertainty &uncertainty) {
  uncertainty = {};
  agfem_solve_report report{options.method == AGFEM_METHOD_AUTO ? AGFEM_METHOD_DIRECT : options.method, 0, 0, 0};
  if (matrix.partition.owned_map.NumGlobalElements() == 0)
    return report;
  const LinearSolver solver(model, matrix, right_hand_side, options, uncertainty);
  if (options.method == AGFEM_METHOD_ITERATIVE)
    solver.solve_iteratively(most_iterations, solution, report);
  else if (options.method == AGFEM_METHOD_DIRECT)
    solver.solve_directly(*solver.analyse(), solution, report);
  else
    solver.solve_automatically(solution, report);
  return report;
}

} // namespace agfem::internal
