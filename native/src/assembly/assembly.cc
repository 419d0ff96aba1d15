#include "assembly.h"

#include "kernels/nitsche.h"

#include <algorithm>
#include <map>
#include <mutex>
#include <set>

namespace agfem::internal {

namespace {

// What all threads add to.
struct Sums {
  BlockRows &matrix;
  Loads loads;
  std::mutex mutex;
};

class CellAssembler {
public:
  CellAssembler(const Model &model, const Partition &partition, const Supports &supports, Sums &sums)
      : model(model), partition(partition), sums(sums), forms(model), extension(model), penalty(model, supports) {}

  void add(const int new_cell) {
    cell = new_cell;
    forms.reinit(cell);
    load.assign(forms.size(), 0);
    forms.add_load(load.data());
    if (sums.matrix.layout.is_regular(cell))
      add_regular();
    else
      add_general();
  }

private:
  void add_regular() {
    const int n = model.n_functions;
    const Dense &shapes = forms.shape_functions();
    Dense &regular_matrix = matrix_of_kind[sums.matrix.layout.kind[cell]];
    if (regular_matrix.n_rows() == 0) {
      // The dofs of a regular cell are distinct unknowns, so the extension lists them in their own order.
      forms.energy(matrix);
      extension.reinit(cell, Part::function, shapes);
      extension.condense(matrix, regular_matrix);
    }
    regular_unknowns.assign(model.dofs(cell), model.dofs(cell) + forms.size());
    sums.matrix.add(regular_unknowns, regular_matrix, scratch);

    const auto add_on_dofs = [&](Vector &sum) {
      condensed_load.resize(forms.size());
      for (int i = 0; i < forms.size(); ++i)
        condensed_load[i] = dot(n, shapes[i % n], &load[i - i % n]);
      add_to(sum, regular_unknowns, condensed_load);
    };
    if (model.equation.sample_load != nullptr)
      add_on_dofs(sums.loads.right_hand_side);
    if (load_volumes())
      add_on_dofs(sums.loads.volumes);
  }

  void add_general() {
    extension.reinit(cell, Part::function, forms.shape_functions());
    forms.energy(matrix);
    add_boundary();
    if (is_floating() && sums.matrix.layout.anchors[model.equation.floating[cell]] == cell)
      matrix[0][0] += std::max(matrix[model.modes.start[1]][model.modes.start[1]], matrix[1][1]);
    condense_and_add();
    split_reactions();

    if (load_volumes()) {
      extension.condense(load.data(), condensed_load.data());
      add_to(sums.loads.volumes, extension.unknowns, condensed_load);
    }
    if (model.is_weak() && !model.is_root(cell)) {
      extension.reinit(cell, Part::distance, forms.whole_cell_shape_functions());
      forms.stabilisation(matrix);
      load.assign(forms.size(), 0);
      condense_and_add();
    }
  }

  bool is_floating() const { return model.equation.n_floating > 0 && model.equation.floating[cell] >= 0; }

  // On a floating body, replaces the load by that of a unit source.
  bool load_volumes() {
    if (!is_floating())
      return false;
    load.assign(forms.size(), 0);
    forms.add_volumes(load.data());
    return true;
  }

  // Mode 0 is the constant 1, so what a patch adds to that mode's equation is minus its resultant.
  void add_boundary() {
    const int n = model.n_functions;
    const double factor = model.has_nitsche(cell) ? penalty.factor(cell, forms, matrix) : 0;
    for (int p = model.cells.patch_start[cell]; p < model.cells.patch_start[cell + 1]; ++p) {
      const agfem_patch_role &role = model.equation.roles[p];
      if ((role.nitsche | role.has_load | role.has_transfer) == 0)
        continue;
      patch_matrix.set_zero(forms.size(), forms.size());
      patch_load.assign(forms.size(), 0);
      const SampledPatch patch = forms.sample(p, true);
      if (role.nitsche != 0)
        forms.add_nitsche(patch, role.nitsche, factor, patch_matrix, patch_load.data());
      forms.add_natural(patch, role, patch_matrix, patch_load.data());
      matrix.add(0, 0, 1, patch_matrix);
      axpy(forms.size(), 1, patch_load.data(), load.data());

      condensed_load.resize(extension.size());
      for (int c = 0; c < model.n_components; ++c) {
        extension.condense(patch_matrix[c * n], condensed_load.data());
        add_resultant(role.condition, c, -1, condensed_load.data(), -patch_load[c * n]);
      }
    }
  }

  // The reaction of a wall is the residual of the equations that its fixed unknowns would have had.
  void condense_and_add() {
    extension.condense(matrix, condensed);
    condensed_load.resize(extension.size());
    extension.condense(load.data(), condensed_load.data());
    for_each_fixed_one([&](const int j, const int condition, const int c) {
      add_resultant(condition, c, 1, condensed[j], -condensed_load[j]);
    });
    for (int j = 0; j < extension.size(); ++j)
      if (const int fixed = extension.unknowns[j] - model.space.n_free; fixed >= 0)
        axpy(extension.size(), -model.space.fixed_values[fixed], condensed[j], condensed_load.data());
    sums.matrix.add(extension.unknowns, condensed, scratch);
    add_to(sums.loads.right_hand_side, extension.unknowns, condensed_load);
  }

  // Where two conditions meet, the residual of a shared unknown holds flux through both. Each gets the flux through
  // its own wall, and the unknown's owner keeps only what is left of the residual.
  void split_reactions() {
    std::array<std::set<int>, 3> conditions;
    for_each_fixed_one([&](int, const int condition, const int c) { conditions[c].insert(condition); });
    const int first_patch = model.cells.patch_start[cell], end_patch = model.cells.patch_start[cell + 1];
    for (int p = first_patch; p < end_patch; ++p)
      for (int c = 0; c < model.n_components; ++c)
        if ((model.equation.roles[p].strong >> c & 1) != 0)
          conditions[c].insert(model.equation.roles[p].condition);
    int shared = 0;
    for (int c = 0; c < model.n_components; ++c)
      shared |= conditions[c].size() > 1 ? 1 << c : 0;

    for (int p = first_patch; p < end_patch; ++p) {
      const agfem_patch_role &role = model.equation.roles[p];
      if ((role.strong & shared) == 0)
        continue;
      forms.flux(forms.sample(p, false), role.strong & shared, patch_matrix);
      extension.condense(patch_matrix, condensed);
      for_each_fixed_one([&](const int j, const int owner, const int c) {
        add_resultant(role.condition, c, 1, condensed[j], 0);
        add_resultant(owner, c, -1, condensed[j], 0);
      });
    }
  }

  // Visits the fixed unknowns that are 1 in the constant function.
  template <typename Visit>
  void for_each_fixed_one(const Visit &visit) const {
    for (int c = 0; c < model.n_components; ++c)
      for (int j = extension.start[c]; j < extension.start[c + 1]; ++j)
        if (const int unknown = extension.unknowns[j]; unknown >= model.space.n_free && model.share_of_one(unknown) > 0)
          visit(j, model.equation.fixed_by[unknown - model.space.n_free], c);
  }

  // Adds sign * (row . unknowns + constant).
  void add_resultant(const int condition, const int c, const double sign, const double *row, const double constant) {
    if (!partition.owns_cell[cell])
      return;
    ResultantTerm term{condition * model.n_components + c, sign * constant, {}, {}};
    for (int j = 0; j < extension.size(); ++j) {
      const int unknown = extension.unknowns[j];
      if (unknown >= model.space.n_free) {
        term.constant += sign * row[j] * model.space.fixed_values[unknown - model.space.n_free];
      } else if (row[j] != 0) {
        term.unknowns.push_back(unknown);
        term.weights.push_back(sign * row[j]);
      }
    }
    const std::lock_guard lock(sums.mutex);
    sums.loads.resultants.push_back(std::move(term));
  }

  void add_to(Vector &sum, const std::vector<int> &unknowns, const std::vector<double> &values) {
    const std::lock_guard lock(sums.mutex);
    for (std::size_t j = 0; j < unknowns.size(); ++j)
      if (unknowns[j] < model.space.n_free)
        sum[unknowns[j]] += values[j];
  }

  const Model &model;
  const Partition &partition;
  Sums &sums;
  CellForms forms;
  Extension extension;
  Penalty penalty;
  int cell = 0;
  Dense matrix, patch_matrix, condensed;
  std::map<int, Dense> matrix_of_kind;
  std::vector<double> load, patch_load, condensed_load;
  std::vector<int> regular_unknowns;
  BlockRows::Scratch scratch;
};

// Slivers that this rank does not hold may draw on the same roots, and all ranks must find the same penalty.
void count_borrowers_on_all_ranks(const Partition &cells, Supports &supports) {
  Vector counts(cells.is_used.size());
  for (const auto &[sliver, roots] : supports.roots_of)
    for (const int root : roots)
      counts[root] += cells.owns_unknown[sliver] ? 1 : 0;
  cells.sum_over_copies(counts);
  for (auto &[root, count] : supports.n_borrowers)
    count = static_cast<int>(counts[root]);
}

} // namespace

Loads assemble(const Model &model, const agfem_share *share, const Partition &partition, const Workers &workers,
               BlockRows &matrix) {
  Sums sums{
      matrix, {Vector(model.space.n_free), Vector(model.equation.n_floating > 0 ? model.space.n_free : 0), {}}, {}};
  Supports supports(model);
  if (share != nullptr)
    count_borrowers_on_all_ranks(*Partition::of_cells(*share, model.cells.n_cells), supports);
  workers.together([&] {
    workers.for_each(
        model.cells.n_cells, 8, [&] { return CellAssembler(model, partition, supports, sums); },
        [&](const int cell, CellAssembler &assembler) {
          if (share == nullptr || share->cell_duty[cell] != AGFEM_DUTY_NONE)
            assembler.add(cell);
        });
  });
  return std::move(sums.loads);
}

} // namespace agfem::internal
