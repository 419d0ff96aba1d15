#ifndef AGFEM_TESTS_LINEAR_SYSTEM_H
#define AGFEM_TESTS_LINEAR_SYSTEM_H

#include "helpers.h"

#include <agfem/dealii/preconditioner.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparsity_tools.h>

// Poisson's equation with Nitsche's method on all the boundary for an element of one component. For one of dim
// components it is elasticity, clamped at the wall xmin. The matrices of the cells serve every basis.
template <int dim>
struct CellForms {
  CellForms(const AgFem::CutMesh<dim> &mesh, const FiniteElement<dim> &fe)
      : mesh(mesh), dof_handler(mesh.get_triangulation()) {
    dof_handler.distribute_dofs(fe);
    AgFem::CutValues<dim> cut_values(mesh, fe, QGauss<dim>(fe.degree + 1),
                                     update_values | update_gradients | update_JxW_values);
    for (const auto &cell : dof_handler.active_cell_iterators()) {
      if (!cell->is_locally_owned() || mesh.location(cell) == AgFem::Location::outside)
        continue;
      const FullMatrix<double> zero(fe.dofs_per_cell);
      Form &form = forms.emplace_back(Form{cell, zero, zero, Vector<double>(zero.m())});
      add_energy(cut_values.inside(cell), form);
      if (const auto *surface = is_elastic() ? nullptr : cut_values.surface(cell))
        add_boundary(*surface, form);
    }
  }

  struct Form {
    typename DoFHandler<dim>::active_cell_iterator cell;
    FullMatrix<double> energy, boundary_mass;
    Vector<double> unit_load;
  };

  bool is_elastic() const { return dof_handler.get_fe().n_components() > 1; }

  // Lame's constants are both 1.
  void add_energy(const FEValues<dim> &values, Form &form) const {
    const unsigned int n = values.dofs_per_cell, n_parts = is_elastic() ? dim * dim : dim;
    FullMatrix<double> strains(values.n_quadrature_points * n_parts, n), stresses(strains);
    for (unsigned int i = 0; i < n; ++i) {
      const unsigned int c = values.get_fe().system_to_component_index(i).first;
      for (unsigned int q = 0, row = 0; q < values.n_quadrature_points; ++q, row += n_parts) {
        const Tensor<1, dim> &gradient = values.shape_grad(i, q);
        const double weight = values.JxW(q);
        form.unit_load[i] += values.shape_value(i, q) * weight;
        for (unsigned int a = 0; a < dim; ++a) {
          stresses(row + c * dim + a, i) += weight * (strains(row + c * dim + a, i) = gradient[a]);
          if (is_elastic()) {
            stresses(row + a * dim + c, i) += weight * gradient[a];
            stresses(row + a * dim + a, i) += weight * gradient[c];
          }
        }
      }
    }
    strains.Tmmult(form.energy, stresses);
  }

  static void add_boundary(const FEValuesBase<dim> &surface, Form &form) {
    FullMatrix<double> plain(surface.n_quadrature_points, surface.dofs_per_cell), weighted(plain), fluxes(plain);
    for (unsigned int q = 0; q < plain.m(); ++q) {
      const Tensor<1, dim> inward = -surface.normal_vector(q);
      for (unsigned int i = 0; i < plain.n(); ++i) {
        weighted(q, i) = (plain(q, i) = surface.shape_value(i, q)) * surface.JxW(q);
        fluxes(q, i) = inward * surface.shape_grad(i, q);
      }
    }
    weighted.Tmmult(form.boundary_mass, plain);
    weighted.Tmmult(form.energy, fluxes, true);
    fluxes.Tmmult(form.energy, weighted, true);
  }

  const AgFem::CutMesh<dim> &mesh;
  DoFHandler<dim> dof_handler;
  std::vector<Form> forms;
};

// The matrix is symmetric only to rounding, which the inverse of a Lagrangian patch magnifies up to 1e8 times.
constexpr double rounding_asymmetry = 1e-7;

struct Outcome {
  unsigned int iterations;

  // The load times the solution.
  double work;
};

// The system of a unit load. Cells outside are skipped, so the rows of their dofs stay empty.
template <int dim, typename MatrixType = SparseMatrix<double>, typename VectorType = Vector<double>>
struct LinearSystem {
  LinearSystem(const CellForms<dim> &cells, const Basis basis) : cells(cells) {
    const DoFHandler<dim> &dof_handler = cells.dof_handler;
    const IndexSet &owned = dof_handler.locally_owned_dofs();
    AgFem::compatibility::reinit(constraints, owned, DoFTools::extract_locally_relevant_dofs(dof_handler));
    DoFTools::make_hanging_node_constraints(dof_handler, constraints);
    if (cells.is_elastic())
      DoFTools::make_zero_boundary_constraints(dof_handler, 0, constraints);
    space.reinit(cells.mesh, dof_handler, constraints, basis);
    constraints.close();

    std::vector<types::global_dof_index> dofs(dof_handler.get_fe().dofs_per_cell);
    DynamicSparsityPattern couplings(space.locally_relevant_dofs());
    for (const auto &form : cells.forms) {
      form.cell->get_dof_indices(dofs);
      constraints.add_entries_local_to_global(dofs, couplings, false);
    }
    make_room(couplings, matrix);

    const Vector<double> penalties = space.nitsche_penalties();
    for (const auto &form : cells.forms) {
      FullMatrix<double> cell_matrix = form.energy;
      Vector<double> cell_rhs = form.unit_load;
      cell_matrix.add(penalties[form.cell->active_cell_index()], form.boundary_mass);
      space.change_basis(form.cell, cell_matrix, cell_rhs);
      form.cell->get_dof_indices(dofs);
      constraints.distribute_local_to_global(cell_matrix, cell_rhs, dofs, matrix, rhs);
    }
    matrix.compress(VectorOperation::add);
    rhs.compress(VectorOperation::add);
  }

  void make_room(const DynamicSparsityPattern &couplings, SparseMatrix<double> &) {
    pattern.copy_from(couplings);
    matrix.reinit(pattern);
    rhs.reinit(pattern.n_rows());
  }

#ifdef AGFEM_WITH_EPETRA
  void make_room(DynamicSparsityPattern &couplings, TrilinosWrappers::SparseMatrix &) {
    const IndexSet &owned = cells.dof_handler.locally_owned_dofs();
    SparsityTools::distribute_sparsity_pattern(couplings, owned, MPI_COMM_WORLD, space.locally_relevant_dofs());
    matrix.reinit(owned, couplings, MPI_COMM_WORLD);
    rhs.reinit(owned, MPI_COMM_WORLD);
  }
#endif

  AgFem::PreconditionAggregated preconditioner() const {
    return {matrix, cells.mesh, cells.dof_handler, space, constraints};
  }

  Outcome solve() const {
    VectorType solution;
    solution.reinit(rhs);
    SolverControl control(300, 1e-10 * rhs.l2_norm());
    SolverCG<VectorType>(control).solve(matrix, solution, rhs, preconditioner());
    return {control.last_step(), rhs * solution};
  }

  // By what part u P v and v P u differ, for two rough vectors.
  double asymmetry() const {
    VectorType u = rhs, v = rhs, pu = rhs, pv = rhs;
    for (const auto dof : cells.dof_handler.locally_owned_dofs()) {
      u(dof) = std::sin(1. + dof);
      v(dof) = std::cos(2. * dof);
    }
    u.compress(VectorOperation::insert);
    v.compress(VectorOperation::insert);
    const AgFem::PreconditionAggregated inverse = preconditioner();
    inverse.vmult(pu, u);
    inverse.vmult(pv, v);
    return std::abs(u * pv - v * pu) / std::sqrt((u * pu) * (v * pv));
  }

  const CellForms<dim> &cells;
  AffineConstraints<double> constraints;
  AgFem::AggregatedSpace<dim> space;
  SparsityPattern pattern;
  MatrixType matrix;
  VectorType rhs;
};

#endif
