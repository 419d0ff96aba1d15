#ifndef AGFEM_DEALII_CUT_MESH_H
#define AGFEM_DEALII_CUT_MESH_H

#include <agfem/dealii/cut.h>

#include <deal.II/base/multithread_info.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/non_matching/mesh_classifier.h>

namespace AgFem {

/// inside, outside or intersected. A cell that is inside can still have boundary on its faces.
using Location = dealii::NonMatching::LocationToLevelSet;

/// Which cells are the roots of aggregates.
enum class Roots {
  automatic = AGFEM_ROOTS_AUTO,     ///< every cell but the slivers; from degree 4, cut cells in thin walls only
  interior = AGFEM_ROOTS_INTERIOR,  ///< interior cells only
  threshold = AGFEM_ROOTS_THRESHOLD ///< cells that are filled to CutOptions::threshold at least
};

struct CutOptions {
  /// Cut cells get (2 degree + 1)^dim fitted points: far fewer in 3D. But weights may be negative and points may lie
  /// outside the domain, so this suits smooth coefficients only, and no error norm.
  bool moment_fitted = false;
  Roots roots = Roots::automatic;
  double threshold = 1;

  /// Whether warnings go to std::cerr, once and from rank 0. They are kept either way.
  bool print_warnings = true;
};

/// The boundary in one cell that lies on one set of named faces.
template <int dim>
struct SurfacePatch {
  /// The most specific first: "plate.ymin", "plate", "grid.ymin".
  std::vector<std::string> names;
  dealii::NonMatching::ImmersedSurfaceQuadrature<dim> quadrature;
};

/// A Cartesian triangulation, uniform or locally refined, cut by a shape. Its box clips the domain. On a distributed
/// triangulation, making it and reinit() are collective, and it answers for owned and ghost cells.
template <int dim>
class CutMesh : public compatibility::EnableObserverPointer {
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

public:
  /// Cuts nothing until reinit() is called, so the triangulation may still be empty. The degree is the highest that an
  /// element on this mesh will have.
  CutMesh(const dealii::Triangulation<dim> &triangulation, const unsigned int degree, const CutOptions &options = {})
      : triangulation(&triangulation), degree(degree), options(options),
        listener(triangulation.signals.any_change.connect([this] { cut.reset(); })) {}

  CutMesh(const dealii::Triangulation<dim> &triangulation, const Shape<dim> &domain, const unsigned int degree,
          const CutOptions &options = {})
      : CutMesh(triangulation, degree, options) {
    reinit(domain);
  }

  /// Cuts the cells anew, after the domain or the triangulation has changed. Spaces must then be made anew too.
  void reinit(const Shape<dim> &domain) {
    cut.reset();
    agfem_cut_options settings{};
    settings.order = degree;
    settings.moment_fitted = options.moment_fitted;
    settings.n_threads = dealii::MultithreadInfo::n_threads();
    settings.roots = static_cast<agfem_root_rule>(options.roots);
    settings.threshold = options.threshold;
    cut = std::make_shared<const internal::Cut<dim>>(*triangulation, domain, settings, options.print_warnings);
  }

  Location location(const Cell &cell) const {
    const int active = get_cut()->find(*cell);
    return active < 0 ? Location::outside : cut->view.cells.rule[active] < 0 ? Location::inside : Location::intersected;
  }

  /// The rule on the part of the cell inside the domain, for FEValues. It is empty for a cell outside.
  dealii::Quadrature<dim> volume_quadrature(const Cell &cell) const {
    if (location(cell) != Location::intersected)
      return location(cell) == Location::inside ? dealii::QGauss<dim>(degree + 1) : dealii::Quadrature<dim>();
    const agfem_cells &cells = cut->view.cells;
    const auto rule = agfem::to_quadrature<dim>(cut->grid_of(*cell), cells.rules[cells.rule[cut->find(*cell)]]);
    return {cut->to_cell(rule.get_points(), *cell), rule.get_weights()};
  }

  /// The rule on the boundary in the cell, with outward normals, for NonMatching::FEImmersedSurfaceValues. A selector
  /// is "all", a shape's name, "shape.face", or a wall such as "grid.xmin". One that the domain lacks is an error.
  dealii::NonMatching::ImmersedSurfaceQuadrature<dim> surface_quadrature(const Cell &cell,
                                                                         const std::string &selector = "all") const {
    const std::vector<bool> &is_picked = get_cut()->tags_of(selector);
    std::vector<const agfem_surface_patch *> picked;
    for (const agfem_surface_patch *patch : cut->patches_of(*cell))
      if (is_picked[patch->tag])
        picked.push_back(patch);
    return cut->surface_rule(picked, *cell);
  }

  /// The whole boundary in the cell, face by face.
  std::vector<SurfacePatch<dim>> surface_patches(const Cell &cell) const {
    std::vector<SurfacePatch<dim>> patches;
    for (const agfem_surface_patch *patch : get_cut()->patches_of(*cell))
      patches.push_back({internal::to_strings(cut->view.tag_names[patch->tag]), cut->surface_rule({patch}, *cell)});
    return patches;
  }

  /// Sentences about gaps that the mesh does not resolve, repairs of STL files, and long aggregates.
  const std::vector<std::string> &warnings() const { return get_cut()->warnings; }

  const dealii::Triangulation<dim> &get_triangulation() const { return *triangulation; }

  /// For the plugin's own use.
  const std::shared_ptr<const internal::Cut<dim>> &get_cut() const {
    AssertThrow(cut != nullptr, ExcBadInput("The triangulation has not been cut since it last changed. Call "
                                            "CutMesh::reinit()."));
    return cut;
  }

private:
  compatibility::ObserverPointer<const dealii::Triangulation<dim>> triangulation;
  unsigned int degree;
  CutOptions options;
  std::shared_ptr<const internal::Cut<dim>> cut;
  boost::signals2::scoped_connection listener;
};

/// Fills an empty triangulation with the grid of a case file. Its walls get the boundary ids 0 (xmin) to 5 (zmax).
template <int dim>
void make_grid_from_case(const std::string &path, dealii::Triangulation<dim> &triangulation) {
  agfem_grid grid{};
  const Shape<dim> of_this_dimension(
      internal::Solid::make([&](auto out) { return agfem_shape_from_case(path.c_str(), out, &grid); }));
  dealii::GridGenerator::subdivided_hyper_rectangle(
      triangulation, std::vector<unsigned int>(grid.counts, grid.counts + dim),
      agfem::internal::point_at<dim>(grid.min, 0), agfem::internal::point_at<dim>(grid.max, 0), true);
}

} // namespace AgFem

#endif
