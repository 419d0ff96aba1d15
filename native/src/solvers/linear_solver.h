// Chooses a method, solves, and verifies the answer.
#pragma once

#include "algebra/matrix.h"

namespace agfem::internal {

// What rounding and the remaining residual may have done to a solution.
struct Uncertainty {
  double energy = 0;       // twice the energy of the error
  double of_amplitude = 0; // relative, from a soft mode whose stiffness is near the rounding of the matrix
};

// Throws NumericalFailure unless the residual meets the tolerance or is as small as rounding allows.
agfem_solve_report solve_linear_system(const Model &model, const Matrix &matrix, const Vector &right_hand_side,
                                       const agfem_solve_options &options, Vector &solution, Uncertainty &uncertainty);

} // namespace agfem::internal
