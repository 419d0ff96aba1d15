// A solution as a polynomial on each cell. It refers to nothing else, so it can outlive its system.
#pragma once

#include "kernels/model.h"
#include "parallel/workers.h"

struct agfem_field {
public:
  // From the value of every dof.
  agfem_field(const agfem::internal::Model &model, const double *dofs, const agfem::internal::Workers &workers);

  // As agfem_field_evaluate, without its checks.
  void evaluate(int cell, int n_points, const double *points, double *values, double *gradients) const;

  const int n_cells;

private:
  const int n_components;
  const agfem::internal::Modes modes;
  std::vector<std::uint8_t> level_of;
  std::vector<agfem::internal::Lengths> cell_sizes; // by level
  std::vector<double> coefficients;                 // by cell, component and mode
};
