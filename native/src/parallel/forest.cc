// Shares out the grid with deal.II's distributed triangulation. Its leaves are tiles of cells, as large as the balance
// of work allows, so the tree stays small however fine the grid is.
#include "kernels/errors.h"
#include "ranks.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_generator.h>

#include <p4est_base.h>

#include <numeric>

namespace agfem::internal::ranks {

namespace {

// p4est keeps a family of up to eight leaves on one rank, so this balances the work to within about 2%.
constexpr double leaves_per_rank = 200;

template <int dim>
class Forest {
public:
  Forest(const int depth, const agfem_weigher weigh, void *context) : weigh(weigh), context(context) {
    dealii::GridGenerator::hyper_cube(tree, 0, 1 << depth);
    tree.refine_global(std::min(depth, 2));
    while (flag_heavy_leaves())
      tree.execute_coarsening_and_refinement();
  }

  agfem_leaf balance() {
    // p4est takes whole numbers.
    const double scale = total > 0 ? 1e9 / total : 0;
    tree.signals.weight.connect([&](const auto &cell, auto) {
      return static_cast<unsigned int>(scale * work_of_cell[cell->active_cell_index()]);
    });
    tree.repartition();
    return first_leaf_in(tree.begin(0));
  }

private:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  static agfem_leaf leaf_of(const Cell &cell) {
    agfem_leaf leaf{{0, 0, 0}, static_cast<int>(std::lround(cell->extent_in_direction(0)))};
    for (int axis = 0; axis < dim; ++axis)
      leaf.corner[axis] = static_cast<int>(std::lround(cell->vertex(0)[axis]));
    return leaf;
  }

  static agfem_leaf first_leaf_in(const Cell &cell) {
    if (cell->is_active())
      return cell->is_locally_owned() ? leaf_of(cell) : agfem_leaf{};
    for (const Cell &child : cell->child_iterators())
      if (const agfem_leaf leaf = first_leaf_in(child); leaf.side > 0)
        return leaf;
    return {};
  }

  // False if no rank has a leaf to refine.
  bool flag_heavy_leaves() {
    std::vector<Cell> cells;
    std::vector<agfem_leaf> leaves;
    for (const auto &cell : tree.active_cell_iterators())
      if (cell->is_locally_owned()) {
        cells.push_back(cell);
        leaves.push_back(leaf_of(cell));
      }
    std::vector<double> work(leaves.size());
    weigh(context, static_cast<int>(leaves.size()), leaves.data(), work.data());
    total = dealii::Utilities::MPI::sum(std::accumulate(work.begin(), work.end(), 0.), MPI_COMM_WORLD);

    const double heavy = total / (leaves_per_rank * dealii::Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD));
    double n_flagged = 0;
    work_of_cell.assign(tree.n_active_cells(), 0);
    for (std::size_t i = 0; i < cells.size(); ++i) {
      work_of_cell[cells[i]->active_cell_index()] = work[i];
      if (work[i] > heavy && leaves[i].side > 1) {
        cells[i]->set_refine_flag();
        ++n_flagged;
      }
    }
    return max(n_flagged) > 0;
  }

  const agfem_weigher weigh;
  void *const context;
  dealii::parallel::distributed::Triangulation<dim> tree{MPI_COMM_WORLD};
  std::vector<double> work_of_cell;
  double total = 0;
};

} // namespace

agfem_leaf partition(const int dimension, const int depth, const agfem_weigher weigh, void *context) {
  require((dimension == 2 || dimension == 3) && depth >= 0 && depth <= 18 && weigh != nullptr,
          "The dimension or the depth is out of range, or there is no weigher.");
  if (p4est_package_id < 0) // otherwise it logs each step to the standard output
    p4est_init(nullptr, SC_LP_SILENT);
  return dimension == 2 ? Forest<2>(depth, weigh, context).balance() : Forest<3>(depth, weigh, context).balance();
}

} // namespace agfem::internal::ranks
