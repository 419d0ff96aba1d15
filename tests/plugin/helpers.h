#ifndef AGFEM_TESTS_HELPERS_H
#define AGFEM_TESTS_HELPERS_H

#include <agfem/dealii.h>
#include <deal.II/base/function_parser.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/numerics/vector_tools_boundary.h>
#include <deal.II/numerics/vector_tools_interpolate.h>
#include <gtest/gtest.h>

using namespace dealii;
using AgFem::Basis;
using Shape2 = AgFem::Shape<2>;
using Shape3 = AgFem::Shape<3>;

constexpr std::array<Basis, 3> all_bases = {Basis::lagrange, Basis::modal, Basis::trunk};

template <typename Exception, typename Action>
testing::AssertionResult throws(const std::string &word, const Action &action) {
  try {
    action();
  } catch (const Exception &error) {
    // deal.II wraps the lines of a message.
    std::istringstream words(error.what());
    std::string text;
    for (std::string next; words >> next;)
      text += next + " ";
    return text.find(word) != std::string::npos ? testing::AssertionSuccess() : testing::AssertionFailure() << text;
  }
  return testing::AssertionFailure() << "nothing was thrown";
}

// Few points in 3D, where the Debug library is slow.
inline AgFem::CutOptions fitted_rules() {
  AgFem::CutOptions options;
  options.moment_fitted = true;
  return options;
}

template <int dim>
struct Square : Triangulation<dim> {
  explicit Square(const unsigned int cells) { GridGenerator::subdivided_hyper_cube(*this, cells, -1, 1, true); }
};

// Halves the owned cells that pass a test, several times over.
template <int dim, typename Test>
void refine_where(Triangulation<dim> &triangulation, const int passes, const Test &test) {
  for (int pass = 0; pass < passes; ++pass) {
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned() && test(cell))
        cell->set_refine_flag();
    triangulation.execute_coarsening_and_refinement();
  }
}

template <int dim>
void refine_at(Triangulation<dim> &triangulation, const int passes, const Point<dim> &point) {
  refine_where(triangulation, passes, [&](const auto &cell) { return cell->bounding_box().point_inside(point); });
}

// Of the owned cells.
template <int dim>
double volume(const AgFem::CutMesh<dim> &mesh) {
  double sum = 0;
  for (const auto &cell : mesh.get_triangulation().active_cell_iterators()) {
    const Quadrature<dim> rule = cell->is_locally_owned() ? mesh.volume_quadrature(cell) : Quadrature<dim>();
    for (const double weight : rule.get_weights())
      sum += weight * cell->measure();
  }
  return sum;
}

// deal.II pairs a system only with a system of the same structure.
template <int dim>
std::unique_ptr<FiniteElement<dim>> nothing_like(const FiniteElement<dim> &fe) {
  const FE_Nothing<dim> nothing;
  if (fe.n_components() == 1)
    return nothing.clone();
  return std::make_unique<FESystem<dim>>(nothing, fe.element_multiplicity(0), nothing, fe.element_multiplicity(1));
}

template <int dim>
void add_up(const DoFHandler<dim> &dof_handler, double *numbers, const int count) {
  if (Utilities::MPI::job_supports_mpi())
    Utilities::MPI::sum(ArrayView<const double>(numbers, count), AgFem::compatibility::mpi_communicator(dof_handler),
                        ArrayView<double>(numbers, count));
}

// Takes each rank's share of a system, and returns all nodal values. Cholesky's method fails unless the matrix is
// positive definite.
template <int dim, typename Space>
Vector<double> solve_on_every_rank(const DoFHandler<dim> &dof_handler, const Space &space,
                                   const AffineConstraints<double> &constraints, FullMatrix<double> &matrix,
                                   Vector<double> coefficients) {
  const unsigned int n = dof_handler.n_dofs();
  Vector<double> nodal(n);
  for (const auto dof : dof_handler.locally_owned_dofs())
    matrix(dof, dof) += constraints.is_constrained(dof) ? 1 : 0;
  add_up(dof_handler, &matrix(0, 0), n * n);
  add_up(dof_handler, coefficients.data(), n);
  LAPACKFullMatrix<double> factors(n);
  factors = matrix;
  factors.set_property(LAPACKSupport::symmetric);
  factors.compute_cholesky_factorization();
  factors.solve(coefficients);

  constraints.distribute(coefficients);
  for (const auto dof : complete_index_set(n))
    coefficients[dof] *= dof_handler.locally_owned_dofs().is_element(dof);
  add_up(dof_handler, coefficients.data(), n);
  space.to_nodal_values(coefficients, nodal);
  add_up(dof_handler, nodal.data(), n);
  return nodal;
}

// Open, with the lines of hanging nodes.
template <int dim>
void start_constraints(const DoFHandler<dim> &dof_handler, AffineConstraints<double> &constraints) {
  AgFem::compatibility::reinit(constraints, dof_handler.locally_owned_dofs(),
                               DoFTools::extract_locally_relevant_dofs(dof_handler));
  DoFTools::make_hanging_node_constraints(dof_handler, constraints);
}

// Projects a function on the aggregated space in L2, with its values prescribed on one wall.
template <int dim>
struct Projection {
  static constexpr types::boundary_id no_wall = 99;

  Projection(const AgFem::CutMesh<dim> &mesh, const FiniteElement<dim> &fe, const Basis basis,
             const std::string &formula, const types::boundary_id wall = no_wall, const bool has_dofs_outside = false)
      : dof_handler(mesh.get_triangulation()) {
    for (const auto &cell : dof_handler.active_cell_iterators()) {
      if (cell->is_locally_owned() && mesh.location(cell) != AgFem::Location::outside)
        inner_cells.push_back(cell);
      else if (cell->is_locally_owned() && !has_dofs_outside)
        cell->set_active_fe_index(1);
    }
    dof_handler.distribute_dofs(hp::FECollection<dim>(fe, *nothing_like(fe)));
    const FunctionParser<dim> exact(formula);
    AffineConstraints<double> constraints;
    start_constraints(dof_handler, constraints);
    VectorTools::interpolate_boundary_values(dof_handler, wall, exact, constraints);
    space.reinit(mesh, dof_handler, constraints, basis);
    constraints.close();

    const unsigned int n = dof_handler.n_dofs();
    FullMatrix<double> matrix(n);
    Vector<double> coefficients(n);
    AgFem::CutValues<dim> cut_values(mesh, fe, QGauss<dim>(fe.degree + 1),
                                     update_values | update_quadrature_points | update_JxW_values);
    std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
    for (const auto &cell : inner_cells) {
      const FEValues<dim> &values = cut_values.inside(cell);
      FullMatrix<double> cell_matrix(dofs.size());
      Vector<double> cell_rhs(dofs.size());
      add_mass(values, exact, cell_matrix, cell_rhs);
      space.change_basis(cell, cell_matrix, cell_rhs);
      cell->get_dof_indices(dofs);
      constraints.distribute_local_to_global(cell_matrix, cell_rhs, dofs, matrix, coefficients);
    }
    nodal = solve_on_every_rank(dof_handler, space, constraints, matrix, coefficients);

    for (const auto &cell : inner_cells) {
      const FEValues<dim> &values = cut_values.inside(cell);
      std::vector<Vector<double>> found(values.n_quadrature_points, Vector<double>(fe.n_components()));
      values.get_function_values(nodal, found);
      for (const unsigned int q : values.quadrature_point_indices())
        for (unsigned int c = 0; c < fe.n_components(); ++c)
          error += std::pow(found[q][c] - exact.value(values.quadrature_point(q), c), 2) * values.JxW(q);
    }
    add_up(dof_handler, &error, 1);
    error = std::sqrt(error);
  }

  static void add_mass(const FEValues<dim> &values, const Function<dim> &exact, FullMatrix<double> &matrix,
                       Vector<double> &rhs) {
    const unsigned int n_components = exact.n_components;
    FullMatrix<double> plain(values.n_quadrature_points * n_components, values.dofs_per_cell), weighted(plain);
    Vector<double> data(plain.m());
    for (unsigned int i = 0; i < values.dofs_per_cell; ++i) {
      const unsigned int component = values.get_fe().system_to_component_index(i).first;
      for (unsigned int q = 0, row = component; q < values.n_quadrature_points; ++q, row += n_components)
        weighted(row, i) = (plain(row, i) = values.shape_value(i, q)) * values.JxW(q);
    }
    for (unsigned int row = 0; row < data.size(); ++row)
      data[row] = exact.value(values.quadrature_point(row / n_components), row % n_components);
    weighted.Tmmult(matrix, plain);
    weighted.Tvmult(rhs, data);
  }

  // By how much the solution breaks deal.II's own constraints on hanging nodes. For one rank.
  double largest_jump() const {
    AffineConstraints<double> hanging;
    DoFTools::make_hanging_node_constraints(dof_handler, hanging);
    hanging.close();
    Vector<double> continuous = nodal;
    hanging.distribute(continuous);
    return (continuous -= nodal).linfty_norm();
  }

  DoFHandler<dim> dof_handler;
  AgFem::AggregatedSpace<dim> space;
  std::vector<typename DoFHandler<dim>::active_cell_iterator> inner_cells;
  Vector<double> nodal;
  double error = 0;
};

#endif
