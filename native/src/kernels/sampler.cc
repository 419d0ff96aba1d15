#include "sampler.h"

#include "errors.h"

#include <algorithm>

namespace agfem::internal {

namespace {

void check_callback(const int status) {
  if (status != 0)
    throw Interrupted();
}

void check_material(const Samples &data) {
  require(data.modulus != nullptr && (!data.is_elastic || data.lambda != nullptr), "A callback gave no material.");
  require((!data.is_anisotropic() || data.conductivity != nullptr) &&
              (!data.has_term(AGFEM_TERM_ADVECTION) || data.velocity != nullptr) &&
              (!data.has_term(AGFEM_TERM_REACTION) || data.reaction != nullptr),
          "A callback did not give a term of the material.");
}

} // namespace

// By Gershgorin's theorem, no eigenvalue of the conductivity is larger.
double Samples::largest_row_sum(const int q) const {
  double largest = 0;
  for (int row = 0; row < dimension; ++row) {
    double sum = 0;
    for (int column = 0; column < dimension; ++column)
      sum += std::abs(conductivity_at(q, row, column));
    largest = std::max(largest, sum);
  }
  return largest;
}

double Samples::largest_stiffness(const int count) const {
  double largest = 0;
  for (int q = 0; q < (is_uniform() ? 1 : count); ++q)
    largest = std::max(largest, stiffness_at(q));
  return largest;
}

void Sampler::sample_material(const int cell, agfem_volume_rule &rule, Samples &samples) const {
  if (samples.is_uniform())
    return;
  require(data.sample_material != nullptr, "data.sample_material is null.");
  check_callback(data.sample_material(data.context, cell, &rule, &samples));
  samples.n_points = rule.n_points;
  check_material(samples);
}

SampledVolume Sampler::material(const int cell) const {
  SampledVolume sampled{model->rule(cell), {*model, cell}};
  sample_material(cell, sampled.rule, sampled.data);
  return sampled;
}

SampledVolume Sampler::load(const int cell) const {
  SampledVolume sampled{model->rule(cell), {*model, cell}};
  check_callback(data.sample_load(data.context, cell, &sampled.rule, &sampled.data));
  require(sampled.data.load != nullptr, "A callback gave no load.");
  return sampled;
}

SampledPatch Sampler::patch(const int cell, const int patch, const bool wants_condition) const {
  SampledPatch sampled{model->cells.patches[patch], {*model, cell}};
  if (!wants_condition && sampled.data.is_uniform())
    return sampled;

  const agfem_patch_role &role = model->equation.roles[patch];
  require(data.sample_boundary != nullptr, "data.sample_boundary is null.");
  check_callback(data.sample_boundary(data.context, cell, patch, &sampled.rule, &sampled.data));
  sampled.data.n_points = sampled.rule.n_points;
  if (!sampled.data.is_uniform() && (role.nitsche | role.strong) != 0)
    check_material(sampled.data);
  require((role.nitsche == 0 || sampled.data.prescribed != nullptr) &&
              (role.has_load == 0 || sampled.data.load != nullptr) &&
              (role.has_transfer == 0 || sampled.data.transfer != nullptr),
          "A callback did not give the data that the role of its patch needs.");
  const bool has_direction = sampled.data.is_anisotropic() || sampled.data.has_term(AGFEM_TERM_ADVECTION);
  const bool needs_normals = is_roller(role.nitsche) || is_stiff_spring(role) || (role.nitsche != 0 && has_direction);
  require(!needs_normals || !wants_condition || sampled.rule.is_compressed == 0,
          "A callback left a compressed rule to a condition that needs the normals.");
  return sampled;
}

SampledPatch Sampler::side(const int side) const {
  const auto &[cell, rule] = model->sides[side];
  SampledPatch sampled{rule, {*model, cell}};
  agfem_volume_rule points{rule.n_points, 0, {0, 0, 0}, {1, 1, 1}, rule.points, rule.weights};
  sample_material(cell, points, sampled.data);
  require(points.points == rule.points, "A callback replaced the rule of an interface.");
  return sampled;
}

std::vector<double> Sampler::thermal(const int side) const {
  if (!may_be_heated())
    return {};
  agfem_surface_patch rule = model->sides[side].rule;
  agfem_samples samples{};
  check_callback(data.sample_boundary(data.context, model->sides[side].cell, -1, &rule, &samples));
  return {samples.thermal, samples.thermal + (samples.thermal != nullptr ? rule.n_points : 0)};
}

} // namespace agfem::internal
