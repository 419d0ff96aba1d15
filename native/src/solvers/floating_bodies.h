// Bodies on which only fluxes act. The matrix ties the mean of one cell to zero, and the answer has a mean of zero.
#pragma once

#include "assembly/assembly.h"

namespace agfem::internal {

class FloatingBodies {
public:
  FloatingBodies(const Discretization &discretization, const Assembly &assembly)
      : model(discretization.model), partition(*discretization.partition), assembly(assembly) {}

  // The caller has found the load balanced. A uniform source takes away what quadrature has left.
  void balance(Vector &right_hand_side) const;

  // Adds to each body the constant that suits the matrix, or the one that makes its mean zero.
  void anchor(Vector &guess) const;
  void centre(Vector &solution) const;

private:
  // The caller balances an elastic body, and takes its rigid motion away.
  bool has_means() const { return model.equation.n_floating > 0 && !model.is_elastic(); }

  Vector ones() const;

  // Takes from each body of the vector the multiple of a direction that leaves it orthogonal to the weights.
  void project(Vector &vector, const Vector &direction, const Vector &weights) const;

  const Model &model;
  const Partition &partition;
  const Assembly &assembly;
};

} // namespace agfem::internal
