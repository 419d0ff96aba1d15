// Symmetric Nitsche terms between two materials: - {stress(u) n} . [v] - {stress(v) n} . [u] + penalty [u] . [v].
//
// Both cells' functions are expanded in the modes of one box around the interface, wherever the cells lie.
#pragma once

#include "nitsche.h"

namespace agfem::internal {

// The traction of the mean thermal pressure on the first side, by component and times the weights. The other side gets
// its negative. Empty if neither is heated.
std::vector<double> thermal_traction(const Model &model, const Sampler &sampler, int interface, const Bond &bond);

class InterfaceForms {
public:
  InterfaceForms(const Model &model, const Sampler &sampler)
      : model(model), sampler(sampler), forms(model, sampler), extensions{Extension(model), Extension(model)} {}

  // A multiple of the terms, on the unknowns of the first cell and then of the other. The factors are by cell.
  void matrix(int interface, const std::vector<double> &factors, double weight, Dense &result);

  // Those of the last matrix, and what thermal strain adds to their equations.
  std::vector<int> unknowns;
  std::vector<double> load;

private:
  void set_modes(int interface, int side, const Box &box);
  void set_load(int interface, const Box &box, const Bond &bond, double weight);

  const Model &model;
  const Sampler &sampler;
  CellForms forms;
  std::array<Extension, 2> extensions;
  std::array<Dense, 2> fluxes;
  Dense product, on_modes, condensed;
};

} // namespace agfem::internal
