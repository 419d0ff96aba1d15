// The plain shape functions at the points of the rules that C# has made, by deal.II's FEValues.
#pragma once

#include "weak_form.h"

#include <agfem/convert.h>

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>
#include <deal.II/non_matching/fe_immersed_values.h>

#include <map>

namespace agfem::internal {

// Integrates terms of the weak form over one rule. Dofs run component after component. A term is told the index of its
// point among the samples, and the normal there.
template <int dim>
class ShapeValues {
public:
  using Jet = weak_form::Jet<dim>;

  // Each row of `nodal` gives a plain function in the element's own. A sampled point may have become several.
  ShapeValues(const dealii::FEValuesBase<dim> &values, const dealii::FullMatrix<double> &nodal, const int n_components,
              const int n_samples)
      : n_functions(nodal.m()), n_components(n_components), n_points(values.n_quadrature_points), n_samples(n_samples),
        table(n_functions, width * n_points), weights(values.get_JxW_values()), normals(n_points) {
    dealii::FullMatrix<double> own(nodal.n(), table.n());
    for (unsigned k = 0; k < nodal.n(); ++k)
      for (int q = 0; q < n_points; ++q) {
        own(k, width * q + dim) = values.shape_value(k, q);
        for (int axis = 0; axis < dim; ++axis)
          own(k, width * q + axis) = values.shape_grad(k, q)[axis];
      }
    nodal.mmult(table, own);
    if ((values.get_update_flags() & dealii::update_normal_vectors) != 0)
      normals = values.get_normal_vectors();
  }

  int size() const { return n_components * n_functions; }

  // The matrix of term(u, sample, normal), with u among the functions of `trial`, which has the same points.
  template <typename Term>
  dealii::FullMatrix<double> matrix(const ShapeValues &trial, const Term &term) const {
    dealii::FullMatrix<double> responses(size() * n_components, table.n()), tested(responses.m(), n_functions);
    for (int j = 0; j < size(); ++j)
      for (int q = 0; q < n_points; ++q)
        put(term(trial.function(j, q), sample_of(q), normals[q]), q, j * n_components, responses);
    responses.mTmult(tested, table);

    dealii::FullMatrix<double> result(size(), size());
    for (int i = 0; i < size(); ++i)
      for (int j = 0; j < size(); ++j)
        result(i, j) = tested(j * n_components + i / n_functions, i % n_functions);
    return result;
  }

  template <typename Term>
  dealii::FullMatrix<double> matrix(const Term &term) const {
    return matrix(*this, term);
  }

  // The vector of term(sample, normal).
  template <typename Term>
  dealii::Vector<double> vector(const Term &term) const {
    dealii::FullMatrix<double> response(n_components, table.n());
    for (int q = 0; q < n_points; ++q)
      put(term(sample_of(q), normals[q]), q, 0, response);
    dealii::Vector<double> result(size());
    for (int i = 0; i < size(); ++i)
      result(i) = dot(table.n(), &table(i % n_functions, 0), &response(i / n_functions, 0));
    return result;
  }

  // The vector of a sampled load, which holds the weights already.
  dealii::Vector<double> load(const double *samples) const {
    dealii::Vector<double> result(size());
    for (int c = 0; c < n_components; ++c)
      add_sum(samples + c * n_samples, c, no_derivative, result);
    return result;
  }

  // Adds the sum of the samples times the functions of one component, derived along an axis.
  void add_sum(const double *samples, const int component, const int axis, dealii::Vector<double> &result) const {
    const int column = axis == no_derivative ? dim : axis;
    for (int f = 0; f < n_functions; ++f)
      for (int sample = 0; sample < n_samples; ++sample)
        result(component * n_functions + f) +=
            samples[sample] * table(f, width * sample * (n_points / n_samples) + column);
  }

private:
  static constexpr int width = dim + 1; // of a point in the table: the derivatives, and then the value

  int sample_of(const int q) const { return q / (n_points / n_samples); }

  Jet function(const int dof, const int q) const {
    Jet jet;
    jet.value[dof / n_functions] = table(dof % n_functions, width * q + dim);
    for (int axis = 0; axis < dim; ++axis)
      jet.gradient[dof / n_functions][axis] = table(dof % n_functions, width * q + axis);
    return jet;
  }

  void put(const Jet &jet, const int q, const int first_row, dealii::FullMatrix<double> &rows) const {
    for (int c = 0; c < n_components; ++c) {
      rows(first_row + c, width * q + dim) = weights[q] * jet.value[c];
      for (int axis = 0; axis < dim; ++axis)
        rows(first_row + c, width * q + axis) = weights[q] * jet.gradient[c][axis];
    }
  }

  int n_functions, n_components, n_points, n_samples;
  dealii::FullMatrix<double> table;
  std::vector<double> weights;
  std::vector<dealii::Tensor<1, dim>> normals;
};

// One thread's source of ShapeValues. A DoFHandler cannot give one cell two sets of dofs, so there is no mesh: a
// triangulation of one cell stands for each level.
template <int dim>
class ShapeEvaluator {
public:
  explicit ShapeEvaluator(const Model &model)
      : model(model), fe(nodes_of(model.space.basis)), nodal(model.n_functions, fe.n_dofs_per_cell()) {
    const agfem_basis &basis = model.space.basis;
    const unsigned p = basis.order + 1;
    for (unsigned f = 0; f < nodal.m(); ++f)
      for (unsigned k = 0; k < nodal.n(); ++k) {
        nodal(f, k) = 1;
        for (unsigned axis = 0, rest = k; axis < dim; ++axis, rest /= p)
          nodal(f, k) *= basis.values[basis.factors[3 * f + axis] * p + rest % p];
      }
  }

  ShapeValues<dim> on(const int cell, const agfem_volume_rule &rule) {
    dealii::FEValues<dim> values(mapping, fe, to_quadrature<dim>(grid_of(cell), rule), flags);
    values.reinit(lone_cell(cell));
    return {values, nodal, model.n_components, rule.n_points};
  }

  ShapeValues<dim> on(const int cell, const agfem_surface_patch &patch) {
    dealii::NonMatching::ImmersedSurfaceQuadrature<dim> rule;
    append_patch(grid_of(cell), patch, rule);
    dealii::NonMatching::FEImmersedSurfaceValues<dim> values(mapping, fe, rule, flags | dealii::update_normal_vectors);
    values.reinit(lone_cell(cell));
    return {values, nodal, model.n_components, patch.n_points};
  }

private:
  static dealii::Quadrature<1> nodes_of(const agfem_basis &basis) {
    return dealii::Quadrature<1>(std::vector<dealii::Point<1>>(basis.nodes, basis.nodes + basis.order + 1));
  }

  agfem_grid grid_of(const int cell) const {
    const Lengths &size = model.cell_size(cell);
    return {dim, {1, 1, 1}, {0, 0, 0}, {size[0], size[1], size[2]}};
  }

  typename dealii::Triangulation<dim>::cell_iterator lone_cell(const int cell) {
    const auto [entry, is_new] = levels.try_emplace(model.level(cell));
    if (is_new)
      dealii::GridGenerator::hyper_rectangle(entry->second, {}, dealii::Point<dim>(cell_size<dim>(grid_of(cell))));
    return entry->second.begin();
  }

  const Model &model;
  const dealii::FE_DGQArbitraryNodes<dim> fe;
  const dealii::MappingCartesian<dim> mapping;
  const dealii::UpdateFlags flags = dealii::update_values | dealii::update_gradients | dealii::update_JxW_values;
  dealii::FullMatrix<double> nodal;
  std::map<int, dealii::Triangulation<dim>> levels;
};

} // namespace agfem::internal
