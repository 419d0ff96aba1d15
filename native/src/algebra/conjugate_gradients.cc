#include "conjugate_gradients.h"

#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_vector.h>

#include <cfloat>
#include <cmath>
#include <utility>

namespace agfem::internal {

namespace {

using OwnedVector = dealii::TrilinosWrappers::MPI::Vector;

// An operator between two diagonal factors, on deal.II's distributed vectors.
struct ScaledOperator {
  void vmult(OwnedVector &result, const OwnedVector &vector) const {
    const double *source = vector.begin();
    double *target = result.begin();
    for (const int i : partition.owned)
      in[i] = factor[i] * *source++;
    partition.update_ghosts(in);
    apply(in, out);
    for (const int i : partition.owned)
      *target++ = factor[i] * out[i];
  }

  const Partition &partition;
  const Operator &apply;
  const Vector &factor;
  Vector &in, &out;
};

class ForecastingControl final : public dealii::SolverControl {
public:
  ForecastingControl(const int max_steps, const double tolerance, const Patience &patience, const OwnedVector &solution)
      : SolverControl(max_steps, tolerance, false, false), patience(patience), solution(solution), asked(tolerance) {}

  State check(const unsigned int step, const double residual) override {
    // Below the rounding of the solution, only the recurrence's residual would go on falling.
    set_tolerance(asked + DBL_EPSILON * solution.l2_norm());

    // The residual often rises at first, so the first window is not judged.
    constexpr unsigned int window = 10;
    const State state = SolverControl::check(step, residual);
    if (state != iterate || step == 0 || step % window != 0)
      return state;
    const double gain = std::log(std::exchange(earlier, residual) / residual);
    if (step == window || !patience)
      return iterate;
    return patience(gain > 0 ? window * std::log(residual / tolerance()) / gain : HUGE_VAL) ? iterate : failure;
  }

private:
  const Patience &patience;
  const OwnedVector &solution;
  const double asked;
  double earlier = HUGE_VAL;
};

} // namespace

Iteration conjugate_gradients(const Partition &partition, const Operator &matrix, const Operator &preconditioner,
                              const Vector &scale, const Vector &right_hand_side, const double tolerance,
                              const int max_steps, const Patience &patience, Vector &solution) {
  // Only dot products cross ranks here, so any numbering of the owned unknowns will do.
  const dealii::IndexSet owned =
      dealii::Utilities::MPI::create_ascending_partitioning(partition.comm.Comm(), partition.owned.size())
          .at(partition.comm.MyPID());
  OwnedVector b(owned, partition.comm.Comm()), x(b);
  Vector in(scale.size()), out(scale.size()), inverse_scale(scale.size());
  for (std::size_t i = 0; i < scale.size(); ++i) {
    in[i] = scale[i] * right_hand_side[i];
    inverse_scale[i] = 1 / scale[i];
  }
  partition.to_owned(in, b.begin());

  ForecastingControl control(max_steps, tolerance, patience, x);
  dealii::PrimitiveVectorMemory<OwnedVector> memory; // the default pool would keep its vectors for ever
  bool has_converged = true;
  try {
    dealii::SolverCG<OwnedVector>(control, memory)
        .solve(ScaledOperator{partition, matrix, scale, in, out}, x, b,
               ScaledOperator{partition, preconditioner, inverse_scale, in, out});
  } catch (const dealii::SolverControl::NoConvergence &) {
    has_converged = false;
  }

  partition.from_owned(x.begin(), solution);
  for (std::size_t i = 0; i < scale.size(); ++i)
    solution[i] *= scale[i];
  return {static_cast<int>(control.last_step()), has_converged};
}

} // namespace agfem::internal
