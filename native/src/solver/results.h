// From the free unknowns to the field and its energy.
#pragma once

#include "field.h"

namespace agfem::internal {

std::unique_ptr<agfem_field> expand(const Model &model, const std::vector<double> &free, const Workers &workers);

// Half the integral of stress : grad u over the cells that this rank owns.
double energy_of(const Model &model, const agfem_field &field, const std::vector<bool> &owns_cell,
                 const Workers &workers);

} // namespace agfem::internal
