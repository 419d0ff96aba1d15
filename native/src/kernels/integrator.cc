#include "integrator.h"

#include <algorithm>
#include <cmath>

namespace agfem::internal {

namespace {

using Products = Integrator::Products;
constexpr int max_moments = 2 * max_order + 1;
constexpr int chunk = 64;

Products tabulate_products(const int order, const bool derive_first, const bool derive_second) {
  const Gauss &rule = gauss(2 * order + 1);
  std::vector<std::array<double, max_moments>> values(rule.nodes.size());
  for (std::size_t q = 0; q < values.size(); ++q) {
    const double centred = 2 * rule.nodes[q] - 1;
    legendre(2 * order, 1, &centred, values[q].data(), 1);
  }
  const auto factor = [&](const int i, const bool is_derived, const std::size_t q) {
    double derivative = 0;
    for (int k = 0; k < i; ++k)
      derivative += derivative_share(i, k) * values[q][k];
    return is_derived ? derivative : values[q][i];
  };

  Products products{{0}, {}};
  for (int i = 0; i <= order; ++i)
    for (int j = 0; j <= order; ++j) {
      for (int a = 0; a <= 2 * order; ++a) {
        double coefficient = 0;
        for (std::size_t q = 0; q < values.size(); ++q)
          coefficient += rule.weights[q] * factor(i, derive_first, q) * factor(j, derive_second, q) * values[q][a];
        if (std::abs(coefficient) > 1e-9)
          products.terms.push_back({a, (2 * a + 1) * coefficient});
      }
      products.start.push_back(static_cast<int>(products.terms.size()));
    }
  return products;
}

// result = scale * the sum over the terms of a pair of coefficient * rows[degree].
AGFEM_INLINE void contract(const Products &products, const int pair, const double scale, const double *rows,
                           const int stride, const int length, double *result) {
  // Each sum stays in a register. The last lanes go back over some that are done, which is cheaper than a scalar tail.
  constexpr int width = 4;
  using Lanes = double __attribute__((vector_size(width * sizeof(double)), aligned(sizeof(double)), may_alias));
  const auto *first = products.terms.data() + products.start[pair];
  const auto *last = products.terms.data() + products.start[pair + 1];
  for (int i = 0; i < length && length < width; ++i) {
    double sum = 0;
    for (const auto *term = first; term != last; ++term)
      sum += term->coefficient * rows[term->degree * stride + i];
    result[i] = scale * sum;
  }
  for (int i = 0; i < length && length >= width; i += 3 * width) {
    const int a = std::min(i, length - width), b = std::min(i + width, length - width),
              c = std::min(i + 2 * width, length - width);
    Lanes at_a{}, at_b{}, at_c{};
    for (const auto *term = first; term != last; ++term) {
      const double *row = rows + term->degree * stride;
      at_a += term->coefficient * *reinterpret_cast<const Lanes *>(row + a);
      at_b += term->coefficient * *reinterpret_cast<const Lanes *>(row + b);
      at_c += term->coefficient * *reinterpret_cast<const Lanes *>(row + c);
    }
    *reinterpret_cast<Lanes *>(result + a) = scale * at_a;
    *reinterpret_cast<Lanes *>(result + b) = scale * at_b;
    *reinterpret_cast<Lanes *>(result + c) = scale * at_c;
  }
}

// Contracts z, then y, then x. Each inner loop runs along contiguous memory.
AGFEM_SIMD void sum_factorise(const Modes &modes, const Products &x, const Products &y, const Products &z,
                              const double scale, const double *moments, double *scratch, Dense &result) {
  const int p = modes.order + 1, q = 2 * modes.order + 1, plane = q * q;
  const int n_z = modes.dimension == 3 ? p : 1, n_lines = static_cast<int>(modes.lines.size());
  double *planes = scratch, *by_line = scratch + n_z * n_z * plane;
  for (int k = 0; k < n_z; ++k)
    for (int other = 0; other < n_z; ++other)
      contract(z, k * p + other, scale, moments, plane, plane, planes + (k * n_z + other) * plane);

  for (int line = 0; line < n_lines; ++line) {
    const auto [j, k] = modes.lines[line];
    for (int other = 0; other < n_lines; ++other) {
      double row[max_moments];
      contract(y, j * p + modes.lines[other][0], 1, planes + (k * n_z + modes.lines[other][1]) * plane, q, q, row);
      for (int a = 0; a < q; ++a)
        by_line[a * n_lines + other] = row[a];
    }
    for (int i = 0; i < p && line < modes.start[i + 1] - modes.start[i]; ++i)
      for (int other = 0; other < p; ++other)
        contract(x, i * p + other, 1, by_line, n_lines, modes.start[other + 1] - modes.start[other],
                 result[modes.start[i] + line] + modes.start[other]);
  }
}

// result (m x n) = left (m x k, with the given strides) * right (k x n). These are too small for BLAS.
AGFEM_INLINE void small_product(const int m, const int n, const int k, const double *left, const int row_stride,
                                const int column_stride, const double *right, double *result) {
  for (int i = 0; i < m * n; ++i)
    result[i] = 0;
  for (int i = 0; i < m; ++i)
    for (int j = 0; j < k; ++j)
      axpy(n, left[i * row_stride + j * column_stride], right + j * n, result + i * n);
}

AGFEM_SIMD void tensor_moments(const int dimension, const int degree, const Points &points, const double *nodes,
                               const Box &box, const double *weights, double *scratch, double *result) {
  const int p = points.per_axis, q = degree + 1, q_z = dimension == 3 ? q : 1;
  double tables[3][max_moments * max_gauss_points], along_x[max_moments * max_gauss_points];
  for (int axis = 0; axis < dimension; ++axis) {
    double centred[max_gauss_points];
    for (int i = 0; i < p; ++i)
      centred[i] = 2 * (points.box.low[axis] - box.low[axis] + points.box.width[axis] * nodes[i]) / box.width[axis] - 1;
    legendre(degree, p, centred, tables[axis], p);
  }
  for (int a = 0; a < q; ++a)
    for (int i = 0; i < p; ++i)
      along_x[i * q + a] = tables[0][a * p + i];

  double *planes = scratch, *lines = scratch + q * p * p;
  if (dimension == 3)
    small_product(q, p * p, p, tables[2], p, 1, weights, planes);
  for (int c = 0; c < q_z; ++c)
    small_product(q, p, p, tables[1], p, 1, dimension == 3 ? planes + c * p * p : weights, lines + c * q * p);
  small_product(q_z * q, q, p, lines, p, 1, along_x, result);
}

// For a chunk of listed points: the weighted polynomials of x, and the products of those of y and z.
AGFEM_SIMD void tabulate_chunk(const int dimension, const int degree, const int n, const double *points, const Box &box,
                               const double *weights, double *along_x, double *across) {
  double tables[3][max_moments * chunk];
  for (int axis = 0; axis < 3; ++axis) {
    double centred[chunk];
    const double stretch = 2 / box.width[axis];
    for (int i = 0; i < n; ++i)
      centred[i] = axis < dimension ? (points[i * dimension + axis] - box.low[axis]) * stretch - 1 : 0;
    legendre(axis < dimension ? degree : 0, n, centred, tables[axis], chunk);
  }
  const auto product = [n](const double *a, const double *b, double *result) {
#pragma omp simd
    for (int i = 0; i < n; ++i)
      result[i] = a[i] * b[i];
  };
  for (int a = 0; a <= degree; ++a)
    product(tables[0] + a * chunk, weights, along_x + a * chunk);
  for (int c = 0; c <= (dimension == 3 ? degree : 0); ++c)
    for (int b = 0; b <= degree; ++b)
      product(tables[1] + b * chunk, tables[2] + c * chunk, across + (c * (degree + 1) + b) * chunk);
}

} // namespace

Points::Points(const agfem_volume_rule &rule) : size(rule.n_points), list(rule.points), per_axis(rule.points_per_axis) {
  for (int axis = 0; axis < 3; ++axis) {
    box.low[axis] = rule.box_min[axis];
    box.width[axis] = rule.box_max[axis] - rule.box_min[axis];
  }
}

Integrator::Integrator(const Modes &modes) : modes(modes) {
  const int p = modes.order + 1, q = 2 * modes.order + 1;
  scratch.resize(std::max(p * p * (q * q + q), (q + q * q) * chunk));
  for (int kind = 0; kind < 4; ++kind)
    products[kind] = tabulate_products(modes.order, kind / 2 == 1, kind % 2 == 1);
}

void Integrator::moments_to(const int degree, const Points &points, const double *weights, Moments &result) {
  const int dimension = modes.dimension, q = degree + 1, n_across = dimension == 3 ? q * q : q;
  result.assign(static_cast<std::size_t>(n_across) * q, 0);
  scratch.resize(std::max<std::size_t>(scratch.size(), q * points.per_axis * (points.per_axis + q)));
  if (points.per_axis > 0)
    return tensor_moments(dimension, degree, points, gauss(points.per_axis).nodes.data(), box, weights, scratch.data(),
                          result.data());

  double *along_x = scratch.data(), *across = along_x + q * chunk;
  for (int first = 0; first < points.size; first += chunk) {
    const int n = std::min(chunk, points.size - first);
    tabulate_chunk(dimension, degree, n, points.list + first * dimension, box, weights + first, along_x, across);
    multiply(n_across, q, n, {across, chunk}, {along_x, chunk, true}, 1, result.data(), q);
  }
}

void Integrator::form(const Moments &moments, const int test_axis, const int trial_axis, Dense &result) {
  const auto along = [&](const int axis) -> const Products & {
    return products[2 * (axis == test_axis) + (axis == trial_axis)];
  };
  result.resize(modes.size(), modes.size());
  sum_factorise(modes, along(0), along(1), along(2), slope(test_axis) * slope(trial_axis), moments.data(),
                scratch.data(), result);
}

void Integrator::add_load(const Points &points, const double *weights, const int axis, double *result) {
  moments_to(modes.order, points, weights, load_moments);
  const int p = modes.order + 1;
  const std::array<int, 3> strides{1, p, p * p};
  for (int mode = 0; mode < modes.size(); ++mode) {
    const std::array<int, 3> &degree = modes.degrees[mode];
    const double *own = &load_moments[degree[0] + p * (degree[1] + p * degree[2])];
    if (axis == no_derivative)
      result[mode] += *own;
    else
      for (int k = degree[axis] - 1; k >= 0; k -= 2)
        result[mode] += slope(axis) * derivative_share(degree[axis], k) * own[(k - degree[axis]) * strides[axis]];
  }
}

} // namespace agfem::internal
