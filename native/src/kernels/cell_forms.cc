#include "cell_forms.h"

#include "errors.h"

#include <algorithm>
#include <numeric>

namespace agfem::internal {

namespace {

constexpr int all_components = 0b111;

bool has(const int mask, const int component) { return (mask >> component & 1) != 0; }

void check_callback(const int status) {
  if (status != 0)
    throw Interrupted();
}

void check_material(const Model &model, const agfem_samples &data) {
  require(data.modulus != nullptr && (model.n_components == 1 || data.lambda != nullptr),
          "A callback gave no material.");
}

} // namespace

agfem_volume_rule sample_material(const Model &model, const int cell, agfem_samples &data) {
  agfem_volume_rule rule = model.rule(cell);
  if (model.equation.sample_material != nullptr) {
    check_callback(model.equation.sample_material(model.equation.context, cell, &rule, &data));
    check_material(model, data);
  }
  return rule;
}

CellForms::CellForms(const Model &model) : model(model), integrator(model.modes) {
  model.modes.expand_shape_functions(Box(), on_whole_cell);
}

void CellForms::reinit(const int new_cell) {
  cell = new_cell;
  const Box box = model.box(cell);
  integrator.reinit(box, model.cell_size(cell));
  if (model.is_cut(cell))
    model.modes.expand_shape_functions(box, on_box);
}

double CellForms::modulus(const agfem_samples &data, const int q) const {
  return is_uniform() ? model.equation.modulus : data.modulus[q];
}

double CellForms::lambda(const agfem_samples &data, const int q) const {
  return is_uniform() ? model.equation.lambda : data.lambda[q];
}

double CellForms::stiffness(const agfem_samples &data, const int q) const {
  return is_elastic() ? lambda(data, q) + 2 * modulus(data, q) : modulus(data, q);
}

template <typename Weight>
const double *CellForms::weights_of(const int n_points, const Weight &weight) {
  weighted.resize(n_points);
  for (int q = 0; q < n_points; ++q)
    weighted[q] = weight(q);
  return weighted.data();
}

void CellForms::material_moments(const Points &points, const double *weights, const int stride,
                                 const agfem_samples &data) {
  const auto times = [&](const double *values) {
    return weights_of(points.size, [&](const int q) { return weights[q * stride] * (is_uniform() ? 1 : values[q]); });
  };
  integrator.moments(points, times(data.modulus), moments);
  if (is_elastic() && !is_uniform())
    integrator.moments(points, times(data.lambda), lambda_moments);
}

void CellForms::add_law(const int a, const int b, const int test_axis, const int mask, Dense &matrix) {
  const int n = model.n_functions;
  const auto add = [&](const int row, const int column, const double uniform_value) {
    if (has(mask, row))
      matrix.add(row * n, column * n, is_uniform() ? uniform_value : 1, term);
  };
  if (a != b && !is_elastic())
    return;

  integrator.form(moments, test_axis, b, term);
  for (int c = 0; c < model.n_components && a == b; ++c)
    add(c, c, model.equation.modulus);
  if (!is_elastic())
    return;
  add(b, a, model.equation.modulus);
  if (!is_uniform())
    integrator.form(lambda_moments, test_axis, b, term);
  add(a, b, model.equation.lambda);
}

void CellForms::add_energy(const Points &points, const double *weights, const agfem_samples &data, Dense &matrix) {
  material_moments(points, weights, 1, data);
  for (int a = 0; a < model.dimension; ++a)
    for (int b = 0; b < model.dimension; ++b)
      add_law(a, b, a, all_components, matrix);
}

void CellForms::energy(Dense &matrix) {
  agfem_samples data{};
  const agfem_volume_rule rule = sample_material(model, cell, data);
  matrix.set_zero(size(), size());
  add_energy(Points(rule), rule.weights, data, matrix);
}

void CellForms::stabilisation(Dense &matrix) {
  agfem_samples data{};
  const int n_points = sample_material(model, cell, data).n_points;
  double largest = 0;
  for (int q = 0; q < n_points; ++q)
    largest = std::max(largest, stiffness(data, q));

  // Of the whole cell's moments, only the first is not zero.
  const int q = 2 * model.modes.order + 1;
  moments.assign(static_cast<std::size_t>(q) * q * q, 0);
  moments[0] = largest * model.cell_volume(cell);
  const Lengths &sides = model.cell_size(cell);
  const double longest = *std::max_element(sides.begin(), sides.begin() + model.dimension);
  integrator.reinit(Box(), sides);
  matrix.set_zero(size(), size());
  for (int axis = no_derivative; axis < model.dimension; ++axis) {
    integrator.form(moments, axis, axis, term);
    for (int first = 0; first < size(); first += model.n_functions)
      matrix.add(first, first, axis == no_derivative ? 1 / (longest * longest) : 1, term);
  }
  integrator.reinit(model.box(cell), sides);
}

void CellForms::add_load(double *vector) {
  if (model.equation.sample_load == nullptr)
    return;
  agfem_volume_rule rule = model.rule(cell);
  agfem_samples data{};
  check_callback(model.equation.sample_load(model.equation.context, cell, &rule, &data));
  require(data.load != nullptr, "A callback gave no load.");
  for (int c = 0; c < model.n_components; ++c)
    integrator.add_load(Points(rule), data.load + c * rule.n_points, no_derivative, vector + c * model.n_functions);
}

void CellForms::add_volumes(double *vector) {
  integrator.add_load(Points(model.rule(cell)), model.rule(cell).weights, no_derivative, vector);
}

SampledPatch CellForms::sample(const int patch, const bool wants_data) const {
  SampledPatch sampled{model.cells.patches[patch], {}};
  if (!wants_data && is_uniform())
    return sampled;

  const agfem_equation &equation = model.equation;
  const agfem_patch_role &role = equation.roles[patch];
  require(equation.sample_boundary != nullptr, "equation.sample_boundary is null.");
  check_callback(equation.sample_boundary(equation.context, cell, patch, &sampled.rule, &sampled.data));
  if (!is_uniform() && (role.nitsche | role.strong) != 0)
    check_material(model, sampled.data);
  require((role.nitsche == 0 || sampled.data.prescribed != nullptr) &&
              (role.has_load == 0 || sampled.data.load != nullptr) &&
              (role.has_transfer == 0 || sampled.data.transfer != nullptr),
          "A callback did not give the data that the role of its patch needs.");
  return sampled;
}

void CellForms::add_surface_energy(const SampledPatch &patch, Dense &matrix) {
  add_energy(Points(patch.rule), patch.rule.weights, patch.data, matrix);
}

void CellForms::flux(const SampledPatch &patch, const int mask, Dense &matrix) {
  matrix.set_zero(size(), size());
  for (int a = 0; a < model.dimension; ++a) {
    material_moments(Points(patch.rule), patch.rule.area_vectors + a, model.dimension, patch.data);
    for (int b = 0; b < model.dimension; ++b)
      add_law(a, b, no_derivative, mask, matrix);
  }
}

void CellForms::add_nitsche(const SampledPatch &patch, const int mask, const double factor, Dense &matrix,
                            double *vector) {
  const int n = model.n_functions, dimension = model.dimension;
  const Points points(patch.rule);
  const agfem_samples &data = patch.data;
  const auto penalty = [&](const int q) { return factor * stiffness(data, q) * patch.rule.weights[q]; };
  const auto area = [&](const int q, const int axis) { return patch.rule.area_vectors[q * dimension + axis]; };
  const auto value = [&](const int q, const int c) { return has(mask, c) ? data.prescribed[c * points.size + q] : 0; };

  flux(patch, mask, consistency);
  matrix.add(0, 0, -1, consistency);
  matrix.add_transpose(0, 0, -1, consistency);
  integrator.moments(points, weights_of(points.size, penalty), moments);
  integrator.form(moments, no_derivative, no_derivative, term);

  // The law, applied to (prescribed value) x (normal) as if that were a gradient.
  const auto stress = [&](const int q, const int c, const int axis) {
    if (!is_elastic())
      return modulus(data, q) * value(q, 0) * area(q, axis);
    double trace = 0;
    for (int a = 0; a < dimension && c == axis; ++a)
      trace += value(q, a) * area(q, a);
    return lambda(data, q) * trace + modulus(data, q) * (value(q, c) * area(q, axis) + value(q, axis) * area(q, c));
  };
  for (int c = 0; c < model.n_components; ++c) {
    for (int axis = 0; axis < dimension; ++axis)
      integrator.add_load(points, weights_of(points.size, [&](const int q) { return -stress(q, c, axis); }), axis,
                          vector + c * n);
    if (!has(mask, c))
      continue;
    matrix.add(c * n, c * n, 1, term);
    integrator.add_load(points, weights_of(points.size, [&](const int q) { return penalty(q) * value(q, c); }),
                        no_derivative, vector + c * n);
  }
}

void CellForms::add_natural(const SampledPatch &patch, const agfem_patch_role &role, Dense &matrix, double *vector) {
  const int n = model.n_functions;
  const Points points(patch.rule);
  if (role.has_transfer != 0) {
    const auto transfer = [&](const int q) { return patch.data.transfer[q] * patch.rule.weights[q]; };
    integrator.moments(points, weights_of(points.size, transfer), moments);
    integrator.form(moments, no_derivative, no_derivative, term);
  }
  for (int c = 0; c < model.n_components; ++c) {
    if (has(role.strong | role.nitsche, c))
      continue;
    if (role.has_transfer != 0)
      matrix.add(c * n, c * n, 1, term);
    if (role.has_load != 0)
      integrator.add_load(points, patch.data.load + c * points.size, no_derivative, vector + c * n);
  }
}

} // namespace agfem::internal
