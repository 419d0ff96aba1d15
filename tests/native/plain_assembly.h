// The textbook assembly in deal.II: FEValues, a loop over points and pairs of shape functions, and AffineConstraints.
#pragma once

#include "kernels/nitsche.h"
#include "random_model.h"

#include <agfem/convert.h>

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/non_matching/fe_immersed_values.h>

template <int dim>
class PlainAssembly {
public:
  explicit PlainAssembly(const RandomModel &random)
      : random(random), model(random.flat), fe(model.modes.order), n_local(model.n_components * model.n_functions),
        nodal(model.n_functions, fe.n_dofs_per_cell()) {
    dealii::GridGenerator::hyper_rectangle(one_cell, {},
                                           dealii::Point<dim>(agfem::internal::cell_size<dim>(model.grid)));
    for (unsigned f = 0; f < nodal.m(); ++f)
      for (unsigned k = 0; k < nodal.n(); ++k) {
        nodal(f, k) = 1;
        for (int axis = 0; axis < dim; ++axis)
          nodal(f, k) *= random.line_function(model.space.basis.factors[3 * f + axis], fe.unit_support_point(k)[axis]);
      }
    agfem::add_constraints(model.space, constraints);
    constraints.close();
    const int n_dofs = model.n_unknowns() + model.space.constraints.n_rows;
    matrix.reinit(n_dofs, n_dofs);
    load.reinit(n_dofs);

    const agfem::internal::Supports supports(model);
    agfem::internal::Penalty penalty(model, supports);
    agfem::internal::CellForms forms(model);
    agfem::internal::Dense energy;
    for (cell = 0; cell < model.cells.n_cells; ++cell) {
      cell_matrix.reinit(n_local, n_local);
      cell_load.reinit(n_local);
      add_volume();
      forms.reinit(cell);
      forms.energy(energy);
      for (int p = model.cells.patch_start[cell]; p < model.cells.patch_start[cell + 1]; ++p)
        add_patch(model.cells.patches[p], model.equation.roles[p], penalty.factor(cell, forms, energy));
      const std::vector<dealii::types::global_dof_index> dofs(model.dofs(cell), model.dofs(cell + 1));
      constraints.distribute_local_to_global(cell_matrix, cell_load, dofs, matrix, load);
    }
  }

  // A component of the function with these dofs, at a point of a cell.
  double value(const dealii::Vector<double> &dofs, const int in_cell, const int c, const dealii::Point<dim> &at) const {
    double sum = 0;
    for (unsigned f = 0; f < nodal.m(); ++f)
      for (unsigned k = 0; k < nodal.n(); ++k)
        sum += dofs[model.dofs(in_cell, c)[f]] * nodal(f, k) * fe.shape_value(k, at);
    return sum;
  }

  dealii::AffineConstraints<double> constraints;
  dealii::FullMatrix<double> matrix;
  dealii::Vector<double> load;

private:
  // A scalar field is treated as the first component of a vector.
  struct Shape {
    dealii::Tensor<1, dim> value;
    dealii::Tensor<2, dim> gradient, stress;
  };

  double datum(const int index, const dealii::Point<dim> &at) const {
    return random.datum(index, cell, at.begin_raw());
  }

  dealii::Tensor<1, dim> vector_datum(const dealii::Point<dim> &at) const {
    dealii::Tensor<1, dim> vector;
    for (int c = 0; c < model.n_components; ++c)
      vector[c] = datum(c, at);
    return vector;
  }

  std::vector<Shape> shapes_at(const dealii::FEValuesBase<dim> &values, const int q,
                               const dealii::Point<dim> &at) const {
    std::vector<Shape> shapes(n_local);
    for (int i = 0; i < n_local; ++i) {
      Shape &shape = shapes[i];
      for (unsigned k = 0; k < nodal.n(); ++k) {
        shape.value[i / nodal.m()] += nodal(i % nodal.m(), k) * values.shape_value(k, q);
        shape.gradient[i / nodal.m()] += nodal(i % nodal.m(), k) * values.shape_grad(k, q);
      }
      shape.stress = datum(RandomModel::modulus, at) * shape.gradient;
      if (model.n_components == 1)
        continue;
      shape.stress += dealii::transpose(shape.stress);
      for (int a = 0; a < dim; ++a)
        shape.stress[a][a] += datum(RandomModel::lambda, at) * dealii::trace(shape.gradient);
    }
    return shapes;
  }

  void add_volume() {
    const dealii::Quadrature<dim> rule = agfem::to_quadrature<dim>(model.grid, model.rule(cell));
    dealii::FEValues<dim> values(mapping, fe, rule, flags);
    values.reinit(one_cell.begin());
    for (unsigned q = 0; q < rule.size(); ++q) {
      const std::vector<Shape> shapes = shapes_at(values, q, rule.point(q));
      for (int i = 0; i < n_local; ++i) {
        for (int j = 0; j < n_local; ++j)
          cell_matrix(i, j) += dealii::scalar_product(shapes[i].gradient, shapes[j].stress) * values.JxW(q);
        cell_load(i) += shapes[i].value * vector_datum(rule.point(q)) * values.JxW(q);
      }
    }
  }

  void add_patch(const agfem_surface_patch &patch, const agfem_patch_role &role, const double factor) {
    dealii::NonMatching::ImmersedSurfaceQuadrature<dim> rule;
    agfem::append_patch(model.grid, patch, rule);
    dealii::NonMatching::FEImmersedSurfaceValues<dim> values(mapping, fe, rule, flags | dealii::update_normal_vectors);
    values.reinit(one_cell.begin());
    dealii::Tensor<2, dim> held, free;
    for (int c = 0; c < dim; ++c)
      ((role.nitsche >> c & 1) != 0 ? held : free)[c][c] = 1;

    for (unsigned q = 0; q < rule.size(); ++q) {
      const dealii::Point<dim> &at = rule.point(q);
      const std::vector<Shape> shapes = shapes_at(values, q, at);
      const dealii::Tensor<1, dim> normal = values.normal_vector(q), given = vector_datum(at);
      const double modulus = datum(RandomModel::modulus, at),
                   transfer = role.has_transfer * datum(RandomModel::transfer, at);
      const double tau = factor * (model.n_components == 1 ? modulus : datum(RandomModel::lambda, at) + 2 * modulus);
      for (int i = 0; i < n_local; ++i) {
        const dealii::Tensor<1, dim> v = held * shapes[i].value, free_v = free * shapes[i].value;
        const dealii::Tensor<1, dim> test = tau * v - held * (shapes[i].stress * normal);
        for (int j = 0; j < n_local; ++j)
          cell_matrix(i, j) +=
              ((test + transfer * free_v) * shapes[j].value - v * (shapes[j].stress * normal)) * values.JxW(q);
        cell_load(i) += (test + free_v) * given * values.JxW(q);
      }
    }
  }

  const RandomModel &random;
  const agfem::internal::Model model;
  const dealii::FE_DGQ<dim> fe;
  const dealii::MappingCartesian<dim> mapping;
  const dealii::UpdateFlags flags = dealii::update_values | dealii::update_gradients | dealii::update_JxW_values;
  const int n_local;
  dealii::Triangulation<dim> one_cell;
  dealii::FullMatrix<double> nodal, cell_matrix;
  dealii::Vector<double> cell_load;
  int cell = 0;
};
