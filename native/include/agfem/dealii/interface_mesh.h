#ifndef AGFEM_DEALII_INTERFACE_MESH_H
#define AGFEM_DEALII_INTERFACE_MESH_H

#include <agfem/dealii/cut_mesh.h>

namespace AgFem {

/// A part of the interface with one cell on each side. They are the same cell, unless the part lies on a face.
template <int dim>
struct InterfacePatch {
  std::array<typename dealii::Triangulation<dim>::cell_iterator, 2> cells;

  /// The same points in each cell, with normals that point out of that side. See CutValues::on_surface().
  std::array<dealii::NonMatching::ImmersedSurfaceQuadrature<dim>, 2> quadratures;
};

/// A domain that an interface divides: side 0 lies within a second shape, the inclusion, and side 1 is the rest.
template <int dim>
class InterfaceMesh {
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

public:
  /// Cuts nothing until reinit() is called.
  InterfaceMesh(const dealii::Triangulation<dim> &triangulation, const unsigned int degree,
                const CutOptions &options = {})
      : sides{{{triangulation, degree, options}, {triangulation, degree, options}}} {}

  InterfaceMesh(const dealii::Triangulation<dim> &triangulation, const Shape<dim> &domain, const Shape<dim> &inclusion,
                const unsigned int degree, const CutOptions &options = {})
      : InterfaceMesh(triangulation, degree, options) {
    reinit(domain, inclusion);
  }

  /// Collective. The inclusion may reach beyond the domain, but neither side may be empty.
  void reinit(const Shape<dim> &domain, const Shape<dim> &inclusion) {
    is_complete = false;
    patches.clear();
    const Shape<dim> whole = domain.named(internal::domain_name), part = inclusion.named(internal::inclusion_name);
    sides[0].reinit(whole & part);
    sides[1].reinit(whole - part);
    cut(0).lattice.ranks.together([&] {
      for (const auto &cell : sides[0].get_triangulation().active_cell_iterators())
        for (unsigned int side = 0; cell->is_locally_owned() && side < 2; ++side)
          add_patches(side, cell);
    });
    is_complete = true;
  }

  /// It has two more selectors: "interface", and "boundary" for all the rest.
  const CutMesh<dim> &side(const unsigned int side) const {
    AssertThrow(side < 2, ExcBadInput("The sides of an interface are 0 and 1."));
    return sides[side];
  }

  /// This rank's share of the interface. One of the cells of a patch may be a ghost.
  const std::vector<InterfacePatch<dim>> &interface_patches() const {
    sides[0].get_cut();
    AssertThrow(is_complete, ExcBadInput("The last call of InterfaceMesh::reinit() failed."));
    return patches;
  }

  /// For an hp::FECollection that saves dofs by FE_Nothing, and whose elements have, in this order: both fields, that
  /// of side 0 alone, that of side 1 alone, and neither. A cell has the fields of its finer neighbours too, since
  /// deal.II would otherwise set those to zero on the faces between them. The cell must be owned.
  unsigned int active_fe_index(const Cell &cell) const {
    std::array<bool, 2> has_field{cut(0).find(*cell) >= 0, cut(1).find(*cell) >= 0};
    for (const Cell &neighbor : neighbors(cell))
      for (unsigned int side = 0; neighbor->level() > cell->level() && side < 2; ++side)
        has_field[side] = has_field[side] || cut(side).find(*neighbor) >= 0;
    return (has_field[0] ? 0 : 2) + (has_field[1] ? 0 : 1);
  }

private:
  /// In widths of a cell. The library moves a plane onto a face from far less, so this only has to exceed rounding.
  static constexpr double on_face = 1e-9;

  /// In widths or faces of a cell: how far the two sides may differ, as where a curved surface grazes a corner.
  static constexpr double mismatch = 1e-4;

  /// A point of a rule, in the unit coordinates of its cell along the grid's axes.
  struct Sample {
    dealii::Point<dim> unit;
    dealii::Tensor<1, dim> area;
    double weight;

    /// The face that it lies on, or -1, and whether its normal leaves the cell there.
    std::pair<int, bool> face() const {
      int axis = 0;
      for (int other = 1; other < dim; ++other)
        axis = std::abs(area[other]) > std::abs(area[axis]) ? other : axis;
      const bool is_upper = unit[axis] > 0.5;
      return {std::abs(unit[axis] - is_upper) < on_face ? 2 * axis + is_upper : -1, is_upper == (area[axis] > 0)};
    }
  };

  const internal::Cut<dim> &cut(const unsigned int side) const { return *sides[side].get_cut(); }

  const internal::Leaf &leaf(const Cell &cell) const { return cut(0).lattice.frame(*cell).leaf; }

  static std::vector<Cell> neighbors(const Cell &cell) {
    std::vector<Cell> all;
    for (const unsigned int face : cell->face_indices())
      for (const Cell &neighbor : internal::cells_beyond(cell, face))
        all.push_back(neighbor);
    return all;
  }

  std::vector<Sample> samples_in(const unsigned int side, const Cell &cell) const {
    std::vector<Sample> samples;
    for (const agfem_surface_patch *patch : cut(side).patches_of(*cell))
      for (int q = 0, n = cut(side).tags_of("interface")[patch->tag] ? patch->n_points : 0; q < n; ++q)
        samples.push_back({agfem::internal::point_at<dim>(patch->points, q),
                           agfem::internal::point_at<dim>(patch->area_vectors, q), patch->weights[q]});
    return samples;
  }

  /// The nearest neighbour that meets a side, if any is at the point.
  std::optional<Cell> neighbor_at(const unsigned int side, const Cell &cell, const Sample &sample) const {
    std::optional<Cell> nearest;
    double least = mismatch;
    for (const Cell &neighbor : neighbors(cell)) {
      const dealii::Point<dim> unit = leaf(cell).in_units_of(leaf(neighbor), sample.unit);
      double distance = 0;
      for (int axis = 0; axis < dim; ++axis)
        distance = std::max(distance, std::abs(unit[axis] - 0.5) - 0.5);
      if (distance < least && cut(side).find(*neighbor) >= 0)
        std::tie(nearest, least) = std::pair(neighbor, distance);
    }
    return nearest;
  }

  // Both sides have a rule. That of the finer cell is taken, since only it is exact on the functions of both.
  void add_patches(const unsigned int side, const Cell &cell) {
    const unsigned int other = 1 - side;
    std::set<int> lined_faces; // a sliver of the other side lies between them and the interface
    for (const Sample &sample : samples_in(other, cell))
      if (const auto [face, leaves] = sample.face(); !leaves)
        lined_faces.insert(face);

    std::map<Cell, std::vector<Sample>> by_partner;
    double unmatched = 0;
    for (const Sample &sample : samples_in(side, cell)) {
      const auto [face, leaves] = sample.face();
      const bool holds_other = cut(other).find(*cell) >= 0;
      const bool looks_beyond = !holds_other || (face >= 0 && leaves && lined_faces.count(face) == 0);
      const std::optional<Cell> neighbor = looks_beyond ? neighbor_at(other, cell, sample) : std::nullopt;
      if (neighbor || holds_other)
        by_partner[neighbor.value_or(cell)].push_back(sample);
      else
        unmatched += sample.weight;
    }
    AssertThrow(unmatched <= mismatch * cell->measure() / cell->diameter(),
                ExcUnsupported("The interface has only one side in the cell at " + internal::to_text(cell->center()) +
                               ". Where the inclusion ends on the domain's boundary, let it reach beyond."));

    for (const auto &[partner, samples] : by_partner) {
      if (std::pair(leaf(cell).level, other) < std::pair(leaf(partner).level, side))
        continue;
      InterfacePatch<dim> &patch = patches.emplace_back();
      patch.cells[side] = cell;
      patch.cells[other] = partner;
      patch.quadratures[side] = to_quadrature(samples, cell, cell, 1);
      patch.quadratures[other] = to_quadrature(samples, cell, partner, -1);
    }
  }

  dealii::NonMatching::ImmersedSurfaceQuadrature<dim>
  to_quadrature(const std::vector<Sample> &samples, const Cell &from, const Cell &to, const double sign) const {
    std::vector<double> points, weights, areas;
    for (const Sample &sample : samples) {
      const dealii::Point<dim> unit = leaf(from).in_units_of(leaf(to), sample.unit);
      weights.push_back(sample.weight);
      for (int axis = 0; axis < dim; ++axis) {
        points.push_back(unit[axis]);
        areas.push_back(sign * sample.area[axis]);
      }
    }
    const agfem_surface_patch patch{0,           -1, 0, std::int32_t(weights.size()), points.data(), weights.data(),
                                    areas.data()};
    return cut(0).surface_rule({&patch}, *to);
  }

  std::array<CutMesh<dim>, 2> sides;
  std::vector<InterfacePatch<dim>> patches;
  bool is_complete = false;
};

} // namespace AgFem

#endif
