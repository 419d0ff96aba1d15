// Output that is trimmed to the domain. agfem/dealii.h leaves it out, since deal.II's DataOut is slow to compile.
#ifndef AGFEM_DEALII_CUT_DATA_OUT_H
#define AGFEM_DEALII_CUT_DATA_OUT_H

#include <agfem/dealii/cut_mesh.h>

#include <deal.II/base/polynomial.h>
#include <deal.II/numerics/data_out.h>

namespace AgFem {

/// A DataOut that shows only what lies in the domain. Call build_trimmed_patches() in place of build_patches().
template <int dim>
class CutDataOut : public dealii::DataOut<dim> {
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;
  using Patch = dealii::DataOutBase::Patch<dim, dim>;

public:
  /// Replaces any selection of cells by the owned ones that meet the domain. A cut cell is filled with simplices, on
  /// which its data is interpolated from the subdivisions: exactly, if there are as many as the element's degree.
  void build_trimmed_patches(const CutMesh<dim> &mesh, const unsigned int n_subdivisions = 1) {
    AssertThrow(
        n_subdivisions > 0 && this->triangulation == &mesh.get_triangulation(),
        ExcBadInput("Attach a DoFHandler on the triangulation that was cut, and give at least one subdivision."));
    const auto is_shown = [&mesh](const Cell &cell) {
      return cell->is_active() && cell->is_locally_owned() && mesh.location(cell) != Location::outside;
    };
    this->set_cell_selection(dealii::FilteredIterator<Cell>(is_shown));
    this->build_patches(n_subdivisions);

    std::vector<Patch> whole;
    whole.swap(this->patches);
    auto next = whole.begin();
    for (const auto &cell : mesh.get_triangulation().active_cell_iterators()) {
      if (!is_shown(cell))
        continue;
      if (mesh.location(cell) == Location::inside)
        this->patches.push_back(std::move(*next));
      else
        add_simplices(*mesh.get_cut(), *cell, *next);
      ++next;
    }
    for (std::size_t index = 0; index < this->patches.size(); ++index) {
      Patch &patch = this->patches[index];
      patch.patch_index = index;
      for (unsigned int &neighbor : patch.neighbors)
        neighbor = Patch::no_neighbor;
    }
  }

private:
  // Each is a box with collapsed corners, which every format of DataOut can write.
  void add_simplices(const internal::Cut<dim> &cut, const dealii::CellAccessor<dim> &cell, const Patch &source) {
    std::vector<double> corners;
    internal::check(
        agfem_cut_tessellate(cut.handle.get(), cut.find(cell), source.n_subdivisions, keep_simplices, &corners));
    const auto line = dealii::Polynomials::LagrangeEquidistant::generate_complete_basis(source.n_subdivisions);
    const internal::Frame<dim> &frame = cut.lattice.frame(cell);
    for (std::size_t first = 0; first < corners.size(); first += dim * (dim + 1)) {
      Patch &patch = this->patches.emplace_back();
      patch.reference_cell = source.reference_cell;
      patch.points_are_available = source.points_are_available;
      patch.data.reinit(source.data.n_rows(), 1 << dim);
      for (int vertex = 0; vertex < 1 << dim; ++vertex) {
        const dealii::Point<dim> unit =
            agfem::internal::point_at<dim>(&corners[first], vertex < 4 ? std::min(vertex, 2) : 3);
        patch.vertices[vertex] = cut.lattice.point(frame.leaf, unit);
        const dealii::Point<dim> own = frame.to_cell(unit);
        for (std::size_t node = 0; node < source.data.n_cols(); ++node) {
          double weight = 1;
          for (std::size_t axis = 0, rest = node; axis < dim; ++axis, rest /= line.size())
            weight *= line[rest % line.size()].value(own[axis]);
          for (std::size_t row = 0; row < source.data.n_rows(); ++row)
            patch.data(row, vertex) += weight * source.data(row, node);
        }
      }
    }
  }

  static std::int32_t keep_simplices(void *context, const std::int32_t count, const double *corners) noexcept {
    try {
      static_cast<std::vector<double> *>(context)->assign(corners, corners + count * dim * (dim + 1));
      return 0;
    } catch (const std::bad_alloc &) {
      return 1;
    }
  }
};

} // namespace AgFem

#endif
