// Usage: agfem_non_matching DIMENSION CELLS MIN MAX. For each cell of a grid around the unit ball, prints the integrals
// of a polynomial over the volume, over the surface, and over the surface times the normal's y, by deal.II's rules.
#include <deal.II/base/function_signed_distance.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/non_matching/quadrature_generator.h>

#include <cstdio>

using namespace dealii;

template <int dim>
void print_integrals(const int n, const double min, const double max) {
  const auto integrand = [](const Point<dim> &x) {
    return std::pow(1 + x[0] + 0.5 * x[1] - (dim == 3 ? 0.25 * x[dim - 1] : 0), 5) / 10;
  };
  const hp::QCollection<1> line{QGauss<1>(8)};
  NonMatching::QuadratureGenerator<dim> generator(line);
  for (int cell = 0; cell < Utilities::pow(n, dim); ++cell) {
    Point<dim> low, high;
    for (int axis = 0, rest = cell; axis < dim; ++axis, rest /= n) {
      low[axis] = min + (max - min) * (rest % n) / n;
      high[axis] = low[axis] + (max - min) / n;
    }
    generator.generate(Functions::SignedDistance::Sphere<dim>(), BoundingBox<dim>({low, high}));
    const auto &inside = generator.get_inside_quadrature();
    const auto &surface = generator.get_surface_quadrature();
    double volume = 0, area = 0, flux = 0;
    for (unsigned q = 0; q < inside.size(); ++q)
      volume += inside.weight(q) * integrand(inside.point(q));
    for (unsigned q = 0; q < surface.size(); ++q) {
      area += surface.weight(q) * integrand(surface.point(q));
      flux += surface.weight(q) * integrand(surface.point(q)) * surface.normal_vector(q)[1];
    }
    std::printf("%.17g %.17g %.17g\n", volume, area, flux);
  }
}

int main(const int argc, char **argv) {
  if (argc != 5)
    return 2;
  (std::stoi(argv[1]) == 2 ? print_integrals<2> : print_integrals<3>)(std::stoi(argv[2]), std::stod(argv[3]),
                                                                      std::stod(argv[4]));
}
