// An assembled problem, and its solution once it has one.
#pragma once

#include "assembly/assembly.h"
#include "assembly/field.h"
#include "solvers/linear_solver.h"
#include "solvers/spectrum.h"

struct agfem_system {
public:
  // The share is null on one rank.
  agfem_system(const agfem_model &flat, const agfem_share *share, const agfem_resources &resources);

  agfem_solve_report solve(const agfem_solve_options &options);
  std::unique_ptr<agfem_field> results(agfem_totals &totals, double *resultants) const;
  agfem_spectrum spectrum(bool condensed) const;
  agfem_matrix copy_matrix(bool condensed);

private:
  // For each floating body, the sum of vector * weight over the sum of the integrals of the functions that make up 1.
  std::vector<double> per_volume(const agfem::internal::Vector &vector, bool weighs_by_volume) const;
  int floating_body_of(int unknown) const;

  const agfem::internal::Model model;
  const agfem::internal::Workers workers;
  const agfem::internal::Layout layout;
  std::unique_ptr<agfem::internal::Partition> partition;
  std::unique_ptr<agfem::internal::Matrix> matrix;
  agfem::internal::Loads loads;
  agfem::internal::Vector solution;
  agfem::internal::Uncertainty uncertainty;
  bool is_solved = false;
  agfem::internal::CompressedRows copy;
};
