#include "cell_forms.h"

#include <algorithm>

namespace agfem::internal {

namespace {

// A component of the conductivity times the unit normal.
double conormal(const SampledPatch &patch, const int q, const int axis, const int dimension) {
  const double weight = patch.rule.weights[q];
  return weight > 0 ? patch.data.modulus_at(q) * patch.rule.area_vectors[q * dimension + axis] / weight : 0;
}

// A function's value in one component, or its derivative along an axis, at a point of a patch: what that adds to the
// displacement and to the traction.
struct Trace {
  Trace(const SampledPatch &patch, const int q, const int component, const int axis) {
    const int dimension = patch.data.dimension;
    const double *area = patch.rule.area_vectors + q * dimension, length = std::sqrt(dot(dimension, area, area));
    for (int a = 0; a < dimension && length > 0; ++a)
      normal[a] = area[a] / length;
    if (axis == no_derivative) {
      value[component] = 1;
      return;
    }
    for (int a = 0; a < dimension && axis == component; ++a)
      traction[a] = patch.data.lambda_at(q) * normal[a];
    traction[component] += patch.data.modulus_at(q) * normal[axis];
    traction[axis] += patch.data.modulus_at(q) * normal[component];
  }

  // The product of the parts of two vectors across the normal, or along it.
  double product(const Lengths &a, const Lengths &b, const bool is_along) const {
    const double along = dot(3, a.data(), normal.data()) * dot(3, b.data(), normal.data());
    return is_along ? along : dot(3, a.data(), b.data()) - along;
  }

  Lengths normal{}, value{}, traction{};
};

double spring_at(const SampledPatch &patch, const int q, const bool is_along) {
  return patch.data.transfer[(is_along ? patch.rule.n_points : 0) + q];
}

} // namespace

CellForms::CellForms(const Model &model, const Sampler &sampler)
    : model(model), sampler(sampler), integrator(model.modes) {
  model.modes.expand_shape_functions(Box(), on_whole_cell);
}

void CellForms::reinit(const int new_cell) {
  if (model.is_cut(new_cell))
    return reinit(new_cell, model.box(new_cell));
  cell = new_cell;
  is_on_box = false;
  mode_box = Box();
  integrator.reinit(Box(), model.cell_size(cell));
}

void CellForms::reinit(const int new_cell, const Box &box) {
  cell = new_cell;
  is_on_box = true;
  mode_box = box;
  integrator.reinit(box, model.cell_size(cell));
  model.modes.expand_shape_functions(box, on_box);
}

template <typename Weight>
const double *CellForms::weights_of(const int n_points, const Weight &weight) {
  weighted.resize(n_points);
  for (int q = 0; q < n_points; ++q)
    weighted[q] = weight(q);
  return weighted.data();
}

template <typename Weight>
void CellForms::add_product(const Points &points, const Weight &weight, const int mask, Dense &matrix) {
  integrator.moments(points, weights_of(points.size, weight), moments);
  integrator.form(moments, no_derivative, no_derivative, term);
  for (int c = 0; c < model.n_components; ++c)
    if (has(mask, c))
      matrix.add(c * model.n_functions, c * model.n_functions, 1, term);
}

template <typename Weight>
void CellForms::add_block(const Points &points, const Weight &weight, const int row, const int column,
                          const int trial_axis, Dense &matrix) {
  integrator.moments(points, weights_of(points.size, weight), moments);
  integrator.form(moments, no_derivative, trial_axis, term);
  matrix.add(row * model.n_functions, column * model.n_functions, 1, term);
}

void CellForms::material_moments(const Points &points, const double *weights, const int stride, const Samples &data) {
  const auto times = [&](const double *values) {
    return weights_of(points.size,
                      [&](const int q) { return weights[q * stride] * (data.is_uniform() ? 1 : values[q]); });
  };
  integrator.moments(points, times(data.modulus), moments);
  if (model.is_elastic() && !data.is_uniform())
    integrator.moments(points, times(data.lambda), lambda_moments);
}

void CellForms::add_law(const int a, const int b, const int test_axis, const int mask, Dense &matrix) {
  const int n = model.n_functions;
  const agfem_material &material = model.material(cell);
  const auto add = [&](const int row, const int column, const double uniform_value) {
    if (has(mask, row))
      matrix.add(row * n, column * n, material.varies == 0 ? uniform_value : 1, term);
  };
  if (a != b && !model.is_elastic())
    return;

  integrator.form(moments, test_axis, b, term);
  for (int c = 0; c < model.n_components && a == b; ++c)
    add(c, c, material.modulus);
  if (!model.is_elastic())
    return;
  add(b, a, material.modulus);
  if (material.varies != 0)
    integrator.form(lambda_moments, test_axis, b, term);
  add(a, b, material.lambda);
}

void CellForms::add_energy(const Points &points, const double *weights, const Samples &data, Dense &matrix) {
  if (data.is_anisotropic()) {
    for (int a = 0; a < model.dimension; ++a)
      for (int b = 0; b < model.dimension; ++b) {
        const auto weight = [&](const int q) { return weights[q] * data.conductivity_at(q, a, b); };
        integrator.moments(points, weights_of(points.size, weight), moments);
        integrator.form(moments, a, b, term);
        matrix.add(0, 0, 1, term);
      }
    return;
  }
  material_moments(points, weights, 1, data);
  for (int a = 0; a < model.dimension; ++a)
    for (int b = 0; b < model.dimension; ++b)
      add_law(a, b, a, all_components, matrix);
}

void CellForms::energy(Dense &matrix) {
  const auto [rule, data] = sampler.material(cell);
  matrix.set_zero(size(), size());
  add_energy(Points(rule), rule.weights, data, matrix);
}

void CellForms::add_mass(const double factor, Dense &matrix) {
  const SampledVolume volume = sampler.material(cell);
  const auto weight = [&](const int q) { return factor * volume.data.density_at(q) * volume.rule.weights[q]; };
  add_product(Points(volume.rule), weight, all_components, matrix);
}

void CellForms::stabilisation(Dense &matrix) {
  const auto [rule, data] = sampler.material(cell);
  const double largest = data.largest_stiffness(rule.n_points);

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
  if (!sampler.has_load())
    return;
  const auto [rule, data] = sampler.load(cell);
  for (int c = 0; c < model.n_components; ++c) {
    integrator.add_load(Points(rule), data.load + c * rule.n_points, no_derivative, vector + c * model.n_functions);
    if (data.thermal != nullptr)
      integrator.add_load(Points(rule), data.thermal, c, vector + c * model.n_functions);
  }
}

int CellForms::linear_mode(const int axis) const {
  std::array<int, 3> wanted{};
  wanted[axis] = 1;
  const auto &degrees = model.modes.degrees;
  return static_cast<int>(std::find(degrees.begin(), degrees.end(), wanted) - degrees.begin());
}

void CellForms::rotation(const int axis, std::vector<double> &vector) const {
  vector.assign(size(), 0);
  const auto set_coordinate = [&](const int component, const int along, const double sign) {
    const double side = model.cell_size(cell)[along], half = mode_box.width[along] / 2;
    const double middle =
        static_cast<double>(model.elements.tree_cells[cell].position[along]) + mode_box.low[along] + half;
    vector[component * model.n_functions] = sign * (model.grid.min[along] + side * middle);
    vector[component * model.n_functions + linear_mode(along)] = sign * side * half;
  };
  set_coordinate((axis + 1) % 3, (axis + 2) % 3, -1);
  set_coordinate((axis + 2) % 3, (axis + 1) % 3, 1);
}

void CellForms::add_volumes(double *vector) {
  integrator.add_load(Points(model.rule(cell)), model.rule(cell).weights, no_derivative, vector);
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

void CellForms::add_surface_mass(const SampledPatch &patch, const double factor, Dense &matrix) {
  const auto weight = [&](const int q) { return factor * patch.rule.weights[q]; };
  add_product(Points(patch.rule), weight, all_components, matrix);
}

void CellForms::add_roller(const SampledPatch &patch, const double factor, Dense &matrix) {
  const int dimension = model.dimension;
  const Points points(patch.rule);
  const Samples &data = patch.data;
  const auto area = [&](const int q, const int axis) { return patch.rule.area_vectors[q * dimension + axis]; };
  const auto projector = [&](const int q, const int a, const int b) {
    const double *vector = patch.rule.area_vectors + q * dimension, square = dot(dimension, vector, vector);
    return square > 0 ? vector[a] * vector[b] / square : 0;
  };

  // The normal stress is lambda div u + 2 mu n . (grad u) n.
  consistency.set_zero(size(), size());
  for (int c = 0; c < dimension; ++c)
    for (int a = 0; a < dimension; ++a) {
      for (int b = 0; b < dimension; ++b) {
        const auto stress = [&](const int q) {
          return area(q, c) * ((a == b ? data.lambda_at(q) : 0) + 2 * data.modulus_at(q) * projector(q, a, b));
        };
        add_block(points, stress, c, a, b, consistency);
      }
      const auto penalty = [&](const int q) {
        return factor * data.stiffness_at(q) * patch.rule.weights[q] * projector(q, c, a);
      };
      add_block(points, penalty, c, a, no_derivative, matrix);
    }
  matrix.add(0, 0, -1, consistency);
  matrix.add_transpose(0, 0, -1, consistency);
}

void CellForms::add_nitsche(const SampledPatch &patch, const int mask, const double factor, Dense &matrix) {
  if (is_roller(mask))
    return add_roller(patch, factor, matrix);
  flux(patch, mask, consistency);
  matrix.add(0, 0, -1, consistency);
  matrix.add_transpose(0, 0, -1, consistency);
  const auto penalty = [&](const int q) { return factor * patch.data.stiffness_at(q) * patch.rule.weights[q]; };
  add_product(Points(patch.rule), penalty, mask, matrix);
}

void CellForms::add_nitsche_load(const SampledPatch &patch, const int mask, const double factor, double *vector) {
  const int n = model.n_functions, dimension = model.dimension;
  const Points points(patch.rule);
  const Samples &data = patch.data;
  const auto penalty = [&](const int q) { return factor * data.stiffness_at(q) * patch.rule.weights[q]; };
  const auto area = [&](const int q, const int axis) { return patch.rule.area_vectors[q * dimension + axis]; };
  const auto value = [&](const int q, const int c) { return has(mask, c) ? data.prescribed[c * points.size + q] : 0; };

  // The law, applied to (prescribed value) x (normal) as if that were a gradient.
  const auto stress = [&](const int q, const int c, const int axis) {
    if (!model.is_elastic())
      return data.modulus_at(q) * value(q, 0) * area(q, axis);
    double trace = 0;
    for (int a = 0; a < dimension && c == axis; ++a)
      trace += value(q, a) * area(q, a);
    return data.lambda_at(q) * trace + data.modulus_at(q) * (value(q, c) * area(q, axis) + value(q, axis) * area(q, c));
  };
  for (int c = 0; c < model.n_components; ++c) {
    for (int axis = 0; axis < dimension; ++axis)
      integrator.add_load(points, weights_of(points.size, [&](const int q) { return -stress(q, c, axis); }), axis,
                          vector + c * n);
    if (has(mask, c))
      integrator.add_load(points, weights_of(points.size, [&](const int q) { return penalty(q) * value(q, c); }),
                          no_derivative, vector + c * n);
  }
}

void CellForms::add_robin(const SampledPatch &patch, const double factor, Dense &matrix) {
  const Points points(patch.rule);
  const Samples &data = patch.data;
  const auto share = [&](const int q) {
    return patch.rule.weights[q] / (data.transfer[q] + factor * data.modulus_at(q));
  };
  const auto penalty = [&](const int q) { return share(q) * data.transfer[q] * factor * data.modulus_at(q); };
  add_product(points, penalty, all_components, matrix);
  for (int a = 0; a < model.dimension; ++a) {
    const auto along = [&](const int q) { return share(q) * conormal(patch, q, a, model.dimension); };
    integrator.moments(points, weights_of(points.size, [&](const int q) { return along(q) * data.transfer[q]; }),
                       moments);
    integrator.form(moments, no_derivative, a, term);
    matrix.add(0, 0, -1, term);
    matrix.add_transpose(0, 0, -1, term);
    for (int b = 0; b < model.dimension; ++b) {
      const auto both = [&](const int q) { return along(q) * conormal(patch, q, b, model.dimension); };
      integrator.moments(points, weights_of(points.size, both), moments);
      integrator.form(moments, a, b, term);
      matrix.add(0, 0, -1, term);
    }
  }
}

void CellForms::add_robin_load(const SampledPatch &patch, const double factor, double *vector) {
  const Points points(patch.rule);
  const Samples &data = patch.data;
  const auto share = [&](const int q) { return data.load[q] / (data.transfer[q] + factor * data.modulus_at(q)); };
  const auto penalty = [&](const int q) { return share(q) * factor * data.modulus_at(q); };
  integrator.add_load(points, weights_of(points.size, penalty), no_derivative, vector);
  for (int axis = 0; axis < model.dimension; ++axis) {
    const auto along = [&](const int q) { return -share(q) * conormal(patch, q, axis, model.dimension); };
    integrator.add_load(points, weights_of(points.size, along), axis, vector);
  }
}

void CellForms::add_stiff_spring(const SampledPatch &patch, const double factor, Dense &matrix) {
  const Points points(patch.rule);
  const int width = model.dimension + 1, n = model.n_functions;
  for (int test = 0; test < model.n_components * width; ++test)
    for (int trial = 0; trial <= test; ++trial) {
      const int test_axis = test % width - 1, trial_axis = trial % width - 1;
      const auto weight = [&](const int q) {
        const Trace v(patch, q, test / width, test_axis), u(patch, q, trial / width, trial_axis);
        const double penalty = factor * patch.data.stiffness_at(q);
        double sum = 0;
        for (const bool is_along : {false, true}) {
          const double spring = spring_at(patch, q, is_along);
          const double crossed = u.product(u.traction, v.value, is_along) + u.product(u.value, v.traction, is_along);
          sum += spring / (spring + penalty) * (penalty * u.product(u.value, v.value, is_along) - crossed) -
                 u.product(u.traction, v.traction, is_along) / (spring + penalty);
        }
        return patch.rule.weights[q] * sum;
      };
      integrator.moments(points, weights_of(points.size, weight), moments);
      integrator.form(moments, test_axis, trial_axis, term);
      matrix.add(test / width * n, trial / width * n, 1, term);
      if (trial != test)
        matrix.add_transpose(trial / width * n, test / width * n, 1, term);
    }
}

void CellForms::add_stiff_spring_load(const SampledPatch &patch, const double factor, double *vector) {
  const Points points(patch.rule);
  const Samples &data = patch.data;
  for (int c = 0; c < model.n_components; ++c)
    for (int axis = no_derivative; axis < model.dimension; ++axis) {
      const auto weight = [&](const int q) {
        const Trace v(patch, q, c, axis);
        const double penalty = factor * data.stiffness_at(q), pressure = data.thermal != nullptr ? data.thermal[q] : 0;
        Lengths load{}, test{};
        for (int a = 0; a < model.dimension; ++a) {
          load[a] = data.load[a * points.size + q] + pressure * v.normal[a];
          test[a] = penalty * v.value[a] - v.traction[a];
        }
        double sum = -pressure * dot(3, v.normal.data(), v.value.data());
        for (const bool is_along : {false, true})
          sum += v.product(load, test, is_along) / (spring_at(patch, q, is_along) + penalty);
        return sum;
      };
      integrator.add_load(points, weights_of(points.size, weight), axis, vector + c * model.n_functions);
    }
}

void CellForms::add_transfer(const SampledPatch &patch, const agfem_patch_role &role, Dense &matrix) {
  const Points points(patch.rule);
  const auto entry = [&](const int k) {
    return
        [&patch, k](const int q) { return patch.data.transfer[k * patch.rule.n_points + q] * patch.rule.weights[q]; };
  };
  if (!has_transfer_matrix(role))
    return add_product(points, entry(0), ~(role.strong | role.nitsche), matrix);
  for (int row = 0; row < model.n_components; ++row)
    for (int column = 0; column < model.n_components; ++column)
      add_block(points, entry(row * model.n_components + column), row, column, no_derivative, matrix);
}

void CellForms::add_surface_load(const agfem_surface_patch &rule, const double *load, double *vector) {
  for (int c = 0; c < model.n_components; ++c)
    integrator.add_load(Points(rule), load + c * rule.n_points, no_derivative, vector + c * model.n_functions);
}

} // namespace agfem::internal
