// A solver that is set up once, serves many right-hand sides, and verifies each answer.
#pragma once

#include "assembly/assembly.h"

namespace agfem::internal {

// What rounding and the remaining residual may have done to a solution.
struct Uncertainty {
  double energy = 0;       // twice the energy of the error
  double of_amplitude = 0; // relative, from a soft mode whose stiffness is near the rounding of the matrix
};

class LinearSolver {
public:
  virtual ~LinearSolver() = default;

  // The solution holds a guess on entry. Throws NumericalFailure unless the residual meets the tolerance or is as
  // small as rounding allows.
  agfem_solve_report solve(const Vector &right_hand_side, double tolerance, Vector &solution, Uncertainty &uncertainty);

protected:
  static constexpr int most_iterations = 3000;

  // Norms are those of the system that is scaled to a unit diagonal.
  struct Task {
    const Vector &right_hand_side;
    double norm, tolerance;
    Vector guess; // empty without one
    Vector &solution;
    Uncertainty &uncertainty;
    agfem_solve_report report;
  };

  // The scale brings the matrix to a unit diagonal.
  LinearSolver(const Discretization &discretization, Operator product, Vector scale)
      : partition(*discretization.partition), workers(discretization.workers), product(std::move(product)),
        scale(std::move(scale)), is_definite(discretization.model.is_definite()) {}

  virtual void run(Task &task) = 0;

  // Corrects the solution for its true residual for as long as that helps. The rough inverse may be a preconditioner.
  void refine(const Operator &inverse, const Operator &rough_inverse, Task &task) const;

  const Partition &partition;
  const Workers &workers;
  const Operator product;
  const Vector scale;
  const bool is_definite; // symmetric and positive

private:
  double scaled_norm(Vector vector, int power) const;
  Vector best_multiple(Vector guess, const Vector &right_hand_side) const;
  void add_rounding(Vector x, Vector &residual) const;
};

// MUMPS, or conjugate gradients with our own preconditioner.
std::unique_ptr<LinearSolver> make_fast_solver(const Discretization &discretization, const Matrix &matrix,
                                               const agfem_solve_options &options);

// The solvers and preconditioners of TrilinosWrappers.
std::unique_ptr<LinearSolver> make_trilinos_solver(const Discretization &discretization, const TrilinosMatrix &matrix,
                                                   const agfem_solve_options &options);

} // namespace agfem::internal
