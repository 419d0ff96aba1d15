// An operator with its loads, and the solver that has been set up for it.
#pragma once

#include "assembly/field.h"
#include "solvers/linear_solver.h"
#include "solvers/spectrum.h"

struct agfem_system {
public:
  // The share is null on one rank.
  agfem_system(const agfem_model &flat, const agfem_share *share, const agfem_operator &weights,
               const agfem_resources &resources);
  ~agfem_system();

  void load(const agfem_data &data);
  void copy_right_hand_side(double *vector) const;
  void multiply(const double *vector, double *product) const;
  agfem_solve_report solve(const agfem_solve_options &options, const double *right_hand_side, double *solution);
  void release_solver();
  std::unique_ptr<agfem_field> results(const double *solution, agfem_totals &totals, double *resultants,
                                       double *energies) const;
  agfem_spectrum spectrum(bool condensed) const;
  agfem_matrix copy_matrix(bool condensed);

private:
  agfem::internal::Vector read(const double *vector) const;
  void write(const agfem::internal::Vector &vector, double *target) const;
  void check_loads() const;
  void set_up(const agfem_solve_options &options);

  const agfem::internal::Discretization discretization;
  const agfem::internal::Model &model;
  const agfem::internal::Workers &workers;
  const agfem::internal::Partition &partition;
  agfem::internal::Sampler sampler;
  bool has_loads = true; // false after other loads have failed
  const std::unique_ptr<agfem::internal::Assembly> assembly;
  std::unique_ptr<agfem::internal::LinearSolver> solver;
  agfem_solve_options solver_options{};
  agfem::internal::Uncertainty uncertainty;
  agfem::internal::CompressedRows copy;
};
