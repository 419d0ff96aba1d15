#include "legendre.h"

#include <cmath>

namespace agfem::internal {

namespace {

Gauss compute_gauss(const int n) {
  Gauss rule;
  std::vector<double> values(n + 1);
  for (int i = 0; i < n; ++i) {
    double x = -std::cos(M_PI * (i + 0.75) / (n + 0.5)), slope = 1;
    for (int step = 0; step < 8; ++step) {
      legendre(n, 1, &x, values.data(), 1);
      slope = n * (x * values[n] - values[n - 1]) / (x * x - 1);
      x -= values[n] / slope;
    }
    rule.nodes.push_back((1 + x) / 2);
    rule.weights.push_back(1 / ((1 - x * x) * slope * slope));
  }
  return rule;
}

} // namespace

const Gauss &gauss(const int n_points) {
  static const std::vector<Gauss> rules = [] {
    std::vector<Gauss> all;
    for (int n = 0; n <= max_gauss_points; ++n)
      all.push_back(compute_gauss(n));
    return all;
  }();
  return rules[n_points];
}

std::array<Series, max_order + 1> restrict_legendre(const int order, const double low, const double width) {
  // In centred coordinates, the whole interval's x is centre + width * t.
  const double centre = 2 * low + width - 1;
  std::array<Series, max_order + 1> series{};
  series[0][0] = 1;
  for (int k = 1; k <= order; ++k) {
    Series times_x{};
    for (int j = 0; j < k; ++j) {
      const double c = series[k - 1][j];
      times_x[j] += centre * c;
      times_x[j + 1] += width * c * (j + 1) / (2 * j + 1);
      if (j > 0)
        times_x[j - 1] += width * c * j / (2 * j + 1);
    }
    for (int j = 0; j <= k; ++j)
      series[k][j] = ((2 * k - 1) * times_x[j] - (k > 1 ? (k - 1) * series[k - 2][j] : 0)) / k;
  }
  return series;
}

} // namespace agfem::internal
