#include "condensation.h"

#include <algorithm>

namespace agfem::internal {

Condensation::Condensation(const Model &model, const Matrix &matrix, const bool may_be_singular)
    : matrix(matrix), layout(matrix.layout), is_bubble(layout.n_blocks()), is_coupled(layout.n_blocks()),
      is_in_first_stage(layout.n_blocks(), 1) {
  for (int block = 0; block < layout.n_blocks(); ++block)
    is_bubble[block] = layout.n_axes[block] == model.dimension;

  // Only its owner sees all the cells of a bubble.
  Vector verdicts(layout.n_unknowns());
  for (int block = 0; block < layout.n_blocks(); ++block) {
    if (is_bubble[block] == 0 || !layout.has_rows(block))
      continue;
    const Range cells = layout.cells_of_block[block], around = layout.blocks_of_cell[*cells.begin()];
    const auto is_other_bubble = [&](const int other) { return other != block && is_bubble[other] != 0; };
    verdicts[layout.first[block]] = cells.size() > 1 || std::any_of(around.begin(), around.end(), is_other_bubble);
  }
  matrix.partition.update_ghosts(verdicts);
  for (int block = 0; block < layout.n_blocks(); ++block) {
    if (is_bubble[block] == 0)
      continue;
    is_in_first_stage[block] = is_coupled[block] = verdicts[layout.first[block]] != 0;
    if (is_coupled[block] == 0 && layout.has_rows(block))
      free_bubbles.push_back(block);
  }

  if (matrix.partition.sum(static_cast<double>(free_bubbles.size())) > 0)
    eliminate_free_bubbles();
  if (matrix.partition.sum(static_cast<double>(std::count(is_coupled.begin(), is_coupled.end(), 1))) > 0) {
    coupled =
        std::make_unique<Matrix>(BlockRows(matrix.rows, is_coupled, matrix.workers), matrix.partition, matrix.workers);
    coupled_solver = std::make_unique<DirectSolver>(*coupled);
    coupled_solver->factorise(may_be_singular);
  }
}

void Condensation::eliminate_free_bubbles() {
  BlockRows rows(matrix.rows, is_in_first_stage, matrix.workers);
  factors.resize(free_bubbles.size());
  struct Workspace {
    Dense diagonal, factor, coupling, solved, update;
    std::vector<int> unknowns;
    BlockRows::Scratch scratch;
  };
  matrix.workers.together([&] {
    matrix.workers.for_each(
        static_cast<int>(free_bubbles.size()), 16, [] { return Workspace(); },
        [&](const int k, Workspace &w) {
          const int block = free_bubbles[k], size = layout.size(block);
          matrix.rows.extract({&block, &block + 1}, w.diagonal);
          factors[k].resize(static_cast<std::size_t>(size) * (size + 1) / 2);
          inverse_factor(w.diagonal, w.factor, factors[k].data());

          const Range columns = matrix.rows.columns(block);
          w.unknowns.clear();
          w.coupling.resize(columns.size(), size);
          w.solved.resize(columns.size(), size);
          for (int j = 0; j < columns.size(); ++j) {
            if (layout.block_of[columns.first[j]] == block)
              continue;
            const int row = static_cast<int>(w.unknowns.size());
            w.unknowns.push_back(columns.first[j]);
            for (int i = 0; i < size; ++i)
              w.coupling[row][i] = matrix.rows.values(block)[i * columns.size() + j];
            apply_inverse(size, factors[k].data(), w.coupling[row], w.solved[row]);
            std::transform(w.solved[row], w.solved[row] + size, w.solved[row], std::negate<>());
          }
          const int n = static_cast<int>(w.unknowns.size());
          w.update.resize(n, n);
          internal::multiply(n, n, size, {w.coupling[0], size}, {w.solved[0], size, true}, 0, w.update[0], n);
          rows.add(w.unknowns, w.update, w.scratch);
        });
  });
  reduced = std::make_unique<Matrix>(std::move(rows), matrix.partition, matrix.workers);
}

std::vector<int> Condensation::skeleton() const {
  std::vector<int> unknowns;
  for (int unknown = 0; unknown < layout.n_unknowns(); ++unknown)
    if (is_bubble[layout.block_of[unknown]] == 0)
      unknowns.push_back(unknown);
  return unknowns;
}

bool Condensation::is_near_coupled_bubble(const int unknown) const {
  const Range columns = matrix.rows.columns(layout.block_of[unknown]);
  return std::any_of(columns.begin(), columns.end(), [&](const int j) { return is_coupled[layout.block_of[j]]; });
}

// Sets the bubbles to zero, or everything else.
void Condensation::clear(Vector &vector, const bool bubbles) const {
  for (int block = 0; block < layout.n_blocks(); ++block)
    if ((is_bubble[block] != 0) == bubbles)
      std::fill_n(&vector[layout.first[block]], layout.size(block), 0.);
}

void Condensation::multiply(const Vector &vector, Vector &result) const {
  first_stage().multiply(vector, result);
  if (coupled) {
    Vector bubbles(vector.size()), product(vector.size());
    coupled_solver->solve(result, bubbles);
    clear(bubbles, false);
    first_stage().multiply(bubbles, product);
    axpy(layout.n_unknowns(), -1, product.data(), result.data());
  }
  clear(result, true);
}

Operator Condensation::restrict(const Operator &inverse) const {
  return [this, inverse](const Vector &vector, Vector &result) {
    inverse(vector, result);
    clear(result, true);
  };
}

void Condensation::solve_for_bubbles(const Vector &right_hand_side, Vector &solution) const {
  if (coupled)
    coupled_solver->solve(right_hand_side, solution);
  clear(solution, false);
  for (std::size_t k = 0; k < free_bubbles.size(); ++k) {
    const int first = layout.first[free_bubbles[k]];
    apply_inverse(layout.size(free_bubbles[k]), factors[k].data(), &right_hand_side[first], &solution[first]);
  }
  matrix.partition.update_ghosts(solution);
}

void Condensation::reduce(const Vector &right_hand_side, Vector &result) const {
  Vector bubbles(right_hand_side.size());
  solve_for_bubbles(right_hand_side, bubbles);
  matrix.multiply(bubbles, result);
  std::transform(right_hand_side.begin(), right_hand_side.end(), result.begin(), result.begin(), std::minus<>());
  clear(result, true);
}

void Condensation::recover(const Vector &right_hand_side, Vector &solution) const {
  Vector residual(solution.size()), bubbles(solution.size());
  matrix.multiply(solution, residual);
  std::transform(right_hand_side.begin(), right_hand_side.end(), residual.begin(), residual.begin(), std::minus<>());
  solve_for_bubbles(residual, bubbles);
  axpy(layout.n_unknowns(), 1, bubbles.data(), solution.data());
}

} // namespace agfem::internal
