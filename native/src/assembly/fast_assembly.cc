// The assembly by our own kernels. A rank integrates every cell that adds to its rows, so no entries are sent.
#include "assembly.h"
#include "kernels/interface_forms.h"
#include "penalties.h"

#include <algorithm>
#include <map>

namespace agfem::internal {

namespace {

// One pass over the cells and interfaces: what it reads, and what all threads add to.
struct Pass {
  const Discretization &discretization;
  const Sampler &sampler;
  Penalties &penalties;
  Assembly &sums;
  BlockRows *rows; // null when the operator is kept
  std::mutex mutex;
};

// Adds local matrices and loads, which are on free and fixed unknowns, to the global ones.
class Scatter {
public:
  explicit Scatter(Pass &pass) : pass(pass), model(pass.discretization.model), fixed(pass.sampler.fixed_values()) {}

  // Whether the matrix of a cell is needed. For loads alone, it only serves to move fixed values to the other side.
  bool needs_matrix(const int cell) const {
    bool is_needed = pass.rows != nullptr;
    const auto visit = [&](const int unknown, double) {
      is_needed = is_needed || (unknown >= model.space.n_free && fixed[unknown - model.space.n_free] != 0);
    };
    for (int i = 0; i < model.n_components * model.n_functions && !is_needed; ++i) {
      for_each_term(model, Part::function, model.dofs(cell)[i], visit);
      if (model.is_weak())
        for_each_term(model, Part::distance, model.dofs(cell)[i], visit);
    }
    return is_needed;
  }

  // The owner of the cell keeps the reactions. The matrix is null where it is not needed, and the load is used up.
  void add(const int cell, const std::vector<int> &unknowns, const Dense *matrix, std::vector<double> &load) {
    const int n = static_cast<int>(unknowns.size());
    Resultants &resultants = pass.sums.resultants;
    for (int j = 0; j < n && pass.discretization.partition->owns_cell[cell]; ++j)
      if (const int target = resultants.target_of(unknowns[j]); target >= 0) {
        const Lengths place = resultants.place_of(unknowns[j]);
        resultants.add_constant(target, -load[j], place);
        if (pass.rows != nullptr)
          resultants.add_row(target, 1, unknowns, (*matrix)[j], place);
      }
    for (int j = 0; j < n && matrix != nullptr; ++j)
      if (unknowns[j] >= model.space.n_free)
        axpy(n, -fixed[unknowns[j] - model.space.n_free], (*matrix)[j], load.data());
    if (pass.rows != nullptr)
      add_matrix(unknowns, *matrix);
    add_vector(unknowns, load, pass.sums.right_hand_side);
  }

  void add_matrix(const std::vector<int> &unknowns, const Dense &matrix) { pass.rows->add(unknowns, matrix, scratch); }

  void add_vector(const std::vector<int> &unknowns, const std::vector<double> &values, Vector &sum) {
    const std::lock_guard lock(pass.mutex);
    for (std::size_t j = 0; j < unknowns.size(); ++j)
      if (unknowns[j] < model.space.n_free)
        sum[unknowns[j]] += values[j];
  }

private:
  Pass &pass;
  const Model &model;
  const double *fixed;
  BlockRows::Scratch scratch;
};

class CellAssembler {
public:
  explicit CellAssembler(Pass &pass)
      : pass(pass), model(pass.discretization.model), layout(pass.discretization.layout),
        weights(pass.discretization.weights), resultants(pass.sums.resultants), forms(model, pass.sampler),
        extension(model), penalty(model, pass.sampler, pass.penalties.supports), scatter(pass) {}

  void add(const int new_cell) {
    cell = new_cell;
    has_matrix = scatter.needs_matrix(cell);
    if (!has_matrix && !pass.sampler.has_load() && !has_conditions())
      return;
    forms.reinit(cell);
    load.assign(forms.size(), 0);
    if (weights.stiffness != 0)
      forms.add_load(load.data());
    if (layout.is_regular(cell))
      add_regular();
    else
      add_general();
  }

private:
  bool forms_operator() const { return pass.rows != nullptr; }
  bool is_owned() const { return pass.discretization.partition->owns_cell[cell]; }

  bool has_conditions() const {
    const agfem_patch_role *roles = model.equation.roles;
    return std::any_of(roles + model.cells.patch_start[cell], roles + model.cells.patch_start[cell + 1],
                       [](const agfem_patch_role &role) { return role.condition >= 0; });
  }

  void add_regular() {
    const int n = model.n_functions;
    const Dense &shapes = forms.shape_functions();
    regular_unknowns.assign(model.dofs(cell), model.dofs(cell) + forms.size());
    if (forms_operator())
      scatter.add_matrix(regular_unknowns, regular_matrix());

    const auto add_on_dofs = [&](const double weight, Vector &sum) {
      condensed_load.resize(forms.size());
      for (int i = 0; i < forms.size(); ++i)
        condensed_load[i] = weight * dot(n, shapes[i % n], &load[i - i % n]);
      scatter.add_vector(regular_unknowns, condensed_load, sum);
    };
    if (pass.sampler.has_load())
      add_on_dofs(weights.stiffness, pass.sums.right_hand_side);
    if (load_volumes())
      add_on_dofs(1, pass.sums.volumes);
  }

  // The dofs of a regular cell are distinct unknowns, so the extension lists them in their own order.
  const Dense &regular_matrix() {
    Dense &known = regular_matrices[model.kind(cell)];
    if (known.n_rows() == 0) {
      set_energy();
      weigh_matrix();
      extension.reinit(cell, Part::function, forms.shape_functions());
      extension.condense(matrix, known);
    }
    return known;
  }

  void add_general() {
    extension.reinit(cell, Part::function, forms.shape_functions());
    if (has_matrix)
      set_energy();
    if (weights.stiffness != 0)
      add_boundary();
    if (const int body = model.floating_body(cell); has_matrix && body >= 0 && layout.anchors[body] == cell)
      tie_down();
    if (has_matrix)
      weigh_matrix();
    condense_and_add();
    if (forms_operator() && is_owned() && weights.stiffness != 0)
      split_reactions();

    if (load_volumes()) {
      extension.condense(load.data(), condensed_load.data());
      scatter.add_vector(extension.unknowns, condensed_load, pass.sums.volumes);
    }
    if (model.is_weak() && !model.is_root(cell) && has_matrix && weights.stiffness != 0) {
      extension.reinit(cell, Part::distance, forms.whole_cell_shape_functions());
      forms.stabilisation(matrix);
      matrix.scale(weights.stiffness);
      load.assign(forms.size(), 0);
      condense_and_add();
    }
  }

  // One tie for each free motion, so a balanced load leaves them all slack.
  void tie_down() {
    const int n = model.n_functions;
    const double stiffness = std::max(matrix[model.modes.start[1]][model.modes.start[1]], matrix[1][1]);
    for (int c = 0; c < model.n_components; ++c) {
      matrix[c * n][c * n] += stiffness;
      for (int axis = 0; axis < c; ++axis)
        matrix[c * n + forms.linear_mode(axis)][c * n + forms.linear_mode(axis)] += stiffness;
    }
  }

  void set_energy() {
    if (weights.stiffness == 0)
      return matrix.set_zero(forms.size(), forms.size());
    if (model.kind(cell) < 0)
      return forms.energy(matrix);
    Dense &known = whole_energies[model.kind(cell)];
    if (known.n_rows() == 0)
      forms.energy(known);
    matrix = known;
  }

  void weigh_matrix() {
    matrix.scale(weights.stiffness);
    if (weights.mass != 0)
      forms.add_mass(weights.mass, matrix);
  }

  // On a floating body, replaces the load by that of a unit source.
  bool load_volumes() {
    if (!forms_operator() || model.floating_body(cell) < 0 || model.is_elastic())
      return false;
    load.assign(forms.size(), 0);
    forms.add_volumes(load.data());
    return true;
  }

  void add_boundary() {
    double &factor = pass.penalties.factors[cell];
    if (factor == 0 && model.has_nitsche(cell))
      factor = penalty.factor(cell, forms, matrix);
    for (int p = model.cells.patch_start[cell]; p < model.cells.patch_start[cell + 1]; ++p) {
      const agfem_patch_role &role = model.equation.roles[p];
      if ((role.nitsche | role.has_load | role.has_transfer) == 0)
        continue;
      const SampledPatch patch = pass.sampler.patch(cell, p, true);
      if (has_matrix && (role.nitsche | role.has_transfer) != 0)
        add_patch_matrix(patch, role, factor);
      add_patch_load(patch, role, factor);
    }
  }

  // Mode 0 is the constant 1, so what a patch adds to that mode's equation is minus its resultant.
  void add_patch_matrix(const SampledPatch &patch, const agfem_patch_role &role, const double factor) {
    patch_matrix.set_zero(forms.size(), forms.size());
    if (is_robin(model, role)) {
      forms.add_robin(patch, factor, patch_matrix);
    } else if (is_stiff_spring(role)) {
      forms.add_stiff_spring(patch, factor, patch_matrix);
    } else {
      if (role.nitsche != 0)
        forms.add_nitsche(patch, role.nitsche, factor, patch_matrix);
      if (role.has_transfer != 0)
        forms.add_transfer(patch, role, patch_matrix);
    }
    matrix.add(0, 0, 1, patch_matrix);

    condensed_load.resize(extension.size());
    for (int c = 0; c < model.n_components && forms_operator() && is_owned(); ++c) {
      extension.condense(patch_matrix[c * model.n_functions], condensed_load.data());
      resultants.add_row(resultants.target(role.condition, c), -weights.stiffness, extension.unknowns,
                         condensed_load.data());
    }
    for (int axis = resultants.first_axis(); axis < 3 && forms_operator() && is_owned(); ++axis) {
      forms.rotation(axis, rotation);
      tested.assign(forms.size(), 0);
      for (int i = 0; i < forms.size(); ++i)
        if (rotation[i] != 0)
          axpy(forms.size(), rotation[i], patch_matrix[i], tested.data());
      extension.condense(tested.data(), condensed_load.data());
      resultants.add_row(resultants.moment_target(role.condition, axis), -weights.stiffness, extension.unknowns,
                         condensed_load.data());
    }
  }

  void add_patch_load(const SampledPatch &patch, const agfem_patch_role &role, const double factor) {
    patch_load.assign(forms.size(), 0);
    if (is_robin(model, role)) {
      forms.add_robin_load(patch, factor, patch_load.data());
    } else if (is_stiff_spring(role)) {
      forms.add_stiff_spring_load(patch, factor, patch_load.data());
    } else {
      if (role.nitsche != 0)
        forms.add_nitsche_load(patch, role.nitsche, factor, patch_load.data());
      if (role.has_load != 0)
        forms.add_surface_load(patch.rule, patch.data.load, patch_load.data());
    }
    axpy(forms.size(), 1, patch_load.data(), load.data());
    for (int c = 0; c < model.n_components && is_owned(); ++c)
      resultants.add_constant(resultants.target(role.condition, c),
                              weights.stiffness * patch_load[c * model.n_functions]);
    for (int axis = resultants.first_axis(); axis < 3 && is_owned(); ++axis) {
      forms.rotation(axis, rotation);
      resultants.add_constant(resultants.moment_target(role.condition, axis),
                              weights.stiffness * dot(forms.size(), rotation.data(), patch_load.data()));
    }
  }

  void condense_and_add() {
    if (has_matrix)
      extension.condense(matrix, condensed);
    condensed_load.resize(extension.size());
    extension.condense(load.data(), condensed_load.data());
    for (double &entry : condensed_load)
      entry *= weights.stiffness;
    scatter.add(cell, extension.unknowns, has_matrix ? &condensed : nullptr, condensed_load);
  }

  void split_reactions() {
    const int contested = resultants.contested_components(cell);
    for (int p = model.cells.patch_start[cell]; p < model.cells.patch_start[cell + 1]; ++p) {
      const agfem_patch_role &role = model.equation.roles[p];
      if ((role.strong & contested) == 0)
        continue;
      forms.flux(pass.sampler.patch(cell, p, false), role.strong & contested, patch_matrix);
      extension.condense(patch_matrix, condensed);
      for (int j = 0; j < extension.size(); ++j)
        if (const int owner = resultants.target_of(extension.unknowns[j]); owner >= 0) {
          const int wall = resultants.moved_to(role.condition, owner);
          const Lengths place = resultants.place_of(extension.unknowns[j]);
          resultants.add_row(wall, weights.stiffness, extension.unknowns, condensed[j], place);
          resultants.add_row(owner, -weights.stiffness, extension.unknowns, condensed[j], place);
        }
    }
  }

  Pass &pass;
  const Model &model;
  const Layout &layout;
  const agfem_operator &weights;
  Resultants &resultants;
  CellForms forms;
  Extension extension;
  Penalty penalty;
  Scatter scatter;
  int cell = 0;
  bool has_matrix = false;
  Dense matrix, patch_matrix, condensed;
  std::map<int, Dense> whole_energies, regular_matrices; // by kind
  std::vector<double> load, patch_load, condensed_load, rotation, tested;
  std::vector<int> regular_unknowns;
};

class InterfaceAssembler {
public:
  explicit InterfaceAssembler(Pass &pass) : pass(pass), forms(pass.discretization.model, pass.sampler), scatter(pass) {}

  void add(const int index) {
    const agfem_interface &interface = pass.discretization.model.elements.interfaces[index];
    if (!is_integrated(pass.discretization.share, interface) ||
        !(pass.sampler.may_be_heated() || scatter.needs_matrix(interface.cell) ||
          scatter.needs_matrix(interface.other)))
      return;
    forms.matrix(index, pass.penalties.factors, pass.discretization.weights.stiffness, matrix);
    scatter.add(interface.cell, forms.unknowns, &matrix, forms.load);
  }

private:
  Pass &pass;
  InterfaceForms forms;
  Scatter scatter;
  Dense matrix;
};

class FastAssembly final : public Assembly {
public:
  FastAssembly(const Discretization &discretization, const Sampler &sampler)
      : Assembly(discretization.model), discretization(discretization), penalties(discretization) {
    const Model &model = discretization.model;
    BlockRows rows(model, discretization.layout, discretization.workers);

    // Without interfaces, a cell finds its penalty when it is assembled, from the energy that it has then.
    if (model.equation.n_materials > 1 && discretization.weights.stiffness != 0)
      penalties.find_all(sampler);
    volumes.resize(model.equation.n_floating > 0 ? model.space.n_free : 0);
    integrate(sampler, &rows);
    matrix = std::make_unique<Matrix>(std::move(rows), *discretization.partition, discretization.workers);
  }

  void reload(const Sampler &sampler) override { integrate(sampler, nullptr); }
  void multiply(const Vector &vector, Vector &result) const override { matrix->multiply(vector, result); }
  const Matrix &block_matrix() override { return *matrix; }

private:
  void integrate(const Sampler &sampler, BlockRows *rows) {
    const Model &model = discretization.model;
    const Workers &workers = discretization.workers;
    right_hand_side.assign(model.space.n_free, 0);
    resultants.clear_constants();
    Pass pass{discretization, sampler, penalties, *this, rows, {}};
    workers.together([&] {
      workers.for_each(
          model.cells.n_cells, 8, [&] { return CellAssembler(pass); },
          [&](const int cell, CellAssembler &assembler) {
            if (is_integrated(discretization.share, cell))
              assembler.add(cell);
          });
      workers.for_each(
          discretization.weights.stiffness != 0 ? model.elements.n_interfaces : 0, 8,
          [&] { return InterfaceAssembler(pass); },
          [](const int interface, InterfaceAssembler &assembler) { assembler.add(interface); });
    });
    discretization.partition->update_ghosts(right_hand_side);
    if (model.equation.n_floating > 0)
      discretization.partition->update_ghosts(volumes);
  }

  const Discretization &discretization;
  Penalties penalties;
  std::unique_ptr<Matrix> matrix;
};

} // namespace

std::unique_ptr<Assembly> assemble_fast(const Discretization &discretization, const Sampler &sampler) {
  return std::make_unique<FastAssembly>(discretization, sampler);
}

} // namespace agfem::internal
