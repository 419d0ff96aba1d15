// Asks the caller for materials and loads, a whole rule at a time, and checks that it gave what is needed.
#pragma once

#include "model.h"

namespace agfem::internal {

inline bool is_roller(const int mask) { return has(mask, 3); }
inline bool is_robin(const Model &model, const agfem_patch_role &role) {
  return !model.is_elastic() && role.nitsche != 0 && role.has_transfer != 0;
}
inline bool is_stiff_spring(const agfem_patch_role &role) { return role.has_transfer == 3; }
inline bool has_transfer_matrix(const agfem_patch_role &role) { return role.has_transfer == 2; }

// The data at the points of a rule, whether the material is uniform or not.
class Samples : public agfem_samples {
public:
  Samples(const Model &model, const int cell)
      : agfem_samples(), material(&model.material(cell)), is_elastic(model.is_elastic()), dimension(model.dimension) {}

  bool is_uniform() const { return material->varies == 0; }
  double modulus_at(const int q) const { return is_uniform() ? material->modulus : modulus[q]; }
  double lambda_at(const int q) const { return !is_elastic ? 0 : is_uniform() ? material->lambda : lambda[q]; }
  double density_at(const int q) const { return density == nullptr ? material->density : density[q]; }

  bool has_term(const agfem_term term) const { return (material->terms & term) != 0; }
  bool is_anisotropic() const { return has_term(AGFEM_TERM_ANISOTROPY); }

  // These three need their terms.
  double conductivity_at(const int q, const int row, const int column) const {
    const int entry = row * dimension + column;
    return is_uniform() ? material->conductivity[entry] : conductivity[entry * n_points + q];
  }
  double velocity_at(const int q, const int axis) const {
    return is_uniform() ? material->velocity[axis] : velocity[axis * n_points + q];
  }
  double reaction_at(const int q) const { return is_uniform() ? material->reaction : reaction[q]; }

  // k, or lambda + 2 mu. Times the density of energy, it bounds the square of the traction on any plane.
  double stiffness_at(const int q) const {
    return is_elastic ? lambda_at(q) + 2 * modulus_at(q) : is_anisotropic() ? largest_row_sum(q) : modulus_at(q);
  }
  double largest_stiffness(int count) const;

  const agfem_material *material;
  bool is_elastic;
  int dimension;
  int n_points = 0; // of the rule that was sampled

private:
  double largest_row_sum(int q) const;
};

// A rule with the data at its points. It is valid until the thread samples anything else.
template <typename Rule>
struct Sampled {
  Rule rule;
  Samples data;
};
using SampledVolume = Sampled<agfem_volume_rule>;
using SampledPatch = Sampled<agfem_surface_patch>;

class Sampler {
public:
  Sampler(const Model &model, const agfem_data &data) : model(&model), data(data) {}

  bool has_load() const { return data.sample_load != nullptr; }
  const double *fixed_values() const {
    return data.fixed_values != nullptr ? data.fixed_values : model->space.fixed_values;
  }

  SampledVolume material(int cell) const;
  SampledVolume load(int cell) const;

  // Asks the caller only if the data of the condition is wanted or the material varies.
  SampledPatch patch(int cell, int patch, bool wants_condition) const;

  // The material on one side of an interface.
  SampledPatch side(int side) const;

  // The thermal pressure there, times the weights. Empty if there is none.
  bool may_be_heated() const { return model->is_elastic() && has_load() && data.sample_boundary != nullptr; }
  std::vector<double> thermal(int side) const;

private:
  void sample_material(int cell, agfem_volume_rule &rule, Samples &samples) const;

  const Model *model;
  agfem_data data;
};

} // namespace agfem::internal
