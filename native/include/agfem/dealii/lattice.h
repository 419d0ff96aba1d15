// Recognises a triangulation as a uniform Cartesian grid, whatever the order and the orientation of its cells.
#ifndef AGFEM_DEALII_LATTICE_H
#define AGFEM_DEALII_LATTICE_H

#include <agfem/dealii/ranks.h>

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <sstream>

namespace AgFem::internal {

template <int dim>
std::string to_text(const dealii::Point<dim> &point) {
  std::ostringstream text;
  for (int axis = 0; axis < dim; ++axis)
    text << (axis == 0 ? "(" : ", ") << point[axis];
  return text.str() + ")";
}

/// Where a cell lies in the grid. Its own axis i runs along the grid's axis axes[i], backwards if flipped[i].
template <int dim>
struct Frame {
  std::int64_t index = -1;
  std::array<unsigned char, dim> axes{};
  std::array<bool, dim> flipped{};

  dealii::Tensor<1, dim> to_cell(const dealii::Tensor<1, dim> &direction) const {
    dealii::Tensor<1, dim> result;
    for (int i = 0; i < dim; ++i)
      result[i] = flipped[i] ? -direction[axes[i]] : direction[axes[i]];
    return result;
  }

  dealii::Point<dim> to_cell(const dealii::Point<dim> &unit) const {
    dealii::Point<dim> result;
    for (int i = 0; i < dim; ++i)
      result[i] = flipped[i] ? 1 - unit[axes[i]] : unit[axes[i]];
    return result;
  }
};

/// Numbers that belong to cells, by grid index.
using CellData = std::map<std::int64_t, std::vector<double>>;

template <int dim>
class Lattice {
public:
  /// Collective.
  explicit Lattice(const dealii::Triangulation<dim> &triangulation)
      : ranks(triangulation), frames(triangulation.n_active_cells()) {
    AssertThrow(triangulation.n_levels() > 0, ExcUnsupported("The triangulation is empty. Create its cells first."));
    ranks.together([&] {
      AssertThrow(triangulation.all_reference_cells_are_hyper_cube(),
                  ExcUnsupported("The triangulation has simplices. It must be a Cartesian grid of boxes."));
    });
    measure(triangulation);
    ranks.together([&] {
      for (const auto &cell : triangulation.active_cell_iterators())
        if (!cell->is_artificial())
          place(*cell);
    });
    fills_box = triangulation.n_global_active_cells() == double(grid.counts[0]) * grid.counts[1] * grid.counts[2];
    AssertThrow(fills_box || !ranks.is_parallel(), ExcUnsupported("A distributed triangulation must fill a box."));
  }

  const Frame<dim> &frame(const dealii::CellAccessor<dim> &cell) const { return frames[cell.active_cell_index()]; }

  double cell_size(const int axis) const { return (grid.max[axis] - grid.min[axis]) / grid.counts[axis]; }

  std::array<std::int32_t, 3> position(const std::int64_t index) const {
    return {std::int32_t(index % grid.counts[0]), std::int32_t(index / grid.counts[0] % grid.counts[1]),
            std::int32_t(index / grid.counts[0] / grid.counts[1])};
  }

  std::int64_t index(const std::array<std::int32_t, 3> &at) const {
    return at[0] + grid.counts[0] * (at[1] + std::int64_t(grid.counts[1]) * at[2]);
  }

  dealii::Point<dim> center(const std::int64_t index) const {
    dealii::Point<dim> point;
    for (int axis = 0; axis < dim; ++axis)
      point[axis] = grid.min[axis] + (position(index)[axis] + 0.5) * cell_size(axis);
    return point;
  }

  /// Collective. Sends the data of owned cells to each rank whose block is at most `reach` cells away, and returns
  /// what the other ranks sent. The ranks need not be neighbours.
  CellData share(const CellData &owned, const int reach) const {
    if (!ranks.is_parallel())
      return {};
    const auto froms = ranks.gather<std::int32_t>({block_from.begin(), block_from.end()});
    const auto tos = ranks.gather<std::int32_t>({block_to.begin(), block_to.end()});
    std::map<unsigned int, std::vector<double>> parcels;
    for (const auto &[index, numbers] : owned) {
      const auto at = position(index);
      for (unsigned int rank = 0; rank < ranks.count; ++rank) {
        bool is_near = rank != ranks.own;
        for (int axis = 0; axis < dim; ++axis)
          is_near = is_near && at[axis] >= froms[rank][axis] - reach && at[axis] < tos[rank][axis] + reach;
        if (!is_near)
          continue;
        std::vector<double> &parcel = parcels[rank];
        parcel.insert(parcel.end(), {double(index), double(numbers.size())});
        parcel.insert(parcel.end(), numbers.begin(), numbers.end());
      }
    }

    CellData received;
    for (const auto &[rank, parcel] : ranks.exchange(parcels))
      for (auto next = parcel.begin(); next != parcel.end(); next += 2 + std::ptrdiff_t(next[1]))
        received[std::int64_t(next[0])].assign(next + 2, next + 2 + std::ptrdiff_t(next[1]));
    return received;
  }

  Ranks ranks;
  agfem_grid grid{dim, {1, 1, 1}, {}, {}};
  bool fills_box = false;

  /// The block around the locally owned cells; it ends before block_to.
  std::array<std::int32_t, 3> block_from{};
  std::array<std::int32_t, 3> block_to{};

private:
  void measure(const dealii::Triangulation<dim> &triangulation) {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    for (int axis = 0; axis < dim; ++axis) {
      double low = infinity, high = -infinity, longest = 0;
      for (const auto &cell : triangulation.active_cell_iterators()) {
        if (cell->is_artificial())
          continue;
        const auto [from, to] = std::minmax({cell->vertex(0)[axis], cell->vertex((1 << dim) - 1)[axis]});
        low = std::min(low, from);
        high = std::max(high, to);
        longest = std::max(longest, to - from);
      }
      grid.min[axis] = ranks.min(low);
      grid.max[axis] = ranks.max(high);
      const double count = std::round((grid.max[axis] - grid.min[axis]) / ranks.max(longest));
      grid.counts[axis] = count >= 1 && count <= 1e9 ? std::int32_t(count) : 1;
    }
  }

  /// The grid node at a vertex of the cell.
  std::array<std::int32_t, 3> node(const dealii::CellAccessor<dim> &cell, const unsigned int vertex) const {
    std::array<std::int32_t, 3> result{};
    for (int axis = 0; axis < dim; ++axis) {
      const double steps = (cell.vertex(vertex)[axis] - grid.min[axis]) / cell_size(axis);
      const double rounding = 1e-14 * (std::abs(grid.min[axis]) + std::abs(grid.max[axis])) / cell_size(axis);
      require(std::abs(steps - std::round(steps)) <= 1e-10 + rounding, cell);
      result[axis] = std::int32_t(std::round(steps));
    }
    return result;
  }

  void place(const dealii::CellAccessor<dim> &cell) {
    Frame<dim> &frame = frames[cell.active_cell_index()];
    const auto first = node(cell, 0);
    auto corner = first;
    for (int i = 0; i < dim; ++i) {
      const auto next = node(cell, 1 << i);
      frame.axes[i] = std::mismatch(first.begin(), first.begin() + dim - 1, next.begin()).first - first.begin();
      frame.flipped[i] = next[frame.axes[i]] < first[frame.axes[i]];
      corner[frame.axes[i]] -= frame.flipped[i];
    }
    for (const unsigned int vertex : cell.vertex_indices()) {
      auto expected = first;
      for (int i = 0; i < dim; ++i)
        expected[frame.axes[i]] += (vertex >> i & 1) == 0 ? 0 : frame.flipped[i] ? -1 : 1;
      require(node(cell, vertex) == expected, cell);
    }
    frame.index = index(corner);

    if (!cell.is_locally_owned())
      return;
    const bool is_first = block_to[0] == 0;
    for (int axis = 0; axis < dim; ++axis) {
      block_from[axis] = is_first ? corner[axis] : std::min(block_from[axis], corner[axis]);
      block_to[axis] = std::max(block_to[axis], corner[axis] + 1);
    }
  }

  static void require(const bool is_regular, const dealii::CellAccessor<dim> &cell) {
    AssertThrow(is_regular, ExcUnsupported("The triangulation is not a uniform Cartesian grid: the cell at " +
                                           to_text(cell.center()) +
                                           " is locally refined, of another size, distorted or rotated. Use, say, "
                                           "GridGenerator::subdivided_hyper_rectangle() and refine_global()."));
  }

  std::vector<Frame<dim>> frames;
};

} // namespace AgFem::internal

#endif
