#include "system.h"

#include "assembly/results.h"
#include "kernels/errors.h"
#include "parallel/runtime.h"
#include "solvers/floating_bodies.h"

#include <algorithm>

using namespace agfem::internal;

agfem_system::agfem_system(const agfem_model &flat, const agfem_share *share, const agfem_operator &weights,
                           const agfem_resources &resources)
    : discretization(flat, share, weights, resources), model(discretization.model), workers(discretization.workers),
      partition(*discretization.partition), sampler(model, model.equation.data),
      assembly(weights.assembly == AGFEM_ASSEMBLY_FAST ? assemble_fast(discretization, sampler)
                                                       : assemble_with_dealii(discretization, sampler)) {}

// A rank that has failed comes here alone, and MUMPS would wait for the others for ever.
agfem_system::~agfem_system() {
  if (partition.comm.NumProc() > 1)
    std::ignore = solver.release();
  release_solver();
}

void agfem_system::release_solver() {
  if (!solver)
    return;
  const auto turn = take_turn(Workers({1, 0, nullptr})); // which no stop flag interrupts
  solver.reset();
}

Vector agfem_system::read(const double *vector) const {
  require(vector != nullptr || model.space.n_free == 0, "A vector is null.");
  Vector own(model.space.n_free);
  for (const int unknown : partition.owned)
    own[unknown] = vector[unknown];
  partition.update_ghosts(own);
  return own;
}

void agfem_system::write(const Vector &vector, double *target) const {
  require(target != nullptr || model.space.n_free == 0, "A vector is null.");
  std::copy(vector.begin(), vector.end(), target);
}

void agfem_system::check_loads() const { require(has_loads, "The last loads could not be assembled."); }

void agfem_system::load(const agfem_data &data) {
  has_loads = false;
  sampler = Sampler(model, data);
  assembly->reload(sampler);
  has_loads = true;
}

void agfem_system::copy_right_hand_side(double *vector) const {
  check_loads();
  write(assembly->right_hand_side, vector);
}

void agfem_system::multiply(const double *vector, double *product) const {
  const auto turn = take_turn(workers);
  Vector result(model.space.n_free);
  assembly->multiply(read(vector), result);
  write(result, product);
}

void agfem_system::set_up(const agfem_solve_options &options) {
  if (solver && options.method == solver_options.method && options.condense == solver_options.condense)
    return;
  solver.reset();
  const TrilinosMatrix *matrix = assembly->trilinos_matrix();
  solver = matrix != nullptr ? make_trilinos_solver(discretization, *matrix, options)
                             : make_fast_solver(discretization, assembly->block_matrix(), options);
  solver_options = options;
}

agfem_solve_report agfem_system::solve(const agfem_solve_options &options, const double *right_hand_side,
                                       double *solution) {
  require(options.method >= AGFEM_METHOD_AUTO && options.method <= AGFEM_METHOD_ITERATIVE, "The method is unknown.");
  require(options.tolerance > 0 && options.tolerance < 1, "The tolerance must lie between 0 and 1.");
  check_loads();
  uncertainty = {};
  if (partition.owned_map.NumGlobalElements() == 0)
    return {options.method == AGFEM_METHOD_AUTO ? AGFEM_METHOD_DIRECT : options.method, 0, 0, 0};

  const auto turn = take_turn(workers);
  Vector b = read(right_hand_side != nullptr ? right_hand_side : assembly->right_hand_side.data()), x = read(solution);
  const FloatingBodies floating(discretization, *assembly);
  floating.balance(b);
  floating.anchor(x);
  agfem_solve_report report{};
  try {
    set_up(options);
    report = solver->solve(b, options.tolerance, x, uncertainty);
  } catch (...) {
    solver.reset();
    throw;
  }
  floating.centre(x);
  write(x, solution);
  return report;
}

std::unique_ptr<agfem_field> agfem_system::results(const double *solution, agfem_totals &totals, double *resultants,
                                                   double *energies) const {
  require(resultants != nullptr || model.equation.n_conditions == 0, "resultants is null.");
  check_loads();
  const Vector free = read(solution);
  std::unique_ptr<agfem_field> field = expand(model, free, sampler.fixed_values(), workers);
  std::vector<Integrals> of_cells;
  workers.together([&] { of_cells = integrals_of(model, sampler, *field, partition.owns_cell, workers); });
  Integrals own;
  for (const Integrals &of_cell : of_cells) {
    own.energy += of_cell.energy;
    own.square += of_cell.square;
    if (energies != nullptr)
      *energies++ = of_cell.energy;
  }
  std::vector<double> sums = assembly->resultants.evaluate(free, sampler.fixed_values());

  const auto turn = take_turn(workers);
  totals.energy = partition.sum(own.energy);

  // A constant has no energy, so the size of the values counts a little too.
  constexpr double share_of_values = 1e-4;
  const double size = 2 * totals.energy + share_of_values * partition.sum(own.square);
  totals.uncertainty = std::max(uncertainty.of_amplitude, size > 0 ? std::sqrt(uncertainty.energy / size) : 0);
  totals.lost_energy = uncertainty.energy / 2;
  partition.sum(sums);
  std::copy(sums.begin(), sums.end(), resultants);
  return field;
}

agfem_spectrum agfem_system::spectrum(const bool condensed) const {
  require(partition.comm.NumProc() == 1, "A system on several ranks has no spectrum.");
  const auto turn = take_turn(workers);
  return spectrum_of(model, assembly->block_matrix(), condensed);
}

agfem_matrix agfem_system::copy_matrix(const bool condensed) {
  require(partition.comm.NumProc() == 1, "A system on several ranks has no copy of its matrix.");
  const auto turn = take_turn(workers);
  copy = {};
  copy = copy_of(model, assembly->block_matrix(), condensed);
  return {static_cast<int>(copy.start.size()) - 1, copy.start.data(), copy.columns.data(), copy.values.data()};
}
