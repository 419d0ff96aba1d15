// The force or flux through each boundary condition, as an affine function of the unknowns.
//
// It is the residual of the discrete equations, so it balances the load on any grid. On a weak patch, that is the
// patch's own residual, tested with the constant 1. On a wall, it is the residual of the equations that the fixed
// unknowns of that constant would have had. A moment is the same residual, tested with a rigid rotation.
#pragma once

#include "kernels/model.h"

#include <mutex>

namespace agfem::internal {

class Resultants {
public:
  explicit Resultants(const Model &model) : model(model) { clear_constants(); }

  // Each condition has its components, and then its moments about the axes from first_axis() on.
  int first_axis() const { return !model.is_elastic() ? 3 : model.dimension == 2 ? 2 : 0; }
  int stride() const { return model.n_components + 3 - first_axis(); }
  int target(const int condition, const int component) const { return condition * stride() + component; }
  int moment_target(const int condition, const int axis) const { return (condition + 1) * stride() - 3 + axis; }

  // The same quantity of another condition.
  int moved_to(const int condition, const int other) const { return target(condition, other % stride()); }

  // The node of a plain function, or of an unknown, in model coordinates.
  Lengths place_of(int cell, int function) const;
  Lengths place_of(const int unknown) const { return place_of(model.slot(unknown).cell, model.slot(unknown).function); }

  // The moment about an axis of a unit force along a component.
  static double lever(const Lengths &place, int component, int axis);

  // The resultant that an unknown's equation counts towards, or -1.
  int target_of(int unknown) const;

  // The components in which two conditions meet on the cell, as a mask. The residual of an unknown that they share
  // holds flux through both. Each then gets the flux through its own wall, and the unknown's owner what is left.
  int contested_components(int cell) const;

  // The operator gives the rows, on free and fixed unknowns, and the loads give the constants. Any thread may add.
  // A force that is given a place adds to the moments too.
  void add_row(int target, double factor, const std::vector<int> &unknowns, const double *row,
               const Lengths &place = {});
  void add_constant(int target, double value, const Lengths &place = {});
  void clear_constants();

  // This rank's share of each.
  std::vector<double> evaluate(const std::vector<double> &free, const double *fixed) const;

private:
  struct Row {
    int target;
    Lengths place;
    std::vector<int> unknowns;
    std::vector<double> weights;
  };

  void add(int target, double value, const Lengths &place, std::vector<double> &sums) const;

  const Model &model;
  std::vector<Row> rows;
  std::vector<double> constants;
  std::mutex mutex;
};

} // namespace agfem::internal
