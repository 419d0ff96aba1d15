#include "helpers.h"

#include <fstream>

namespace {

constexpr double pi = numbers::PI;

// The area of the boundary that a selector picks, and the integral of x . n over it.
template <int dim>
std::pair<double, double> area_and_flux(const AgFem::CutMesh<dim> &mesh, const std::string &selector) {
  const FE_Q<dim> fe(1);
  AgFem::CutValues<dim> values(mesh, fe, QGauss<dim>(2), update_quadrature_points | update_JxW_values);
  double area = 0, flux = 0;
  for (const auto &cell : mesh.get_triangulation().active_cell_iterators()) {
    const auto *surface = values.surface(cell, selector);
    for (unsigned int q = 0; surface != nullptr && q < surface->n_quadrature_points; ++q) {
      area += surface->JxW(q);
      flux += surface->quadrature_point(q) * surface->normal_vector(q) * surface->JxW(q);
    }
  }
  return {area, flux};
}

} // namespace

TEST(CutMesh, IntegratesNamedFacesOnStretchedAndTurnedCells) {
  Triangulation<2> triangulation;
  GridGenerator::subdivided_hyper_rectangle(triangulation, {12, 5}, {-1, -1}, {1, 1});
  GridTools::rotate(pi / 2, triangulation);
  const Shape2 plate = Shape2::box({-2, -0.8}, {0.9, 0.7}).named("plate");
  const AgFem::CutMesh<2> mesh(triangulation, plate - Shape2::ball({0.1, 0}, 0.5).named("hole"), 4);

  EXPECT_NEAR(volume(mesh), 1.9 * 1.5 - pi / 4, 1e-8);
  EXPECT_NEAR(area_and_flux(mesh, "Hole").first, pi, 1e-7);
  EXPECT_NEAR(area_and_flux(mesh, "plate.ymax").first, 1.9, 1e-12);
  EXPECT_NEAR(area_and_flux(mesh, "grid.xmin").first, 1.5, 1e-12);
  EXPECT_NEAR(area_and_flux(mesh, "all").second, 2 * volume(mesh), 1e-7);
  EXPECT_TRUE(throws<AgFem::ExcBadInput>("plate.ymax", [&] { area_and_flux(mesh, "plate.top"); }));

  const auto cell = GridTools::find_active_cell_around_point(triangulation, Point<2>(0.3, 0.69));
  EXPECT_EQ(mesh.location(cell), AgFem::Location::intersected);
  EXPECT_EQ(mesh.surface_patches(cell).at(0).names, (std::vector<std::string>{"plate.ymax", "plate"}));
}

TEST(CutMesh, TakesEveryKindOfShape) {
  const Square<2> square(4);
  const auto area = [&](const Shape2 &shape) { return volume(AgFem::CutMesh<2>(square, shape, 4)); };
  const Shape2 triangle = Shape2::polygon({{0, 0}, {0.8, 0}, {0, 0.6}});
  EXPECT_NEAR(area(triangle.rotated(90) & Shape2::half_space({0, 0}, Point<2>(1, 0))), 0.24, 1e-12);
  EXPECT_NEAR(area(triangle + triangle.scaled(-0.5)), 0.3, 1e-12);
  EXPECT_NEAR(area(triangle.scaled(Point<2>(1, 0.5)).translated(Point<2>(0.6, 0))), 0.09, 1e-12);
  EXPECT_NEAR(area(Shape2::ellipsoid({0, 0}, Point<2>(0.9, 0.6))), 0.54 * pi, 1e-6);
  EXPECT_NEAR(area(Shape2::implicit("y - x^2/2")), 7. / 3, 1e-9);

  const Square<3> cube(5);
  const auto bulk = [&](const Shape3 &shape) { return volume(AgFem::CutMesh<3>(cube, shape, 1)); };
  EXPECT_NEAR(bulk(Shape3::extrusion(triangle, -0.3, 0.2).rotated(Point<3>(1, 1, 0), 20)), 0.12, 1e-12);
  EXPECT_NEAR(bulk(Shape3::hull({{0, 0, 0}, {0.9, 0, 0}, {0, 0.8, 0}, {0, 0, 0.5}})), 0.06, 1e-12);
  EXPECT_NEAR(bulk(Shape3::cone({0, 0, -0.5}, {0, 0, 0.5}, 0.8, 0.4)), 1.12 * pi / 3, 1e-4);
  EXPECT_NEAR(bulk(Shape3::torus({0, 0, 0}, Point<3>(0, 0, 1), 0.6, 0.3)), 0.108 * pi * pi, 1e-4);
}

TEST(CutMesh, ReadsCaseFilesAndStl) {
  std::ofstream corner("corner.stl");
  corner << "solid corner\n";
  for (const std::string facet : {"000010100", "000100001", "000001010", "100010001"}) {
    corner << "facet normal 0 0 0\nouter loop\n";
    for (int k = 0; k < 9; k += 3)
      corner << "vertex " << facet[k] << ' ' << facet[k + 1] << ' ' << facet[k + 2] << '\n';
    corner << "endloop\nendfacet\n";
  }
  corner << "endsolid corner" << std::endl;
  std::ofstream("corner.toml")
      << "[shapes]\npart = { type = 'stl', file = 'corner.stl', scale = 2 }\n[grid]\ncells = 3";

  Triangulation<3> triangulation;
  AgFem::make_grid_from_case("corner.toml", triangulation);
  AgFem::CutMesh<3> mesh(triangulation, Shape3::from_case("corner.toml"), 1);
  EXPECT_EQ(triangulation.n_active_cells(), 27U);
  EXPECT_NEAR(volume(mesh), 8. / 6, 1e-12);
  EXPECT_NEAR(area_and_flux(mesh, "part").first, 6 + 2 * std::sqrt(3), 1e-12);
  mesh.reinit(Shape3::stl("corner.stl"));
  EXPECT_NEAR(volume(mesh), 1. / 6, 1e-12);
  EXPECT_TRUE(throws<AgFem::ExcBadInput>("3D", [] { Shape2::from_case("corner.toml"); }));
  EXPECT_TRUE(throws<AgFem::ExcBadInput>("missing.toml", [] { Shape2::from_case("missing.toml"); }));
}

TEST(CutMesh, TakesTheProgramsTrianglesAndSurfaces) {
  const Square<3> cube(2);
  const auto bulk = [&](const Shape3 &shape) { return volume(AgFem::CutMesh<3>(cube, shape, 1)); };
  const std::vector<Point<3>> points = {{-0.1, 0, 0}, {0.8, 0, 0}, {-0.1, 0.8, 0}, {-0.1, 0, 0.5}};
  EXPECT_NEAR(bulk(Shape3::triangles(points, {{0, 1, 2}, {0, 1, 3}, {0, 2, 3}, {1, 2, 3}})), 0.06, 1e-12);
  EXPECT_TRUE(throws<AgFem::ExcBadInput>("corner", [&] { Shape3::triangles(points, {{0, 1, 4}}); }));

  // The coarsest sphere is the cube with its corners on it.
  Triangulation<2, 3> surface;
  GridGenerator::hyper_sphere(surface, Point<3>(0.1, 0, 0), 0.9);
  EXPECT_NEAR(bulk(Shape3::enclosed_by(surface)), std::pow(1.8 / std::sqrt(3), 3), 1e-12);
}

TEST(CutMesh, FollowsALevelSetInTime) {
  Square<2> square(8);
  refine_at(square, 2, {0.45, 0.2});
  FunctionParser<2> circle("x^2 + y^2 - t^2", "", "x,y,t");
  const Shape2 disk = AgFem::make_level_set(circle);
  DoFHandler<2> dof_handler(square);
  dof_handler.distribute_dofs(FE_Q<2>(2));
  Vector<double> level_set(dof_handler.n_dofs());
  AgFem::CutMesh<2> mesh(square, 4);
  for (const double radius : {0.5, 0.83}) {
    circle.set_time(radius);
    mesh.reinit(disk);
    EXPECT_NEAR(volume(mesh), pi * radius * radius, 1e-7);
    VectorTools::interpolate(dof_handler, circle, level_set);
    mesh.reinit(AgFem::make_level_set(dof_handler, level_set));
    EXPECT_NEAR(area_and_flux(mesh, "all").first, 2 * pi * radius, 1e-7);
  }
}

TEST(CutMesh, PassesOnTheExceptionOfALevelSet) {
  const Square<2> square(4);
  const ScalarFunctionFromFunctionObject<2> failing([](const Point<2> &) -> double { throw std::range_error("mine"); });
  const Shape2 shape = Shape2::ball({0, 0}, 0.9) - AgFem::make_level_set(failing).named("bad");
  EXPECT_TRUE(throws<std::range_error>("mine", [&] { AgFem::CutMesh<2>(square, shape, 1); }));
}

TEST(CutMesh, NamesWhatIsWrongWithAMesh) {
  const auto refuses = [](const std::string &word, const std::function<void(Triangulation<2> &)> &make) {
    Triangulation<2> triangulation;
    make(triangulation);
    return throws<AgFem::ExcUnsupported>(word, [&] { AgFem::CutMesh<2>(triangulation, Shape2::ball({0, 0}, 0.9), 1); });
  };
  EXPECT_TRUE(refuses("empty", [](auto &) {}));
  EXPECT_TRUE(refuses("Cartesian", [](auto &mesh) { GridGenerator::hyper_ball(mesh); }));
  EXPECT_TRUE(refuses("simplices", [](auto &mesh) { GridGenerator::subdivided_hyper_cube_with_simplices(mesh, 2); }));
  EXPECT_TRUE(refuses("no cell", [](auto &mesh) { GridGenerator::hyper_L(mesh); }));
  EXPECT_TRUE(refuses("isotropically", [](auto &mesh) {
    GridGenerator::subdivided_hyper_cube(mesh, 2);
    mesh.begin_active()->set_refine_flag(RefinementCase<2>::cut_x);
    mesh.execute_coarsening_and_refinement();
  }));
}

TEST(CutMesh, RefusesToAnswerForAMeshThatHasChanged) {
  Square<2> square(2);
  const AgFem::CutMesh<2> mesh(square, Shape2::ball({0, 0}, 0.9), 1);
  square.refine_global();
  EXPECT_TRUE(throws<AgFem::ExcBadInput>("reinit", [&] { mesh.location(square.begin_active()); }));
  EXPECT_FALSE(Utilities::MPI::job_supports_mpi());
}
