// Sweeps over patches, on one rank or several.
//
// Ranks that relaxed coupled patches at the same time could overshoot, and make the preconditioner indefinite. So they
// all relax their inner patches at once, and take turns at the borders.
#ifndef AGFEM_DEALII_SMOOTHER_H
#define AGFEM_DEALII_SMOOTHER_H

#include <agfem/dealii/local_rows.h>

namespace AgFem::internal {

class Smoother {
public:
  /// Collective.
  Smoother(const LocalRows &matrix, const std::vector<std::vector<Dof>> &patches, const Ranks &ranks) : matrix(matrix) {
    std::vector<std::vector<int>> inner_patches, border_patches;
    for (const std::vector<Dof> &dofs : patches) {
      std::vector<int> patch(dofs.size());
      std::transform(dofs.begin(), dofs.end(), patch.begin(), [&](const Dof dof) { return matrix.local(dof); });
      (ranks.is_parallel() && reaches_ghosts(patch) ? border_patches : inner_patches).push_back(std::move(patch));
    }
    if (ranks.is_parallel())
      choose_turns(find_conflicts(border_patches, ranks), ranks);
    ranks.together([&] {
      try {
        inner = agfem::PatchSolver(matrix.rows, std::move(inner_patches));
        border = agfem::PatchSolver(matrix.rows, std::move(border_patches));
      } catch (const std::domain_error &) {
        AssertThrow(false,
                    ExcBadInput("The preconditioner needs a positive definite matrix. Assemble it with the "
                                "space's constraints and penalties. A saddle point problem has no such matrix."));
      }
    });
  }

  /// Collective. The vectors are local ones, with their ghosts up to date before and after.
  void sweep(const bool is_forward, const std::vector<double> &right_hand_side, std::vector<double> &solution) const {
    for (int step = 0; step < n_turns; ++step) {
      const int turn = is_forward ? step : n_turns - 1 - step;
      const std::vector<double> before(solution.begin() + matrix.n_owned, solution.end());
      if (turn == 0 || turn == own_turn)
        (turn == 0 ? inner : border).sweep(is_forward, right_hand_side.data(), solution.data());
      for (std::size_t ghost = 0; ghost < before.size(); ++ghost)
        solution[matrix.n_owned + ghost] -= before[ghost];
      matrix.add_to_owners(solution);
      matrix.update_ghosts(solution);
    }
  }

private:
  enum Use : Dof { unused, read, written };

  bool reaches_ghosts(const std::vector<int> &patch) const {
    const auto is_ghost = [&](const std::size_t dof) { return dof >= matrix.n_owned; };
    return std::any_of(patch.begin(), patch.end(), [&](const int dof) {
      const agfem::SparseRow &row = matrix.rows[dof];
      return is_ghost(dof) || std::any_of(row.columns, row.columns + row.size, is_ghost);
    });
  }

  std::vector<Use> find_uses(const std::vector<std::vector<int>> &patches) const {
    std::vector<Use> uses(matrix.rows.size(), unused);
    for (const std::vector<int> &patch : patches) {
      for (const int dof : patch) {
        const agfem::SparseRow &row = matrix.rows[dof];
        std::for_each_n(row.columns, row.size, [&](const int column) { uses[column] = std::max(uses[column], read); });
        uses[dof] = written;
      }
    }
    return uses;
  }

  /// Pairs of ranks, the lower one first, of which one writes a dof of this rank that the other uses.
  std::set<std::pair<unsigned int, unsigned int>> find_conflicts(const std::vector<std::vector<int>> &patches,
                                                                 const Ranks &ranks) const {
    const std::vector<Use> uses = find_uses(patches);
    std::vector<double> owners(uses.size(), ranks.own);
    matrix.update_ghosts(owners);
    std::map<unsigned int, std::vector<Dof>> parcels;
    for (std::size_t dof = matrix.n_owned; dof < uses.size(); ++dof) {
      if (uses[dof] != unused) {
        std::vector<Dof> &parcel = parcels[static_cast<unsigned int>(owners[dof])];
        parcel.insert(parcel.end(), {matrix.global(dof), uses[dof]});
      }
    }

    std::set<std::pair<unsigned int, unsigned int>> conflicts;
    std::map<int, std::vector<std::pair<unsigned int, Dof>>> users;
    for (const auto &[rank, parcel] : ranks.exchange(parcels)) {
      for (std::size_t k = 0; k < parcel.size(); k += 2) {
        const int dof = matrix.local(parcel[k]);
        auto &others = users[dof];
        if (others.empty() && uses[dof] != unused)
          others.emplace_back(ranks.own, uses[dof]);
        for (const auto &[other, use] : others)
          if (use == written || parcel[k + 1] == written)
            conflicts.emplace(std::min(rank, other), std::max(rank, other));
        others.emplace_back(rank, parcel[k + 1]);
      }
    }
    return conflicts;
  }

  // Each rank takes the first turn that no lower rank in conflict with it has.
  void choose_turns(const std::set<std::pair<unsigned int, unsigned int>> &conflicts, const Ranks &ranks) {
    std::vector<unsigned int> pairs;
    for (const auto &[lower, higher] : conflicts)
      pairs.insert(pairs.end(), {lower, higher});
    std::vector<std::vector<unsigned int>> rivals(ranks.count);
    for (const std::vector<unsigned int> &found : ranks.gather(pairs))
      for (std::size_t k = 0; k < found.size(); k += 2)
        rivals[found[k + 1]].push_back(found[k]);

    std::vector<int> turns(ranks.count, 1);
    for (unsigned int rank = 0; rank < ranks.count; ++rank)
      while (std::any_of(rivals[rank].begin(), rivals[rank].end(),
                         [&](const unsigned int rival) { return turns[rival] == turns[rank]; }))
        ++turns[rank];
    own_turn = turns[ranks.own];
    n_turns = *std::max_element(turns.begin(), turns.end()) + 1;
  }

  const LocalRows &matrix;
  agfem::PatchSolver inner, border;

  /// Turn 0 is that of the inner patches.
  int n_turns = 1, own_turn = 0;
};

} // namespace AgFem::internal

#endif
