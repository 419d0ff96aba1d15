// The terms of the weak form on one cell. Matrices and vectors are on the modes, component after component.
#pragma once

#include "integrator.h"
#include "sampler.h"

namespace agfem::internal {

class CellForms {
public:
  CellForms(const Model &model, const Sampler &sampler);

  // The modes are those of the box around the physical part, unless another box is given.
  void reinit(int cell);
  void reinit(int cell, const Box &box);
  int size() const { return model.n_components * model.n_functions; }

  // The plain shape functions in the modes.
  const Dense &shape_functions() const { return is_on_box ? on_box : on_whole_cell; }

  // The integral of stress(u) : grad v over the physical part. Only this and the surface energy, which the penalty
  // needs, take a matrix of conductivities.
  void energy(Dense &matrix);

  // A multiple of the integral of density * u . v.
  void add_mass(double factor, Dense &matrix);

  // What weak aggregation puts on the distance from the extension: its H1 norm on the whole cell, times the material's
  // stiffness. It is on the modes of the whole cell.
  void stabilisation(Dense &matrix);
  const Dense &whole_cell_shape_functions() const { return on_whole_cell; }

  void add_load(double *vector);

  // The mode that is linear along an axis, and the velocity of a unit turn about an axis through the origin.
  int linear_mode(int axis) const;
  void rotation(int axis, std::vector<double> &vector) const;

  // The integrals of the modes.
  void add_volumes(double *vector);

  // The integral of stress(u) : grad v over the patch. Times the stiffness, it bounds the square of the traction.
  void add_surface_energy(const SampledPatch &patch, Dense &matrix);

  // matrix = the integral of v . stress(u) n, for the components of v in the mask.
  void flux(const SampledPatch &patch, int mask, Dense &matrix);

  // A multiple of the integral of u . v over the patch.
  void add_surface_mass(const SampledPatch &patch, double factor, Dense &matrix);

  // The symmetric Nitsche terms. The penalty is factor * stiffness, which is k or lambda + 2 mu.
  void add_nitsche(const SampledPatch &patch, int mask, double factor, Dense &matrix);
  void add_nitsche_load(const SampledPatch &patch, int mask, double factor, double *vector);

  // Convection in the form that tends to Nitsche's as the coefficient grows: see weak_form::robin.
  void add_robin(const SampledPatch &patch, double factor, Dense &matrix);
  void add_robin_load(const SampledPatch &patch, double factor, double *vector);

  // A spring in that form: see weak_form::stiff_spring.
  void add_stiff_spring(const SampledPatch &patch, double factor, Dense &matrix);
  void add_stiff_spring_load(const SampledPatch &patch, double factor, double *vector);

  // Convection or a spring, on the components that the role leaves free.
  void add_transfer(const SampledPatch &patch, const agfem_patch_role &role, Dense &matrix);

  // A flux or traction, which holds the weights already.
  void add_surface_load(const agfem_surface_patch &rule, const double *load, double *vector);

private:
  template <typename Weight>
  const double *weights_of(int n_points, const Weight &weight);

  // Adds the integral of weight * u . v, for the components in the mask.
  template <typename Weight>
  void add_product(const Points &points, const Weight &weight, int mask, Dense &matrix);

  // Adds the integral of weight * (trial: derived along an axis) * test to the block of two components.
  template <typename Weight>
  void add_block(const Points &points, const Weight &weight, int row, int column, int trial_axis, Dense &matrix);

  // Nitsche's terms on the normal component.
  void add_roller(const SampledPatch &patch, double factor, Dense &matrix);

  // The moments of weight * modulus and weight * lambda, or of the weight alone when the material is uniform.
  void material_moments(const Points &points, const double *weights, int stride, const Samples &data);

  // Adds the share in Hooke's or Fourier's law of the term (test: along a) * (trial: derived along b).
  void add_law(int a, int b, int test_axis, int mask, Dense &matrix);
  void add_energy(const Points &points, const double *weights, const Samples &data, Dense &matrix);

  const Model &model;
  const Sampler &sampler;
  Integrator integrator;
  int cell = 0;
  bool is_on_box = false;
  Box mode_box;
  Dense on_box, on_whole_cell, term, consistency;
  Moments moments, lambda_moments;
  std::vector<double> weighted;
};

} // namespace agfem::internal
