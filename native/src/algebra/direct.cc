#include "direct.h"

#include "kernels/errors.h"
#include "parallel/runtime.h"

#include <Amesos_Mumps.h>
#include <Epetra_CrsMatrix.h>
#include <Epetra_LinearProblem.h>
#include <Epetra_Vector.h>
#include <metis.h>

#include <numeric>

namespace agfem::internal {

namespace {

// The lower triangle of a matrix, scaled to a unit diagonal.
class LowerTriangle final : public ReadOnlyMatrix {
public:
  explicit LowerTriangle(const Matrix &matrix)
      : ReadOnlyMatrix(matrix.Comm()), scale(matrix.scaling()), matrix(matrix),
        global(matrix.partition.global_index.data()) {
    SetMaps(matrix.RowMatrixRowMap(), matrix.RowMatrixColMap());
  }

  int NumMyRowEntries(const int row, int &n_entries) const override {
    const int unknown = matrix.partition.owned[row];
    const Range columns = matrix.rows.columns(matrix.layout.block_of[unknown]);
    n_entries = std::count_if(columns.begin(), columns.end(), [&](int j) { return global[j] <= global[unknown]; });
    return 0;
  }

  int ExtractMyRowCopy(const int row, int, int &n_entries, double *values, int *columns) const override {
    const int unknown = matrix.partition.owned[row], block = matrix.layout.block_of[unknown];
    const Range all = matrix.rows.columns(block);
    const double *value = matrix.rows.values(block) + std::int64_t{unknown - matrix.layout.first[block]} * all.size();
    n_entries = 0;
    for (const int j : all) {
      if (global[j] <= global[unknown]) {
        columns[n_entries] = j;
        values[n_entries++] = j == unknown ? 1 + shift : scale[unknown] * *value * scale[j];
      }
      ++value;
    }
    return 0;
  }

  const Vector scale;
  double shift = 0;

private:
  const Matrix &matrix;
  const int *global;
};

// Nested dissection of the blocks, whose graph is much smaller than that of the unknowns. Counted from 1, for MUMPS.
std::vector<int> elimination_order(const Matrix &matrix) {
  const Layout &layout = matrix.layout;
  idx_t n = layout.n_blocks();
  std::vector<idx_t> start{0}, neighbors, weights, order(n), places(n);
  for (int block = 0; block < n; ++block) {
    const Range columns = matrix.rows.columns(block);
    for (const int *column = columns.begin(); column != columns.end(); column += layout.size(layout.block_of[*column]))
      if (layout.block_of[*column] != block)
        neighbors.push_back(layout.block_of[*column]);
    start.push_back(static_cast<idx_t>(neighbors.size()));
    weights.push_back(layout.size(block));
  }
  std::iota(order.begin(), order.end(), 0);
  if (!neighbors.empty() && METIS_NodeND(&n, start.data(), neighbors.data(), weights.data(), nullptr, order.data(),
                                         places.data()) != METIS_OK)
    throw TooLarge("There is not enough memory to order the unknowns for the direct solver.");

  std::vector<int> position(layout.n_unknowns());
  int next = 1;
  for (const idx_t block : order)
    for (int unknown = layout.first[block]; unknown < layout.first[block + 1]; ++unknown)
      position[unknown] = next++;
  return position;
}

// Amesos always starts MUMPS for unsymmetric matrices, which doubles time and memory. This lets it set itself up on a
// diagonal matrix, and then restarts MUMPS for positive definite ones, of which it reads one triangle.
class DefiniteMumps final : public Amesos_Mumps {
public:
  explicit DefiniteMumps(Epetra_LinearProblem &problem) : Amesos_Mumps(problem), problem(problem) {}

  void analyse(Epetra_RowMatrix &triangle, int *order) {
    const Epetra_Map &map = triangle.RowMatrixRowMap();
    Epetra_CrsMatrix diagonal(Copy, map, 1, true);
    const double one = 1;
    for (int row = 0; row < map.NumMyElements(); ++row)
      diagonal.InsertGlobalValues(map.GID(row), 1, &one, map.MyGlobalElements() + row);
    diagonal.FillComplete();
    problem.SetOperator(&diagonal);
    SetICNTL(6, 0);  // no column permutation
    SetICNTL(7, 0);  // the cheapest ordering
    SetICNTL(8, 0);  // no scaling
    SetICNTL(13, 1); // no ScaLAPACK, which gives up at a negative pivot
    check(SymbolicFactorization());

    // Epetra counts the entries on all ranks when first asked, and Amesos would ask on some ranks only.
    triangle.NumGlobalNonzeros();
    problem.SetOperator(&triangle);
    run(-2);
    MDS.sym = 1;
    run(-1);
    check(ConvertToTriplet(false));
    MDS.n = map.NumGlobalElements();
    MDS.nnz = MDS.nnz_loc = static_cast<MUMPS_INT8>(Row.size());
    MDS.irn = MDS.irn_loc = Row.data();
    MDS.jcn = MDS.jcn_loc = Col.data();
    MDS.perm_in = order;
    SetICNTL(7, order != nullptr ? 1 : 7);
    SetICNTLandCNTL();
    run(1);
    check(MDS.infog[0]);
  }

  double estimated_bytes() const { return 1e6 * MDS.info[14]; }
  double estimated_operations() const { return MDS.rinfog[0]; }

  // False if a pivot is not positive.
  bool factorise() {
    constexpr int zero_pivot = -10;
    const int status = NumericFactorization();
    if (MDS.infog[0] == zero_pivot)
      return false;
    check(status);
    return MDS.infog[11] == 0;
  }

  void check(const int status) const {
    const int error = MDS.infog[0];
    if (error == -5 || error == -7 || error == -13)
      throw TooLarge("The direct solver ran out of memory.");
    if (status < 0 || error < 0)
      throw NumericalFailure("MUMPS failed with error " + std::to_string(error < 0 ? error : status) + ".");
  }

private:
  void run(const int job) {
    MDS.job = job;
    dmumps_c(&MDS);
  }

  Epetra_LinearProblem &problem;
};

} // namespace

struct DirectSolver::State {
  explicit State(const Matrix &matrix)
      : matrix(matrix), triangle(matrix), x(matrix.partition.owned_map), b(x), mumps(problem) {
    problem.SetLHS(&x);
    problem.SetRHS(&b);
    problem.SetOperator(&triangle);
  }

  const Matrix &matrix;
  LowerTriangle triangle;
  Epetra_Vector x, b;
  Epetra_LinearProblem problem;
  std::vector<int> order;
  DefiniteMumps mumps;
};

DirectSolver::DirectSolver(const Matrix &matrix) {
  const Workers &workers = matrix.workers;
  const double n_entries = matrix.rows.n_entries() / 2;
  workers.check_memory(32 * n_entries, "The direct solver");
  if (matrix.partition.sum(n_entries) > 2e9)
    throw TooLarge("The matrix has more entries than the direct solver can index.");

  std::vector<int> order = matrix.Comm().NumProc() == 1 ? elimination_order(matrix) : std::vector<int>();
  workers.check_stop();
  state = std::make_unique<State>(matrix);
  state->order = std::move(order);
  state->mumps.analyse(state->triangle, state->order.empty() ? nullptr : state->order.data());
  workers.check_memory(state->mumps.estimated_bytes(), "The direct solver");
}

double DirectSolver::estimated_operations() const { return state->mumps.estimated_operations(); }

void DirectSolver::factorise(const bool may_be_singular) {
  const Workers &workers = state->matrix.workers;
  const ThreadedBlas threads(workers.n_threads());
  double &shift = state->triangle.shift;
  for (shift = may_be_singular ? 1e-14 : 0; shift < 1e-9; shift = std::max(100 * shift, 1e-14)) {
    workers.check_stop();
    if (state->mumps.factorise())
      return;
  }
  throw NumericalFailure("The matrix is not positive definite.");
}

DirectSolver::~DirectSolver() = default;

void DirectSolver::solve(const Vector &right_hand_side, Vector &solution) const {
  const Partition &partition = state->matrix.partition;
  const Vector &scale = state->triangle.scale;
  for (int i = 0; i < state->b.MyLength(); ++i)
    state->b[i] = scale[partition.owned[i]] * right_hand_side[partition.owned[i]];
  state->mumps.check(state->mumps.Solve());
  for (int i = 0; i < state->x.MyLength(); ++i)
    state->x[i] *= scale[partition.owned[i]];
  partition.from_owned(state->x.Values(), solution);
}

} // namespace agfem::internal
