#include "random_model.h"

#include "kernels/legendre.h"

#include <array>
#include <cmath>
#include <cstring>
#include <map>

using agfem::internal::gauss;

namespace {

// Each of two materials has a block of cells, whose last layer along x is cut.
constexpr int n_along_x = 5;

std::vector<double> points_of(const agfem_volume_rule &rule, const int dimension) {
  if (rule.points_per_axis == 0)
    return {rule.points, rule.points + rule.n_points * dimension};
  std::vector<double> points;
  for (int q = 0; q < rule.n_points; ++q)
    for (int axis = 0, rest = q; axis < dimension; ++axis, rest /= rule.points_per_axis)
      points.push_back(rule.box_min[axis] + (rule.box_max[axis] - rule.box_min[axis]) *
                                                gauss(rule.points_per_axis).nodes[rest % rule.points_per_axis]);
  return points;
}

} // namespace

template <typename T>
const T *RandomModel::keep(const std::vector<T> values) {
  char *bytes = arrays.emplace_back(values.size() * sizeof(T)).data();
  return static_cast<const T *>(std::memcpy(bytes, values.data(), values.size() * sizeof(T)));
}

RandomModel::RandomModel(const Variant &variant) : variant(variant) {
  flat.grid = {variant.dimension,
               {n_along_x, variant.dimension == 3 ? 2 : 4, variant.dimension == 3 ? 2 : 1},
               {0, 0, 0},
               {2, 1, 0.7}};
  make_basis();
  make_cells();
  make_interfaces();
  make_space();

  agfem_equation &equation = flat.equation;
  equation.physics = variant.is_elastic ? AGFEM_PHYSICS_ELASTICITY : AGFEM_PHYSICS_DIFFUSION;
  equation.n_materials = 2;
  equation.materials = keep<agfem_material>({{variant.varies, 2, 3, 1.5, 0, {}, {}, 0}, {0, 50, -10, 4, 0, {}, {}, 0}});
  equation.n_conditions = 2;
  equation.data.context = this;
  equation.data.sample_load = [](void *context, const int cell, agfem_volume_rule *rule, agfem_samples *samples) {
    const auto &self = *static_cast<const RandomModel *>(context);
    self.sample(cell, rule->n_points, points_of(*rule, self.variant.dimension).data(), rule->weights, *samples);
    return 0;
  };
  equation.data.sample_material = equation.data.sample_load;
  equation.data.sample_boundary = [](void *context, const int cell, int, agfem_surface_patch *rule,
                                     agfem_samples *samples) {
    static_cast<const RandomModel *>(context)->sample(cell, rule->n_points, rule->points, rule->weights, *samples);
    return 0;
  };
}

double RandomModel::datum(const int index, const int cell, const double *point) const {
  return 2 + std::sin((index < modulus ? phase : 0) + index + cell + point[0] - 2 * point[1] +
                      point[variant.dimension - 1]);
}

double RandomModel::line_function(const int f, const double x) const {
  return f == 0 ? 1 - x : f == variant.order ? x : 4 * x * (1 - x) * std::pow(2 * x - 1, f - 1);
}

void RandomModel::sample(const int cell, const int n_points, const double *points, const double *weights,
                         agfem_samples &samples) const {
  thread_local std::vector<double> values;
  values.resize(9 * n_points);
  for (int q = 0; q < n_points; ++q)
    for (int index = 0; index < 9; ++index)
      values[index * n_points + q] =
          datum(index % 6, cell, points + q * variant.dimension) * (index < 6 ? 1 : weights[q]);
  const auto row = [&](const int index) { return &values[index * n_points]; };

  // A stiff spring reads two rows of coefficients, and neither may change with the loads.
  samples = {};
  samples.modulus = row(modulus);
  samples.lambda = samples.transfer = row(lambda);
  samples.density = row(transfer);
  samples.load = row(6);
  samples.prescribed = row(0);
}

void RandomModel::make_basis() {
  const int m = variant.order;
  const auto degree = [&](const int f) { return f == 0 || f == m ? 0 : f + 1; };
  std::vector<int> factors;
  for (int k = 0; k <= (variant.dimension == 3 ? m : 0); ++k)
    for (int j = 0; j <= m; ++j)
      for (int i = 0; i <= m; ++i)
        if (!variant.is_trunk || degree(i) + degree(j) + degree(k) <= m)
          factors.insert(factors.end(), {i, j, k});
  std::vector<double> nodes, values;
  for (int k = 0; k <= m; ++k)
    nodes.push_back((1 - std::cos(M_PI * k / m)) / 2);
  for (int f = 0; f <= m; ++f)
    for (const double node : nodes)
      values.push_back(line_function(f, node));
  flat.space.basis = {m, static_cast<int>(factors.size()) / 3, 1, keep(factors), keep(nodes), keep(values)};
}

agfem_volume_rule RandomModel::make_rule(const bool is_fitted, const double width) {
  const int per_axis = 2 * variant.order + 1, n = static_cast<int>(std::pow(per_axis, variant.dimension));
  std::vector<double> points, weights;
  for (int q = 0; q < n; ++q) {
    weights.push_back(uniform(0.05, 0.1) * width / n);
    for (int axis = 0; axis < variant.dimension; ++axis)
      points.push_back(axis == 0 ? uniform(0, width) : uniform(0.1, 0.9));
  }
  return {
      n, is_fitted ? per_axis : 0, {0, 0.1, 0.1}, {width, 0.9, 0.9}, is_fitted ? nullptr : keep(points), keep(weights)};
}

agfem_surface_patch RandomModel::make_patch(const bool is_compressed, const double width) {
  constexpr int n = 70;
  std::vector<double> points, weights, areas;
  for (int q = 0; q < n; ++q) {
    weights.push_back(uniform(0.1, 0.3) / n);
    const double tilt = uniform(-1, 1), turn = variant.dimension == 3 ? uniform(0, 6) : 0;
    const std::array normal{std::cos(tilt), std::sin(tilt) * std::cos(turn), std::sin(tilt) * std::sin(turn)};
    for (int axis = 0; axis < variant.dimension; ++axis) {
      points.push_back(axis == 0 ? uniform(0, width) : uniform(0.1, 0.9));
      areas.push_back((is_compressed ? 0.6 : 1) * weights.back() * normal[axis]);
    }
  }
  return {0, -1, is_compressed, n, keep(points), keep(weights), keep(areas)};
}

int RandomModel::n_per_material() const { return n_along_x * flat.grid.counts[1] * flat.grid.counts[2]; }

void RandomModel::make_cells() {
  const int n_cells = 2 * n_per_material();
  std::vector<agfem_tree_cell> tree_cells;
  std::vector<int> rule_of, roots, materials, patch_start{0};
  std::vector<agfem_volume_rule> rules;
  std::vector<agfem_surface_patch> patches;
  std::vector<agfem_patch_role> roles;
  for (int cell = 0; cell < n_cells; ++cell) {
    const bool is_cut = cell % n_along_x == n_along_x - 1, is_even = cell % 2 == 0;
    const int row = cell % n_per_material() / n_along_x,
              level = (row + materials.emplace_back(cell / n_per_material())) / 2 % 2;
    tree_cells.push_back(
        {level, {cell % n_along_x << level, row % flat.grid.counts[1] << level, row / flat.grid.counts[1] << level}});
    rule_of.push_back(is_cut ? static_cast<int>(rules.size()) : -1);
    roots.push_back(is_cut ? cell - 1 : cell);
    if (is_cut) {
      const double width = rules.size() < 2 ? 0.7 : 0.01;
      rules.push_back(make_rule(is_even, width));
      patches.insert(patches.end(), {make_patch(is_even, width), make_patch(!is_even, width)});
      const std::uint8_t mask = !variant.is_elastic ? 1 : is_even ? 0b10 : (1 << variant.dimension) - 1;
      roles.insert(roles.end(), {{0, 0, mask, 1, 0}, {1, 0, 0, 1, 1}});
      if (variant.is_elastic && !is_even && row % 4 == 1)
        roles[roles.size() - 2].has_transfer = 3; // a stiff spring
    }
    patch_start.push_back(static_cast<int>(patches.size()));
  }
  flat.cells = {
      n_cells,    static_cast<int>(rules.size()), nullptr, keep(rule_of), keep(rules), keep(patch_start), keep(patches),
      keep(roots)};
  flat.elements.tree_cells = keep(tree_cells);
  flat.elements.root_start = keep(std::vector<int>(n_cells + 1));
  flat.equation.roles = keep(roles);
  flat.equation.material_of = keep(materials);
}

// Each cut cell is bonded to its twin, which lies in the same cell of the tree, in its child or in its parent.
void RandomModel::make_interfaces() {
  std::vector<agfem_interface> interfaces;
  for (int cell = n_along_x - 1; cell < n_per_material(); cell += n_along_x) {
    const int twin = cell + n_per_material();
    const bool is_finer = flat.elements.tree_cells[cell].level > flat.elements.tree_cells[twin].level;
    const double width = flat.cells.rules[flat.cells.rule[twin]].box_max[0];
    interfaces.push_back(
        {is_finer ? cell : twin, is_finer ? twin : cell, make_patch(!variant.varies && cell % 2 == 0, width)});
  }
  flat.elements.n_interfaces = static_cast<int>(interfaces.size());
  flat.elements.interfaces = keep(interfaces);
}

// Component 0 is fixed at x = 0. What only the cut cells have is a random combination of a root's unknowns.
void RandomModel::make_space() {
  agfem_space &space = flat.space;
  const int m = variant.order, n = space.basis.n_functions;
  const int n_components = space.n_components = variant.is_elastic ? variant.dimension : 1;
  using Key = std::array<int, 8>; // kind, the n-face's centre in half cells, its bubbles, component
  std::map<Key, std::vector<std::int64_t>> slots_of;
  for (std::int64_t slot = 0; slot < std::int64_t{flat.cells.n_cells} * n_components * n; ++slot) {
    Key key{};
    key[7] = static_cast<int>(slot / n % n_components);
    const int cell = static_cast<int>(slot / n / n_components);
    for (int axis = 0, rest = cell; axis < 3; rest /= flat.grid.counts[axis++]) {
      const int f = space.basis.factors[3 * (slot % n) + axis];
      key[3 - axis] = 2 * (rest % flat.grid.counts[axis]) + (f == 0 ? 0 : f == m ? 2 : 1);
      key[4 + axis] = f % m;
    }
    key[1] += cell / n_per_material() * 100; // keeps the materials apart
    key[0] = key[3] == 0 && key[7] == 0 ? 1 : key[3] > 2 * (n_along_x - 1) ? 2 : 0;
    slots_of[key].push_back(slot);
  }

  std::vector<int> cell_dofs(static_cast<std::size_t>(flat.cells.n_cells) * n_components * n), unknowns;
  std::vector<std::int64_t> slots, row_start{0};
  std::vector<double> fixed_values, weights;
  std::vector<int> first_unknown;
  std::vector<std::uint8_t> n_axes;
  const Key *previous = nullptr;
  int dof = 0;
  for (const auto &[key, places] : slots_of) {
    for (const std::int64_t slot : places)
      cell_dofs[slot] = dof;
    if (key[0] == 0 && (previous == nullptr || !std::equal(&key[1], &key[4], &(*previous)[1]))) {
      first_unknown.push_back(dof);
      n_axes.push_back(key[1] % 2 + key[2] % 2 + key[3] % 2);
    }
    previous = &key;
    ++dof;
    if (key[0] < 2)
      slots.push_back(places[0]);
    if (key[0] == 1)
      fixed_values.push_back(uniform(-1, 1));
    if (key[0] < 2)
      continue;
    const std::int64_t of_root = places.back() - places.back() % n - n_components * n;
    for (int f = 0; f < n; ++f) {
      unknowns.push_back(cell_dofs[of_root + f]);
      weights.push_back(uniform(-1, 1));
    }
    row_start.push_back(static_cast<std::int64_t>(weights.size()));
  }
  space.n_fixed = static_cast<int>(fixed_values.size());
  space.n_free = static_cast<int>(slots.size()) - space.n_fixed;
  flat.elements.n_faces = static_cast<int>(n_axes.size());
  flat.elements.first_unknown = keep(first_unknown);
  flat.elements.n_axes = keep(n_axes);
  space.cell_dofs = keep(cell_dofs);
  space.slots = keep(slots);
  space.fixed_values = keep(fixed_values);
  space.constraints = {static_cast<int>(row_start.size()) - 1, keep(row_start), keep(unknowns), keep(weights)};
  flat.equation.fixed_by = keep(std::vector<int>(space.n_fixed));
}
