// The force or flux through each boundary condition, as an affine function of the unknowns.
//
// It is the residual of the discrete equations, so it balances the load on any grid. On a weak patch, that is the
// patch's own residual, tested with the constant 1. On a wall, it is the residual of the equations that the fixed
// unknowns of that constant would have had.
#pragma once

#include "kernels/model.h"

#include <mutex>

namespace agfem::internal {

class Resultants {
public:
  explicit Resultants(const Model &model) : model(model) { clear_constants(); }

  int target(const int condition, const int component) const { return condition * model.n_components + component; }

  // The resultant that an unknown's equation counts towards, or -1.
  int target_of(int unknown) const;

  // The components in which two conditions meet on the cell, as a mask. The residual of an unknown that they share
  // holds flux through both. Each then gets the flux through its own wall, and the unknown's owner what is left.
  int contested_components(int cell) const;

  // The operator gives the rows, on free and fixed unknowns, and the loads give the constants. Any thread may add.
  void add_row(int target, double factor, const std::vector<int> &unknowns, const double *row);
  void add_constant(int target, double value);
  void clear_constants();

  // This rank's share of each.
  std::vector<double> evaluate(const std::vector<double> &free, const double *fixed) const;

private:
  struct Row {
    int target;
    std::vector<int> unknowns;
    std::vector<double> weights;
  };

  const Model &model;
  std::vector<Row> rows;
  std::vector<double> constants;
  std::mutex mutex;
};

} // namespace agfem::internal
