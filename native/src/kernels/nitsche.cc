#include "nitsche.h"

#include <algorithm>
#include <cmath>

namespace agfem::internal {

namespace {

constexpr double own_share = 0.5, lent_share = 0.25;

// The paper's penalty is this many times m^2 / h.
constexpr double standard_penalty = 12;

// A cut cell whose area squared is this many times its volume is flatter than any well-shaped corner.
constexpr double flat_ratio = 16;

// The weakly imposed boundary of a cell, with its interfaces.
struct Extent {
  double area = 0;      // in model units
  double unit_area = 0; // in the cell's unit coordinates
  double over_size = 0; // the integral of 1 / (the cell's size along the normal)
};

Extent measure_boundary(const Model &model, const int cell) {
  const Lengths &size = model.cell_size(cell);
  double area = 0, length = 0, scaled_length = 0;
  const auto add = [&](const agfem_surface_patch &patch) {
    for (int q = 0; q < patch.n_points; ++q) {
      double plain = 0, scaled = 0;
      for (int axis = 0; axis < model.dimension; ++axis) {
        const double component = patch.area_vectors[q * model.dimension + axis];
        plain += component * component;
        scaled += component * component / (size[axis] * size[axis]);
      }
      area += patch.weights[q];
      length += std::sqrt(plain);
      scaled_length += std::sqrt(scaled);
    }
  };
  for (int p = model.cells.patch_start[cell]; p < model.cells.patch_start[cell + 1]; ++p)
    if (model.equation.roles[p].nitsche != 0)
      add(model.cells.patches[p]);
  for (const int side : model.sides_of[cell])
    add(model.sides[side].rule);
  if (!(length > 0 && area > 0))
    return {};
  const double over_size = area * scaled_length / length;
  return {area, area * area / (over_size * model.cell_volume(cell)), over_size};
}

// A cell's own eigenvalue is about m^2 area / volume. That does no harm on a small corner, whose area is small too.
bool is_flat_sliver(const Model &model, const int cell) {
  if (model.is_root(cell) || !model.needs_penalty(cell))
    return false;
  const double fraction = model.volume(cell) / model.cell_volume(cell);
  return std::pow(measure_boundary(model, cell).unit_area, 2) > flat_ratio * fraction;
}

// As few of the constraining roots as hold all the unknowns of the cell, its own root first.
std::vector<int> lending_roots(const Model &model, const int cell) {
  std::vector<int> candidates{model.cells.root[cell]};
  const agfem_elements &elements = model.elements;
  std::copy_if(elements.roots + elements.root_start[cell], elements.roots + elements.root_start[cell + 1],
               std::back_inserter(candidates), [&](const int root) { return root != model.cells.root[cell]; });
  std::vector<std::vector<int>> held;
  held.reserve(candidates.size());
  for (const int root : candidates)
    held.push_back(free_unknowns(model, root));

  std::vector<int> roots, missing = free_unknowns(model, cell);
  const auto without = [&](const std::size_t candidate) {
    std::vector<int> rest;
    std::set_difference(missing.begin(), missing.end(), held[candidate].begin(), held[candidate].end(),
                        std::back_inserter(rest));
    return rest;
  };
  for (std::size_t best = 0; best < candidates.size();) {
    roots.push_back(candidates[best]);
    missing = without(best);
    best = candidates.size();
    for (std::size_t k = 0, fewest = missing.size(); k < candidates.size(); ++k)
      if (const std::size_t left = without(k).size(); left < fewest) {
        fewest = left;
        best = k;
      }
  }
  return roots;
}

} // namespace

Supports::Supports(const Model &model) {
  for (int cell = 0; cell < model.cells.n_cells; ++cell)
    if (is_flat_sliver(model, cell))
      for (const int root : roots_of[cell] = lending_roots(model, cell))
        ++n_borrowers[root];
}

double Penalty::factor(const int cell, CellForms &forms, const Dense &energy) {
  const Extent extent = measure_boundary(model, cell);
  const double over_size = extent.area > 0 ? extent.over_size / extent.area : 1 / model.cell_size(cell)[0];
  const double standard = standard_penalty * model.modes.order * model.modes.order * over_size;

  surface_energy.set_zero(forms.size(), forms.size());
  for (int p = model.cells.patch_start[cell]; p < model.cells.patch_start[cell + 1]; ++p)
    if (model.equation.roles[p].nitsche != 0)
      forms.add_surface_energy(sampler.patch(cell, p, false), surface_energy);
  for (const int side : model.sides_of[cell])
    forms.add_surface_energy(sampler.side(side), surface_energy);

  if (supports.roots_of.count(cell) > 0)
    return supported_factor(cell, forms, energy, standard);
  return largest_ratio(surface_energy, energy, own_share * standard) / own_share;
}

double Penalty::supported_factor(const int cell, CellForms &forms, const Dense &energy, const double standard) {
  if (!extension) {
    extension = std::make_unique<Extension>(model);
    root_forms = std::make_unique<CellForms>(model, sampler);
  }
  const std::vector<int> &roots = supports.roots_of.at(cell);
  std::vector<int> unknowns = free_unknowns(model, cell);
  for (const int root : roots)
    for (const int unknown : free_unknowns(model, root))
      unknowns.push_back(unknown);
  std::sort(unknowns.begin(), unknowns.end());
  unknowns.erase(std::unique(unknowns.begin(), unknowns.end()), unknowns.end());
  const int n = static_cast<int>(unknowns.size());
  if (n == 0)
    return standard;

  Dense top, bottom, on_modes, condensed;
  top.set_zero(n, n);
  bottom.set_zero(n, n);
  const auto add = [&](const double share, const Dense &form, Dense &sum) {
    extension->condense(form, condensed);
    std::vector<int> place; // a fixed unknown gets n, since it lies beyond all free ones
    for (const int unknown : extension->unknowns)
      place.push_back(static_cast<int>(std::lower_bound(unknowns.begin(), unknowns.end(), unknown) - unknowns.begin()));
    for (int i = 0; i < extension->size(); ++i)
      for (int j = 0; j < extension->size(); ++j)
        if (place[i] < n && place[j] < n)
          sum[place[i]][place[j]] += share * condensed[i][j];
  };

  extension->reinit(cell, Part::function, forms.shape_functions());
  add(1, surface_energy, top);
  add(own_share, energy, bottom);
  if (model.is_weak()) {
    extension->reinit(cell, Part::distance, forms.whole_cell_shape_functions());
    forms.stabilisation(on_modes);
    add(own_share, on_modes, bottom);
  }
  for (const int root : roots) {
    root_forms->reinit(root);
    root_forms->energy(on_modes);
    extension->reinit(root, Part::function, root_forms->shape_functions());
    add(lent_share / supports.n_borrowers.at(root), on_modes, bottom);
  }
  return largest_ratio(top, bottom, standard);
}

} // namespace agfem::internal
