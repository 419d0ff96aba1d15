// The operator on the free unknowns, and the loads. Two assemblies make the same ones.
#pragma once

#include "algebra/matrix.h"
#include "discretization.h"
#include "kernels/sampler.h"
#include "resultants.h"

namespace agfem::internal {

class TrilinosMatrix;

class Assembly {
public:
  explicit Assembly(const Model &model) : resultants(model) {}
  virtual ~Assembly() = default;

  // Integrates other loads, and keeps the operator.
  virtual void reload(const Sampler &sampler) = 0;

  // These three are called during a turn.
  virtual void multiply(const Vector &vector, Vector &result) const = 0;
  virtual const Matrix &block_matrix() = 0;
  virtual const TrilinosMatrix *trilinos_matrix() const { return nullptr; }

  Vector right_hand_side;
  Vector volumes; // the integral of each unknown's function, on floating bodies
  Resultants resultants;
};

// Both integrate the first loads with the operator, since that shares the work on each cell.
std::unique_ptr<Assembly> assemble_fast(const Discretization &discretization, const Sampler &sampler);
std::unique_ptr<Assembly> assemble_with_dealii(const Discretization &discretization, const Sampler &sampler);

} // namespace agfem::internal
