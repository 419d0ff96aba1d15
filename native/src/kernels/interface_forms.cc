#include "interface_forms.h"

namespace agfem::internal {

void InterfaceForms::matrix(const int interface, const std::vector<double> &factors, const double weight,
                            Dense &result) {
  const Model::Side &first = model.sides[2 * interface];
  Bounds bounds(model.dimension);
  bounds.add(first.rule);

  std::array<double, 2> own_penalties{};
  unknowns.clear();
  product.set_zero(forms.size(), forms.size());
  for (int s = 0; s < 2; ++s) {
    const int cell = model.sides[2 * interface + s].cell;
    const SampledPatch side = sampler.side(2 * interface + s);
    forms.reinit(cell, model.moved(bounds.box(), first.cell, cell));
    forms.flux(side, all_components, fluxes[s]);
    if (s == 0)
      forms.add_surface_mass(side, 1, product);
    own_penalties[s] = factors[cell] * side.data.largest_stiffness(side.rule.n_points);
    extensions[s].reinit(cell, Part::function, forms.shape_functions());
    unknowns.insert(unknowns.end(), extensions[s].unknowns.begin(), extensions[s].unknowns.end());
  }

  const Bond bond(own_penalties);
  const std::array<double, 2> sign{1, -1};
  const std::array<int, 2> start{0, extensions[0].size()};
  result.set_zero(static_cast<int>(unknowns.size()), static_cast<int>(unknowns.size()));
  for (int test = 0; test < 2; ++test)
    for (int trial = test; trial < 2; ++trial) {
      on_modes.set_zero(forms.size(), forms.size());
      on_modes.add(0, 0, -sign[test] * bond.shares[trial], fluxes[trial]);
      on_modes.add_transpose(0, 0, -sign[trial] * bond.shares[test], fluxes[test]);
      on_modes.add(0, 0, sign[test] * sign[trial] * bond.penalty, product);
      extensions[test].condense(on_modes, extensions[trial], condensed);
      result.add(start[test], start[trial], weight, condensed);
      if (trial != test)
        result.add_transpose(start[trial], start[test], weight, condensed);
    }
}

} // namespace agfem::internal
