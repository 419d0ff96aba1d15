// The penalty for programs that have cut the leaves of a tree, and got each cell's constraining roots with it.
#include "errors.h"
#include "nitsche.h"

#include <agfem/dealii/leaf_penalty.h>

#include <algorithm>

std::vector<double> agfem::nitsche_penalties(const SpaceOnLeaves &given, const std::vector<bool> &is_dirichlet,
                                             const double lambda_over_mu) {
  using namespace internal;
  const int n_cells = given.cells.n_cells;
  require(n_cells > 0 && given.cells.patch_start != nullptr &&
              is_dirichlet.size() == static_cast<std::size_t>(given.cells.patch_start[n_cells]),
          "is_dirichlet needs one entry for each patch.");
  require(given.leaves != nullptr, "The cells need their leaves.");
  std::vector<agfem_tree_cell> tree_cells(n_cells);
  std::transform(given.leaves, given.leaves + n_cells, tree_cells.begin(), [](const agfem_leaf_id &leaf) {
    return agfem_tree_cell{leaf.level, {leaf.position[0], leaf.position[1], leaf.position[2]}};
  });
  std::vector<agfem_patch_role> roles(is_dirichlet.size());
  for (std::size_t patch = 0; patch < roles.size(); ++patch)
    roles[patch].nitsche = is_dirichlet[patch] ? 1 : 0;
  const std::vector<std::int32_t> fixed_by(std::max(given.space.n_fixed, 0));
  const agfem_material material{0, 1, lambda_over_mu, 1, 0, {}, {}, 0};

  // Penalties need no n-faces, so all unknowns pass for one.
  const std::int32_t first_unknown = 0;
  const std::uint8_t n_axes = 0;
  agfem_model flat{given.grid, given.cells, {}, given.space, {}};
  flat.elements.tree_cells = tree_cells.data();
  flat.elements.n_faces = given.space.n_free > 0 ? 1 : 0;
  flat.elements.first_unknown = &first_unknown;
  flat.elements.n_axes = &n_axes;
  flat.elements.root_start = given.root_start;
  flat.elements.roots = given.roots;
  flat.equation.physics = given.space.n_components == 1 ? AGFEM_PHYSICS_DIFFUSION : AGFEM_PHYSICS_ELASTICITY;
  flat.equation.n_materials = flat.equation.n_conditions = 1;
  flat.equation.materials = &material;
  flat.equation.roles = roles.data();
  flat.equation.fixed_by = fixed_by.data();

  const Model model(flat);
  const Sampler sampler(model, {});
  const Supports supports(model);
  Penalty penalty(model, sampler, supports);
  CellForms forms(model, sampler);
  Dense energy;
  std::vector<double> factors(n_cells);
  for (int cell = 0; cell < n_cells; ++cell) {
    if (!model.has_nitsche(cell))
      continue;
    forms.reinit(cell);
    forms.energy(energy);
    factors[cell] = penalty.factor(cell, forms, energy);
  }
  return factors;
}
