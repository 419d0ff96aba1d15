// The solvers behind the assembly by deal.II: MUMPS through Amesos, or AztecOO's conjugate gradients under ML. With
// anisotropy, advection or reaction, it is GMRES under Ifpack's incomplete factors, which need no definite matrix.
#include "algebra/trilinos_matrix.h"
#include "kernels/errors.h"
#include "linear_solver.h"
#include "parallel/runtime.h"

#include <deal.II/lac/solver_control.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_solver.h>

#include <Epetra_Vector.h>

#include <utility>

namespace agfem::internal {

namespace {

namespace Wrappers = dealii::TrilinosWrappers;

// Under cut roots the matrix is singular to working precision. Refinement removes the effect of this shift.
constexpr double diagonal_shift = 1e-14;

// GMRES stalls on an indefinite matrix if it restarts often. So many vectors take about as much memory as the factors.
constexpr int restart_length = 200;

// The level of fill in the incomplete factors, and the layers of rows that a rank borrows for them.
constexpr int fill_level = 1, overlap = 1;

// From so many unknowns on, the factors of a problem in 3D cost several times as much as iterating.
constexpr int fewest_to_iterate = 20000;

// The automatic choice gives way to the direct solver after so many iterations.
constexpr int most_automatic_iterations = 300;

// Problems that have a fast assembly come here to be checked, and get the factors. Waves defeat the preconditioner.
bool pays_to_iterate(const Discretization &discretization) {
  const Model &model = discretization.model;
  return model.dimension == 3 && model.has_terms(~0) && !model.has_terms(AGFEM_TERM_GROWTH) &&
         discretization.partition->owned_map.NumGlobalElements() >= fewest_to_iterate;
}

Vector scaling_of(const TrilinosMatrix &matrix, const bool is_definite) {
  const Partition &partition = matrix.partition;
  Vector scale(partition.is_used.size(), 1);
  for (const int unknown : partition.owned) {
    const double diagonal = matrix.entries.diag_element(matrix.numbering.index_of[unknown]);
    scale[unknown] = 1 / std::sqrt(is_definite ? diagonal : std::abs(diagonal));
  }
  partition.update_ghosts(scale);
  if (!std::isfinite(partition.dot(scale, scale)))
    throw NumericalFailure("The matrix has a diagonal entry that is not positive.");
  return scale;
}

class TrilinosSolver final : public LinearSolver {
public:
  TrilinosSolver(const Discretization &discretization, const TrilinosMatrix &matrix, const agfem_method method)
      : LinearSolver(
            discretization, [&matrix](const Vector &v, Vector &result) { matrix.multiply(v, result); },
            scaling_of(matrix, discretization.model.is_definite())),
        matrix(matrix), factors(matrix.to_trilinos(scale)), may_give_way(method == AGFEM_METHOD_AUTO),
        is_plain(!discretization.model.has_terms(~0)) {
    scale_matrix();
    workers.check_stop();
    if (method == AGFEM_METHOD_DIRECT || (may_give_way && !pays_to_iterate(discretization)))
      factorise();
    else if (is_plain)
      set_up_multigrid(discretization.model);
    else
      factorise_incompletely();
  }

private:
  // The rows of constrained dofs have a factor of zero, and so become rows of the identity.
  void scale_matrix() {
    Epetra_CrsMatrix copy(matrix.entries.trilinos_matrix());
    Epetra_Vector diagonal(Copy, copy.RowMap(), factors.begin());
    copy.LeftScale(diagonal);
    copy.RightScale(diagonal);
    copy.ExtractDiagonalCopy(diagonal);
    for (int row = 0; row < diagonal.MyLength(); ++row)
      diagonal[row] = (diagonal[row] < 0 ? -1 : 1) + diagonal_shift;
    copy.ReplaceDiagonalValues(diagonal);
    scaled.reinit(copy);
  }

  void factorise() {
    const ThreadedBlas threads(workers.n_threads());
    direct = std::make_unique<Wrappers::SolverDirect>(direct_control,
                                                      Wrappers::SolverDirect::AdditionalData(false, "Amesos_Mumps"));
    try {
      direct->initialize(scaled);
    } catch (const dealii::ExceptionBase &) {
      throw NumericalFailure("MUMPS could not factorise the matrix: it is singular, or too large for the memory.");
    }
  }

  void factorise_incompletely() {
    incomplete.initialize(scaled, Wrappers::PreconditionILU::AdditionalData(fill_level, 0, 1, overlap));
  }

  const Wrappers::PreconditionBase &preconditioner() const {
    return is_plain ? static_cast<const Wrappers::PreconditionBase &>(multigrid) : incomplete;
  }

  // Multigrid is told the constant of each component.
  void set_up_multigrid(const Model &model) {
    const std::size_t n = factors.locally_owned_size();
    null_space.assign(model.n_components * n, 0);
    for (std::size_t i = 0; i < partition.owned.size(); ++i) {
      const int unknown = partition.owned[i];
      null_space[model.slot(unknown).component * n + i] = model.share_of_one(unknown) / scale[unknown];
    }
    Teuchos::ParameterList parameters;
    parameters.set("default values", "SA");
    parameters.set("ML output", 0);
    parameters.set("smoother: type", "symmetric Gauss-Seidel");
    parameters.set("smoother: sweeps", 1);
    parameters.set("coarse: max size", 2000);
    parameters.set("null space: type", "pre-computed");
    parameters.set("null space: dimension", model.n_components);
    parameters.set("null space: vectors", null_space.data());
    multigrid.initialize(scaled, parameters);
  }

  void run(Task &task) override {
    try {
      attempt(task);
    } catch (const NumericalFailure &) {
      if (direct || !may_give_way)
        throw;
      task.report.abandoned_iterations = std::max(std::exchange(task.report.iterations, 0), 1);
      factorise();
      attempt(task);
    }
  }

  void attempt(Task &task) {
    task.report.method = direct ? AGFEM_METHOD_DIRECT : AGFEM_METHOD_ITERATIVE;
    if (direct) {
      const Operator inverse = unscaled([&](TrilinosVector &x, const TrilinosVector &b) { direct->solve(x, b); });
      return refine(inverse, inverse, task);
    }
    refine(unscaled([&](TrilinosVector &x, const TrilinosVector &b) { iterate(x, b, task); }),
           unscaled([&](TrilinosVector &x, const TrilinosVector &b) { preconditioner().vmult(x, b); }), task);
  }

  void iterate(TrilinosVector &x, const TrilinosVector &b, Task &task) const {
    const int most = may_give_way ? most_automatic_iterations : most_iterations;
    dealii::SolverControl control(std::max(most - task.report.iterations, 1), task.tolerance, false, false);
    try {
      if (is_plain)
        Wrappers::SolverCG(control).solve(scaled, x, b, multigrid);
      else
        Wrappers::SolverGMRES(control, Wrappers::SolverGMRES::AdditionalData(false, restart_length))
            .solve(scaled, x, b, incomplete);
      task.report.iterations += static_cast<int>(control.last_step());
    } catch (const dealii::ExceptionBase &) {
      task.report.iterations += static_cast<int>(std::min(control.last_step(), control.max_steps()));
      throw NumericalFailure(is_plain ? "The conjugate gradients of Trilinos did not converge."
                                      : "GMRES did not converge.");
    }
  }

  // From an inverse of the scaled matrix.
  template <typename Inverse>
  Operator unscaled(const Inverse &inverse) const {
    return [this, inverse](const Vector &residual, Vector &correction) {
      TrilinosVector b = matrix.to_trilinos(residual), x = matrix.zeros();
      b.scale(factors);
      inverse(x, b);
      x.scale(factors);
      matrix.from_trilinos(x, correction);
    };
  }

  const TrilinosMatrix &matrix;
  TrilinosVector factors;
  const bool may_give_way;
  const bool is_plain; // none of agfem_term
  Wrappers::SparseMatrix scaled;
  dealii::SolverControl direct_control{1, 0, false, false};
  std::unique_ptr<Wrappers::SolverDirect> direct;
  std::vector<double> null_space;
  Wrappers::PreconditionAMG multigrid;
  Wrappers::PreconditionILU incomplete;
};

} // namespace

std::unique_ptr<LinearSolver> make_trilinos_solver(const Discretization &discretization, const TrilinosMatrix &matrix,
                                                   const agfem_solve_options &options) {
  require(options.condense == 0, "Condensation needs the fast assembly.");
  return std::make_unique<TrilinosSolver>(discretization, matrix, options.method);
}

} // namespace agfem::internal
