#include "../../examples/cpp/conduction.h"
#include "helpers.h"

#include <deal.II/distributed/tria.h>

namespace {

// sin(pi x + 1) cos(pi y) + drift * x, or with half the frequency in x, which changes its sign from wall to wall.
template <int dim>
struct Ripple : Function<dim> {
  double value(const Point<dim> &p, unsigned int = 0) const override {
    return std::sin(frequency * p[0] + 1) * std::cos(numbers::PI * p[1]) + drift * p[0];
  }

  Tensor<1, dim> gradient(const Point<dim> &p, unsigned int = 0) const override {
    Tensor<1, dim> slope;
    slope[0] = frequency * std::cos(frequency * p[0] + 1) * std::cos(numbers::PI * p[1]) + drift;
    slope[1] = -numbers::PI * std::sin(frequency * p[0] + 1) * std::sin(numbers::PI * p[1]);
    return slope;
  }

  double source(const Point<dim> &p) const {
    return (frequency * frequency + numbers::PI * numbers::PI) * (value(p) - drift * p[0]);
  }

  double frequency = numbers::PI;
  double drift = 0;
};

// A disk in the square [-1, 1]^2, and its images.
Shape2 repeated_disk(const Point<2> &center, const double radius) {
  Shape2 row = Shape2::ball(center, radius);
  row = row + row.translated(Point<2>(-2, 0)) + row.translated(Point<2>(2, 0));
  return (row + row.translated(Point<2>(0, -2)) + row.translated(Point<2>(0, 2))).named("hole");
}

// Where the hole cuts a wall askew, cells meet the domain whose twins do not.
Shape2 perforated(const Point<2> &center, const double radius) {
  return Shape2::box({-2, -2}, {2, 2}) - repeated_disk(center, radius);
}

template <int dim>
void make_periodic_box(Triangulation<dim> &box, const unsigned int cells, const int n_axes) {
  GridGenerator::subdivided_hyper_cube(box, cells, -1, 1, true);
  std::vector<GridTools::PeriodicFacePair<typename Triangulation<dim>::cell_iterator>> pairs;
  for (int axis = 0; axis < n_axes; ++axis)
    GridTools::collect_periodic_faces(box, 2 * axis, 2 * axis + 1, axis, pairs);
  box.add_periodicity(pairs);
}

// Poisson's equation, periodic along the first axes and prescribed on the hole and the other walls. Without the ties
// the walls would be insulated, which the solution is not.
template <int dim>
struct PeriodicPoisson {
  PeriodicPoisson(const Triangulation<dim> &box, const AgFem::Shape<dim> &shape, const int n_axes,
                  const unsigned int degree, const Basis basis, const Ripple<dim> &exact = {}) {
    AgFem::CutOptions options = dim == 3 ? fitted_rules() : AgFem::CutOptions();
    options.print_warnings = false;
    const AgFem::CutMesh<dim> mesh(box, shape, degree, options);
    const FE_Q<dim> fe(degree);
    DoFHandler<dim> dof_handler(box);
    dof_handler.distribute_dofs(fe);
    AffineConstraints<double> constraints;
    start_constraints(dof_handler, constraints);
    const double sign = std::round(std::cos(2 * exact.frequency));
    for (int axis = 0; axis < n_axes; ++axis)
      DoFTools::make_periodicity_constraints(dof_handler, 2 * axis, 2 * axis + 1, axis, constraints, ComponentMask(),
                                             axis == 0 ? sign : 1.);
    if (exact.drift != 0)
      add_drift(dof_handler, exact.drift, constraints);
    for (int wall = 2 * n_axes; wall < 2 * dim; ++wall)
      VectorTools::interpolate_boundary_values(dof_handler, wall, exact, constraints);
    const AgFem::AggregatedSpace<dim> space(mesh, dof_handler, constraints, basis);
    constraints.close();

    const ScalarFunctionFromFunctionObject<dim> source([&](const Point<dim> &p) { return exact.source(p); });
    const Material<dim> material{1, exact, source};
    FullMatrix<double> matrix(dof_handler.n_dofs());
    Vector<double> rhs(matrix.m());
    assemble_material(mesh, space, fe, material, "hole", constraints, matrix, rhs);
    const Vector<double> solution = solve_on_every_rank(dof_handler, space, constraints, matrix, rhs);
    add_errors(mesh, space, fe, material, solution, norms);
    add_up(dof_handler, &norms.h1_error_squared, 1);
    error = std::sqrt(norms.h1_error_squared);
    if (!mesh.get_cut()->lattice.ranks.is_parallel() && exact.drift == 0 && sign == 1)
      expect_no_jumps(mesh, dof_handler, solution, n_axes);
  }

  static void add_drift(const DoFHandler<dim> &dof_handler, const double drift,
                        AffineConstraints<double> &constraints) {
    std::vector<Point<dim>> points(dof_handler.n_dofs());
    DoFTools::map_dofs_to_support_points(MappingQ<dim>(1), dof_handler, points);
    for (const auto &line : constraints.get_lines()) {
      double distance = points[line.index][0];
      for (const auto &[other, weight] : line.entries)
        distance -= weight * points[other][0];
      constraints.set_inhomogeneity(line.index, std::abs(distance) > 1 ? drift * distance : 0);
    }
  }

  // Between each point of a lower wall's rule and its image.
  static void expect_no_jumps(const AgFem::CutMesh<dim> &mesh, const DoFHandler<dim> &dof_handler,
                              const Vector<double> &solution, const int n_axes) {
    const auto value = [&](const auto &cell, const Point<dim> &point) {
      Vector<double> local(cell->get_fe().n_dofs_per_cell());
      cell->get_dof_values(solution, local);
      double sum = 0;
      for (unsigned int i = 0; i < local.size(); ++i)
        sum += local[i] * cell->get_fe().shape_value(i, cell->bounding_box().real_to_unit(point));
      return sum;
    };
    std::vector<std::pair<BoundingBox<dim>, typename DoFHandler<dim>::active_cell_iterator>> cells;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->at_boundary() && mesh.location(cell) != AgFem::Location::outside)
        cells.emplace_back(cell->bounding_box(), cell);
    std::set<double> jumps;
    for (int axis = 0; axis < n_axes; ++axis) {
      for (const auto &[box, cell] : cells) {
        const auto rule = mesh.surface_quadrature(cell, std::string("grid.") + "xyz"[axis] + "min");
        for (unsigned int q = 0; q < rule.size(); q += dim == 2 ? 2 : 11) {
          const Point<dim> point = box.unit_to_real(rule.point(q)), image = point + 2 * Point<dim>::unit_vector(axis);
          for (const auto &twin : cells)
            if (twin.first.point_inside(image, 1e-12))
              jumps.insert(std::abs(value(cell, point) - value(twin.second, image)));
        }
      }
    }
    ASSERT_FALSE(jumps.empty());
    EXPECT_LT(*jumps.rbegin(), 1e-10);
  }

  Norms norms;
  double error = 0;
};

// The levels differ across both pairs of walls, also where the hole cuts them.
double error_on_uneven_walls(Triangulation<2> &box, const Basis basis) {
  make_periodic_box(box, 5, 2);
  for (const Point<2> &point : {Point<2>(-0.9, 0.3), Point<2>(0.9, -0.7), Point<2>(0.3, 0.9)})
    refine_at(box, 1, point);
  return PeriodicPoisson<2>(box, perforated({0.72, 0.83}, 0.66), 2, 3, basis).error;
}

// A disk pokes through two walls by a gap, and so does a square's side through one.
std::array<double, 2> errors_with_tips(Triangulation<2> &box, const double gap, const Basis basis) {
  make_periodic_box(box, 6, 2);
  const Shape2 disks = repeated_disk({0.3 + gap, -0.3 - gap}, 0.7);
  const Shape2 square = Shape2::box({-1 - gap, -0.4}, {0.1, 0.5});
  return {PeriodicPoisson<2>(box, disks, 2, 3, basis).error,
          PeriodicPoisson<2>(box, (square + square.translated(Point<2>(2, 0))).named("hole"), 2, 3, basis).error};
}

// Fine cells on the walls hang on coarse ones in the hole, so deal.II does not tie all their dofs.
double error_in_a_cube(Triangulation<3> &box, const Basis basis) {
  make_periodic_box(box, 2, 1);
  for (const Point<3> &point : {Point<3>(-0.5, -0.5, -0.5), Point<3>(0.5, -0.5, -0.5), Point<3>(0.5, -0.5, 0.5)})
    refine_at(box, 1, point);
  const Shape3 slab = Shape3::box({-2, -2, -2}, {2, 2, 2}) - Shape3::box({-3, -0.2, -3}, {3, 3, 3}).named("hole");
  return PeriodicPoisson<3>(box, slab, 1, 2, basis).error;
}

} // namespace

TEST(Periodic, ConvergesAtTheOptimalRateWhereAHoleCutsTheWalls) {
  const Shape2 plate = perforated({0.72, 0.83}, 0.66);
  const Square<2> coarse(6), fine(12);
  for (const Basis basis : {Basis::modal, Basis::trunk}) {
    const Norms first = PeriodicPoisson<2>(coarse, plate, 2, 3, basis).norms;
    EXPECT_TRUE(converges({first, PeriodicPoisson<2>(fine, plate, 2, 3, basis).norms}, 3));
  }
}

TEST(Periodic, IsIndifferentToHowTheWallsAreCut) {
  const Square<2> square(6);
  for (const double gap : {-1e-8, 0., 1e-3}) {
    // The hole touches a wall, or its rim passes through a vertex on one.
    for (const Shape2 &plate : {perforated({0.5 + gap, 0.1}, 0.5), perforated({0.7, 0.4 + gap}, 0.5)})
      EXPECT_LT(PeriodicPoisson<2>(square, plate, 2, 3, Basis::modal).error, 0.02) << gap;
  }
}

TEST(Periodic, AggregatesATipThatPokesThroughAWall) {
  for (const auto &[gap, basis] : {std::pair(1e-3, Basis::lagrange), std::pair(1e-8, Basis::modal)}) {
    Triangulation<2> square;
    for (const double error : errors_with_tips(square, gap, basis))
      EXPECT_LT(error, 0.02) << gap;
  }
}

TEST(Periodic, TakesAFactorAJumpAndPrescribedWalls) {
  Square<2> square(6);
  refine_at(square, 1, {0.9, -0.9});
  const Square<2> uniform(6); // deal.II drops the factor between faces of different levels
  const Shape2 plate = perforated({0.72, 0.1}, 0.56);
  Ripple<2> drifting, alternating;
  drifting.drift = 3;
  alternating.frequency /= 2;
  for (const Basis basis : {Basis::lagrange, Basis::modal}) {
    const double expected = PeriodicPoisson<2>(square, plate, 1, 3, basis).error;
    EXPECT_LT(expected, 0.02);
    EXPECT_NEAR(PeriodicPoisson<2>(square, plate, 1, 3, basis, drifting).error, expected, 1e-9);
    EXPECT_LT(PeriodicPoisson<2>(uniform, plate, 1, 3, basis, alternating).error, expected);
  }
}

TEST(Periodic, JoinsWallsOfDifferentLevels) {
  for (const Basis basis : all_bases) {
    Triangulation<2> square;
    EXPECT_LT(error_on_uneven_walls(square, basis), basis == Basis::trunk ? 0.2 : 0.03);
  }

  // A fine root hangs on a coarse sliver, one of whose vertices has a twin that is extended from that root.
  Triangulation<2> square;
  make_periodic_box(square, 6, 2);
  refine_at(square, 1, {0.9, -0.9});
  EXPECT_LT(PeriodicPoisson<2>(square, repeated_disk({0.49, -0.3}, 0.66), 2, 3, Basis::modal).error, 0.02);

  Triangulation<3> nodal, modal;
  EXPECT_NEAR(error_in_a_cube(nodal, Basis::lagrange), error_in_a_cube(modal, Basis::modal), 1e-8);
}

TEST(Distributed, AgreesOnPeriodicWalls) {
  // One rank is enough to solve on the whole mesh.
  std::array<double, 3> expected{};
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0) {
    Triangulation<2> uneven(Triangulation<2>::limit_level_difference_at_vertices), square;
    Triangulation<3> cube;
    expected = {error_on_uneven_walls(uneven, Basis::modal), errors_with_tips(square, 1e-4, Basis::lagrange)[0],
                error_in_a_cube(cube, Basis::trunk)};
  }
  for (double &error : expected)
    error = Utilities::MPI::sum(error, MPI_COMM_WORLD);

  parallel::distributed::Triangulation<2> uneven(MPI_COMM_WORLD), square(MPI_COMM_WORLD);
  parallel::distributed::Triangulation<3> cube(MPI_COMM_WORLD);
  EXPECT_NEAR(error_on_uneven_walls(uneven, Basis::modal), expected[0], 1e-9);
  EXPECT_NEAR(errors_with_tips(square, 1e-4, Basis::lagrange)[0], expected[1], 1e-9);
  EXPECT_NEAR(error_in_a_cube(cube, Basis::trunk), expected[2], 1e-8);
}
