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
  if (data.is_anisotropic()) {
    dealii::Tensor<2, dim> flux;
    for (int row = 0; row < dim; ++row)
      for (int column = 0; column < dim; ++column)
        flux[0][row] += data.conductivity_at(q, row, column) * gradient[0][column];
    return flux;
  }
  if (!data.is_elastic)
    return data.modulus_at(q) * gradient;
  dealii::Tensor<2, dim> result = data.modulus_at(q) * (gradient + dealii::transpose(gradient));
  for (int axis = 0; axis < dim; ++axis)
    result[axis][axis] += data.lambda_at(q) * dealii::trace(gradient);
  return result;
}

// Of a scalar field, across a plane.
template <int dim>
dealii::Tensor<1, dim> conormal(const dealii::Tensor<1, dim> &normal, const Samples &data, const int q) {
  dealii::Tensor<2, dim> gradient;
  gradient[0] = normal;
  return stress(gradient, data, q)[0];
}

// Times the density of energy, it bounds the square of the traction on the plane of this normal.
template <int dim>
double stiffness_across(const dealii::Tensor<1, dim> &normal, const Samples &data, const int q) {
  return data.is_anisotropic() ? conormal(normal, data, q) * normal : data.stiffness_at(q);
}

template <int dim>
double velocity_along(const dealii::Tensor<1, dim> &direction, const Samples &data, const int q) {
  double sum = 0;
  for (int axis = 0; axis < dim && data.has_term(AGFEM_TERM_ADVECTION); ++axis)
    sum += data.velocity_at(q, axis) * direction[axis];
  return sum;
}

// Where flow enters, advection takes half of this times u^2 from the energy. Penalising by all of it is upwinding.
template <int dim>
double inflow(const dealii::Tensor<1, dim> &outward, const Samples &data, const int q) {
  return std::max(-velocity_along(outward, data, q), 0.);
}

template <int dim>
double penalty(const dealii::Tensor<1, dim> &normal, const double factor, const Samples &data, const int q) {
  return factor * stiffness_across(normal, data, q) + inflow(normal, data, q);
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
  const double reaction = data.has_term(AGFEM_TERM_REACTION) ? data.reaction_at(q) : 0;
  Jet<dim> jet{(weights.mass * data.density_at(q) + weights.stiffness * reaction) * u.value,
               weights.stiffness * stress(u.gradient, data, q)};
  jet.value[0] += weights.stiffness * velocity_along(u.gradient[0], data, q);
  return jet;
}

// Nitsche's terms on the components in the mask. With the prescribed value for u, and no gradient, they are the load.
template <int dim>
Jet<dim> nitsche(const Jet<dim> &u, const dealii::Tensor<1, dim> &normal, const int mask, const double factor,
                 const Samples &data, const int q) {
  const dealii::Tensor<1, dim> held = held_part(u.value, normal, mask), traction = stress(u.gradient, data, q) * normal;
  return {penalty(normal, factor, data, q) * held - held_part(traction, normal, mask),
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
  const double hold = penalty(normal, factor, data, q), share = given / (data.transfer[q] + hold);
  Jet<dim> jet;
  jet.value[0] = share * hold;
  jet.gradient[0] = -share * conormal(normal, data, q);
  return jet;
}

template <int dim>
Jet<dim> robin(const Jet<dim> &u, const dealii::Tensor<1, dim> &normal, const double factor, const Samples &data,
               const int q) {
  const double flux = u.gradient[0] * conormal(normal, data, q);
  Jet<dim> jet = robin_test(flux + data.transfer[q] * u.value[0], normal, factor, data, q);
  jet.value[0] -= flux;
  return jet;
}

// The same form for a spring, across the normal and along it: the test of traction(u) + spring u, less traction(u) . v.
// With a load for the traction, and no u, it is the load's term.
template <int dim>
Jet<dim> stiff_spring(const dealii::Tensor<1, dim> &u, const dealii::Tensor<1, dim> &traction,
                      const dealii::Tensor<1, dim> &normal, const double factor, const SampledPatch &patch,
                      const int q) {
  const double hold = penalty(normal, factor, patch.data, q);
  const double across = patch.data.transfer[q], along = patch.data.transfer[patch.rule.n_points + q];
  const double moved = u * normal, pushed = traction * normal;
  const dealii::Tensor<1, dim> share = (traction - pushed * normal + across * (u - moved * normal)) / (across + hold) +
                                       (pushed + along * moved) / (along + hold) * normal;
  return {hold * share - traction, -stress(dealii::outer_product(share, normal), patch.data, q)};
}

// - {stress(u) n} . [v] - {stress(v) n} . [u] + penalty [u] . [v], with u on one side and v on the same or the other.
// The side that a flow enters takes its value from the other.
template <int dim>
Jet<dim> interface(const Jet<dim> &u, const int trial, const int test, const dealii::Tensor<1, dim> &normal,
                   const Bond &bond, const std::array<Samples, 2> &data, const int q) {
  const dealii::Tensor<1, dim> jump = trial == 0 ? u.value : -u.value;
  const dealii::Tensor<1, dim> traction = bond.shares[trial] * stress(u.gradient, data[trial], q) * normal;
  const double side = test == 0 ? 1 : -1;
  return {side * ((bond.penalty + inflow(side * normal, data[test], q)) * jump - traction),
          -bond.shares[test] * stress(dealii::outer_product(jump, normal), data[test], q)};
}

// Weak aggregation's norm of the distance from the extension, over the whole cell.
template <int dim>
Jet<dim> stabilisation(const Jet<dim> &distance, const double stiffness, const double longest_side) {
  return {stiffness / (longest_side * longest_side) * distance.value, stiffness * distance.gradient};
}

} // namespace agfem::internal::weak_form
