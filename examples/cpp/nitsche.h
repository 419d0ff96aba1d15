#ifndef AGFEM_EXAMPLES_NITSCHE_H
#define AGFEM_EXAMPLES_NITSCHE_H

#include <deal.II/base/function.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

// The boundary terms with which the Laplacian imposes u = g weakly.
template <int dim>
void add_nitsche_terms(const dealii::FEValuesBase<dim> &surface, const double penalty, const dealii::Function<dim> &g,
                       dealii::FullMatrix<double> &cell_matrix, dealii::Vector<double> &cell_rhs) {
  for (const unsigned int q : surface.quadrature_point_indices()) {
    const dealii::Tensor<1, dim> &n = surface.normal_vector(q);
    for (const unsigned int i : surface.dof_indices()) {
      const double v = surface.shape_value(i, q) * surface.JxW(q);
      const double test = penalty * v - n * surface.shape_grad(i, q) * surface.JxW(q);
      for (const unsigned int j : surface.dof_indices())
        cell_matrix(i, j) += test * surface.shape_value(j, q) - v * (n * surface.shape_grad(j, q));
      cell_rhs(i) += test * g.value(surface.quadrature_point(q));
    }
  }
}

#endif
