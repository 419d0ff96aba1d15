#include "results.h"

#include <agfem/convert.h>

#include <deal.II/lac/vector.h>

namespace agfem::internal {

namespace {

template <int dim>
double energy_density(const double *gradient, const Samples &data, const int q) {
  const double modulus = data.modulus_at(q), lambda = data.lambda_at(q);
  if (data.is_anisotropic()) {
    double work = 0;
    for (int a = 0; a < dim; ++a)
      for (int b = 0; b < dim; ++b)
        work += gradient[a] * data.conductivity_at(q, a, b) * gradient[b];
    return work / 2;
  }
  if (!data.is_elastic)
    return modulus * dot(dim, gradient, gradient) / 2;
  double trace = 0, square = 0;
  for (int a = 0; a < dim; ++a) {
    trace += gradient[a * dim + a];
    for (int b = 0; b < dim; ++b)
      square += std::pow((gradient[a * dim + b] + gradient[b * dim + a]) / 2, 2);
  }
  return lambda * trace * trace / 2 + modulus * square;
}

template <int dim>
std::vector<Integrals> integrate(const Model &model, const Sampler &sampler, const agfem_field &field,
                                 const std::vector<bool> &owns_cell, const Workers &workers) {
  const dealii::QGauss<dim> exact_on_whole_cell(model.modes.order + 1);
  std::vector<Integrals> of_cells(model.cells.n_cells);
  double length = 0;
  for (int axis = 0; axis < dim; ++axis)
    length = std::max(length, model.grid.max[axis] - model.grid.min[axis]);
  workers.for_each(
      model.cells.n_cells, 64, [] { return std::vector<double>(); },
      [&](const int cell, std::vector<double> &buffer) {
        if (!owns_cell[cell])
          return;
        const SampledVolume sampled = sampler.material(cell);
        const auto add = [&](const dealii::Quadrature<dim> &rule, const double volume) {
          const int n = rule.size(), stride = model.n_components * dim;
          buffer.resize(static_cast<std::size_t>(n) * (stride + model.n_components));
          field.evaluate(cell, n, reinterpret_cast<const double *>(rule.get_points().data()),
                         buffer.data() + n * stride, buffer.data());
          Integrals sum;
          for (int q = 0; q < n; ++q) {
            const double weight = volume * rule.get_weights()[q], *value = &buffer[n * stride + q * model.n_components];
            sum.energy += weight * energy_density<dim>(&buffer[q * stride], sampled.data, q);
            sum.square +=
                weight * sampled.data.modulus_at(q) * dot(model.n_components, value, value) / (length * length);
          }
          of_cells[cell] = sum;
        };
        if (model.kind(cell) >= 0)
          add(exact_on_whole_cell, model.cell_volume(cell));
        else
          add(to_quadrature<dim>(model.grid, sampled.rule), cell_volume<dim>(model.grid));
      });
  return of_cells;
}

} // namespace

std::unique_ptr<agfem_field> expand(const Model &model, const std::vector<double> &free, const double *fixed,
                                    const Workers &workers) {
  dealii::AffineConstraints<double> constraints;
  agfem_space space = model.space;
  space.fixed_values = fixed;
  add_constraints(space, constraints);
  constraints.close();
  dealii::Vector<double> dofs(model.n_unknowns() + model.space.constraints.n_rows);
  std::copy(free.begin(), free.end(), dofs.begin());
  constraints.distribute(dofs);
  return std::make_unique<agfem_field>(model, dofs.begin(), workers);
}

std::vector<Integrals> integrals_of(const Model &model, const Sampler &sampler, const agfem_field &field,
                                    const std::vector<bool> &owns_cell, const Workers &workers) {
  return model.dimension == 2 ? integrate<2>(model, sampler, field, owns_cell, workers)
                              : integrate<3>(model, sampler, field, owns_cell, workers);
}

} // namespace agfem::internal
