#include "field.h"

#include <algorithm>

using namespace agfem::internal;

namespace {

constexpr int chunk = 4;
using Lanes = double __attribute__((vector_size(chunk * sizeof(double))));

// Sums along x first, so that each mode costs two multiplications for a whole chunk of points.
AGFEM_SIMD void evaluate_cell(const Modes &modes, const std::array<double, 3> &cell_size, const int n_components,
                              const double *coefficients, const int n_points, const double *points, double *values,
                              double *gradients) {
  const int dimension = modes.dimension, n_lines = static_cast<int>(modes.lines.size());
  for (int first = 0; first < n_points; first += chunk) {
    const int n = std::min(chunk, n_points - first);
    Lanes value[3][max_order + 1], slope[3][max_order + 1];
    for (int axis = 0; axis < 3; ++axis) {
      value[axis][0] = Lanes{} + 1;
      slope[axis][0] = Lanes{};
      if (axis == dimension)
        break;
      Lanes x{};
      for (int q = 0; q < n; ++q)
        x[q] = 2 * points[(first + q) * dimension + axis] - 1;
      const double stretch = 2 / cell_size[axis];
      value[axis][1] = x;
      slope[axis][1] = Lanes{} + stretch;
      for (int k = 2; k <= modes.order; ++k) {
        value[axis][k] = (2. * k - 1) / k * x * value[axis][k - 1] - (k - 1.) / k * value[axis][k - 2];
        slope[axis][k] = slope[axis][k - 2] + (2 * k - 1) * stretch * value[axis][k - 1];
      }
    }

    for (int c = 0; c < n_components; ++c) {
      const double *own = coefficients + c * modes.size();
      Lanes sum{}, derivative[3] = {};
      for (int line = 0; line < n_lines; ++line) {
        Lanes along{}, along_slope{};
        for (int i = 0; i <= modes.order && modes.start[i] + line < modes.start[i + 1]; ++i) {
          along += own[modes.start[i] + line] * value[0][i];
          along_slope += own[modes.start[i] + line] * slope[0][i];
        }
        const auto [j, k] = modes.lines[line];
        const Lanes across = value[1][j] * value[2][k];
        sum += along * across;
        derivative[0] += along_slope * across;
        derivative[1] += along * slope[1][j] * value[2][k];
        derivative[2] += along * value[1][j] * slope[2][k];
      }
      for (int q = 0; q < n; ++q) {
        const std::size_t place = static_cast<std::size_t>(first + q) * n_components + c;
        values[place] = sum[q];
        for (int axis = 0; axis < dimension; ++axis)
          gradients[place * dimension + axis] = derivative[axis][q];
      }
    }
  }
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
