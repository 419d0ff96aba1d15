// Finds the active cells that touch when the box is repeated along its periodic axes.
#ifndef AGFEM_DEALII_TWINS_H
#define AGFEM_DEALII_TWINS_H

#include <agfem/dealii/cut.h>
#include <agfem/dealii/periodicity.h>

namespace AgFem::internal {

inline bool is_end(const double unit) { return unit == 0 || unit == 1; }

/// It is dim at a vertex of a cell, dim - 1 within an edge, and so on.
template <int dim>
int count_ends(const dealii::Point<dim> &unit) {
  int count = 0;
  for (int axis = 0; axis < dim; ++axis)
    count += is_end(unit[axis]) ? 1 : 0;
  return count;
}

/// A point is given by a leaf and unit coordinates in it. Its twins are its images on the opposite periodic walls.
template <int dim>
class Twins {
public:
  using Shift = typename Periodicity<dim>::Shift;

  /// An active cell that holds a twin of a point.
  struct Holder {
    int cell = -1;
    Shift shift{}; ///< from the twin to the point
  };

  Twins(const Cut<dim> &cut, const Periodicity<dim> &periodicity, const unsigned int component)
      : cut(cut), periodicity(periodicity), component(component) {}

  /// To a point from its twins, and from itself.
  std::vector<Shift> shifts(const Leaf &leaf, const dealii::Point<dim> &unit) const {
    std::vector<Shift> found(1);
    for (int axis = 0; axis < dim; ++axis) {
      const double share = (leaf.at[axis] + unit[axis]) / cut.lattice.grid_at(leaf.level).counts[axis];
      if (!is_end(share) || !periodicity.wraps_around(component, axis))
        continue;
      for (Shift shift : std::vector<Shift>(found)) {
        shift[axis] = share == 0 ? -1 : 1;
        found.push_back(shift);
      }
    }
    return found;
  }

  /// The active cells, of any level, that hold a point or a twin of it.
  std::vector<Holder> cells_at(const Leaf &leaf, const dealii::Point<dim> &unit) const {
    std::vector<Holder> cells;
    for (const Shift &shift : shifts(leaf, unit)) {
      for (std::int32_t level = 0; level < cut.lattice.n_levels; ++level) {
        const dealii::Point<dim> steps = shifted_back(leaf, shift).in_units_of({level, {}}, unit);
        for (int corner = 0; corner < 1 << dim; ++corner) {
          Leaf near{level, {}};
          for (int axis = 0; axis < dim; ++axis)
            near.at[axis] =
                std::int32_t((corner >> axis & 1) == 0 ? std::floor(steps[axis]) : std::ceil(steps[axis]) - 1);
          if (const int cell = cut.find(near); cell >= 0)
            cells.push_back({cell, shift});
        }
      }
    }
    return cells;
  }

  dealii::Point<dim> seen_from(const Holder &holder, const Leaf &leaf, const dealii::Point<dim> &unit) const {
    return shifted_back(leaf, holder.shift).in_units_of(cut.leaf(holder.cell), unit);
  }

  /// Of a cell's edge or face that holds a point. A vertex counts as finer than any.
  std::int32_t level_at(const Leaf &leaf, const dealii::Point<dim> &unit, const Holder &holder) const {
    return count_ends(seen_from(holder, leaf, unit)) == dim ? cut.lattice.n_levels : cut.leaf(holder.cell).level;
  }

private:
  Leaf shifted_back(Leaf leaf, const Shift &shift) const {
    for (int axis = 0; axis < dim; ++axis)
      leaf.at[axis] -= shift[axis] * cut.lattice.grid_at(leaf.level).counts[axis];
    return leaf;
  }

  const Cut<dim> &cut;
  const Periodicity<dim> &periodicity;
  unsigned int component;
};

} // namespace AgFem::internal

#endif
