// Recognises a triangulation as a Cartesian grid with halved cells, whatever the order and the orientation of its
// cells.
#ifndef AGFEM_DEALII_LATTICE_H
#define AGFEM_DEALII_LATTICE_H

#include <agfem/dealii/ranks.h>

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <sstream>
#include <tuple>

namespace AgFem::internal {

template <int dim>
std::string to_text(const dealii::Point<dim> &point) {
  std::ostringstream text;
  for (int axis = 0; axis < dim; ++axis)
    text << (axis == 0 ? "(" : ", ") << point[axis];
  return text.str() + ")";
}

/// A cell of the grid, or one that halving has made. Leaves sort as the library's do.
struct Leaf {
  std::int32_t level = 0;
  std::array<std::int32_t, 3> at{};

  static Leaf from(const agfem_leaf_id &leaf) {
    return {leaf.level, {leaf.position[0], leaf.position[1], leaf.position[2]}};
  }

  agfem_leaf_id flat() const { return {level, {at[0], at[1], at[2]}}; }

  Leaf coarsest() const { return {0, {at[0] >> level, at[1] >> level, at[2] >> level}}; }

  /// A point in this leaf's unit coordinates, in those of another.
  template <int dim>
  dealii::Point<dim> in_units_of(const Leaf &other, dealii::Point<dim> unit) const {
    const double scale = std::ldexp(1., other.level - level);
    for (int axis = 0; axis < dim; ++axis)
      unit[axis] = scale * at[axis] - other.at[axis] + scale * unit[axis];
    return unit;
  }

  bool operator<(const Leaf &other) const {
    return std::tie(level, at[2], at[1], at[0]) < std::tie(other.level, other.at[2], other.at[1], other.at[0]);
  }
};

/// Where a cell lies in the grid. Its own axis i runs along the grid's axis axes[i], backwards if flipped[i].
template <int dim>
struct Frame {
  Leaf leaf;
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

  dealii::Point<dim> to_grid(const dealii::Point<dim> &unit) const {
    dealii::Point<dim> result;
    for (int i = 0; i < dim; ++i)
      result[axes[i]] = flipped[i] ? 1 - unit[i] : unit[i];
    return result;
  }
};

/// The active cells beyond a face.
template <typename Cell>
std::vector<Cell> cells_beyond(const Cell &cell, const unsigned int face) {
  if (cell->at_boundary(face))
    return {};
  if (cell->neighbor(face)->is_active())
    return {Cell(cell->neighbor(face))};
  std::vector<Cell> finer;
  for (unsigned int part = 0; part < cell->face(face)->n_children(); ++part)
    finer.emplace_back(cell->neighbor_child_on_subface(face, part));
  return finer;
}

/// Numbers that belong to cells.
using CellData = std::map<Leaf, std::vector<double>>;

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
    n_levels = std::int32_t(ranks.max(n_levels));

    // What a mesh lacks are whole cells of level 0.
    fills_box = ranks.sum(owned_volume) + 0.5 > double(grid.counts[0]) * grid.counts[1] * grid.counts[2];
    AssertThrow(fills_box || !ranks.is_parallel(), ExcUnsupported("A distributed triangulation must fill a box."));
  }

  const Frame<dim> &frame(const dealii::CellAccessor<dim> &cell) const { return frames[cell.active_cell_index()]; }

  double cell_size(const int axis, const int level = 0) const {
    return std::ldexp((grid.max[axis] - grid.min[axis]) / grid.counts[axis], -level);
  }

  /// The uniform grid of all cells of a level.
  agfem_grid grid_at(const int level) const {
    agfem_grid fine = grid;
    for (int axis = 0; axis < dim; ++axis)
      fine.counts[axis] <<= level;
    return fine;
  }

  dealii::Point<dim> point(const Leaf &leaf, dealii::Point<dim> unit) const {
    for (int axis = 0; axis < dim; ++axis)
      unit[axis] = grid.min[axis] + (leaf.at[axis] + unit[axis]) * cell_size(axis, leaf.level);
    return unit;
  }

  dealii::Point<dim> center(const Leaf &leaf) const {
    dealii::Point<dim> middle;
    for (int axis = 0; axis < dim; ++axis)
      middle[axis] = 0.5;
    return point(leaf, middle);
  }

  /// The cell of a level that holds a point, or the nearest one, and the point in its unit coordinates.
  std::pair<Leaf, dealii::Point<dim>> locate(dealii::Point<dim> point, const std::int32_t level) const {
    Leaf leaf{level, {}};
    for (int axis = 0; axis < dim; ++axis) {
      const double steps = (point[axis] - grid.min[axis]) / cell_size(axis, level);
      leaf.at[axis] = std::int32_t(std::clamp(std::floor(steps), 0., (grid.counts[axis] << level) - 1.));
      point[axis] = steps - leaf.at[axis];
    }
    return {leaf, point};
  }

  /// Collective. Sends each rank its data, and returns what each has sent.
  std::map<unsigned int, CellData> exchange(const std::map<unsigned int, CellData> &sent) const {
    std::map<unsigned int, std::vector<double>> parcels;
    for (const auto &[rank, data] : sent) {
      std::vector<double> &parcel = parcels[rank];
      for (const auto &[leaf, numbers] : data) {
        parcel.insert(parcel.end(), {double(leaf.level), double(leaf.at[0]), double(leaf.at[1]), double(leaf.at[2]),
                                     double(numbers.size())});
        parcel.insert(parcel.end(), numbers.begin(), numbers.end());
      }
    }

    std::map<unsigned int, CellData> received;
    for (const auto &[rank, parcel] : ranks.exchange(parcels)) {
      for (auto next = parcel.begin(); next != parcel.end(); next += 5 + std::ptrdiff_t(next[4])) {
        const Leaf leaf{std::int32_t(next[0]), {std::int32_t(next[1]), std::int32_t(next[2]), std::int32_t(next[3])}};
        received[rank][leaf].assign(next + 5, next + 5 + std::ptrdiff_t(next[4]));
      }
    }
    return received;
  }

  /// Collective. Sends the data of owned cells to each rank whose block is at most `reach` cells of level 0 away, and
  /// returns what the other ranks sent. The ranks need not be neighbours.
  CellData share(const CellData &owned, const int reach) const {
    if (!ranks.is_parallel())
      return {};
    const auto froms = ranks.gather<std::int32_t>({block_from.begin(), block_from.end()});
    const auto tos = ranks.gather<std::int32_t>({block_to.begin(), block_to.end()});
    std::map<unsigned int, CellData> sent;
    for (const auto &entry : owned) {
      const auto at = entry.first.coarsest().at;
      for (unsigned int rank = 0; rank < ranks.count; ++rank) {
        bool is_near = rank != ranks.own;
        for (int axis = 0; axis < dim; ++axis)
          is_near = is_near && at[axis] >= froms[rank][axis] - reach && at[axis] < tos[rank][axis] + reach;
        if (is_near)
          sent[rank].insert(entry);
      }
    }

    CellData received;
    for (auto &part : exchange(sent))
      received.merge(part.second);
    return received;
  }

  Ranks ranks;

  /// Its cells, those of level 0, are as large as the largest active cell.
  agfem_grid grid{dim, {1, 1, 1}, {}, {}};
  std::int32_t n_levels = 1;
  bool fills_box = false;

private:
  /// Positions are counted in 32 bits.
  static constexpr double most_cells_per_axis = 1 << 30;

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

  std::int32_t level_of(const dealii::CellAccessor<dim> &cell) const {
    const double width = std::abs(cell.vertex((1 << dim) - 1)[0] - cell.vertex(0)[0]);
    const double level = std::round(std::log2(cell_size(0) / width));
    const std::int32_t count = *std::max_element(grid.counts, grid.counts + dim);
    require(level >= 0 && std::exp2(level) * count <= most_cells_per_axis, cell);
    return std::int32_t(level);
  }

  /// The node of the cell's level at one of its vertices.
  std::array<std::int32_t, 3> node(const dealii::CellAccessor<dim> &cell, const unsigned int vertex) const {
    const std::int32_t level = frame(cell).leaf.level;
    std::array<std::int32_t, 3> result{};
    for (int axis = 0; axis < dim; ++axis) {
      const double steps = (cell.vertex(vertex)[axis] - grid.min[axis]) / cell_size(axis, level);
      const double rounding = 1e-14 * (std::abs(grid.min[axis]) + std::abs(grid.max[axis])) / cell_size(axis);
      require(std::abs(steps - std::round(steps)) <= std::ldexp(1e-10 + rounding, level), cell);
      result[axis] = std::int32_t(std::round(steps));
    }
    return result;
  }

  void place(const dealii::CellAccessor<dim> &cell) {
    Frame<dim> &frame = frames[cell.active_cell_index()];
    frame.leaf.level = level_of(cell);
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
    frame.leaf.at = corner;
    n_levels = std::max(n_levels, frame.leaf.level + 1);

    if (!cell.is_locally_owned())
      return;
    owned_volume += std::ldexp(1., -dim * frame.leaf.level);
    corner = frame.leaf.coarsest().at;
    const bool is_first = block_to[0] == 0;
    for (int axis = 0; axis < dim; ++axis) {
      block_from[axis] = is_first ? corner[axis] : std::min(block_from[axis], corner[axis]);
      block_to[axis] = std::max(block_to[axis], corner[axis] + 1);
    }
  }

  static void require(const bool is_regular, const dealii::CellAccessor<dim> &cell) {
    AssertThrow(is_regular,
                ExcUnsupported("The triangulation is not a Cartesian grid: the cell at " + to_text(cell.center()) +
                               " is of another shape, distorted or rotated. Use, say, "
                               "GridGenerator::subdivided_hyper_rectangle(), and refine isotropically."));
  }

  std::vector<Frame<dim>> frames;

  /// In cells of level 0: the volume of the locally owned cells, and the block around them, which ends before block_to.
  double owned_volume = 0;
  std::array<std::int32_t, 3> block_from{};
  std::array<std::int32_t, 3> block_to{};
};

} // namespace AgFem::internal

#endif
