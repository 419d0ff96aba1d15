#ifndef AGFEM_FITTED_ELEMENT_H
#define AGFEM_FITTED_ELEMENT_H

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe_field.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/vector.h>

#include <algorithm>
#include <map>

namespace agfem::fitted {

using namespace dealii;

// deal.II's quadratic element on one reference cell, which a quadratic mapping carries onto each cell of the mesh.
// A Triangulation of the whole mesh would not do: in deal.II 9.4 it refuses hexahedra that cannot be oriented
// consistently, and MappingFEField cannot curve a mesh that mixes triangles and quadrilaterals.
template <int dim>
class Element {
public:
  explicit Element(bool is_simplex) {
    GridGenerator::reference_cell(reference, is_simplex ? ReferenceCells::get_simplex<dim>()
                                                        : ReferenceCells::get_hypercube<dim>());
    if (is_simplex)
      fe = std::make_unique<FE_SimplexP<dim>>(2);
    else
      fe = std::make_unique<FE_Q<dim>>(2);
    position_dofs.reinit(reference);
    position_dofs.distribute_dofs(FESystem<dim>(*fe, dim));
    position_indices.resize(position_dofs.n_dofs());
    position_dofs.begin_active()->get_dof_indices(position_indices);
    positions.reinit(position_dofs.n_dofs());
    mapping = std::make_unique<MappingFEField<dim>>(position_dofs, positions);

    const UpdateFlags flags = update_values | update_quadrature_points | update_JxW_values;
    cell_values = std::make_unique<FEValues<dim>>(*mapping, *fe, rule<dim>(is_simplex), flags | update_gradients);
    face_values =
        std::make_unique<FEFaceValues<dim>>(*mapping, *fe, rule<dim - 1>(is_simplex), flags | update_normal_vectors);
    number_nodes();
    number_faces();
  }

  // Moves the element onto a cell, and gives the node of each shape function.
  const std::vector<int32_t> &place(const int32_t *cell_nodes, const double *points) {
    for (unsigned int i = 0; i < nodes.size(); ++i) {
      nodes[i] = cell_nodes[shape_to_node[i]];
      for (unsigned int axis = 0; axis < dim; ++axis)
        positions[position_indices[position_dofs.get_fe().component_to_system_index(axis, i)]] =
            points[static_cast<std::size_t>(nodes[i]) * dim + axis];
    }
    return nodes;
  }

  const FEValues<dim> &on_cell() {
    cell_values->reinit(reference.begin());
    return *cell_values;
  }

  const FEFaceValues<dim> &on_face(unsigned int face) {
    face_values->reinit(reference.begin(), face_to_dealii.at(face));
    return *face_values;
  }

private:
  template <int d>
  static Quadrature<d> rule(bool is_simplex) {
    if constexpr (d > 1)
      if (is_simplex)
        return QWitherdenVincentSimplex<d>(3);
    return QGauss<d>(3);
  }

  void number_nodes() {
    std::vector<long> places;
    for (const Point<dim> &point : fe->get_unit_support_points())
      places.push_back(std::lround(2 * point[0] + 6 * point[1] + (dim == 3 ? 18 * point[dim - 1] : 0)));
    for (const long place : places)
      shape_to_node.push_back(std::count_if(places.begin(), places.end(), [=](long other) { return other < place; }));
    nodes.resize(places.size());
  }

  void number_faces() {
    for (const unsigned int face : reference.begin()->face_indices()) {
      const auto corners = reference.begin()->face(face);
      Point<dim> center;
      for (const unsigned int corner : corners->vertex_indices())
        center += corners->vertex(corner) / corners->n_vertices();
      unsigned int ours = 1;
      for (unsigned int axis = 0; axis < dim; ++axis)
        if (std::abs(center[axis] - 0.5) > 0.49)
          ours = 2 * axis + (center[axis] > 0.5);
      face_to_dealii[ours] = face;
    }
  }

  Triangulation<dim> reference;
  std::unique_ptr<FiniteElement<dim>> fe;
  DoFHandler<dim> position_dofs;
  std::vector<types::global_dof_index> position_indices;
  Vector<double> positions;
  std::unique_ptr<Mapping<dim>> mapping;
  std::unique_ptr<FEValues<dim>> cell_values;
  std::unique_ptr<FEFaceValues<dim>> face_values;
  std::vector<unsigned int> shape_to_node;
  std::map<unsigned int, unsigned int> face_to_dealii;
  std::vector<int32_t> nodes;
};

} // namespace agfem::fitted

#endif
