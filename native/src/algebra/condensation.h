// Two-stage static condensation. The first stage removes the bubbles that live on one cell, cell by cell. The second
// removes those that constrain cut cells. They are coupled all along the boundary, which makes their Schur complement
// dense there, so that stage is applied through a factorisation and not formed.
//
// Vectors keep their length: what has been removed is zero in them, and a row of the identity in a matrix.
#pragma once

#include "direct.h"

namespace agfem::internal {

class Condensation {
public:
  Condensation(const Model &model, const Matrix &matrix, bool may_be_singular);

  // The matrix after the first stage, and the blocks that it still has.
  const Matrix &first_stage() const { return reduced ? *reduced : matrix; }
  const std::vector<char> &first_stage_blocks() const { return is_in_first_stage; }

  // The unknowns that are left after both stages.
  std::vector<int> skeleton() const;

  // Whether the second stage changes the unknown's row.
  bool is_near_coupled_bubble(int unknown) const;

  // The Schur complement of both stages.
  void multiply(const Vector &vector, Vector &result) const;

  // Given an inverse of the first stage, exact or not, gives the same for the Schur complement.
  Operator restrict(const Operator &inverse) const;

  void reduce(const Vector &right_hand_side, Vector &result) const;

  // Fills in the bubbles of a solution on the skeleton.
  void recover(const Vector &right_hand_side, Vector &solution) const;

private:
  void eliminate_free_bubbles();
  void solve_for_bubbles(const Vector &right_hand_side, Vector &solution) const;
  void clear(Vector &vector, bool bubbles) const;

  const Matrix &matrix;
  const Layout &layout;
  std::vector<char> is_bubble, is_coupled, is_in_first_stage;
  std::vector<int> free_bubbles;
  std::vector<std::vector<double>> factors; // for each free bubble
  std::unique_ptr<Matrix> reduced, coupled;
  std::unique_ptr<DirectSolver> coupled_solver;
};

} // namespace agfem::internal
