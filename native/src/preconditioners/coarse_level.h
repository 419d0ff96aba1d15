// The correction on the functions of low degree: by a factorisation where that is cheap, and otherwise by Trilinos ML.
#pragma once

#include "coarse_matrix.h"
#include "difficulty.h"

namespace agfem::internal {

class CoarseLevel {
public:
  CoarseLevel(const Model &model, const Matrix &fine, const std::vector<char> &is_active, const Difficulty &difficulty);
  ~CoarseLevel();

  // Moves on from multigrid to a factorisation, or from multilinear to quadratic functions, which do not lock in
  // bending. False, with nothing changed, if that would take the time of more iterations than are given.
  // At order 2 the quadratic level is about the whole space, so a caller that may factorise that rules it out.
  bool improve(double affordable_iterations, bool may_be_whole);

  // Adds the coarse level's answer to the residual of the solution.
  void correct(const Vector &right_hand_side, Vector &solution) const;

private:
  class Multigrid;

  struct Level;

  bool try_to_factorise(Level &candidate, double affordable_iterations) const;

  const Model &model;
  const Matrix &fine;
  const std::vector<char> is_active;
  const bool may_be_singular;
  std::unique_ptr<Level> level;
  bool is_final = false;
  mutable Vector product;
};

} // namespace agfem::internal
