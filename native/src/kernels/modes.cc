#include "modes.h"

#include "errors.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace agfem::internal {

namespace {

// The Legendre series of the polynomial with these values at the nodes.
Series interpolate(const int order, const double *nodes, const double *values) {
  const Gauss &rule = gauss(order + 1);
  Series series{}, at_point{};
  for (int q = 0; q <= order; ++q) {
    const double x = rule.nodes[q], centred = 2 * x - 1;
    double value = 0;
    for (int i = 0; i <= order; ++i) {
      double term = values[i];
      for (int j = 0; j <= order; ++j)
        term *= j == i ? 1 : (x - nodes[j]) / (nodes[i] - nodes[j]);
      value += term;
    }
    legendre(order, 1, &centred, at_point.data(), 1);
    for (int k = 0; k <= order; ++k)
      series[k] += (2 * k + 1) * rule.weights[q] * value * at_point[k];
  }
  // A stretched mode multiplies these by large numbers, so a zero must be exact.
  for (double &coefficient : series)
    coefficient = std::abs(coefficient) < 1e-13 ? 0 : coefficient;
  return series;
}

} // namespace

Modes::Modes(const int dimension, const agfem_basis &basis)
    : dimension(dimension), order(basis.order), factors(basis.factors) {
  for (int f = 0; f <= order; ++f)
    line_functions.push_back(interpolate(order, basis.nodes, basis.values + f * (order + 1)));

  // The two end functions span degrees 0 and 1, and each further function adds the next degree.
  const auto degree = [&](const int factor) { return factor == 0 ? 0 : factor == order ? 1 : factor + 1; };
  std::map<std::array<int, 2>, int> length;
  for (int f = 0; f < basis.n_functions; ++f) {
    int &count = length[{degree(factors[3 * f + 1]), degree(factors[3 * f + 2])}];
    count = std::max(count, degree(factors[3 * f]) + 1);
  }
  for (const auto &line : length)
    lines.push_back(line.first);
  std::stable_sort(lines.begin(), lines.end(), [&](const auto &a, const auto &b) { return length[a] > length[b]; });

  for (int i = 0; i <= order; ++i) {
    start.push_back(size());
    for (const auto &line : lines)
      if (length[line] > i)
        degrees.push_back({i, line[0], line[1]});
  }
  start.push_back(size());
  require(size() == basis.n_functions && degrees[0] == std::array<int, 3>{},
          "The shape functions do not span a tensor-product or trunk space.");
}

void Modes::expand_shape_functions(const Box &box, Dense &rows) const {
  std::array<std::array<Series, max_order + 1>, 3> along{};
  along[2][0][0] = 1;
  for (int axis = 0; axis < dimension; ++axis) {
    const auto restricted = restrict_legendre(order, box.low[axis], box.width[axis]);
    along[axis] = {};
    for (int f = 0; f <= order; ++f)
      for (int k = 0; k <= order; ++k)
        axpy(k + 1, line_functions[f][k], restricted[k].data(), along[axis][f].data());
  }

  rows.resize(size(), size());
  std::array<double, (max_order + 1) * (max_order + 1)> across;
  for (int f = 0; f < size(); ++f) {
    const Series &x = along[0][factors[3 * f]], &y = along[1][factors[3 * f + 1]], &z = along[2][factors[3 * f + 2]];
    for (std::size_t l = 0; l < lines.size(); ++l)
      across[l] = y[lines[l][0]] * z[lines[l][1]];
    for (int i = 0; i <= order; ++i)
      for (int l = 0; l < start[i + 1] - start[i]; ++l)
        rows[f][start[i] + l] = x[i] * across[l];
  }
}

} // namespace agfem::internal
