// deal.II's own cut-cell quadrature on a lattice in the unit cube, timed on the cut cells alone.
// Usage: lattice gyroid|fischer-koch PERIODS LEVEL CELLS POINTS_PER_DIRECTION MOST_SPLITS
#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/non_matching/quadrature_generator.h>

#include <chrono>
#include <iomanip>
#include <iostream>
#include <string>

using namespace dealii;
using Clock = std::chrono::steady_clock;

// The sum of f(x) g(y) h(z) over the three cyclic orders of the axes, less a level. The gyroid has sin t, cos t and 1,
// and the Fischer-Koch S surface has cos 2t, sin t and cos t.
class Lattice : public Function<3> {
public:
  Lattice(const bool is_gyroid, const double periods, const double level)
      : is_gyroid(is_gyroid), k(2 * numbers::PI * periods), level(level) {}

  double value(const Point<3> &p, unsigned /*component*/) const override {
    return derivative(factors(p), {{0, 0, 0}}) - level;
  }

  Tensor<1, 3> gradient(const Point<3> &p, unsigned /*component*/) const override {
    const Factors at = factors(p);
    return Point<3>(derivative(at, {{1, 0, 0}}), derivative(at, {{0, 1, 0}}), derivative(at, {{0, 0, 1}}));
  }

  SymmetricTensor<2, 3> hessian(const Point<3> &p, unsigned /*component*/) const override {
    const Factors at = factors(p);
    SymmetricTensor<2, 3> result;
    for (int a = 0; a < 3; ++a)
      for (int b = a; b < 3; ++b) {
        std::array<int, 3> orders{};
        ++orders[a];
        ++orders[b];
        result[a][b] = derivative(at, orders);
      }
    return result;
  }

private:
  using Jet = std::array<double, 3>;                 // a value and two derivatives
  using Factors = std::array<std::array<Jet, 3>, 3>; // f, g and h along each axis

  Factors factors(const Point<3> &p) const {
    Factors at;
    for (int axis = 0; axis < 3; ++axis) {
      const double s = std::sin(k * p[axis]), c = std::cos(k * p[axis]), twice = c * c - s * s;
      const Jet sine{{s, k * c, -k * k * s}}, cosine{{c, -k * s, -k * k * c}}, one{{1, 0, 0}};
      const Jet double_cosine{{twice, -4 * k * s * c, -4 * k * k * twice}};
      if (is_gyroid)
        at[axis] = {{sine, cosine, one}};
      else
        at[axis] = {{double_cosine, sine, cosine}};
    }
    return at;
  }

  static double derivative(const Factors &at, const std::array<int, 3> &orders) {
    double sum = 0;
    for (int a = 0; a < 3; ++a) {
      const int b = (a + 1) % 3, c = (a + 2) % 3;
      sum += at[a][0][orders[a]] * at[b][1][orders[b]] * at[c][2][orders[c]];
    }
    return sum;
  }

  const bool is_gyroid;
  const double k, level;
};

int main(int argc, char **argv) {
  if (argc != 7) {
    std::cerr << "usage: lattice gyroid|fischer-koch PERIODS LEVEL CELLS POINTS MOST_SPLITS\n";
    return 2;
  }
  const Lattice lattice(std::string(argv[1]) == "gyroid", std::stod(argv[2]), std::stod(argv[3]));
  const int n = std::stoi(argv[4]);
  const double h = 1. / n;
  const hp::QCollection<1> line{QGauss<1>(std::stoi(argv[5]))};
  NonMatching::QuadratureGenerator<3> generator(line, NonMatching::AdditionalQGeneratorData(std::stoi(argv[6])));
  long double volume = 0;
  double seconds = 0;
  for (int c = 0; c < n * n * n; ++c) {
    const int x = c % n, y = c / n % n, z = c / n / n;
    const Point<3> low(x * h, y * h, z * h);
    const auto start = Clock::now();
    generator.generate(lattice, BoundingBox<3>({low, low + Point<3>(h, h, h)}));
    const std::chrono::duration<double> took = Clock::now() - start;
    for (const double w : generator.get_inside_quadrature().get_weights())
      volume += w;
    if (generator.get_surface_quadrature().size() > 0)
      seconds += took.count();
  }
  std::cout << std::setprecision(16) << R"({"seconds": )" << seconds << R"(, "volume": )" << volume << "}\n";
  return 0;
}
