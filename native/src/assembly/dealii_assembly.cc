// The textbook assembly: FEValues on the rules, AffineConstraints, and a Trilinos matrix. Each rank integrates its own
// cells, and Trilinos sends the entries to their owners. Only the factor of Nitsche's penalty comes from our kernels.
#include "assembly.h"
#include "dof_numbering.h"
#include "kernels/interface_forms.h"
#include "parallel/runtime.h"
#include "penalties.h"
#include "shape_values.h"

#include <deal.II/lac/trilinos_sparsity_pattern.h>

namespace agfem::internal {

namespace {

// A matrix and a load on some dofs.
struct LocalSystem {
  explicit LocalSystem(std::vector<int> some) : dofs(std::move(some)), matrix(dofs.size()), load(dofs.size()) {}

  std::vector<int> dofs;
  dealii::FullMatrix<double> matrix;
  dealii::Vector<double> load;
};

class DealiiAssembly final : public Assembly {
public:
  DealiiAssembly(const Discretization &discretization, const Sampler &sampler);

  void reload(const Sampler &sampler) override { integrate(sampler, false); }
  void multiply(const Vector &vector, Vector &result) const override { matrix->multiply(vector, result); }
  const Matrix &block_matrix() override;
  const TrilinosMatrix *trilinos_matrix() const override { return matrix.get(); }

private:
  template <int dim>
  class Worker;

  bool is_stabilised(const int cell) const { return model.is_weak() && !model.is_root(cell); }
  void make_pattern();
  void integrate(const Sampler &sampler, bool forms_operator);

  const Discretization &discretization;
  const Model &model;
  const std::vector<bool> &owns_cell;
  Penalties penalties;
  std::unique_ptr<TrilinosMatrix> matrix;
  std::unique_ptr<DofNumbering> numbering;
  dealii::AffineConstraints<double> constraints;
  TrilinosVector global_load, global_volumes;
  std::mutex mutex;
  std::unique_ptr<Matrix> copy;
};

template <int dim>
class DealiiAssembly::Worker {
public:
  Worker(DealiiAssembly &sums, const Sampler &sampler, const bool forms_operator)
      : sums(sums), model(sums.model), numbering(*sums.numbering), sampler(sampler),
        weights(sums.discretization.weights), forms_operator(forms_operator), shapes(model) {}

  void add_cell(const int cell) {
    LocalSystem local(numbering.of_cell(cell));
    if (needs_matrix(local)) {
      const SampledVolume volume = sampler.material(cell);
      local.matrix = shapes.on(cell, volume.rule).matrix([&](const Jet &u, const int q, const Normal &) {
        return weak_form::volume(u, weights, volume.data, q);
      });
    }
    if (sampler.has_load()) {
      const SampledVolume volume = sampler.load(cell);
      const ShapeValues<dim> values = shapes.on(cell, volume.rule);
      dealii::Vector<double> load = values.load(volume.data.load);
      for (int c = 0; c < model.n_components && volume.data.thermal != nullptr; ++c)
        values.add_sum(volume.data.thermal, c, c, load);
      local.load.add(weights.stiffness, load);
    }
    if (forms_operator && model.floating_body(cell) >= 0)
      add_floating(cell, local);
    for (int p = model.cells.patch_start[cell]; p < model.cells.patch_start[cell + 1]; ++p)
      add_patch(cell, p, local);
    distribute(local);
    if (forms_operator)
      split_reactions(cell);
    if (sums.is_stabilised(cell))
      add_stabilisation(cell);
  }

  void add_interface(const int index) {
    LocalSystem local(numbering.of_interface(model.elements.interfaces[index]));
    if (!(sampler.may_be_heated() || needs_matrix(local)) || model.sides[2 * index].rule.n_points == 0)
      return;

    // Sampling the second side would overwrite the samples of the first.
    std::array<std::array<std::vector<double>, 4>, 2> kept;
    std::array<Samples, 2> data{keep(sampler.side(2 * index), kept[0]), keep(sampler.side(2 * index + 1), kept[1])};
    std::vector<ShapeValues<dim>> values;
    std::array<double, 2> own_penalties{};
    for (int s = 0; s < 2; ++s) {
      const auto &[cell, rule] = model.sides[2 * index + s];
      values.push_back(shapes.on(cell, rule));
      own_penalties[s] = sums.penalties.factors[cell] * largest_stiffness_across(rule, data[s]);
    }
    const Bond bond(own_penalties);
    for (int test = 0; test < 2; ++test)
      for (int trial = 0; trial < 2; ++trial) {
        const auto term = [&](const Jet &u, const int q, const Normal &normal) {
          return weak_form::interface(u, trial, test, normal, bond, data, q);
        };
        local.matrix.add(values[test].matrix(values[trial], term), weights.stiffness, test * values[0].size(),
                         trial * values[0].size());
      }
    const std::vector<double> traction = thermal_traction(model, sampler, index, bond);
    for (int s = 0; s < 2 && !traction.empty(); ++s) {
      const dealii::Vector<double> load = values[s].load(traction.data());
      for (int i = 0; i < values[s].size(); ++i)
        local.load(s * values[0].size() + i) = (s == 0 ? weights.stiffness : -weights.stiffness) * load(i);
    }
    distribute(local);
  }

private:
  using Jet = weak_form::Jet<dim>;
  using Normal = dealii::Tensor<1, dim>;

  void add_patch(const int cell, const int p, LocalSystem &of_cell) {
    const agfem_patch_role &role = model.equation.roles[p];
    if ((role.nitsche | role.has_load | role.has_transfer) == 0 || model.cells.patches[p].n_points == 0)
      return;
    const SampledPatch patch = sampler.patch(cell, p, true);
    LocalSystem local(of_cell.dofs);
    if (is_robin(model, role))
      add_robin(cell, patch, local);
    else if (is_stiff_spring(role))
      add_stiff_spring(cell, patch, local);
    else
      add_conditions(cell, patch, role, local);
    of_cell.matrix.add(1, local.matrix);
    of_cell.load += local.load;
    for (int c = 0; c < model.n_components; ++c)
      add_resultant(sums.resultants.target(role.condition, c), -1, constant(c), local);
    for (int axis = sums.resultants.first_axis(); axis < 3; ++axis)
      add_resultant(sums.resultants.moment_target(role.condition, axis), -1, rotation(cell, axis), local);
  }

  void add_robin(const int cell, const SampledPatch &patch, LocalSystem &local) {
    const ShapeValues<dim> values = shapes.on(cell, patch.rule);
    const double factor = sums.penalties.factors[cell];
    const auto robin = [&](const Jet &u, const int q, const Normal &normal) {
      return weak_form::robin(u, normal, factor, patch.data, q);
    };
    const auto load = [&](const int q, const Normal &normal) {
      const double weight = patch.rule.weights[q];
      return weak_form::robin_test(weight > 0 ? patch.data.load[q] / weight : 0, normal, factor, patch.data, q);
    };
    if (needs_matrix(local))
      local.matrix.add(weights.stiffness, values.matrix(robin));
    local.load.add(weights.stiffness, values.vector(load));
  }

  // The elastic part of the traction must bear the thermal pressure too.
  void add_stiff_spring(const int cell, const SampledPatch &patch, LocalSystem &local) {
    const ShapeValues<dim> values = shapes.on(cell, patch.rule);
    const double factor = sums.penalties.factors[cell];
    const auto spring = [&](const Jet &u, const int q, const Normal &normal) {
      const Normal traction = weak_form::stress(u.gradient, patch.data, q) * normal;
      return weak_form::stiff_spring(u.value, traction, normal, factor, patch, q);
    };
    const auto load = [&](const int q, const Normal &normal) {
      const double per_area = patch.rule.weights[q] > 0 ? 1 / patch.rule.weights[q] : 0;
      const double pressure = patch.data.thermal != nullptr ? per_area * patch.data.thermal[q] : 0;
      Normal given;
      for (int c = 0; c < dim; ++c)
        given[c] = per_area * patch.data.load[c * patch.rule.n_points + q];
      Jet jet = weak_form::stiff_spring(Normal(), given + pressure * normal, normal, factor, patch, q);
      jet.value += given;
      return jet;
    };
    if (needs_matrix(local))
      local.matrix.add(weights.stiffness, values.matrix(spring));
    local.load.add(weights.stiffness, values.vector(load));
  }

  void add_conditions(const int cell, const SampledPatch &patch, const agfem_patch_role &role, LocalSystem &local) {
    const ShapeValues<dim> values = shapes.on(cell, patch.rule);
    const auto nitsche = [&](const Jet &u, const int q, const Normal &normal) {
      return weak_form::nitsche(u, normal, role.nitsche, sums.penalties.factors[cell], patch.data, q);
    };
    const auto prescribed = [&](const int q, const Normal &normal) {
      Jet u;
      for (int c = 0; c < model.n_components; ++c)
        u.value[c] = patch.data.prescribed[c * patch.rule.n_points + q];
      return nitsche(u, q, normal);
    };
    const auto transfer = [&](const Jet &u, const int q, const Normal &) {
      return weak_form::transfer(u, role, patch, q);
    };

    if (role.nitsche != 0 && needs_matrix(local))
      local.matrix.add(weights.stiffness, values.matrix(nitsche));
    if (role.has_transfer != 0 && needs_matrix(local))
      local.matrix.add(weights.stiffness, values.matrix(transfer));
    if (role.nitsche != 0)
      local.load.add(weights.stiffness, values.vector(prescribed));
    if (role.has_load != 0)
      local.load.add(weights.stiffness, values.load(patch.data.load));
  }

  void add_stabilisation(const int cell) {
    LocalSystem local(numbering.of_distance(cell));
    if (!needs_matrix(local))
      return;
    const SampledVolume volume = sampler.material(cell);
    const double stiffness = weights.stiffness * volume.data.largest_stiffness(volume.rule.n_points);
    const double longest = *std::max_element(model.cell_size(cell).begin(), model.cell_size(cell).begin() + dim);
    local.matrix = shapes.on(cell, model.whole_rule(cell)).matrix([&](const Jet &u, int, const Normal &) {
      return weak_form::stabilisation(u, stiffness, longest);
    });
    distribute(local);
  }

  // The integrals of the functions. On the body's anchor they also tie the mean to zero, as stiffly as a vertex is
  // tied. In elasticity, the mean slope of each component along the earlier axes is tied too.
  void add_floating(const int cell, LocalSystem &local) {
    const bool is_anchor = sums.discretization.layout.anchors[model.floating_body(cell)] == cell;
    if (model.is_elastic() && !is_anchor)
      return;
    const ShapeValues<dim> values = shapes.on(cell, model.rule(cell));
    if (!model.is_elastic()) {
      const dealii::Vector<double> integrals = values.load(model.rule(cell).weights);
      const std::lock_guard lock(sums.mutex);
      sums.constraints.distribute_local_to_global(integrals, numbering.global(local.dofs), sums.global_volumes);
    }
    const double stiffness = local.matrix.trace() / local.dofs.size();
    for (int c = 0; c < model.n_components && is_anchor; ++c)
      for (int axis = no_derivative; axis < c; ++axis) {
        dealii::Vector<double> means(local.dofs.size());
        values.add_sum(model.rule(cell).weights, c, axis, means);
        means *= (axis == no_derivative ? 1 : model.cell_size(cell)[axis]) / model.volume(cell);
        dealii::FullMatrix<double> tie(local.dofs.size());
        tie.outer_product(means, means);
        local.matrix.add(stiffness, tie);
      }
  }

  void split_reactions(const int cell) {
    const int contested = sums.resultants.contested_components(cell);
    for (int p = model.cells.patch_start[cell]; p < model.cells.patch_start[cell + 1]; ++p) {
      const agfem_patch_role &role = model.equation.roles[p];
      if ((role.strong & contested) == 0 || model.cells.patches[p].n_points == 0)
        continue;
      const SampledPatch patch = sampler.patch(cell, p, false);
      LocalSystem flux(numbering.of_cell(cell));
      flux.matrix = shapes.on(cell, patch.rule).matrix([&](const Jet &u, const int q, const Normal &normal) {
        return Jet{weak_form::masked(weak_form::stress(u.gradient, patch.data, q) * normal, role.strong & contested),
                   {}};
      });
      for (const auto &[owner, test] : wall_tests(flux.dofs)) {
        add_resultant(sums.resultants.moved_to(role.condition, owner), weights.stiffness, test, flux);
        add_resultant(owner, -weights.stiffness, test, flux);
      }
    }
  }

  void distribute(const LocalSystem &local) {
    for (const auto &[target, test] : wall_tests(local.dofs))
      add_resultant(target, 1, test, local);
    const std::vector<DofNumbering::Index> indices = numbering.global(local.dofs);
    const std::lock_guard lock(sums.mutex);
    if (forms_operator)
      sums.constraints.distribute_local_to_global(local.matrix, indices, sums.matrix->entries);
    sums.constraints.distribute_local_to_global(local.load, indices, sums.global_load, local.matrix);
  }

  // For loads alone, a matrix only serves to move fixed values to the other side.
  bool needs_matrix(const LocalSystem &local) const {
    return forms_operator || std::any_of(local.dofs.begin(), local.dofs.end(), [&](const int dof) {
             return sums.constraints.is_inhomogeneously_constrained(numbering.global(dof));
           });
  }

  // The function that is 1 in one component.
  dealii::Vector<double> constant(const int c) const {
    dealii::Vector<double> dofs(model.n_components * model.n_functions);
    for (int f = 0; f < model.n_functions; ++f)
      dofs(c * model.n_functions + f) = model.space.basis.is_hierarchical == 0 || model.is_vertex(f) ? 1 : 0;
    return dofs;
  }

  // The velocity of a unit turn about an axis through the origin.
  dealii::Vector<double> rotation(const int cell, const int axis) const {
    dealii::Vector<double> dofs(model.n_components * model.n_functions);
    for (int c = 0; c < model.n_components; ++c) {
      const dealii::Vector<double> one = constant(c);
      for (int f = 0, i = c * model.n_functions; f < model.n_functions; ++f, ++i)
        dofs(i) = one(i) * Resultants::lever(sums.resultants.place_of(cell, f), c, axis);
    }
    return dofs;
  }

  // For each resultant, the sum of the functions of the fixed unknowns that count towards it.
  std::map<int, dealii::Vector<double>> wall_tests(const std::vector<int> &dofs) const {
    std::map<int, dealii::Vector<double>> tests;
    for (std::size_t i = 0; i < dofs.size(); ++i)
      numbering.for_each_term(dofs[i], [&](const int unknown, const double weight) {
        const Resultants &resultants = sums.resultants;
        const int target = resultants.target_of(unknown);
        if (target < 0)
          return;
        tests.try_emplace(target, dofs.size()).first->second(i) += weight;
        for (int axis = resultants.first_axis(); axis < 3; ++axis)
          tests.try_emplace(resultants.moment_target(target / resultants.stride(), axis), dofs.size())
              .first->second(i) +=
              weight * Resultants::lever(resultants.place_of(unknown), target % resultants.stride(), axis);
      });
    return tests;
  }

  // Adds a multiple of the local residual, tested with a function.
  void add_resultant(const int target, const double factor, const dealii::Vector<double> &test,
                     const LocalSystem &local) {
    sums.resultants.add_constant(target, -factor * (test * local.load));
    if (!forms_operator)
      return;
    dealii::Vector<double> on_dofs(local.dofs.size());
    local.matrix.Tvmult(on_dofs, test);
    std::map<int, double> on_unknowns;
    for (std::size_t j = 0; j < local.dofs.size(); ++j)
      numbering.for_each_term(local.dofs[j], [&](int unknown, double w) { on_unknowns[unknown] += w * on_dofs(j); });
    std::vector<int> unknowns;
    std::vector<double> row;
    for (const auto &[unknown, weight] : on_unknowns) {
      unknowns.push_back(unknown);
      row.push_back(weight);
    }
    sums.resultants.add_row(target, factor, unknowns, row.data());
  }

  static double largest_stiffness_across(const agfem_surface_patch &rule, const Samples &data) {
    if (!data.is_anisotropic())
      return data.largest_stiffness(rule.n_points);
    double largest = 0;
    for (int q = 0; q < rule.n_points; ++q)
      if (const Normal area = point_at<dim>(rule.area_vectors, q); area.norm() > 0)
        largest = std::max(largest, weak_form::stiffness_across(area / area.norm(), data, q));
    return largest > 0 ? largest : data.largest_stiffness(rule.n_points);
  }

  // The samples that an interface reads.
  static Samples keep(const SampledPatch &side, std::array<std::vector<double>, 4> &storage) {
    Samples data = side.data;
    auto *next = storage.begin();
    const auto copy = [&](const double *&values, const bool is_given, const int width) {
      if (is_given && !data.is_uniform()) {
        next->assign(values, values + width * side.rule.n_points);
        values = next++->data();
      }
    };
    copy(data.modulus, true, 1);
    copy(data.lambda, data.is_elastic, 1);
    copy(data.conductivity, data.is_anisotropic(), dim * dim);
    copy(data.velocity, data.has_term(AGFEM_TERM_ADVECTION), dim);
    return data;
  }

  DealiiAssembly &sums;
  const Model &model;
  const DofNumbering &numbering;
  const Sampler &sampler;
  const agfem_operator &weights;
  const bool forms_operator;
  ShapeEvaluator<dim> shapes;
};

DealiiAssembly::DealiiAssembly(const Discretization &discretization, const Sampler &sampler)
    : Assembly(discretization.model), discretization(discretization), model(discretization.model),
      owns_cell(discretization.partition->owns_cell), penalties(discretization) {
  penalties.find_all(sampler);
  {
    const auto turn = take_turn(discretization.workers);
    matrix = std::make_unique<TrilinosMatrix>(*discretization.partition, DofNumbering::n_constrained(model));
    numbering = std::make_unique<DofNumbering>(model, *matrix);
    numbering->constrain(sampler.fixed_values(), constraints);
    make_pattern();
  }
  integrate(sampler, true);
}

void DealiiAssembly::make_pattern() {
  // The pattern and the matrix take 16 bytes for an entry, and the solver's scaled copy 12 more.
  discretization.workers.check_memory(28 * count_entries(discretization.layout), "The matrix");
  dealii::TrilinosWrappers::SparsityPattern pattern(matrix->owned, matrix->partition.comm.Comm());
  const auto couple = [&](const std::vector<int> &dofs) {
    discretization.workers.check_stop();
    constraints.add_entries_local_to_global(numbering->global(dofs), pattern, false);
  };
  for (int cell = 0; cell < model.cells.n_cells; ++cell) {
    if (owns_cell[cell])
      couple(numbering->of_cell(cell));
    if (owns_cell[cell] && is_stabilised(cell))
      couple(numbering->of_distance(cell));
  }
  std::for_each_n(model.elements.interfaces, model.elements.n_interfaces, [&](const agfem_interface &interface) {
    if (owns_cell[interface.cell])
      couple(numbering->of_interface(interface));
  });
  for (const auto row : matrix->owned)
    pattern.add(row, row);
  pattern.compress();
  matrix->entries.reinit(pattern);
}

void DealiiAssembly::integrate(const Sampler &sampler, const bool forms_operator) {
  const Workers &workers = discretization.workers;
  auto turn = take_turn(workers);
  if (!forms_operator)
    numbering->constrain(sampler.fixed_values(), constraints);
  global_load = matrix->zeros();
  global_volumes = matrix->zeros();
  resultants.clear_constants();
  turn.unlock();

  const auto run = [&](const auto dim) {
    const auto make_worker = [&] { return Worker<decltype(dim)::value>(*this, sampler, forms_operator); };
    workers.for_each(model.cells.n_cells, 4, make_worker, [&](const int cell, auto &worker) {
      if (owns_cell[cell])
        worker.add_cell(cell);
    });
    workers.for_each(model.elements.n_interfaces, 4, make_worker, [&](const int interface, auto &worker) {
      if (owns_cell[model.elements.interfaces[interface].cell])
        worker.add_interface(interface);
    });
  };
  workers.together(
      [&] { model.dimension == 2 ? run(std::integral_constant<int, 2>()) : run(std::integral_constant<int, 3>()); });

  turn = take_turn(workers);
  right_hand_side.resize(model.space.n_free);
  global_load.compress(dealii::VectorOperation::add);
  matrix->from_trilinos(global_load, right_hand_side);
  if (!forms_operator)
    return;
  matrix->entries.compress(dealii::VectorOperation::add);
  volumes.resize(model.space.n_free);
  global_volumes.compress(dealii::VectorOperation::add);
  matrix->from_trilinos(global_volumes, volumes);
}

// Spectra and copies of the matrix read our own storage. They need one rank, where an unknown is its own index.
const Matrix &DealiiAssembly::block_matrix() {
  if (!copy) {
    BlockRows rows(model, discretization.layout, discretization.workers);
    for (int row = 0; row < model.space.n_free; ++row)
      for (auto entry = matrix->entries.begin(row), end = matrix->entries.end(row); entry != end; ++entry)
        rows.entry(row, static_cast<int>(entry->column())) = entry->value();
    copy = std::make_unique<Matrix>(std::move(rows), *discretization.partition, discretization.workers);
  }
  return *copy;
}

} // namespace

std::unique_ptr<Assembly> assemble_with_dealii(const Discretization &discretization, const Sampler &sampler) {
  return std::make_unique<DealiiAssembly>(discretization, sampler);
}

} // namespace agfem::internal
