// Chooses between MUMPS and conjugate gradients, and keeps what it has set up.
#include "algebra/condensation.h"
#include "algebra/conjugate_gradients.h"
#include "kernels/errors.h"
#include "linear_solver.h"
#include "preconditioners/coarse_level.h"
#include "preconditioners/smoother.h"

#include <utility>

namespace agfem::internal {

namespace {

constexpr int iterations_before_fallback = 300;

// Up to so many entries both solvers take no time, and the direct one is the more accurate.
constexpr double small_n_entries = 4e5, small_n_entries_if_hard = 2e6;

// The time of a direct solve, in iterations, without its arithmetic.
constexpr double least_direct_cost = 60;

// About so many iterations are still needed after the coarse level has been improved.
constexpr double iterations_after_improvement = 30;

struct Preconditioner {
  Preconditioner(const Model &model, const Matrix &matrix, const std::vector<char> &is_active,
                 const Difficulty &difficulty)
      : smoother(model, matrix, is_active), coarse_level(model, matrix, is_active, difficulty) {}

  void apply(const Vector &residual, Vector &correction) const {
    std::fill(correction.begin(), correction.end(), 0.);
    smoother.sweep(true, residual, correction);
    coarse_level.correct(residual, correction);
    smoother.sweep(false, residual, correction);
  }

  const Smoother smoother;
  CoarseLevel coarse_level;
};

class FastSolver final : public LinearSolver {
public:
  FastSolver(const Discretization &discretization, const Matrix &matrix, const agfem_solve_options &options)
      : LinearSolver(
            discretization, [&matrix](const Vector &v, Vector &result) { matrix.multiply(v, result); },
            matrix.scaling()),
        model(discretization.model), matrix(matrix), difficulty(model, matrix), method(options.method) {
    if (options.condense != 0)
      condensation.emplace(model, matrix, difficulty.may_be_singular);
  }

private:
  void run(Task &task) override {
    if (method == AGFEM_METHOD_ITERATIVE)
      solve_iteratively(most_iterations, task);
    else if (method == AGFEM_METHOD_DIRECT || is_factorised)
      solve_directly(task);
    else
      solve_automatically(task);
  }

  void solve_automatically(Task &task) {
    const double small = difficulty.is_hard() ? small_n_entries_if_hard : small_n_entries;
    if ((matrix.n_global_entries() <= small || difficulty.is_ill_conditioned) &&
        direct_cost() < iterations_before_fallback)
      return solve_directly(task);

    // A hard problem takes 20 iterations or 2,000, and only a trial tells which.
    bool direct_is_faster = false;
    const Patience patience = [&](const double steps_left) {
      direct_is_faster = difficulty.is_hard() && steps_left > least_direct_cost &&
                         direct_cost() < std::min<double>(steps_left, iterations_before_fallback);
      return !direct_is_faster;
    };
    try {
      return solve_iteratively(iterations_before_fallback, task, patience);
    } catch (const NumericalFailure &) {
      const int abandoned = std::max(std::exchange(task.report.iterations, 0), 1);
      if (direct_cost() == HUGE_VAL)
        return solve_iteratively(most_iterations, task);
      task.report.abandoned_iterations = direct_is_faster ? 0 : abandoned;
    }
    preconditioner.reset();
    solve_directly(task);
  }

  void solve_directly(Task &task) {
    if (!direct)
      direct = std::make_unique<DirectSolver>(stored_matrix());
    if (!is_factorised)
      direct->factorise(difficulty.may_be_singular);
    is_factorised = true;
    task.report.method = AGFEM_METHOD_DIRECT;
    const Operator inverse = on_all_unknowns(restricted([&](const Vector &r, Vector &z) { direct->solve(r, z); }));
    refine(inverse, inverse, task);
  }

  // Goes on with a better coarse level where the forecast pays for one. Counts its steps also when it fails.
  void solve_iteratively(const int max_steps, Task &task, const Patience &patience = {}) {
    if (!preconditioner)
      preconditioner = std::make_unique<Preconditioner>(model, stored_matrix(), active_blocks(), difficulty);
    const Operator rough_inverse = restricted([&](const Vector &r, Vector &z) { preconditioner->apply(r, z); });
    const Operator reduced_product = [&](const Vector &v, Vector &result) {
      condensation ? condensation->multiply(v, result) : matrix.multiply(v, result);
    };

    agfem_solve_report &report = task.report;
    report.method = AGFEM_METHOD_ITERATIVE;
    const Operator inverse = [&](Vector r, Vector &z) {
      Vector part(z.size()), response(z.size());
      std::fill(z.begin(), z.end(), 0.);
      for (bool is_improved = true; std::exchange(is_improved, false);) {
        const Patience or_improve = [&](const double steps_left) {
          const double gain = std::min<double>(steps_left, most_iterations) - iterations_after_improvement;
          is_improved = gain > 0 && preconditioner->coarse_level.improve(gain, method == AGFEM_METHOD_ITERATIVE);
          return !is_improved && (!patience || patience(steps_left));
        };
        const Iteration iteration =
            conjugate_gradients(partition, reduced_product, rough_inverse, scale, r, task.tolerance,
                                max_steps - report.iterations, or_improve, part);
        report.iterations += iteration.n_steps;
        axpy(static_cast<int>(z.size()), 1, part.data(), z.data());
        if (iteration.has_converged)
          return;
        reduced_product(part, response);
        axpy(static_cast<int>(r.size()), -1, response.data(), r.data());
      }
      throw NumericalFailure("Conjugate gradients did not converge in " + std::to_string(report.iterations) +
                             " iterations.");
    };
    refine(on_all_unknowns(inverse), on_all_unknowns(rough_inverse), task);
  }

  // In iterations; infinite if the factors would not fit in memory.
  double direct_cost() {
    try {
      if (!direct && !is_too_large)
        direct = std::make_unique<DirectSolver>(stored_matrix());
    } catch (const TooLarge &) {
      is_too_large = true;
    }
    if (is_too_large)
      return HUGE_VAL;
    return least_direct_cost + direct->estimated_operations() / matrix.operations_per_iteration();
  }

  std::vector<char> active_blocks() const {
    std::vector<char> is_active(matrix.layout.n_blocks());
    for (int block = 0; block < matrix.layout.n_blocks(); ++block)
      is_active[block] =
          partition.is_used[matrix.layout.first[block]] && (!condensation || condensation->first_stage_blocks()[block]);
    return is_active;
  }

  const Matrix &stored_matrix() const { return condensation ? condensation->first_stage() : matrix; }
  Operator restricted(const Operator &inverse) const {
    return condensation ? condensation->restrict(inverse) : inverse;
  }

  // From an inverse on what condensation leaves.
  Operator on_all_unknowns(const Operator &inverse) const {
    if (!condensation)
      return inverse;
    return [this, inverse](const Vector &residual, Vector &correction) {
      Vector reduced(residual.size());
      condensation->reduce(residual, reduced);
      inverse(reduced, correction);
      condensation->recover(residual, correction);
    };
  }

  const Model &model;
  const Matrix &matrix;
  const Difficulty difficulty;
  const agfem_method method;
  std::optional<Condensation> condensation;
  std::unique_ptr<DirectSolver> direct;
  std::unique_ptr<Preconditioner> preconditioner;
  bool is_factorised = false, is_too_large = false;
};

} // namespace

std::unique_ptr<LinearSolver> make_fast_solver(const Discretization &discretization, const Matrix &matrix,
                                               const agfem_solve_options &options) {
  return std::make_unique<FastSolver>(discretization, matrix, options);
}

} // namespace agfem::internal
