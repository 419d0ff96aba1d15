// From the free unknowns to the field and its energy.
#pragma once

#include "field.h"
#include "kernels/sampler.h"

namespace agfem::internal {

std::unique_ptr<agfem_field> expand(const Model &model, const std::vector<double> &free, const double *fixed,
                                    const Workers &workers);

struct Integrals {
  double energy = 0; // half of stress : grad u
  double square = 0; // modulus * (u / the length of the grid)^2, which has the same units
};

// For each cell; zero on those of other ranks.
std::vector<Integrals> integrals_of(const Model &model, const Sampler &sampler, const agfem_field &field,
                                    const std::vector<bool> &owns_cell, const Workers &workers);

} // namespace agfem::internal
