// Stokes flow past a cylinder with Taylor-Hood elements: the drag in a channel, and the stability of the pressure as
// the cylinder slides through the mesh. The viscosity and the radius are 1.
#include <agfem/dealii.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/vector_tools_boundary.h>

#include <cstdio>
#include <random>

using namespace dealii;

const FEValuesExtractors::Vector velocity(0);
const FEValuesExtractors::Scalar pressure(2);

// A flow that gives its velocity to the inlet and the walls, and du/dn - p n to the outlet at the right.
struct Surroundings : Function<2> {
  Surroundings() : Function<2>(3) {}
  virtual Tensor<1, 2> outlet_stress(const Point<2> &) const { return {}; }
};

// Of mean 1, between walls at y = -2 and 2.
struct Parabola : Surroundings {
  double value(const Point<2> &p, const unsigned int component) const override {
    return component == 0 ? 1.5 * (1 - p[1] * p[1] / 4) : 0;
  }
};

// An exact flow around the cylinder, whose stream function is (r log r - r / 2 + 1 / (2 r)) sin(phi).
struct OpenFlow : Surroundings {
  explicit OpenFlow(const Point<2> &center) : center(center) {}

  double value(const Point<2> &p, const unsigned int component) const override {
    const double x = p[0] - center[0], y = p[1] - center[1], s = x * x + y * y;
    const double profile = (std::log(s) - 1 + 1 / s) / 2, slope = (s - 1) / (s * s);
    return component == 0 ? profile + y * y * slope : component == 1 ? -x * y * slope : -2 * x / s;
  }

  Tensor<1, 2> outlet_stress(const Point<2> &p) const override {
    const double x = p[0] - center[0], y = p[1] - center[1], s = x * x + y * y;
    const double slope = (s - 1) / (s * s), bend = 2 * (2 - s) / (s * s * s);
    return Point<2>(x * (slope + y * y * bend) - value(p, 2), -y * (slope + x * x * bend));
  }

  Point<2> center;
};

class Flow {
public:
  // The degree is that of the velocity. The triangulation's walls have the boundary ids 0 to 3.
  Flow(const Triangulation<2> &triangulation, const Point<2> &center, const unsigned int degree,
       const Surroundings &surroundings)
      : mesh(triangulation, Shape::box({-99, -99}, {99, 99}) - Shape::ball(center, 1).named("cylinder"), degree),
        fe(FE_Q<2>(degree), 2, FE_Q<2>(degree - 1), 1), dof_handler(triangulation),
        cut_values(mesh, fe, QGauss<2>(degree + 1),
                   update_values | update_gradients | update_quadrature_points | update_JxW_values) {
    dof_handler.distribute_dofs(fe);
    DoFTools::make_hanging_node_constraints(dof_handler, constraints);
    for (const types::boundary_id wall : {0, 2, 3})
      VectorTools::interpolate_boundary_values(dof_handler, wall, surroundings, constraints,
                                               fe.component_mask(velocity));
    penalties = AgFem::AggregatedSpace<2>(mesh, dof_handler, constraints).nitsche_penalties("cylinder");
    constraints.close();

    DynamicSparsityPattern couplings(dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(dof_handler, couplings, constraints, false);
    pattern.copy_from(couplings);
    SparseMatrix<double> matrix(pattern);
    pressure_mass.reinit(pattern);
    solution.reinit(dof_handler.n_dofs());
    assemble(surroundings, matrix);
    factors.initialize(matrix);
    factors.solve(solution);
    constraints.distribute(solution);
  }

  // With the penalty term, the force is the one that the discrete equations balance, and converges twice as fast.
  double drag() {
    double force = 0;
    for_each_point_on_cylinder(
        [&](const auto &surface, const unsigned int q, const double penalty, const Vector<double> &local) {
          for (const unsigned int i : surface.dof_indices())
            force += local[i] * (penalty * surface[velocity].value(i, q) - stress(surface, i, q))[0] * surface.JxW(q);
        });
    return force;
  }

  // The largest on the cylinder.
  double pressure_error(const Function<2> &exact) {
    double largest = 0;
    for_each_point_on_cylinder([&](const auto &surface, const unsigned int q, double, const Vector<double> &local) {
      double error = exact.value(surface.quadrature_point(q), 2);
      for (const unsigned int i : surface.dof_indices())
        error -= local[i] * surface[pressure].value(i, q);
      largest = std::max(largest, std::abs(error));
    });
    return largest;
  }

  // Its square is the least eigenvalue of B A^-1 B^T against the pressure's mass matrix. Inverse iteration finds it,
  // and the sooner the more it stands out, as that of an unstable mode would.
  double inf_sup_constant() const {
    Vector<double> mode(solution.size()), load(mode);
    std::mt19937 random(1);
    for (double &entry : mode)
      entry = double(random()) / std::mt19937::max() - 0.5;
    double growth = 0;
    for (int step = 0; step < 20; ++step) {
      pressure_mass.vmult(load, mode);
      for (const auto &line : constraints.get_lines())
        load[line.index] = 0;
      load /= std::sqrt(load * mode);
      factors.vmult(mode, load);
      growth = -(load * mode);
    }
    return 1 / std::sqrt(growth);
  }

private:
  using Shape = AgFem::Shape<2>;

  // du/dn - p n of a shape function. Where the fluid sticks to a wall, it is the traction.
  static Tensor<1, 2> stress(const FEValuesBase<2> &surface, const unsigned int i, const unsigned int q) {
    return surface[velocity].gradient(i, q) * surface.normal_vector(q) -
           surface[pressure].value(i, q) * surface.normal_vector(q);
  }

  static void add_volume_terms(const FEValues<2> &values, FullMatrix<double> &matrix, FullMatrix<double> &mass) {
    std::vector<Tensor<2, 2>> grad_u(values.dofs_per_cell);
    std::vector<double> p(values.dofs_per_cell);
    for (const unsigned int q : values.quadrature_point_indices()) {
      for (const unsigned int i : values.dof_indices()) {
        grad_u[i] = values[velocity].gradient(i, q);
        p[i] = values[pressure].value(i, q);
      }
      for (const unsigned int i : values.dof_indices()) {
        for (const unsigned int j : values.dof_indices()) {
          matrix(i, j) += (scalar_product(grad_u[i], grad_u[j]) - p[i] * trace(grad_u[j]) - p[j] * trace(grad_u[i])) *
                          values.JxW(q);
          mass(i, j) += p[i] * p[j] * values.JxW(q);
        }
      }
    }
  }

  // Nitsche's terms for u = 0.
  static void add_no_slip_terms(const FEValuesBase<2> &surface, const double penalty, FullMatrix<double> &matrix) {
    for (const unsigned int q : surface.quadrature_point_indices()) {
      for (const unsigned int i : surface.dof_indices()) {
        const Tensor<1, 2> v = surface[velocity].value(i, q), test = penalty * v - stress(surface, i, q);
        for (const unsigned int j : surface.dof_indices())
          matrix(i, j) += (test * surface[velocity].value(j, q) - v * stress(surface, j, q)) * surface.JxW(q);
      }
    }
  }

  void assemble(const Surroundings &surroundings, SparseMatrix<double> &matrix) {
    std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators()) {
      FullMatrix<double> cell_matrix(dofs.size()), cell_mass(dofs.size());
      Vector<double> cell_rhs(dofs.size());
      add_volume_terms(cut_values.inside(cell), cell_matrix, cell_mass);
      if (const auto *surface = cut_values.surface(cell, "cylinder"))
        add_no_slip_terms(*surface, penalties[cell->active_cell_index()], cell_matrix);
      if (const auto *outlet = cut_values.surface(cell, "grid.xmax"))
        for (const unsigned int q : outlet->quadrature_point_indices())
          for (const unsigned int i : outlet->dof_indices())
            cell_rhs[i] += surroundings.outlet_stress(outlet->quadrature_point(q)) * (*outlet)[velocity].value(i, q) *
                           outlet->JxW(q);
      cell->get_dof_indices(dofs);
      constraints.distribute_local_to_global(cell_matrix, cell_rhs, dofs, matrix, solution);
      constraints.distribute_local_to_global(cell_mass, dofs, pressure_mass);
    }
  }

  template <typename Visit>
  void for_each_point_on_cylinder(const Visit &visit) {
    Vector<double> local(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators()) {
      if (const auto *surface = cut_values.surface(cell, "cylinder")) {
        cell->get_dof_values(solution, local);
        for (const unsigned int q : surface->quadrature_point_indices())
          visit(*surface, q, penalties[cell->active_cell_index()], local);
      }
    }
  }

  AgFem::CutMesh<2> mesh;
  FESystem<2> fe;
  DoFHandler<2> dof_handler;
  AgFem::CutValues<2> cut_values;
  AffineConstraints<double> constraints;
  Vector<double> penalties, solution;
  SparsityPattern pattern;
  SparseMatrix<double> pressure_mass;
  SparseDirectUMFPACK factors;
};

// The cylinder's disturbance falls as exp(-1.87 |x|), so the ends of the channel are far enough.
bool has_the_known_drag() {
  constexpr double known = 132.35745;
  Triangulation<2> channel;
  GridGenerator::subdivided_hyper_rectangle(channel, {28, 8}, {-7.13, -2}, {6.87, 2}, true);
  for (const double reach : {3.5, 2.3}) {
    for (const auto &cell : channel.active_cell_iterators())
      if (cell->center().norm() < reach)
        cell->set_refine_flag();
    channel.execute_coarsening_and_refinement();
  }
  const double drag = Flow(channel, {0, 0}, 3, Parabola()).drag();
  std::printf("The drag is %.6f, against %.5f.\n", drag, known);
  return std::abs(drag - known) < 1e-4;
}

// At first the cylinder touches four lines of the mesh. It then slides by a cell, starting with slivers.
bool has_a_stable_pressure(const unsigned int degree) {
  Triangulation<2> box;
  GridGenerator::subdivided_hyper_cube(box, 16, -2, 2, true);
  std::set<double> constants, errors;
  for (const double shift : {0., 1e-9, 1e-4, 0.01, 0.05, 0.09, 0.13, 0.17, 0.21, 0.24}) {
    const OpenFlow exact({shift, 0.4 * shift});
    Flow flow(box, exact.center, degree, exact);
    constants.insert(flow.inf_sup_constant());
    errors.insert(flow.pressure_error(exact));
  }
  std::printf("Q%u/Q%u: the inf-sup constant is %.3f to %.3f, and the pressure on the cylinder errs by %.1e to %.1e.\n",
              degree, degree - 1, *constants.begin(), *constants.rbegin(), *errors.begin(), *errors.rbegin());

  // Without aggregation, slivers raise the pressure's error about tenfold.
  return *constants.begin() > 0.1 && *errors.rbegin() < 2 * *errors.begin() && *errors.rbegin() < 0.1;
}

int main() try {
  return has_the_known_drag() && has_a_stable_pressure(2) && has_a_stable_pressure(3) ? 0 : 1;
} catch (const std::exception &error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
