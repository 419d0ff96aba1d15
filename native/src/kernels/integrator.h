// Integrals of the modes of a cell. A rule is first reduced to its Legendre moments, which is all that polynomials
// can tell of it. A matrix then follows by sum factorisation, at a cost that does not depend on the count of points.
#pragma once

#include "modes.h"

namespace agfem::internal {

// The points of a rule, in unit coordinates: a list, or the tensor product of Gauss points on a box.
struct Points {
  explicit Points(const agfem_volume_rule &rule);
  explicit Points(const agfem_surface_patch &patch) : size(patch.n_points), list(patch.points) {}

  int size;
  const double *list;
  int per_axis = 0;
  Box box;
};

// The sums of weight * L_a(x) L_b(y) L_c(z) over a rule, with a running fastest.
using Moments = std::vector<double>;

// In place of an axis: the mode itself, not a derivative.
constexpr int no_derivative = -1;

class Integrator {
public:
  explicit Integrator(const Modes &modes);

  void reinit(const Box &new_box, const std::array<double, 3> &new_cell_size) {
    box = new_box;
    cell_size = new_cell_size;
  }

  // The moments that products of two modes need.
  void moments(const Points &points, const double *weights, Moments &result) {
    moments_to(2 * modes.order, points, weights, result);
  }

  // result[i][j] = the integral of (mode i, derived along test_axis) * (mode j, derived along trial_axis).
  void form(const Moments &moments, int test_axis, int trial_axis, Dense &result);

  // result[i] += the sum of weight * (mode i, derived along the axis).
  void add_load(const Points &points, const double *weights, int axis, double *result);

  // The Legendre series of the products of two polynomials or derivatives: mostly zeros, so only its terms are kept.
  struct Products {
    struct Term {
      int degree;
      double coefficient;
    };
    std::vector<int> start; // by pair
    std::vector<Term> terms;
  };

private:
  void moments_to(int degree, const Points &points, const double *weights, Moments &result);
  double slope(const int axis) const { return axis == no_derivative ? 1 : 1 / (cell_size[axis] * box.width[axis]); }

  const Modes &modes;
  std::array<double, 3> cell_size{1, 1, 1};
  std::array<Products, 4> products; // by 2 * (the first is derived) + (the second is derived)
  Box box;
  Moments load_moments;
  std::vector<double> scratch;
};

} // namespace agfem::internal
