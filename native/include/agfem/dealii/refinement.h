// Says which cells of a cut mesh to refine: for the sake of the solution, and for that of the geometry.
#ifndef AGFEM_DEALII_REFINEMENT_H
#define AGFEM_DEALII_REFINEMENT_H

#include <agfem/dealii/cut_mesh.h>
#include <agfem/dealii/interpolant.h>

#include <deal.II/base/function.h>

#include <optional>

namespace AgFem {

/// A function for each of some parts of the boundary, by their selectors.
template <int dim>
using BoundaryData = std::map<std::string, const dealii::Function<dim> *>;

namespace internal {

/// The squared terms of estimate_error() on one cell.
template <int dim>
class Residuals {
public:
  Residuals(const Cut<dim> &cut, const dealii::FiniteElement<dim> &element)
      : layout(element), cut(cut), degree(element.degree), face_rule(degree + 1),
        interpolants(layout.components.begin(), layout.components.end()) {}

  /// Across a face of the cell, which is numbered by the grid's axes.
  double jump(const Leaf &own, const std::vector<double> &values, const int face, const Leaf &other,
              const std::vector<double> &other_values) const {
    const int axis = face / 2;
    const Leaf &fine = other.level > own.level ? other : own;
    double sum = 0, area = 1;
    for (int along = 0; along < dim; ++along)
      area *= along == axis ? 1 : size(fine, along);
    for (unsigned int q = 0; q < face_rule.size(); ++q) {
      dealii::Point<dim> unit;
      for (int along = 0, k = 0; along < dim; ++along)
        unit[along] = along != axis ? face_rule.point(q)[k++] : &fine == &own ? face % 2 : 1 - face % 2;
      for (unsigned int c = 0; c < interpolants.size(); ++c) {
        const double here = evaluate(own, values, c, fine.in_units_of(own, unit))[axis];
        const double there = evaluate(other, other_values, c, fine.in_units_of(other, unit))[axis];
        sum += std::pow(here - there, 2) * face_rule.weight(q) * area;
      }
    }

    // The whole face is integrated, so the emptier cell stands for the share of it that is in the domain.
    return std::min(cut.fraction(cut.find(own)), cut.fraction(cut.find(other))) * size(own, axis) / (2 * degree) * sum;
  }

  /// Of the value, or else of the normal derivative.
  double misfit(const Leaf &leaf, const std::vector<double> &values, const agfem_surface_patch &patch,
                const dealii::Function<dim> &data, const bool is_of_value) const {
    double sum = 0;
    for (int q = 0; q < patch.n_points; ++q) {
      const dealii::Point<dim> unit = agfem::internal::point_at<dim>(patch.points, q);
      const dealii::Point<dim> area = agfem::internal::point_at<dim>(patch.area_vectors, q);
      for (unsigned int c = 0; c < interpolants.size() && patch.weights[q] > 0; ++c) {
        const auto found = evaluate(leaf, values, c, unit);
        double slope = 0;
        for (int axis = 0; axis < dim; ++axis)
          slope += found[axis] * area[axis] / patch.weights[q];
        const double wanted = data.value(cut.lattice.point(leaf, unit), c);
        sum += std::pow((is_of_value ? found[dim] : slope) - wanted, 2) * patch.weights[q];
      }
    }
    const double width = std::pow(volume(leaf), 1. / dim);
    return (is_of_value ? degree * degree / width : width / degree) * sum;
  }

  NodeLayout<dim> layout;

private:
  double size(const Leaf &leaf, const int axis) const { return cut.lattice.cell_size(axis, leaf.level); }

  double volume(const Leaf &leaf) const { return agfem::internal::cell_volume<dim>(cut.lattice.grid_at(leaf.level)); }

  /// The gradient, and then the value.
  std::array<double, dim + 1> evaluate(const Leaf &leaf, const std::vector<double> &values,
                                       const unsigned int component, const dealii::Point<dim> &unit) const {
    auto found = interpolants[component](&values[layout.starts[component]], unit);
    for (int axis = 0; axis < dim; ++axis)
      found[axis] /= size(leaf, axis);
    return found;
  }

  const Cut<dim> &cut;
  unsigned int degree;
  dealii::QGauss<dim - 1> face_rule;
  std::vector<Interpolant<dim>> interpolants;
};

/// Whether the boundary in a cell turns sharply around a void, as it does in a small hole, a slit or a notch.
template <int dim>
bool curls_around_void(const std::vector<const agfem_surface_patch *> &patches, const agfem_grid &grid) {
  // An arc of 60 degrees has a mean normal of this length, so a hole passes from a radius of about one and a half
  // cells.
  constexpr double least_mean_normal = 0.95;
  const dealii::Tensor<1, dim> size = agfem::internal::cell_size<dim>(grid);
  dealii::Tensor<1, dim> normal, center;
  double area = 0, flux = 0;
  for (const agfem_surface_patch *patch : patches) {
    for (int q = 0; q < patch->n_points; ++q) {
      const dealii::Tensor<1, dim> unit = agfem::internal::point_at<dim>(patch->points, q);
      const dealii::Tensor<1, dim> vector = agfem::internal::point_at<dim>(patch->area_vectors, q);
      const dealii::Tensor<1, dim> point = dealii::schur_product(unit, size);
      normal += vector;
      center += patch->weights[q] * point;
      area += patch->weights[q];
      flux += point * vector;
    }
  }

  // Around a void, the normals point towards the centre of the boundary.
  return normal.norm() < least_mean_normal * area && flux < center * normal / area;
}

} // namespace internal

/// Takes the place of KellyErrorEstimator, for GridRefinement. By active_cell_index(), it sums the jumps of the normal
/// derivative between cells that meet the domain, and the misfit of the boundary data that is given, over all
/// components. It is zero on cells outside and on those of other ranks. The solution holds nodal values, with ghosts.
template <int dim, typename VectorType>
dealii::Vector<float> estimate_error(const CutMesh<dim> &mesh, const dealii::DoFHandler<dim> &dof_handler,
                                     const VectorType &solution, const BoundaryData<dim> &values = {},
                                     const BoundaryData<dim> &normal_derivatives = {}) {
  const internal::Cut<dim> &cut = *mesh.get_cut();
  internal::check_vector(dof_handler, solution, "The solution");
  for (const BoundaryData<dim> *data : {&values, &normal_derivatives}) {
    for (const auto &[selector, function] : *data) {
      cut.tags_of(selector);
      AssertThrow(function != nullptr && function->n_components == dof_handler.get_fe().n_components(),
                  ExcBadInput("The data on \"" + selector + "\" must be a function with the element's components."));
    }
  }

  dealii::Vector<float> result(mesh.get_triangulation().n_active_cells());
  std::optional<internal::Residuals<dim>> residuals;
  for (const auto &cell : dof_handler.active_cell_iterators()) {
    if (!cell->is_locally_owned() || cut.find(*cell) < 0)
      continue;
    if (!residuals)
      residuals.emplace(cut, cell->get_fe());
    const internal::Frame<dim> &frame = cut.lattice.frame(*cell);
    const std::vector<double> own = internal::nodal_values(*cell, solution, residuals->layout, cut.lattice);
    double sum = 0;
    for (const unsigned int face : cell->face_indices())
      for (const auto &other : internal::cells_beyond(cell, face))
        if (cut.find(*other) >= 0)
          sum += residuals->jump(frame.leaf, own, 2 * frame.axes[face / 2] + (face % 2 != frame.flipped[face / 2]),
                                 cut.lattice.frame(*other).leaf,
                                 internal::nodal_values(*other, solution, residuals->layout, cut.lattice));
    for (const agfem_surface_patch *patch : cut.patches_of(*cell))
      for (const BoundaryData<dim> *data : {&values, &normal_derivatives})
        for (const auto &[selector, function] : *data)
          if (cut.tags_of(selector)[patch->tag])
            sum += residuals->misfit(frame.leaf, own, *patch, *function, data == &values);
    result[cell->active_cell_index()] = float(std::sqrt(sum));
  }
  return result;
}

/// By active_cell_index(), the owned cells that are too coarse for the geometry: their dofs glue the sides of a gap
/// together, or they hold a small hole or a notch. A sharp notch stays flagged on every level, so bound the passes.
template <int dim>
std::vector<bool> find_unresolved_cells(const CutMesh<dim> &mesh) {
  const internal::Cut<dim> &cut = *mesh.get_cut();
  std::vector<std::uint8_t> is_at_gap(cut.view.cells.n_cells);
  internal::check(agfem_cut_find_gaps(cut.handle.get(), is_at_gap.data()));
  std::vector<bool> flags(mesh.get_triangulation().n_active_cells());
  for (const auto &cell : mesh.get_triangulation().active_cell_iterators())
    if (const int place = cell->is_locally_owned() ? cut.find(*cell) : -1; place >= 0)
      flags[cell->active_cell_index()] =
          is_at_gap[place] != 0 || internal::curls_around_void<dim>(cut.patches_of(*cell), cut.grid_of(*cell));
  return flags;
}

} // namespace AgFem

#endif
