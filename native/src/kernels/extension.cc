#include "extension.h"

#include <algorithm>

namespace agfem::internal {

namespace {

AGFEM_SIMD void add_scaled(const int n, const double factor, const double *x, double *y) { axpy(n, factor, x, y); }

} // namespace

std::vector<int> free_unknowns(const Model &model, const int cell) {
  std::vector<int> unknowns;
  const auto add = [&](const int unknown, double) {
    if (unknown < model.space.n_free)
      unknowns.push_back(unknown);
  };
  std::for_each_n(model.dofs(cell), model.n_components * model.n_functions, [&](const int dof) {
    for_each_term(model, Part::function, dof, add);
    if (model.is_weak())
      for_each_term(model, Part::distance, dof, add);
  });
  std::sort(unknowns.begin(), unknowns.end());
  unknowns.erase(std::unique(unknowns.begin(), unknowns.end()), unknowns.end());
  return unknowns;
}

void Extension::reinit(const int cell, const Part part, const Dense &shape_functions) {
  const int n = model.n_functions;
  unknowns.clear();
  for (int c = 0; c < model.n_components; ++c) {
    for (int f = 0; f < n; ++f)
      for_each_term(model, part, model.dofs(cell, c)[f], [&](const int unknown, double) {
        if (place[unknown] < 0) {
          place[unknown] = size();
          unknowns.push_back(unknown);
        }
      });
    start[c + 1] = size();
  }

  functions.set_zero(size(), n);
  for (int c = 0; c < model.n_components; ++c)
    for (int f = 0; f < n; ++f)
      for_each_term(model, part, model.dofs(cell, c)[f], [&](const int unknown, const double weight) {
        add_scaled(n, weight, shape_functions[f], functions[place[unknown]]);
      });
  for (const int unknown : unknowns)
    place[unknown] = -1;
}

void Extension::condense(const Dense &on_modes, const Extension &trial, Dense &on_unknowns) {
  const int n = model.n_functions, n_local = n * model.n_components;
  half.resize(size(), n_local);
  on_unknowns.resize(size(), trial.size());
  for (int c = 0; c < model.n_components; ++c)
    multiply(start[c + 1] - start[c], n_local, n, {functions[start[c]], n}, {on_modes[c * n], n_local}, 0,
             half[start[c]], n_local);
  for (int c = 0; c < model.n_components; ++c)
    multiply(size(), trial.start[c + 1] - trial.start[c], n, {half[0] + c * n, n_local},
             {trial.functions[trial.start[c]], n, true}, 0, on_unknowns[0] + trial.start[c], trial.size());
}

void Extension::condense(const double *on_modes, double *on_unknowns) const {
  const int n = model.n_functions;
  for (int c = 0; c < model.n_components; ++c)
    for (int j = start[c]; j < start[c + 1]; ++j)
      on_unknowns[j] = dot(n, functions[j], on_modes + c * n);
}

} // namespace agfem::internal
