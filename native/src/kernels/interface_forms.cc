#include "interface_forms.h"

namespace agfem::internal {

std::vector<double> thermal_traction(const Model &model, const Sampler &sampler, const int interface,
                                     const Bond &bond) {
  const agfem_surface_patch &rule = model.sides[2 * interface].rule;
  std::vector<double> traction;
  for (int s = 0; s < 2; ++s) {
    const std::vector<double> pressure = sampler.thermal(2 * interface + s);
    if (pressure.empty())
      continue;
    traction.resize(model.dimension * pressure.size());
    for (int q = 0; q < rule.n_points; ++q)
      for (int c = 0; c < model.dimension && rule.weights[q] != 0; ++c)
        traction[c * rule.n_points + q] -=
            bond.shares[s] * pressure[q] * rule.area_vectors[q * model.dimension + c] / rule.weights[q];
  }
  return traction;
}

void InterfaceForms::set_modes(const int interface, const int side, const Box &box) {
  const int cell = model.sides[2 * interface + side].cell;
  forms.reinit(cell, model.moved(box, model.sides[2 * interface].cell, cell));
}

// The modes are the same functions on both sides, so one vector serves both.
void InterfaceForms::set_load(const int interface, const Box &box, const Bond &bond, const double weight) {
  load.assign(unknowns.size(), 0);
  const std::vector<double> traction = thermal_traction(model, sampler, interface, bond);
  if (traction.empty())
    return;
  std::vector<double> vector(forms.size());
  set_modes(interface, 0, box);
  forms.add_surface_load(model.sides[2 * interface].rule, traction.data(), vector.data());
  extensions[0].condense(vector.data(), load.data());
  extensions[1].condense(vector.data(), load.data() + extensions[0].size());
  for (int j = 0; j < static_cast<int>(load.size()); ++j)
    load[j] *= j < extensions[0].size() ? weight : -weight;
}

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
    set_modes(interface, s, bounds.box());
    forms.flux(side, all_components, fluxes[s]);
    if (s == 0)
      forms.add_surface_mass(side, 1, product);
    own_penalties[s] = factors[cell] * side.data.largest_stiffness(side.rule.n_points);
    extensions[s].reinit(cell, Part::function, forms.shape_functions());
    unknowns.insert(unknowns.end(), extensions[s].unknowns.begin(), extensions[s].unknowns.end());
  }

  const Bond bond(own_penalties);
  set_load(interface, bounds.box(), bond, weight);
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
