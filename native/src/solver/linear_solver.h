// Chooses a method, solves, and verifies the answer.
#pragma once

#include "matrix.h"

namespace agfem::internal {

// Throws NumericalFailure unless the residual meets the tolerance or is as small as rounding allows.
agfem_solve_report solve_linear_system(const Model &model, const Matrix &matrix, const Vector &right_hand_side,
                                       const agfem_solve_options &options, Vector &solution);

} // namespace agfem::internal
