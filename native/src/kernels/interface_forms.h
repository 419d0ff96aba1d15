// Symmetric Nitsche terms between two materials: - {stress(u) n} . [v] - {stress(v) n} . [u] + penalty [u] . [v].
//
// Both cells' functions are expanded in the modes of one box around the interface, wherever the cells lie.
#pragma once

#include "nitsche.h"

namespace agfem::internal {

class InterfaceForms {
public:
  InterfaceForms(const Model &model, const Sampler &sampler)
      : model(model), sampler(sampler), forms(model, sampler), extensions{Extension(model), Extension(model)} {}

  // A multiple of the terms, on the unknowns of the first cell and then of the other. The factors are by cell.
  void matrix(int interface, const std::vector<double> &factors, double weight, Dense &result);

  // Those of the last matrix.
  std::vector<int> unknowns;

private:
  const Model &model;
  const Sampler &sampler;
  CellForms forms;
  std::array<Extension, 2> extensions;
  std::array<Dense, 2> fluxes;
  Dense product, on_modes, condensed;
};

} // namespace agfem::internal
