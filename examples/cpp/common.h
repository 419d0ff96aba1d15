// What the examples share: a known solution, and a table of errors.
#ifndef AGFEM_EXAMPLES_COMMON_H
#define AGFEM_EXAMPLES_COMMON_H

#include <deal.II/base/function.h>
#include <deal.II/fe/fe_values.h>

#include <cmath>
#include <cstdio>
#include <vector>

// u = sin(2x + 1) cos(y), for which -Laplace(u) = 5 u.
template <int dim>
struct Wave : dealii::Function<dim> {
  static constexpr double eigenvalue = 5;

  double value(const dealii::Point<dim> &p, unsigned int = 0) const override {
    return std::sin(2 * p[0] + 1) * std::cos(p[1]);
  }

  dealii::Tensor<1, dim> gradient(const dealii::Point<dim> &p, unsigned int = 0) const override {
    dealii::Tensor<1, dim> slope;
    slope[0] = 2 * std::cos(2 * p[0] + 1) * std::cos(p[1]);
    slope[1] = -std::sin(2 * p[0] + 1) * std::sin(p[1]);
    return slope;
  }
};

// Integrals over the domain, added up cell by cell.
struct Norms {
  double l2_error_squared = 0;
  double h1_error_squared = 0;
  double energy = 0;

  template <int dim, typename VectorType>
  void add(const dealii::FEValues<dim> &values, const VectorType &solution, const dealii::Function<dim> &exact) {
    std::vector<double> u(values.n_quadrature_points);
    std::vector<dealii::Tensor<1, dim>> grad_u(values.n_quadrature_points);
    for (unsigned int component = 0; component < exact.n_components; ++component) {
      const dealii::FEValuesExtractors::Scalar scalar(component);
      values[scalar].get_function_values(solution, u);
      values[scalar].get_function_gradients(solution, grad_u);
      for (const unsigned int q : values.quadrature_point_indices()) {
        const dealii::Point<dim> &x = values.quadrature_point(q);
        l2_error_squared += std::pow(u[q] - exact.value(x, component), 2) * values.JxW(q);
        h1_error_squared += (grad_u[q] - exact.gradient(x, component)).norm_square() * values.JxW(q);
        energy += grad_u[q].norm_square() / 2 * values.JxW(q);
      }
    }
  }
};

// Prints the errors on meshes that halve the cell size. True when the last rates are optimal: degree + 1 and degree.
inline bool converges(const std::vector<Norms> &runs, const unsigned int degree) {
  double l2_rate = 0, h1_rate = 0;
  std::printf("   L2 error  rate   H1 error  rate\n");
  for (std::size_t i = 0; i < runs.size(); ++i) {
    if (i > 0) {
      l2_rate = std::log2(runs[i - 1].l2_error_squared / runs[i].l2_error_squared) / 2;
      h1_rate = std::log2(runs[i - 1].h1_error_squared / runs[i].h1_error_squared) / 2;
    }
    std::printf("%11.3e %5.2f%11.3e %5.2f\n", std::sqrt(runs[i].l2_error_squared), l2_rate,
                std::sqrt(runs[i].h1_error_squared), h1_rate);
  }
  return l2_rate > degree + 0.8 && h1_rate > degree - 0.2;
}

#endif
