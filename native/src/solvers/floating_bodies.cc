#include "floating_bodies.h"

namespace agfem::internal {

void FloatingBodies::balance(Vector &right_hand_side) const {
  if (has_means())
    project(right_hand_side, assembly.volumes, ones());
}

void FloatingBodies::anchor(Vector &guess) const {
  if (!has_means())
    return;
  const Vector constant = ones();
  Vector reaction(guess.size());
  assembly.multiply(constant, reaction);
  project(guess, constant, reaction);
}

void FloatingBodies::centre(Vector &solution) const {
  if (has_means())
    project(solution, ones(), assembly.volumes);
}

Vector FloatingBodies::ones() const {
  Vector constant(model.space.n_free);
  for (int unknown = 0; unknown < model.space.n_free; ++unknown)
    constant[unknown] = model.share_of_one(unknown);
  return constant;
}

void FloatingBodies::project(Vector &vector, const Vector &direction, const Vector &weights) const {
  const auto body_of = [&](const int unknown) { return model.floating_body(model.slot(unknown).cell); };
  std::vector<double> excess(model.equation.n_floating), unit(excess);
  for (const int unknown : partition.owned)
    if (const int body = body_of(unknown); body >= 0) {
      excess[body] += weights[unknown] * vector[unknown];
      unit[body] += weights[unknown] * direction[unknown];
    }
  partition.sum(excess);
  partition.sum(unit);
  for (int unknown = 0; unknown < model.space.n_free; ++unknown)
    if (const int body = body_of(unknown); body >= 0)
      vector[unknown] -= excess[body] / unit[body] * direction[unknown];
}

} // namespace agfem::internal
