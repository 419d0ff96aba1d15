#include "field.h"

#include <algorithm>

using namespace agfem::internal;

namespace {

constexpr int chunk = 4;
using Lanes = double __attribute__((vector_size(chunk * sizeof(double))));

// The Legendre polynomials of one axis, and their derivatives, at a chunk of points.
struct Polynomials {
  AGFEM_INLINE void fill(const int order, const Lanes &unit, const double stretch) {
    static constexpr auto ratios = [] {
      std::array<double, max_order + 1> each{};
      for (int k = 1; k <= max_order; ++k)
        each[k] = (k - 1.) / k;
      return each;
    }();
    const Lanes x = 2 * unit - 1;
    value[1] = x;
    slope[1] = Lanes{} + stretch;
    for (int k = 2; k <= order; ++k) {
      const Lanes product = x * value[k - 1];
      value[k] = product + ratios[k] * (product - value[k - 2]);
      slope[k] = slope[k - 2] + (2 * k - 1) * stretch * value[k - 1];
    }
  }

  Lanes value[max_order + 1] = {Lanes{} + 1}, slope[max_order + 1] = {};
};

// Sums along x first, so that each mode costs two multiplications for a whole chunk of points.
template <int n_components>
AGFEM_INLINE void sum_modes(const Modes &modes, const Polynomials *axes, const double *coefficients,
                            Lanes (&sums)[n_components][4]) {
  const int size = modes.size();
  for (int length = modes.order + 1, line = 0; length > 0; --length)
    for (; line < modes.start[length] - modes.start[length - 1]; ++line) {
      Lanes along[n_components] = {}, along_slope[n_components] = {};
      for (int i = 0; i < length; ++i)
#pragma GCC unroll 3
        for (int c = 0; c < n_components; ++c) {
          const double coefficient = coefficients[c * size + modes.start[i] + line];
          along[c] += coefficient * axes[0].value[i];
          along_slope[c] += coefficient * axes[0].slope[i];
        }
      const auto [j, k] = modes.lines[line];
      const Lanes across = axes[1].value[j] * axes[2].value[k], along_y = axes[1].slope[j] * axes[2].value[k],
                  along_z = axes[1].value[j] * axes[2].slope[k];
#pragma GCC unroll 3
      for (int c = 0; c < n_components; ++c) {
        sums[c][0] += along_slope[c] * across;
        sums[c][1] += along[c] * along_y;
        sums[c][2] += along[c] * along_z;
        sums[c][3] += along[c] * across;
      }
    }
}

template <int n_components>
AGFEM_INLINE void evaluate_points(const Modes &modes, const std::array<double, 3> &cell_size,
                                  const double *coefficients, const int n_points, const double *points, double *values,
                                  double *gradients) {
  const int dimension = modes.dimension;
  const std::array<double, 3> stretch{2 / cell_size[0], 2 / cell_size[1], dimension == 3 ? 2 / cell_size[2] : 0};
  Polynomials axes[3];
  for (int first = 0; first < n_points; first += chunk) {
    const int n = std::min(chunk, n_points - first);
    for (int axis = 0; axis < dimension; ++axis) {
      const auto at = [&](const int q) { return points[(first + std::min(q, n - 1)) * dimension + axis]; };
      axes[axis].fill(modes.order, Lanes{at(0), at(1), at(2), at(3)}, stretch[axis]);
    }

    Lanes sums[n_components][4] = {};
    sum_modes(modes, axes, coefficients, sums);
    for (int q = 0; q < n; ++q)
      for (int c = 0; c < n_components; ++c, gradients += dimension) {
        *values++ = sums[c][3][q];
        gradients[0] = sums[c][0][q];
        gradients[1] = sums[c][1][q];
        if (dimension == 3)
          gradients[2] = sums[c][2][q];
      }
  }
}

AGFEM_SIMD void evaluate_cell(const Modes &modes, const std::array<double, 3> &cell_size, const int n_components,
                              const double *coefficients, const int n_points, const double *points, double *values,
                              double *gradients) {
  if (n_components == 1)
    evaluate_points<1>(modes, cell_size, coefficients, n_points, points, values, gradients);
  else if (n_components == 2)
    evaluate_points<2>(modes, cell_size, coefficients, n_points, points, values, gradients);
  else
    evaluate_points<3>(modes, cell_size, coefficients, n_points, points, values, gradients);
}

} // namespace

agfem_field::agfem_field(const Model &model, const double *dofs, const Workers &workers)
    : n_cells(model.cells.n_cells), n_components(model.n_components), modes(model.modes), level_of(n_cells),
      cell_sizes(deepest_level + 1), coefficients(static_cast<std::size_t>(n_cells) * n_components * modes.size()) {
  for (int cell = 0; cell < n_cells; ++cell)
    cell_sizes[level_of[cell] = model.level(cell)] = model.cell_size(cell);

  const int n = modes.size();
  Dense shape_functions;
  modes.expand_shape_functions(Box(), shape_functions);
  workers.for_ranges(n_cells, 256, [&](const int begin, const int end, int) {
    std::vector<double> plain(model.dofs(end) - model.dofs(begin));
    std::transform(model.dofs(begin), model.dofs(end), plain.begin(), [&](const int dof) { return dofs[dof]; });
    multiply((end - begin) * n_components, n, n, {plain.data(), n}, {shape_functions[0], n}, 0,
             &coefficients[model.dofs(begin) - model.dofs(0)], n);
  });
}

void agfem_field::evaluate(const int cell, const int n_points, const double *points, double *values,
                           double *gradients) const {
  evaluate_cell(modes, cell_sizes[level_of[cell]], n_components,
                &coefficients[static_cast<std::size_t>(cell) * n_components * modes.size()], n_points, points, values,
                gradients);
}
