#include "smoother.h"

#include <algorithm>
#include <map>

namespace agfem::internal {

Smoother::Smoother(const Model &model, const Matrix &matrix, const std::vector<char> &is_active)
    : matrix(matrix), patches(model, matrix.layout, is_active, matrix.partition.owns_cell),
      tiles(model, patches, matrix) {
  factorise();
}

void Smoother::factorise() {
  const Layout &layout = matrix.layout;
  std::map<std::vector<int>, std::int64_t> shared;
  std::vector<int> key, to_factorise;
  std::int64_t total = 0;
  for (const int k : tiles.order) {
    // Patches have the same matrix when their rows have the same values, and they lie alike among the rows' cells.
    const Patch patch = patches[k];
    std::int64_t size = 0;
    bool may_share = layout.is_regular(patch.cell);
    key.clear();
    for (const int block : patch.blocks) {
      const Range cells = layout.cells_of_block[block];
      const int *own = std::find(cells.begin(), cells.end(), patch.cell);
      may_share = may_share && own != cells.end();
      key.insert(key.end(), {matrix.rows.original(block), static_cast<int>(own - cells.begin())});
      size += layout.size(block);
    }
    const std::int64_t start = may_share ? shared.try_emplace(key, total).first->second : total;
    if (start == total) {
      total += size * (size + 1) / 2;
      to_factorise.push_back(static_cast<int>(steps.size()));
    }
    steps.push_back({patch.blocks, start});
    largest_patch = std::max(largest_patch, static_cast<int>(size));
  }

  matrix.workers.check_memory(8. * static_cast<double>(total) + 120. * layout.n_unknowns(), "The iterative solver");
  factors = LargeArray<double>(total);
  matrix.workers.together([&] {
    matrix.workers.for_each(
        static_cast<int>(to_factorise.size()), 8, [] { return std::array<Dense, 2>(); },
        [&](const int k, std::array<Dense, 2> &scratch) {
          const Step &step = steps[to_factorise[k]];
          matrix.rows.extract(step.blocks, scratch[0]);
          inverse_factor(scratch[0], scratch[1], factors.get() + step.factor);
        });
  });
}

void Smoother::sweep(const bool is_forward, const Vector &right_hand_side, Vector &solution) const {
  const Layout &layout = matrix.layout;
  const auto relax = [&](const Step &step, const Step &next, double *residual, double *correction) {
    int size = 0;
    for (const int &block : step.blocks) {
      matrix.rows.prefetch(*(&block + 1 == step.blocks.last ? next.blocks.first : &block + 1));
      matrix.rows.multiply(block, solution.data(), residual + size);
      for (int unknown = layout.first[block]; unknown < layout.first[block + 1]; ++unknown, ++size)
        residual[size] = right_hand_side[unknown] - residual[size];
    }
    apply_inverse(size, factors.get() + step.factor, residual, correction);
    for (const int block : step.blocks)
      for (int unknown = layout.first[block]; unknown < layout.first[block + 1]; ++unknown)
        solution[unknown] += *correction++;
  };

  const auto relax_colour = [&](const int colour) {
    const int first_tile = tiles.colour_start[colour];
    matrix.workers.for_each(
        tiles.colour_start[colour + 1] - first_tile, 1, [&] { return Vector(2 * largest_patch); },
        [&](const int index, Vector &buffer) {
          const int begin = tiles.tile_start[first_tile + index], end = tiles.tile_start[first_tile + index + 1];
          const auto step = [&](const int k) -> const Step & { return steps[is_forward ? k : begin + end - 1 - k]; };
          for (int k = begin; k < end; ++k)
            relax(step(k), step(std::min(k + 1, end - 1)), buffer.data(), buffer.data() + largest_patch);
        });
  };

  const int n_phases = static_cast<int>(tiles.phase_start.size()) - 1;
  for (int turn = 0; turn < n_phases; ++turn)
    matrix.partition.change(solution, [&] {
      const int phase = is_forward ? turn : n_phases - 1 - turn;
      const int begin = tiles.phase_start[phase], end = tiles.phase_start[phase + 1];
      for (int k = begin; k < end; ++k)
        relax_colour(is_forward ? k : begin + end - 1 - k);
    });
}

} // namespace agfem::internal
