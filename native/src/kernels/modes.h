// The basis that cells are integrated in: products of Legendre polynomials on a box around the physical part. They
// span what the plain shape functions span, stay well apart on slivers, and have sparse products.
#pragma once

#include "dense.h"
#include "legendre.h"

#include <agfem/types.h>

#include <cstdint>

namespace agfem::internal {

// In a cell's unit coordinates.
struct Box {
  std::array<double, 3> low{0, 0, 0}, width{1, 1, 1};
};

class Modes {
public:
  Modes(int dimension, const agfem_basis &basis);

  int size() const { return static_cast<int>(degrees.size()); }

  // Row f receives the coefficients of plain shape function f in the modes of the box.
  void expand_shape_functions(const Box &box, Dense &rows) const;

  const int dimension, order;

  // Mode start[i] + l has degree i along x, and the degrees lines[l] along y and z. Lines are sorted by how many modes
  // they have, so that the modes of each i are a run of the first lines. Mode 0 is the constant 1.
  std::vector<std::array<int, 2>> lines;
  std::vector<int> start;
  std::vector<std::array<int, 3>> degrees;

private:
  const std::int32_t *factors;
  std::vector<Series> line_functions;
};

} // namespace agfem::internal
