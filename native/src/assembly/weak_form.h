// The weak form, point by point, for the assembly by deal.II. A new term goes here first.
//
// Each term is linear in the test function v. So it is given as a Jet, and stands for the integral of
// jet.value . v + jet.gradient : grad v. A scalar field is the first component of a vector.
#pragma once

#include "kernels/nitsche.h"

#include <deal.II/base/tensor.h>

namespace agfem::internal::weak_form {

template <int dim>
struct Jet {
  dealii::Tensor<1, dim> value;
  dealii::Tensor<2, dim> gradient;
};

// Fourier's law, or Hooke's.
template <int dim>
dealii::Tensor<2, dim> stress(const dealii::Tensor<2, dim> &gradient, const Samples &data, const int q) {
  if (!data.is_elastic)
    return data.modulus_at(q) * gradient;
  dealii::Tensor<2, dim> result = data.modulus_at(q) * (gradient + dealii::transpose(gradient));
  for (int axis = 0; axis < dim; ++axis)
    result[axis][axis] += data.lambda_at(q) * dealii::trace(gradient);
  return result;
}

template <int dim>
dealii::Tensor<1, dim> masked(dealii::Tensor<1, dim> vector, const int mask) {
  for (int c = 0; c < dim; ++c)
    vector[c] = has(mask, c) ? vector[c] : 0;
  return vector;
}

// The part of a vector that a support with this mask holds.
template <int dim>
dealii::Tensor<1, dim> held_part(const dealii::Tensor<1, dim> &vector, const dealii::Tensor<1, dim> &normal,
                                 const int mask) {
  return is_roller(mask) ? (vector * normal) * normal : masked(vector, mask);
}

template <int dim>
Jet<dim> volume(const Jet<dim> &u, const agfem_operator &weights, const Samples &data, const int q) {
  return {weights.mass * data.density_at(q) * u.value, weights.stiffness * stress(u.gradient, data, q)};
}

// Nitsche's terms on the components in the mask. With the prescribed value for u, and no gradient, they are the load.
template <int dim>
Jet<dim> nitsche(const Jet<dim> &u, const dealii::Tensor<1, dim> &normal, const int mask, const double factor,
                 const Samples &data, const int q) {
  const dealii::Tensor<1, dim> held = held_part(u.value, normal, mask), traction = stress(u.gradient, data, q) * normal;
  return {factor * data.stiffness_at(q) * held - held_part(traction, normal, mask),
          -stress(dealii::outer_product(held, normal), data, q)};
}

// Convection, or a spring.
template <int dim>
Jet<dim> transfer(const Jet<dim> &u, const agfem_patch_role &role, const SampledPatch &patch, const int q) {
  if (!has_transfer_matrix(role))
    return {patch.data.transfer[q] * masked(u.value, ~(role.strong | role.nitsche)), {}};
  Jet<dim> force;
  for (int row = 0; row < dim; ++row)
    for (int column = 0; column < dim; ++column)
      force.value[row] += patch.data.transfer[(row * dim + column) * patch.rule.n_points + q] * u.value[column];
  return force;
}

// Convection in the form of Juntunen and Stenberg (Math. Comp. 78, 2009), which tends to Nitsche's as the coefficient
// grows. It tests flux(u) + transfer u with (penalty v - flux(v)) / (transfer + penalty), and this is that test.
template <int dim>
Jet<dim> robin_test(const double given, const dealii::Tensor<1, dim> &normal, const double factor, const Samples &data,
                    const int q) {
  const double penalty = factor * data.modulus_at(q), share = given / (data.transfer[q] + penalty);
  Jet<dim> jet;
  jet.value[0] = share * penalty;
  jet.gradient[0] = -share * data.modulus_at(q) * normal;
  return jet;
}

template <int dim>
Jet<dim> robin(const Jet<dim> &u, const dealii::Tensor<1, dim> &normal, const double factor, const Samples &data,
               const int q) {
  const double flux = data.modulus_at(q) * (u.gradient[0] * normal);
  Jet<dim> jet = robin_test(flux + data.transfer[q] * u.value[0], normal, factor, data, q);
  jet.value[0] -= flux;
  return jet;
}

// - {stress(u) n} . [v] - {stress(v) n} . [u] + penalty [u] . [v], with u on one side and v on the same or the other.
template <int dim>
Jet<dim> interface(const Jet<dim> &u, const int trial, const int test, const dealii::Tensor<1, dim> &normal,
                   const Bond &bond, const std::array<Samples, 2> &data, const int q) {
  const dealii::Tensor<1, dim> jump = trial == 0 ? u.value : -u.value;
  const dealii::Tensor<1, dim> traction = bond.shares[trial] * stress(u.gradient, data[trial], q) * normal;
  return {(test == 0 ? 1. : -1.) * (bond.penalty * jump - traction),
          -bond.shares[test] * stress(dealii::outer_product(jump, normal), data[test], q)};
}

// Weak aggregation's norm of the distance from the extension, over the whole cell.
template <int dim>
Jet<dim> stabilisation(const Jet<dim> &distance, const double stiffness, const double longest_side) {
  return {stiffness / (longest_side * longest_side) * distance.value, stiffness * distance.gradient};
}

} // namespace agfem::internal::weak_form
