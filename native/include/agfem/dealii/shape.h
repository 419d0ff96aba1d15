#ifndef AGFEM_DEALII_SHAPE_H
#define AGFEM_DEALII_SHAPE_H

#include <agfem/dealii/library.h>

#include <deal.II/base/point.h>
#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <array>
#include <exception>
#include <functional>
#include <mutex>
#include <set>
#include <utility>

namespace AgFem {

template <int dim>
class Shape;

namespace internal {

template <int dim>
std::array<double, dim> coordinates(const dealii::Tensor<1, dim> &vector) {
  std::array<double, dim> result{};
  for (int axis = 0; axis < dim; ++axis)
    result[axis] = vector[axis];
  return result;
}

/// A level set of the program's own. It holds an exception while the library unwinds, for none may pass through it.
class Callback {
public:
  /// Takes the point, and the gradient to fill unless that is null.
  using Function = std::function<double(const double *, double *)>;

  explicit Callback(Function function) : function(std::move(function)) {}

  static std::int32_t call(void *context, const double *point, double *value, double *gradient) noexcept {
    auto &self = *static_cast<Callback *>(context);
    try {
      *value = self.function(point, gradient);
      return 0;
    } catch (...) {
      const std::lock_guard<std::mutex> lock(self.mutex);
      self.failure = std::current_exception();
      return 1;
    }
  }

  void rethrow() {
    const std::lock_guard<std::mutex> lock(mutex);
    if (failure)
      std::rethrow_exception(std::exchange(failure, nullptr));
  }

private:
  Function function;
  std::mutex mutex;
  std::exception_ptr failure;
};

/// A shape of the library, with the level sets that it calls.
struct Solid {
  std::shared_ptr<const agfem_shape> handle;
  std::set<std::shared_ptr<Callback>> callbacks;

  template <typename Create>
  static Solid make(const Create &create, std::set<std::shared_ptr<Callback>> callbacks = {}) {
    return {own(agfem_shape_destroy, create), std::move(callbacks)};
  }

  static Solid from_callback(const int dim, const bool gives_gradient, Callback::Function function) {
    const auto callback = std::make_shared<Callback>(std::move(function));
    return make([&](auto out) { return agfem_shape_level_set(dim, Callback::call, &*callback, gives_gradient, out); },
                {callback});
  }
};

} // namespace internal

/// An immutable solid. Shapes combine with + (union), - (difference) and & (intersection), and are cheap to copy.
/// They have the meaning and the named faces of the shapes in a case file. See also make_level_set().
template <int dim>
class Shape {
  static_assert(dim == 2 || dim == 3, "A shape has two or three dimensions.");
  using Point = dealii::Point<dim>;
  using Vector = dealii::Tensor<1, dim>;

public:
  /// Its faces are xmin to zmax, as they lie before any rotation.
  static Shape box(const Point &min, const Point &max) {
    return make([&](auto out) { return agfem_shape_box(dim, flat(min).data(), flat(max).data(), out); });
  }

  static Shape ball(const Point &center, const double radius) {
    return make([&](auto out) { return agfem_shape_ball(dim, flat(center).data(), radius, out); });
  }

  static Shape ellipsoid(const Point &center, const Vector &radii) {
    return make([&](auto out) { return agfem_shape_ellipsoid(dim, flat(center).data(), flat(radii).data(), out); });
  }

  /// Its faces are side, from and to.
  static Shape cylinder(const Point &from, const Point &to, const double radius) {
    return cone(from, to, radius, radius);
  }

  static Shape cone(const Point &from, const Point &to, const double from_radius, const double to_radius) {
    static_assert(dim == 3, "Cones and cylinders are three-dimensional.");
    return make(
        [&](auto out) { return agfem_shape_cone(flat(from).data(), flat(to).data(), from_radius, to_radius, out); });
  }

  static Shape torus(const Point &center, const Vector &axis, const double major_radius, const double minor_radius) {
    static_assert(dim == 3, "A torus is three-dimensional.");
    return make([&](auto out) {
      return agfem_shape_torus(flat(center).data(), flat(axis).data(), major_radius, minor_radius, out);
    });
  }

  /// The normal points out.
  static Shape half_space(const Point &point, const Vector &normal) {
    return make([&](auto out) { return agfem_shape_half_space(dim, flat(point).data(), flat(normal).data(), out); });
  }

  /// Convex or not. Face i is the edge from point i to the next.
  static Shape polygon(const std::vector<Point> &points) {
    static_assert(dim == 2, "A polygon is two-dimensional: extrude it.");
    return make([&](auto out) { return agfem_shape_polygon(points.size(), flat(points).data(), out); });
  }

  static Shape hull(const std::vector<Point> &points) {
    return make([&](auto out) { return agfem_shape_hull(dim, points.size(), flat(points).data(), out); });
  }

  /// A profile drawn out along z. Its faces are from, to and the profile's own.
  static Shape extrusion(const Shape<2> &profile, const double from, const double to) {
    const internal::Solid &base = profile.get_solid();
    return Shape(internal::Solid::make(
        [&](auto out) { return agfem_shape_extrusion(base.handle.get(), from, to, out); }, base.callbacks));
  }

  /// Where an expression in x, y and z is negative. It is bounded exactly, so that no feature is missed.
  static Shape implicit(const std::string &expression) {
    return make([&](auto out) { return agfem_shape_implicit(dim, expression.c_str(), out); });
  }

  /// Its faces are the file's named solids.
  static Shape stl(const std::string &path) {
    return make([&](auto out) { return agfem_shape_stl(path.c_str(), out); });
  }

  /// The solid that triangles bound, each given by three places in the points. Their orientation does not matter.
  static Shape triangles(const std::vector<Point> &points, const std::vector<std::array<unsigned int, 3>> &corners) {
    static_assert(dim == 3, "Triangles bound a three-dimensional shape. In 2D, use a polygon.");
    std::vector<std::int32_t> places;
    for (const auto &triangle : corners)
      places.insert(places.end(), triangle.begin(), triangle.end());
    return make([&](auto out) {
      return agfem_shape_triangles(points.size(), flat(points).data(), corners.size(), places.data(), out);
    });
  }

  /// The solid that a closed, serial surface mesh bounds. A quadrilateral counts as two flat triangles. Hanging nodes
  /// would leave the surface open.
  static Shape enclosed_by(const dealii::Triangulation<2, 3> &surface) {
    std::vector<std::array<unsigned int, 3>> corners;
    for (const auto &cell : surface.active_cell_iterators()) {
      corners.push_back({cell->vertex_index(0), cell->vertex_index(1), cell->vertex_index(2)});
      if (cell->n_vertices() == 4)
        corners.push_back({cell->vertex_index(2), cell->vertex_index(1), cell->vertex_index(3)});
    }
    return triangles(surface.get_vertices(), corners);
  }

  /// The domain of a case file, with the names of its shapes. The other tables play no part.
  static Shape from_case(const std::string &path) {
    return make([&](auto out) { return agfem_shape_from_case(path.c_str(), out, nullptr); });
  }

  /// Lets "name" and "name.face" pick its boundary.
  Shape named(const std::string &name) const {
    return derive([&](auto self, auto out) { return agfem_shape_named(self, name.c_str(), out); });
  }

  /// About the origin, by a factor for each axis.
  Shape scaled(const Vector &factors) const {
    return derive([&](auto self, auto out) { return agfem_shape_scaled(self, flat(factors).data(), out); });
  }

  Shape scaled(const double factor) const {
    const std::array<double, 3> factors{factor, factor, factor};
    return derive([&](auto self, auto out) { return agfem_shape_scaled(self, factors.data(), out); });
  }

  /// Counter-clockwise about the origin, in 2D.
  Shape rotated(const double degrees) const {
    static_assert(dim == 2, "A rotation in 3D needs an axis.");
    return derive([&](auto self, auto out) { return agfem_shape_rotated(self, nullptr, degrees, out); });
  }

  Shape rotated(const Vector &axis, const double degrees) const {
    static_assert(dim == 3, "A rotation in 2D has no axis.");
    return derive([&](auto self, auto out) { return agfem_shape_rotated(self, flat(axis).data(), degrees, out); });
  }

  Shape translated(const Vector &shift) const {
    return derive([&](auto self, auto out) { return agfem_shape_translated(self, flat(shift).data(), out); });
  }

  Shape operator+(const Shape &other) const { return combine(AGFEM_UNION, other); }
  Shape operator-(const Shape &other) const { return combine(AGFEM_DIFFERENCE, other); }
  Shape operator&(const Shape &other) const { return combine(AGFEM_INTERSECTION, other); }

  /// For the plugin's own use, like the constructor.
  const internal::Solid &get_solid() const { return solid; }

  explicit Shape(internal::Solid given) : solid(std::move(given)) {
    std::int32_t dimension = 0;
    internal::check(agfem_shape_dimension(solid.handle.get(), &dimension));
    AssertThrow(dimension == dim, ExcBadInput("The shape is " + std::to_string(dimension) + "D, but a Shape<" +
                                              std::to_string(dim) + "> was asked for."));
  }

private:
  static std::array<double, dim> flat(const Vector &vector) { return internal::coordinates(vector); }

  static std::vector<double> flat(const std::vector<Point> &points) {
    std::vector<double> result;
    for (const Point &point : points)
      for (const double coordinate : flat(point))
        result.push_back(coordinate);
    return result;
  }

  template <typename Create>
  static Shape make(const Create &create) {
    return Shape(internal::Solid::make(create));
  }

  template <typename Change>
  Shape derive(const Change &change) const {
    return Shape(internal::Solid::make([&](auto out) { return change(solid.handle.get(), out); }, solid.callbacks));
  }

  Shape combine(const agfem_operation operation, const Shape &other) const {
    Shape result = derive(
        [&](auto self, auto out) { return agfem_shape_combine(operation, self, other.solid.handle.get(), out); });
    result.solid.callbacks.insert(other.solid.callbacks.begin(), other.solid.callbacks.end());
    return result;
  }

  internal::Solid solid;
};

} // namespace AgFem

#endif
