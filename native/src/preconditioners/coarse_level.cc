#include "coarse_level.h"

#include "kernels/errors.h"
#include "kernels/extension.h"

#include <Epetra_CrsMatrix.h>
#include <Epetra_Vector.h>
#include <ml_MultiLevelPreconditioner.h>

#include <cmath>
#include <map>
#include <numeric>

namespace agfem::internal {

namespace {

// Coarse unknown vertex * n_components + c. ML wants as many at every vertex, so those that a wall fixes are kept as
// rows of the identity.
struct Interpolation {
  std::vector<int> vertices; // their blocks
  Lists coarse_of;           // by fine unknown
  std::vector<double> weights;
};

// The values of the multilinear functions at the nodes of a Lagrangian basis.
class NodalWeights {
public:
  using Terms = std::vector<std::pair<int, double>>; // a vertex and its weight

  NodalWeights(const Model &model, const Layout &layout, const std::vector<int> &vertex_of)
      : model(model), layout(layout), vertex_of(vertex_of) {
    for (int function = 0; function < model.n_functions; ++function)
      if (model.is_vertex(function))
        corners.push_back(function);
  }

  // Adds factor times the terms of an unknown.
  void add(const int unknown, const double factor, Terms &terms) {
    const agfem_basis &basis = model.space.basis;
    const Model::Slot slot = model.slot(unknown);
    if (layout.n_axes[layout.block_of[unknown]] == 0)
      return add_vertex(vertex_of[layout.block_of[unknown]], factor, terms);
    for (const int corner : corners) {
      double weight = 1;
      for (int axis = 0; axis < model.dimension; ++axis) {
        const double node = basis.nodes[basis.factors[3 * slot.function + axis]];
        weight *= basis.factors[3 * corner + axis] == 0 ? 1 - node : node;
      }
      if (weight < negligible)
        continue;
      const int dof = model.dofs(slot.cell, slot.component)[corner];
      if (dof < layout.n_unknowns())
        add_vertex(vertex_of[layout.block_of[dof]], factor * weight, terms);
      else if (dof >= model.n_unknowns())
        for (const auto &[vertex, share] : hanging_corner(dof))
          add_vertex(vertex, factor * weight * share, terms);
    }
  }

private:
  static constexpr double negligible = 1e-12;

  static void add_vertex(const int vertex, const double weight, Terms &terms) {
    if (vertex < 0)
      return;
    const auto found = std::find_if(terms.begin(), terms.end(), [&](const auto &term) { return term.first == vertex; });
    (found == terms.end() ? terms.emplace_back(vertex, 0) : *found).second += weight;
  }

  // A corner that its own row leads back to counts as zero there, which ends the recursion.
  const Terms &hanging_corner(const int dof) {
    const auto [entry, is_new] = known.try_emplace(dof);
    if (is_new) {
      Terms terms;
      for_each_term(model, Part::function, dof, [&](const int unknown, const double weight) {
        if (unknown < layout.n_unknowns())
          add(unknown, weight, terms);
      });
      std::copy_if(terms.begin(), terms.end(), std::back_inserter(entry->second),
                   [](const auto &term) { return std::abs(term.second) > negligible; });
    }
    return entry->second;
  }

  const Model &model;
  const Layout &layout;
  const std::vector<int> &vertex_of;
  std::vector<int> corners;
  std::map<int, Terms> known;
};

Interpolation interpolation_of(const Model &model, const Layout &layout, const std::vector<char> &is_active) {
  Interpolation result;
  std::vector<int> vertex_of(layout.n_blocks(), -1);
  for (int block = 0; block < layout.n_blocks(); ++block)
    if (layout.n_axes[block] == 0 && is_active[block] != 0) {
      vertex_of[block] = static_cast<int>(result.vertices.size());
      result.vertices.push_back(block);
    }

  NodalWeights nodal(model, layout, vertex_of);
  NodalWeights::Terms terms;
  for (int unknown = 0; unknown < layout.n_unknowns(); result.coarse_of.close_row(), ++unknown) {
    const int block = layout.block_of[unknown];
    if (is_active[block] == 0 || (model.space.basis.is_hierarchical != 0 && vertex_of[block] < 0))
      continue;
    terms.clear();
    nodal.add(unknown, 1, terms);
    for (const auto &[vertex, weight] : terms) {
      result.coarse_of.entries.push_back(vertex * model.n_components + model.slot(unknown).component);
      result.weights.push_back(weight);
    }
  }
  return result;
}

// Translations and rotations, one vector after another, at the given vertices.
std::vector<double> rigid_motions(const Model &model, const Layout &layout, const std::vector<int> &vertices) {
  const int dimension = model.dimension, n_rotations = dimension == 3 ? 3 : 1;
  const std::size_t n = vertices.size() * dimension;
  std::vector<double> motions((dimension + n_rotations) * n);
  for (std::size_t v = 0; v < vertices.size(); ++v) {
    const Model::Slot slot = model.slot(layout.first[vertices[v]]);
    std::array<double, 3> x{};
    for (int axis = 0; axis < dimension; ++axis) {
      const auto &[level, position] = model.elements.tree_cells[slot.cell];
      const double node = position[axis] + (model.space.basis.factors[3 * slot.function + axis] > 0);
      const Lengths &size = model.cell_size(slot.cell);
      x[axis] = (std::ldexp(node, -level) - model.grid.counts[axis] / 2.) * size[axis] / size[0];
      motions[axis * n + v * dimension + axis] = 1;
    }
    for (int a = 0; a < n_rotations; ++a) {
      const int b = (a + 1) % dimension;
      motions[(dimension + a) * n + v * dimension + a] = -x[b];
      motions[(dimension + a) * n + v * dimension + b] = x[a];
    }
  }
  return motions;
}

} // namespace

struct CoarseLevel::State {
  State(const Model &model, const Matrix &fine, const std::vector<char> &is_active, const Difficulty &difficulty);
  void form_matrix();
  void set_up_ml(const Model &model, const std::vector<int> &owned_vertices, const Difficulty &difficulty);

  // Calls visit(coarse unknown, weight) for the coarse functions that a fine unknown is part of.
  template <typename Visit>
  void for_each_coarse(const int unknown, const Visit &visit) const {
    const Lists &lists = interpolation.coarse_of;
    for (std::int64_t k = lists.start[unknown]; k < lists.start[unknown + 1]; ++k)
      visit(lists.entries[k], interpolation.weights[k]);
  }

  const Matrix &fine;
  const Interpolation interpolation;
  std::vector<int> blocks; // those with a share in the coarse functions
  std::unique_ptr<Partition> partition;
  std::unique_ptr<Epetra_CrsMatrix> matrix;
  std::vector<double> null_space;
  std::unique_ptr<ML_Epetra::MultiLevelPreconditioner> ml;
  double unit = 1;
  Vector product, coarse;
};

CoarseLevel::State::State(const Model &model, const Matrix &fine, const std::vector<char> &is_active,
                          const Difficulty &difficulty)
    : fine(fine), interpolation(interpolation_of(model, fine.layout, is_active)), product(fine.layout.n_unknowns()) {
  const Layout &layout = fine.layout;
  for (int block = 0; block < layout.n_blocks(); ++block)
    if (interpolation.coarse_of.start[layout.first[block]] < interpolation.coarse_of.start[layout.first[block + 1]])
      blocks.push_back(block);

  std::vector<int> global_index, owned_vertices;
  std::vector<bool> is_owned;
  for (const int block : interpolation.vertices) {
    is_owned.insert(is_owned.end(), model.n_components, fine.partition.owns_unknown[layout.first[block]]);
    if (is_owned.back())
      owned_vertices.push_back(block);
    for (int c = 0; c < model.n_components; ++c)
      global_index.push_back(fine.partition.global_index[layout.first[block]] * model.n_components + c);
  }
  partition = std::make_unique<Partition>(fine.partition.comm.Comm(), global_index, is_owned, std::vector<bool>());
  coarse.resize(global_index.size());
  if (partition->owned_map.NumGlobalElements() == 0)
    return;
  form_matrix();
  set_up_ml(model, owned_vertices, difficulty);
}

// The Galerkin product, a row at a time.
void CoarseLevel::State::form_matrix() {
  const Layout &layout = fine.layout;
  const int n = static_cast<int>(coarse.size()), n_owned = static_cast<int>(partition->owned.size());
  const Lists fine_of = interpolation.coarse_of.transposed(n);
  struct Row {
    std::vector<int> columns;
    std::vector<double> values;
  };
  std::vector<Row> rows(n_owned);
  Vector diagonal(n_owned);
  fine.workers.for_each(
      n_owned, 256, [&] { return std::vector<int>(n, -1); },
      [&](const int index, std::vector<int> &place) {
        const int own = partition->owned[index];
        Row &row = rows[index];
        for (const int unknown : fine_of[own]) {
          double own_weight = 0;
          for_each_coarse(unknown, [&](const int i, const double weight) { own_weight += i == own ? weight : 0; });
          const int block = layout.block_of[unknown];
          const Range columns = fine.rows.columns(block);
          const double *value = fine.rows.values(block) + std::int64_t{unknown - layout.first[block]} * columns.size();
          for (int k = 0; k < columns.size(); ++k)
            for_each_coarse(columns.first[k], [&](const int j, const double weight) {
              if (place[j] < 0) {
                place[j] = static_cast<int>(row.columns.size());
                row.columns.push_back(j);
                row.values.push_back(0);
              }
              row.values[place[j]] += own_weight * value[k] * weight;
            });
        }
        diagonal[index] = row.columns.empty() ? 0 : row.values[place[own]];
        for (int &column : row.columns) {
          place[column] = -1;
          column = partition->global_index[column];
        }
      });

  // ML has absolute thresholds, so the matrix is brought to entries near 1, whatever the model's units.
  unit =
      partition->sum(std::accumulate(diagonal.begin(), diagonal.end(), 0.)) / partition->owned_map.NumGlobalElements();
  std::vector<int> lengths(n_owned);
  for (int i = 0; i < n_owned; ++i) {
    if (rows[i].columns.empty())
      rows[i] = {{partition->owned_map.GID(i)}, {unit}};
    lengths[i] = static_cast<int>(rows[i].columns.size());
  }
  matrix = std::make_unique<Epetra_CrsMatrix>(Copy, partition->owned_map, lengths.data(), true);
  for (int i = 0; i < n_owned; ++i)
    matrix->InsertGlobalValues(partition->owned_map.GID(i), lengths[i], rows[i].values.data(), rows[i].columns.data());
  rows = {};
  matrix->FillComplete();
  matrix->Scale(1 / unit);
}

void CoarseLevel::State::set_up_ml(const Model &model, const std::vector<int> &owned_vertices,
                                   const Difficulty &difficulty) {
  Teuchos::ParameterList parameters;
  ML_Epetra::SetDefaults("SA", parameters);
  parameters.set("ML output", 0);
  parameters.set("initialize random seed", true);
  parameters.set("PDE equations", model.n_components);
  parameters.set("aggregation: type", "Uncoupled");
  parameters.set("smoother: type", "symmetric Gauss-Seidel");
  parameters.set("smoother: sweeps", 1);
  parameters.set("coarse: max size", 300);

  // Aggregation multigrid copes badly with shells and stretched cells. A shell is cheap to factorise, and so is 2D.
  const int affordable = difficulty.thin_share > 0.5 || model.dimension == 2 ? 500000 : 50000;
  if (difficulty.is_hard() && matrix->NumGlobalRows() <= affordable) {
    parameters.set("max levels", 1);
    parameters.set("coarse: type", "Amesos-MUMPS");
  }
  if (model.is_elastic()) {
    null_space = rigid_motions(model, fine.layout, owned_vertices);
    null_space.reserve(1); // ML refuses a null pointer, also on a rank that has no rows
    parameters.set("null space: type", "pre-computed");
    parameters.set("null space: dimension", model.dimension == 3 ? 6 : 3);
    parameters.set("null space: vectors", null_space.data());
  }
  ml = std::make_unique<ML_Epetra::MultiLevelPreconditioner>(*matrix, parameters);
}

CoarseLevel::CoarseLevel(const Model &model, const Matrix &matrix, const std::vector<char> &is_active,
                         const Difficulty &difficulty)
    : state(std::make_unique<State>(model, matrix, is_active, difficulty)) {}

CoarseLevel::~CoarseLevel() = default;

void CoarseLevel::correct(const Vector &right_hand_side, Vector &solution) const {
  if (!state->ml)
    return;
  const Layout &layout = state->fine.layout;
  const auto for_each_share = [&](const auto &visit) {
    for (const int block : state->blocks)
      for (int unknown = layout.first[block]; unknown < layout.first[block + 1]; ++unknown)
        state->for_each_coarse(unknown, [&](const int i, const double weight) { visit(unknown, i, weight); });
  };
  Vector &coarse = state->coarse, &product = state->product;
  state->fine.workers.for_ranges(static_cast<int>(state->blocks.size()), 256, [&](int begin, const int end, int) {
    for (; begin < end; ++begin)
      state->fine.rows.multiply(state->blocks[begin], solution.data(), &product[layout.first[state->blocks[begin]]]);
  });
  std::fill(coarse.begin(), coarse.end(), 0.);
  for_each_share([&](int unknown, int i, double w) { coarse[i] += w * (right_hand_side[unknown] - product[unknown]); });

  Epetra_Vector residual(state->partition->owned_map, false), correction(state->partition->owned_map);
  state->partition->to_owned(coarse, residual.Values());
  if (state->ml->ApplyInverse(residual, correction) != 0)
    throw NumericalFailure("Trilinos ML failed on the coarse level.");
  correction.Scale(1 / state->unit);
  state->partition->from_owned(correction.Values(), coarse);
  for_each_share([&](const int unknown, const int i, const double weight) { solution[unknown] += weight * coarse[i]; });
}

} // namespace agfem::internal
