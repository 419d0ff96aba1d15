#include "helpers.h"

#include <deal.II/distributed/tria.h>

namespace {

// Carries a function on a disk to a refined mesh and a shifted disk. Returns the largest error at the owned nodes that
// lie in a cell of the domain. Outside the first disk's cells the vector is zero, as a solution is.
double transfer_error(Triangulation<2> &triangulation, const std::string &formula, const double shift) {
  GridGenerator::subdivided_hyper_cube(triangulation, 8, -1, 1);
  refine_at(triangulation, 1, {-0.1, 0.1});
  const Shape2 disk = Shape2::ball({-0.4, 0}, 0.37);
  AgFem::CutMesh<2> mesh(triangulation, disk, 2);
  const FunctionParser<2> exact(formula);
  const FESystem<2> fe(FE_Q<2>(2), 1, FE_Q<2>(1), 1);
  DoFHandler<2> dof_handler(triangulation);
  const auto for_each_node = [&](const auto &visit) {
    std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators()) {
      if (cell->is_artificial() || mesh.location(cell) == AgFem::Location::outside)
        continue;
      cell->get_dof_indices(dofs);
      for (unsigned int i = 0; i < dofs.size(); ++i)
        visit(dofs[i], exact.value(cell->bounding_box().unit_to_real(fe.unit_support_point(i)),
                                   fe.system_to_component_index(i).first));
    }
  };
  dof_handler.distribute_dofs(fe);
  Vector<double> solution(dof_handler.n_dofs());
  for_each_node([&](const auto dof, const double value) { solution[dof] = value; });
  const AgFem::CutSolutionTransfer<2> transfer(mesh, dof_handler, solution);

  refine_at(triangulation, 3, {-0.6, -0.2});
  mesh.reinit(disk.translated(Point<2>(shift, 0)));
  dof_handler.distribute_dofs(fe);
  solution.reinit(dof_handler.n_dofs());
  transfer.interpolate(mesh, dof_handler, solution);
  double error = 0;
  for_each_node([&](const auto dof, const double value) {
    error = std::max(error, dof_handler.locally_owned_dofs().is_element(dof) ? std::abs(solution[dof] - value) : 0);
  });
  return error;
}

// Each has a kink on a line of the mesh, so a value from the wrong cell shows.
const std::string kinked = "x * abs(y) + y^2; x - abs(y)";

} // namespace

TEST(Transfer, FollowsRefinementAndAMovingDomain) {
  Triangulation<2> kept, moved, far;
  EXPECT_LT(transfer_error(kept, kinked, 0), 1e-12);
  EXPECT_LT(transfer_error(moved, "x^2 - x*y; 1 + x*y", 0.2), 1e-11);
  EXPECT_TRUE(throws<AgFem::ExcBadInput>("too far", [&] { transfer_error(far, kinked, 0.9); }));
}

TEST(Transfer, ContinuesASolutionOntoCellsThatHadNoDofs) {
  Square<3> cube(3);
  const Shape3 block = Shape3::box({-0.9, -0.8, -0.7}, {0.2, 0.1, -0.4});
  AgFem::CutMesh<3> mesh(cube, block, 2, fitted_rules());
  const FE_Q<3> fe(2);
  const std::string formula = "x^2 - y*z + x";
  const AgFem::CutSolutionTransfer<3> transfer = [&] {
    const Projection<3> before(mesh, fe, Basis::trunk, formula);
    return AgFem::CutSolutionTransfer<3>(mesh, before.dof_handler, before.nodal);
  }();

  refine_at(cube, 1, {0.5, 0, -0.5});
  mesh.reinit(block.translated(Point<3>(0.4, 0, 0.3)));
  const Projection<3> after(mesh, fe, Basis::lagrange, formula);
  Vector<double> carried(after.nodal.size());
  transfer.interpolate(mesh, after.dof_handler, carried);
  EXPECT_LT((carried -= after.nodal).linfty_norm(), 1e-6);
}

TEST(Distributed, TransfersASolutionAcrossANewPartition) {
  parallel::distributed::Triangulation<2> kept(MPI_COMM_WORLD), moved(MPI_COMM_WORLD);
  EXPECT_LT(transfer_error(kept, kinked, 0), 1e-12);
  EXPECT_LT(transfer_error(moved, "x^2 - x*y; 1 + x*y", 0.2), 1e-11);
}
