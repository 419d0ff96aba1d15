// The factor of Nitsche's penalty on each cell, the same on every rank that integrates it.
#pragma once

#include "discretization.h"
#include "kernels/nitsche.h"

namespace agfem::internal {

class Penalties {
public:
  explicit Penalties(const Discretization &discretization);

  // Each rank finds those of its own cells, whose interfaces it has in full, and passes them on.
  void find_all(const Sampler &sampler);

  Supports supports;
  std::vector<double> factors; // zero until found

private:
  const Discretization &discretization;
  std::unique_ptr<Partition> cells; // null on one rank
};

} // namespace agfem::internal
