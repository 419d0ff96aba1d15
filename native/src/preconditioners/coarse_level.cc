#include "coarse_level.h"

#include "kernels/errors.h"

#include <Epetra_FECrsMatrix.h>
#include <Epetra_Vector.h>
#include <ml_MultiLevelPreconditioner.h>

#include <algorithm>
#include <utility>

namespace agfem::internal {

namespace {

// What a factorisation may cost from the start, in iterations. On a slender part it is under 3 and halves their count.
// In bulk it saves few, unless the problem is hard.
constexpr double cheap_factorisation = 5, cheap_factorisation_if_hard = 60;

// The analysis alone of a coarse matrix with more rows would take longer than multigrid.
constexpr int most_rows_to_analyse = 1000000;

// Between materials that differ by over 1e4, a scaled entry is below this, and aggregates keep to one side.
constexpr double weak_coupling = 0.005;

} // namespace

class CoarseLevel::Multigrid {
public:
  Multigrid(const Model &model, const Layout &layout, const CoarseSpace &space, const CoarseMatrix &coarse)
      : map(-1, static_cast<int>(coarse.partition->owned.size()), 0, coarse.partition->comm), matrix(Copy, map, 0) {
    fill(coarse);
    find_null_space(model, layout, space, coarse);
    Teuchos::ParameterList parameters;
    ML_Epetra::SetDefaults("SA", parameters);
    parameters.set("ML output", 0);
    parameters.set("initialize random seed", true);
    parameters.set("PDE equations", model.n_components);
    parameters.set("aggregation: type", "Uncoupled");
    parameters.set("aggregation: threshold", model.equation.n_materials > 1 ? weak_coupling : 0.);
    parameters.set("smoother: type", "symmetric Gauss-Seidel");
    parameters.set("smoother: sweeps", 1);
    parameters.set("coarse: max size", 300);
    parameters.set("null space: type", "pre-computed");
    parameters.set("null space: dimension", !model.is_elastic() ? 1 : model.dimension == 3 ? 6 : 3);
    parameters.set("null space: vectors", null_space.data());
    ml = std::make_unique<ML_Epetra::MultiLevelPreconditioner>(matrix, parameters);
  }

  void solve(Vector &owned) const {
    Epetra_Vector residual(map, false), correction(map);
    std::copy(owned.begin(), owned.end(), residual.Values());
    if (ml->ApplyInverse(residual, correction) != 0)
      throw NumericalFailure("Trilinos ML failed on the coarse level.");
    std::copy_n(correction.Values(), owned.size(), owned.begin());
  }

private:
  void fill(const CoarseMatrix &coarse) {
    const std::vector<int> &index = coarse.numbering.index_of;
    std::vector<int> columns;
    for (std::size_t i = 0; i < coarse.rows.size(); ++i) {
      const CoarseMatrix::Row &row = coarse.rows[i];
      columns.resize(row.columns.size());
      std::transform(row.columns.begin(), row.columns.end(), columns.begin(), [&](const int j) { return index[j]; });
      if (!columns.empty())
        matrix.InsertGlobalValues(index[i], static_cast<int>(columns.size()), row.values.data(), columns.data());
    }
    matrix.GlobalAssemble();
  }

  void find_null_space(const Model &model, const Layout &layout, const CoarseSpace &space, const CoarseMatrix &coarse) {
    const std::vector<int> &owned = coarse.partition->owned;
    std::vector<int> vertices;
    for (std::size_t k = 0; k < owned.size(); k += model.n_components)
      vertices.push_back(space.nodes[owned[k] / model.n_components]);
    null_space = free_motions(model, layout, vertices);

    // Relative to the stiffest node, whatever the model's units.
    double largest = 0;
    for (const int i : owned)
      largest = std::max(largest, coarse.scale[i] > 0 ? 1 / coarse.scale[i] : 0);
    largest = coarse.partition->max(largest);
    for (std::size_t k = 0; k < null_space.size(); ++k)
      if (const double scale = coarse.scale[owned[k % owned.size()]]; scale > 0)
        null_space[k] /= scale * largest;
    null_space.reserve(1); // ML refuses a null pointer, also on a rank that has no rows
  }

  const Epetra_Map map;
  Epetra_FECrsMatrix matrix;
  std::vector<double> null_space;
  std::unique_ptr<ML_Epetra::MultiLevelPreconditioner> ml;
};

struct CoarseLevel::Level {
  Level(const Model &model, const Matrix &fine, const std::vector<char> &is_active, const int degree)
      : space(model, fine.layout, is_active, degree), matrix(model, fine, space) {
    const Layout &layout = fine.layout;
    for (int block = 0; block < layout.n_blocks(); ++block)
      if (fine.partition.owns_unknown[layout.first[block]] &&
          space.coarse_of.start[layout.first[block]] < space.coarse_of.start[layout.first[block + 1]])
        blocks.push_back(block);
  }

  const CoarseSpace space;
  CoarseMatrix matrix;
  std::vector<int> blocks; // the owned ones with a share in the coarse functions
  std::unique_ptr<Cholesky> factors;
  std::unique_ptr<Multigrid> multigrid;
};

CoarseLevel::CoarseLevel(const Model &model, const Matrix &fine, const std::vector<char> &is_active,
                         const Difficulty &difficulty)
    : model(model), fine(fine), is_active(is_active), may_be_singular(difficulty.may_be_singular),
      level(std::make_unique<Level>(model, fine, is_active, 1)), product(fine.layout.n_unknowns()) {
  if (level->matrix.numbering.n_global == 0)
    return;
  const bool may_bend = model.is_elastic() && model.dimension == 3;
  if ((difficulty.is_hard() || may_bend) &&
      try_to_factorise(*level, difficulty.is_hard() ? cheap_factorisation_if_hard : cheap_factorisation))
    return;
  level->multigrid = std::make_unique<Multigrid>(model, fine.layout, level->space, level->matrix);
  level->matrix.rows = {};
}

CoarseLevel::~CoarseLevel() = default;

bool CoarseLevel::improve(const double affordable_iterations, const bool may_be_whole) {
  const int degree = level->multigrid ? 1 : 2;
  const bool exists =
      degree == 1 || (model.space.basis.is_hierarchical != 0 && model.modes.order >= (may_be_whole ? 2 : 3));
  if (std::exchange(is_final, true) || !exists)
    return false;
  auto candidate = std::make_unique<Level>(model, fine, is_active, degree);
  if (!try_to_factorise(*candidate, affordable_iterations))
    return false;
  level = std::move(candidate);
  is_final = degree == 2;
  return true;
}

bool CoarseLevel::try_to_factorise(Level &candidate, const double affordable_iterations) const {
  CoarseMatrix &matrix = candidate.matrix;
  if (matrix.numbering.n_global == 0 || matrix.numbering.n_global > most_rows_to_analyse)
    return false;
  std::vector<int> node_of(matrix.scale.size());
  for (std::size_t i = 0; i < node_of.size(); ++i)
    node_of[i] = static_cast<int>(i) / model.n_components;
  try {
    auto factors = std::make_unique<Cholesky>(*matrix.partition, fine.workers, matrix.lower_triangle(), node_of);
    if (factors->estimated_operations() > affordable_iterations * fine.operations_per_iteration())
      return false;
    factors->factorise(may_be_singular);
    candidate.factors = std::move(factors);
  } catch (const TooLarge &) {
    return false;
  }
  matrix.rows = {};
  return true;
}

void CoarseLevel::correct(const Vector &right_hand_side, Vector &solution) const {
  if (!level->factors && !level->multigrid)
    return;
  const Layout &layout = fine.layout;
  const std::vector<int> &blocks = level->blocks;
  const Vector &scale = level->matrix.scale;
  const Partition &partition = *level->matrix.partition;
  const auto for_each_share = [&](const auto &visit) {
    for (const int block : blocks)
      for (int unknown = layout.first[block]; unknown < layout.first[block + 1]; ++unknown)
        level->space.for_each_coarse(unknown, [&](const int i, const double w) { visit(unknown, i, w * scale[i]); });
  };
  fine.workers.for_ranges(static_cast<int>(blocks.size()), 256, [&](int begin, const int end, int) {
    for (; begin < end; ++begin)
      fine.rows.multiply(blocks[begin], solution.data(), &product[layout.first[blocks[begin]]]);
  });
  Vector coarse(scale.size()), owned(partition.owned.size());
  for_each_share([&](int unknown, int i, double w) { coarse[i] += w * (right_hand_side[unknown] - product[unknown]); });

  partition.sum_over_copies(coarse);
  partition.to_owned(coarse, owned.data());
  level->factors ? level->factors->solve(owned) : level->multigrid->solve(owned);
  partition.from_owned(owned.data(), coarse);
  for_each_share([&](const int unknown, const int i, const double weight) { solution[unknown] += weight * coarse[i]; });
  fine.partition.update_ghosts(solution);
}

} // namespace agfem::internal
