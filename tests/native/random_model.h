// A small model that exercises every kernel: stretched cells on several levels, whole, fitted and listed rules, plain
// and compressed patches with every role, two materials with interfaces, and free, fixed and constrained dofs. Its
// numbers are random, and need no geometry.
#pragma once

#include <agfem/solver.h>

#include <deque>
#include <random>
#include <vector>

struct Variant {
  int dimension, order;
  bool is_trunk, is_elastic, varies;
};

class RandomModel {
public:
  explicit RandomModel(const Variant &variant);
  RandomModel(const RandomModel &) = delete;

  // Shifts all loads and prescribed values.
  double phase = 0;

  const Variant variant;
  agfem_model flat{};

private:
  // The data, as functions of unit coordinates. Index 0 to 2 is a component.
  enum Datum { modulus = 3, lambda, transfer };
  double datum(int index, int cell, const double *point) const;

  // One-dimensional shape function f.
  double line_function(int f, double x) const;

  template <typename T>
  const T *keep(std::vector<T> values);
  double uniform(const double low, const double high) { return std::uniform_real_distribution<>(low, high)(random); }
  void make_basis();
  int n_per_material() const;
  void make_cells();
  void make_interfaces();
  void make_space();
  agfem_volume_rule make_rule(bool is_fitted, double width);
  agfem_surface_patch make_patch(bool is_compressed, double width);
  void sample(int cell, int n_points, const double *points, const double *weights, agfem_samples &samples) const;

  std::mt19937 random{7};
  std::deque<std::vector<char>> arrays;
};
