// Turns the flat structs into deal.II's rules and constraints.
#ifndef AGFEM_CONVERT_H
#define AGFEM_CONVERT_H

#include <agfem/types.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/non_matching/immersed_surface_quadrature.h>

#include <utility>
#include <vector>

namespace agfem {

namespace internal {

template <int dim>
dealii::Point<dim> point_at(const double *interleaved, const int index) {
  dealii::Point<dim> point;
  for (int axis = 0; axis < dim; ++axis)
    point[axis] = interleaved[index * dim + axis];
  return point;
}

template <int dim>
dealii::Tensor<1, dim> cell_size(const agfem_grid &grid) {
  dealii::Tensor<1, dim> size;
  for (int axis = 0; axis < dim; ++axis)
    size[axis] = (grid.max[axis] - grid.min[axis]) / grid.counts[axis];
  return size;
}

template <int dim>
double cell_volume(const agfem_grid &grid) {
  double volume = 1;
  for (int axis = 0; axis < dim; ++axis)
    volume *= cell_size<dim>(grid)[axis];
  return volume;
}

} // namespace internal

// The rule on the reference cell, as FEValues expects it.
template <int dim>
dealii::Quadrature<dim> to_quadrature(const agfem_grid &grid, const agfem_volume_rule &rule) {
  const double volume = internal::cell_volume<dim>(grid);
  const int per_axis = rule.points_per_axis;
  const dealii::QGauss<1> line(per_axis);
  std::vector<dealii::Point<dim>> points(rule.n_points);
  std::vector<double> weights(rule.n_points);
  for (int q = 0; q < rule.n_points; ++q) {
    weights[q] = rule.weights[q] / volume;
    if (per_axis == 0)
      points[q] = internal::point_at<dim>(rule.points, q);
    else
      for (int axis = 0, rest = q; axis < dim; ++axis, rest /= per_axis)
        points[q][axis] =
            rule.box_min[axis] + (rule.box_max[axis] - rule.box_min[axis]) * line.point(rest % per_axis)[0];
  }
  return {points, weights};
}

// Appends the patch to a rule on the reference cell, as NonMatching::FEImmersedSurfaceValues expects it.
//
// A point of a compressed patch has an area vector that is no multiple of its weight. It becomes two points with
// opposite unit normals, whose signed weights add up to the one and differ by the other.
template <int dim>
void append_patch(const agfem_grid &grid, const agfem_surface_patch &patch,
                  dealii::NonMatching::ImmersedSurfaceQuadrature<dim> &rule) {
  const dealii::Tensor<1, dim> size = internal::cell_size<dim>(grid);
  const double volume = internal::cell_volume<dim>(grid);
  std::vector<dealii::Point<dim>> points = rule.get_points();
  std::vector<double> weights = rule.get_weights();
  std::vector<dealii::Tensor<1, dim>> normals = rule.get_normal_vectors();
  for (int q = 0; q < patch.n_points; ++q) {
    const dealii::Tensor<1, dim> area = internal::point_at<dim>(patch.area_vectors, q);
    const double length = area.norm();
    const dealii::Tensor<1, dim> normal = length > 0 ? area / length : dealii::Point<dim>::unit_vector(0);
    const dealii::Tensor<1, dim> pulled_back = dealii::schur_product(normal, size);
    const auto append = [&](const double weight, const double sign) {
      points.push_back(internal::point_at<dim>(patch.points, q));
      weights.push_back(weight * pulled_back.norm() / volume);
      normals.push_back(sign / pulled_back.norm() * pulled_back);
    };
    if (patch.is_compressed == 0) {
      append(patch.weights[q], 1);
    } else {
      append((patch.weights[q] + length) / 2, 1);
      append((patch.weights[q] - length) / 2, -1);
    }
  }
  rule = dealii::NonMatching::ImmersedSurfaceQuadrature<dim>(points, weights, normals);
}

// Adds the fixed values and the constraint rows, numbered as the space numbers its dofs. Fixed unknowns are folded
// into the inhomogeneities, so no row refers to another. The caller closes the constraints.
inline void add_constraints(const agfem_space &space, dealii::AffineConstraints<double> &constraints) {
  for (int i = 0; i < space.n_fixed; ++i) {
    constraints.add_line(space.n_free + i);
    constraints.set_inhomogeneity(space.n_free + i, space.fixed_values[i]);
  }
  const agfem_constraints &rows = space.constraints;
  std::vector<std::pair<dealii::types::global_dof_index, double>> entries;
  for (int row = 0; row < rows.n_rows; ++row) {
    double inhomogeneity = 0;
    entries.clear();
    for (std::int64_t k = rows.row_start[row]; k < rows.row_start[row + 1]; ++k)
      if (rows.unknowns[k] < space.n_free)
        entries.emplace_back(rows.unknowns[k], rows.weights[k]);
      else
        inhomogeneity += rows.weights[k] * space.fixed_values[rows.unknowns[k] - space.n_free];
    const int dof = space.n_free + space.n_fixed + row;
    constraints.add_line(dof);
    constraints.add_entries(dof, entries);
    constraints.set_inhomogeneity(dof, inhomogeneity);
  }
}

} // namespace agfem

#endif
