// The terms of the weak form on one cell. Matrices and vectors are on the modes, component after component.
#pragma once

#include "integrator.h"
#include "model.h"

namespace agfem::internal {

// A surface rule with the data at its points. It is valid until the thread samples anything else.
struct SampledPatch {
  agfem_surface_patch rule;
  agfem_samples data;
};

class CellForms {
public:
  explicit CellForms(const Model &model);

  void reinit(int cell);
  int size() const { return model.n_components * model.n_functions; }

  // The plain shape functions in the modes.
  const Dense &shape_functions() const { return model.is_cut(cell) ? on_box : on_whole_cell; }

  // The integral of stress(u) : grad v over the physical part.
  void energy(Dense &matrix);

  // What weak aggregation puts on the distance from the extension: its H1 norm on the whole cell, times the material's
  // stiffness. It is on the modes of the whole cell.
  void stabilisation(Dense &matrix);
  const Dense &whole_cell_shape_functions() const { return on_whole_cell; }

  void add_load(double *vector);

  // The integrals of the modes.
  void add_volumes(double *vector);

  // Asks the caller for data only if it is wanted or the material varies.
  SampledPatch sample(int patch, bool wants_data) const;

  // The integral of stress(u) : grad v over the patch. Times the stiffness, it bounds the square of the traction.
  void add_surface_energy(const SampledPatch &patch, Dense &matrix);

  // matrix = the integral of v . stress(u) n, for the components of v in the mask.
  void flux(const SampledPatch &patch, int mask, Dense &matrix);

  // The symmetric Nitsche terms. The penalty is factor * stiffness, which is k or lambda + 2 mu.
  void add_nitsche(const SampledPatch &patch, int mask, double factor, Dense &matrix, double *vector);

  // Convection and the given flux or traction.
  void add_natural(const SampledPatch &patch, const agfem_patch_role &role, Dense &matrix, double *vector);

private:
  bool is_elastic() const { return model.n_components > 1; }
  bool is_uniform() const { return model.equation.sample_material == nullptr; }
  double modulus(const agfem_samples &data, int q) const;
  double lambda(const agfem_samples &data, int q) const;
  double stiffness(const agfem_samples &data, int q) const;

  template <typename Weight>
  const double *weights_of(int n_points, const Weight &weight);

  // The moments of weight * modulus and weight * lambda, or of the weight alone when the material is uniform.
  void material_moments(const Points &points, const double *weights, int stride, const agfem_samples &data);

  // Adds the share in Hooke's or Fourier's law of the term (test: along a) * (trial: derived along b).
  void add_law(int a, int b, int test_axis, int mask, Dense &matrix);
  void add_energy(const Points &points, const double *weights, const agfem_samples &data, Dense &matrix);

  const Model &model;
  Integrator integrator;
  int cell = 0;
  Dense on_box, on_whole_cell, term, consistency;
  Moments moments, lambda_moments;
  std::vector<double> weighted;
};

// The cell's rule for the material, with its values unless they are uniform.
agfem_volume_rule sample_material(const Model &model, int cell, agfem_samples &data);

} // namespace agfem::internal
