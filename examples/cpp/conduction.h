// Heat conduction in one material, and in two that an interface joins. It suits any dimension, basis and partition.
#ifndef AGFEM_EXAMPLES_CONDUCTION_H
#define AGFEM_EXAMPLES_CONDUCTION_H

#include "common.h"
#include "nitsche.h"

#include <agfem/dealii.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_system.h>

using namespace dealii;

// -conductivity Laplace(u) = source, with u = exact on the boundary.
template <int dim>
struct Material {
  double conductivity;
  const Function<dim> &exact;
  const Function<dim> &source;
};

template <int dim>
AgFem::CutValues<dim> make_values(const AgFem::CutMesh<dim> &mesh, const FE_Q<dim> &fe) {
  return {mesh, fe, QGauss<dim>(fe.degree + 2),
          update_values | update_gradients | update_quadrature_points | update_JxW_values};
}

// The element is that of one field, so the cells are the triangulation's, and the space gives their dofs.
template <int dim, typename MatrixType, typename VectorType>
void assemble_material(const AgFem::CutMesh<dim> &mesh, const AgFem::AggregatedSpace<dim> &space, const FE_Q<dim> &fe,
                       const Material<dim> &material, const std::string &dirichlet,
                       const AffineConstraints<double> &constraints, MatrixType &matrix, VectorType &rhs) {
  const Vector<double> penalty = space.nitsche_penalties();
  AgFem::CutValues<dim> cut_values = make_values(mesh, fe);
  for (const auto &cell : mesh.get_triangulation().active_cell_iterators()) {
    if (!cell->is_locally_owned())
      continue;
    const std::vector<types::global_dof_index> dofs = space.get_dof_indices(cell);
    if (dofs.empty())
      continue;
    FullMatrix<double> cell_matrix(dofs.size());
    Vector<double> cell_rhs(dofs.size());
    const FEValues<dim> &values = cut_values.inside(cell);
    for (const unsigned int q : values.quadrature_point_indices()) {
      const double source = material.source.value(values.quadrature_point(q)) / material.conductivity;
      for (const unsigned int i : values.dof_indices()) {
        const Tensor<1, dim> test = values.shape_grad(i, q) * values.JxW(q);
        for (const unsigned int j : values.dof_indices())
          cell_matrix(i, j) += test * values.shape_grad(j, q);
        cell_rhs(i) += values.shape_value(i, q) * source * values.JxW(q);
      }
    }
    if (const auto *surface = cut_values.surface(cell, dirichlet))
      add_nitsche_terms(*surface, penalty[cell->active_cell_index()], material.exact, cell_matrix, cell_rhs);
    cell_matrix *= material.conductivity;
    cell_rhs *= material.conductivity;
    space.change_basis(cell, cell_matrix, cell_rhs);
    constraints.distribute_local_to_global(cell_matrix, cell_rhs, dofs, matrix, rhs);
  }
}

// The terms that make the temperature and the flux continuous: penalty [u][v] - {flux of u}[v] - {flux of v}[u].
template <int dim, typename MatrixType, typename VectorType>
void assemble_interface(const AgFem::InterfaceMesh<dim> &mesh, const AgFem::InterfaceSpace<dim> &space,
                        const FE_Q<dim> &fe, const std::array<Material<dim>, 2> &materials,
                        const AffineConstraints<double> &constraints, MatrixType &matrix, VectorType &rhs) {
  std::array<Vector<double>, 2> penalties;
  for (const unsigned int side : {0, 1}) {
    penalties[side] = space.side(side).nitsche_penalties();
    penalties[side] *= materials[side].conductivity;
  }
  std::array<AgFem::CutValues<dim>, 2> cut_values{{make_values(mesh.side(0), fe), make_values(mesh.side(1), fe)}};
  const unsigned int n = fe.n_dofs_per_cell();
  for (const AgFem::InterfacePatch<dim> &patch : mesh.interface_patches()) {
    const AgFem::InterfaceWeights weights(patch, penalties);
    const unsigned int n_points = patch.quadratures[0].size();

    // A row for each point, and a column for each function of either side. Normals point from side 0 to side 1.
    FullMatrix<double> jump(n_points, 2 * n), flux(jump), patch_matrix(2 * n);
    for (const unsigned int side : {0, 1}) {
      const auto &values = cut_values[side].on_surface(patch.cells[side], patch.quadratures[side]);
      const double share = weights.flux[side] * materials[side].conductivity;
      for (const unsigned int q : values.quadrature_point_indices()) {
        const double scale = (side == 0 ? 1 : -1) * std::sqrt(values.JxW(q));
        for (const unsigned int i : values.dof_indices()) {
          jump(q, side * n + i) = scale * values.shape_value(i, q);
          flux(q, side * n + i) = scale * share * (values.shape_grad(i, q) * values.normal_vector(q));
        }
      }
    }
    FullMatrix<double> half(jump);
    half.equ(weights.penalty, jump, -2, flux);
    jump.Tmmult(patch_matrix, half);
    patch_matrix.symmetrize();

    Vector<double> patch_rhs(2 * n);
    space.change_basis(patch, patch_matrix, patch_rhs);
    constraints.distribute_local_to_global(patch_matrix, patch_rhs, space.get_dof_indices(patch), matrix, rhs);
  }
}

// Of the temperature and of the flux, on the owned cells.
template <int dim, typename VectorType>
void add_errors(const AgFem::CutMesh<dim> &mesh, const AgFem::AggregatedSpace<dim> &space, const FE_Q<dim> &fe,
                const Material<dim> &material, const VectorType &solution, Norms &norms) {
  AgFem::CutValues<dim> cut_values = make_values(mesh, fe);
  for (const auto &cell : mesh.get_triangulation().active_cell_iterators()) {
    if (!cell->is_locally_owned() || mesh.location(cell) == AgFem::Location::outside)
      continue;
    const std::vector<types::global_dof_index> dofs = space.get_dof_indices(cell);
    const FEValues<dim> &values = cut_values.inside(cell);
    for (const unsigned int q : values.quadrature_point_indices()) {
      double error = material.exact.value(values.quadrature_point(q));
      Tensor<1, dim> slope_error = material.exact.gradient(values.quadrature_point(q));
      for (const unsigned int i : values.dof_indices()) {
        error -= solution(dofs[i]) * values.shape_value(i, q);
        slope_error -= solution(dofs[i]) * values.shape_grad(i, q);
      }
      norms.l2_error_squared += error * error * values.JxW(q);
      norms.h1_error_squared += (material.conductivity * slope_error).norm_square() * values.JxW(q);
    }
  }
}

// With the FE_Q of a field, the elements that InterfaceMesh::active_fe_index() numbers.
template <int dim>
void distribute_two_fields(const AgFem::InterfaceMesh<dim> &mesh, const FE_Q<dim> &fe, DoFHandler<dim> &dof_handler) {
  const FE_Nothing<dim> nothing;
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
      cell->set_active_fe_index(mesh.active_fe_index(cell));
  dof_handler.distribute_dofs(hp::FECollection<dim>(FESystem<dim>(fe, 1, fe, 1), FESystem<dim>(fe, 1, nothing, 1),
                                                    FESystem<dim>(nothing, 1, fe, 1),
                                                    FESystem<dim>(nothing, 1, nothing, 1)));
}

#endif
