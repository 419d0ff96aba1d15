#ifndef AGFEM_DEALII_CUT_VALUES_H
#define AGFEM_DEALII_CUT_VALUES_H

#include <agfem/dealii/cut_mesh.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/non_matching/fe_immersed_values.h>

#include <optional>

namespace AgFem {

/// Takes the place of FEValues in a loop over cells. Like FEValues it serves one thread; a copy serves another.
template <int dim>
class CutValues {
public:
  /// The quadrature is that of whole cells. The mesh and the element must outlive this object.
  CutValues(const CutMesh<dim> &mesh, const dealii::FiniteElement<dim> &element,
            const dealii::Quadrature<dim> &quadrature, const dealii::UpdateFlags flags)
      : mesh(&mesh), flags(flags), whole(element, quadrature, flags) {}

  CutValues(const CutValues &other)
      : CutValues(*other.mesh, other.whole.get_fe(), other.whole.get_quadrature(), other.flags) {}

  CutValues &operator=(const CutValues &) = delete;
  ~CutValues() = default;

  /// The values on the part of the cell inside the domain, until the next call. The number of points varies. A cell
  /// outside has one point of weight zero, so that its constrained rows get their diagonal entries in the usual way.
  template <typename CellIterator>
  const dealii::FEValues<dim> &inside(const CellIterator &cell) {
    if (mesh->location(cell) == Location::outside)
      return weightless(cell);
    dealii::FEValues<dim> &values = mesh->location(cell) == Location::inside
                                        ? whole
                                        : part.emplace(whole.get_fe(), mesh->volume_quadrature(cell), flags);
    values.reinit(cell);
    return values;
  }

  /// The values, with outward normals, on the boundary in the cell that a selector picks, until the next call. It is
  /// null where there is none. See CutMesh::surface_quadrature().
  template <typename CellIterator>
  const dealii::NonMatching::FEImmersedSurfaceValues<dim> *surface(const CellIterator &cell,
                                                                   const std::string &selector = "all") {
    const auto quadrature = mesh->surface_quadrature(cell, selector);
    return quadrature.size() == 0 ? nullptr : &on_surface(cell, quadrature);
  }

  /// The values on a given rule, such as one of an InterfacePatch, until the next call of this or of surface().
  template <typename CellIterator>
  const dealii::NonMatching::FEImmersedSurfaceValues<dim> &
  on_surface(const CellIterator &cell, const dealii::NonMatching::ImmersedSurfaceQuadrature<dim> &quadrature) {
    boundary.emplace(whole.get_mapping(), whole.get_fe(), quadrature, flags | dealii::update_normal_vectors);
    boundary->reinit(cell);
    return *boundary;
  }

private:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  static Cell moved(const Cell &, const Cell &place) { return place; }

  template <bool level_access>
  static auto moved(const dealii::TriaIterator<dealii::DoFCellAccessor<dim, dim, level_access>> &cell,
                    const Cell &place) {
    return std::decay_t<decltype(cell)>(&place->get_triangulation(), place->level(), place->index(),
                                        &cell->get_dof_handler());
  }

  // FEValues needs a point. It is borrowed from a cell in the domain, where the program's data is sure to be finite.
  template <typename CellIterator>
  const dealii::FEValues<dim> &weightless(const CellIterator &cell) {
    if (borrowed_from.lock() != mesh->get_cut()) {
      borrowed_from = mesh->get_cut();
      lender = cell;
      for (const auto &other : mesh->get_triangulation().active_cell_iterators())
        if (other->is_locally_owned() && mesh->location(other) != Location::outside)
          lender = other;
      const dealii::Quadrature<dim> rule =
          mesh->location(lender) == Location::outside ? whole.get_quadrature() : mesh->volume_quadrature(lender);
      nothing.emplace(whole.get_fe(), dealii::Quadrature<dim>({rule.point(0)}, {0.}), flags);
    }
    nothing->reinit(moved(cell, lender));
    return *nothing;
  }

  compatibility::ObserverPointer<const CutMesh<dim>> mesh;
  dealii::UpdateFlags flags;
  dealii::FEValues<dim> whole;
  std::optional<dealii::FEValues<dim>> part;
  std::optional<dealii::NonMatching::FEImmersedSurfaceValues<dim>> boundary;
  std::optional<dealii::FEValues<dim>> nothing;
  std::weak_ptr<const internal::Cut<dim>> borrowed_from;
  Cell lender;
};

} // namespace AgFem

#endif
