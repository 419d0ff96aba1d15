// Legendre polynomials on [0, 1], scaled to be 1 at 1.
#pragma once

#include "simd.h"

#include <array>
#include <vector>

namespace agfem::internal {

constexpr int max_order = 8;
constexpr int max_gauss_points = 64;

// The Legendre coefficients of a polynomial of the highest order.
using Series = std::array<double, max_order + 1>;

struct Gauss {
  std::vector<double> nodes, weights;
};

const Gauss &gauss(int n_points);

// Writes polynomial k at point q to values[k * stride + q], for k up to the degree. The points are given as 2x - 1.
AGFEM_INLINE void legendre(const int degree, const int n_points, const double *__restrict centred,
                           double *__restrict values, const int stride) {
  for (int q = 0; q < n_points; ++q)
    values[q] = 1;
  for (int k = 1; k <= degree; ++k) {
    const double a = (2. * k - 1) / k, b = (k - 1.) / k;
    const double *last = values + (k - 1) * stride, *before = k > 1 ? last - stride : last;
#pragma omp simd
    for (int q = 0; q < n_points; ++q)
      values[k * stride + q] = a * centred[q] * last[q] - b * before[q];
  }
}

// The share of polynomial k in the derivative of polynomial i.
inline double derivative_share(const int i, const int k) { return k < i && (i - k) % 2 == 1 ? 2. * (2 * k + 1) : 0.; }

// Polynomial k, seen on [low, low + width] and expanded in that interval's own polynomials. A recurrence keeps each
// coefficient accurate relative to its size, however narrow the interval is.
std::array<Series, max_order + 1> restrict_legendre(int order, double low, double width);

} // namespace agfem::internal
