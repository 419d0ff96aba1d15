// Usage: agfem_solver_tests NAME, with a name from main.
#include "plain_assembly.h"

#include <deal.II/lac/lapack_full_matrix.h>

#include <iostream>
#include <map>

namespace {

void expect(const bool holds, const std::string &what) {
  if (!holds)
    throw std::runtime_error(what);
}

void expect_status(const agfem_solver_status status, const agfem_solver_status wanted, const std::string &words = "") {
  const char *message = nullptr;
  agfem_solver_last_error(&message);
  expect(status == wanted && std::string(message).find(words) != std::string::npos,
         "Expected status " + std::to_string(wanted) + " with '" + words + "', got " + std::to_string(status) + ": " +
             message);
}

constexpr agfem_resources plenty{2, std::int64_t{1} << 40, nullptr};
using System = std::unique_ptr<agfem_system, decltype(&agfem_system_destroy)>;

System assemble(const agfem_model &model, const agfem_resources &resources = plenty,
                const agfem_solver_status wanted = AGFEM_SOLVER_OK, const std::string &words = "") {
  agfem_system *system = nullptr;
  expect_status(agfem_system_assemble(&model, &resources, &system), wanted, words);
  return {system, agfem_system_destroy};
}

void compare_matrices(agfem_system *system, dealii::FullMatrix<double> difference) {
  agfem_matrix fast{};
  expect_status(agfem_system_matrix(system, 0, &fast), AGFEM_SOLVER_OK);
  const auto diagonal = [plain = difference](const int i) { return plain(i, i); };
  for (int i = 0; i < fast.n_rows; ++i) {
    for (std::int64_t k = fast.row_start[i]; k < fast.row_start[i + 1]; ++k)
      difference(i, fast.columns[k]) -= fast.values[k];
    for (int j = 0; j < fast.n_rows; ++j)
      expect(std::abs(difference(i, j)) <= 1e-11 * std::sqrt(diagonal(i) * diagonal(j)), "The matrices differ.");
  }
}

template <int dim>
void compare_with_plain_assembly(const Variant &variant) {
  const RandomModel random(variant);
  const PlainAssembly<dim> plain(random);
  const System system = assemble(random.flat);
  compare_matrices(system.get(), plain.matrix);

  dealii::LAPACKFullMatrix<double> inverse(plain.matrix.m());
  inverse = plain.matrix;
  inverse.compute_lu_factorization();
  dealii::Vector<double> dofs = plain.load;
  inverse.solve(dofs);
  plain.constraints.distribute(dofs);

  for (const agfem_method method : {AGFEM_METHOD_DIRECT, AGFEM_METHOD_ITERATIVE})
    for (const int condense : {0, 1}) {
      const agfem_solve_options options{method, condense, 1e-13};
      agfem_solve_report report{};
      expect_status(agfem_system_solve(system.get(), &options, &report), AGFEM_SOLVER_OK);
      agfem_field *field = nullptr;
      agfem_totals totals{};
      double resultants[6], values[3], gradients[9];
      expect_status(agfem_system_results(system.get(), &field, &totals, resultants), AGFEM_SOLVER_OK);
      const double at[] = {0.3, 0.6, 0.8};
      for (int cell = 0; cell < random.flat.cells.n_cells; ++cell) {
        expect_status(agfem_field_evaluate(field, cell, 1, at, values, gradients), AGFEM_SOLVER_OK);
        for (int c = 0; c < random.flat.space.n_components; ++c)
          expect(std::abs(values[c] - plain.value(dofs, cell, c, agfem::internal::point_at<dim>(at, 0))) <
                     1e-8 * dofs.linfty_norm(),
                 "The solutions differ.");
      }
      agfem_field_destroy(field);
    }
  agfem_spectrum spectrum{};
  expect_status(agfem_system_spectrum(system.get(), 1, &spectrum), AGFEM_SOLVER_OK);
  expect(spectrum.min > 0 && spectrum.max > spectrum.min, "The matrix is not positive definite.");
}

void plain_assembly() {
  for (const bool is_elastic : {false, true})
    for (const bool varies : {false, true}) {
      compare_with_plain_assembly<2>({2, 1, false, is_elastic, varies});
      compare_with_plain_assembly<2>({2, 3, false, is_elastic, varies});
      compare_with_plain_assembly<2>({2, 6, true, is_elastic, varies});
      compare_with_plain_assembly<3>({3, 2, is_elastic, is_elastic, varies});
    }
  compare_with_plain_assembly<3>({3, 4, true, false, false});
}

void bad_arguments() {
  const RandomModel random({2, 2, true, true, false});
  const std::vector<int> wild(100000, 1 << 20);
  const std::map<std::string, std::function<void(agfem_model &)>> damages{
      {"grid.dimension", [](agfem_model &m) { m.grid.dimension = 4; }},
      {"grid.max", [](agfem_model &m) { m.grid.max[1] = NAN; }},
      {"position of a tree cell", [](agfem_model &m) { m.grid.counts[1] = 1; }},
      {"cells.n_cells", [](agfem_model &m) { m.cells.n_cells = -1; }},
      {"cells.root", [&](agfem_model &m) { m.cells.root = wild.data(); }},
      {"cells.rule", [](agfem_model &m) { m.cells.n_rules = 1; }},
      {"cells.patches", [](agfem_model &m) { m.cells.patches = nullptr; }},
      {"basis.order", [](agfem_model &m) { m.space.basis.order = 9; }},
      {"space.cell_dofs", [&](agfem_model &m) { m.space.cell_dofs = wild.data(); }},
      {"unknowns of the constraints", [&](agfem_model &m) { m.space.constraints.unknowns = wild.data(); }},
      {"space.slots", [](agfem_model &m) { m.space.slots = nullptr; }},
      {"condition of a patch", [](agfem_model &m) { m.equation.n_conditions = 1; }},
      {"equation.floating", [](agfem_model &m) { m.equation.n_floating = 1; }},
      {"equation.sample_boundary", [](agfem_model &m) { m.equation.sample_boundary = nullptr; }},
      {"gave no load", [](agfem_model &m) {
         m.equation.sample_load = [](void *, int, agfem_volume_rule *, agfem_samples *) { return 0; };
       }}};
  for (const auto &[words, damage] : damages) {
    agfem_model model = random.flat;
    damage(model);
    expect(!assemble(model, plenty, AGFEM_SOLVER_BAD_ARGUMENT, words), "A system came of a bad model.");
  }
  assemble(random.flat, {0, 1, nullptr}, AGFEM_SOLVER_BAD_ARGUMENT, "n_threads");

  const System system = assemble(random.flat);
  const agfem_solve_options options{AGFEM_METHOD_AUTO, 0, -1};
  agfem_solve_report report{};
  agfem_field *field = nullptr;
  agfem_totals totals{};
  double numbers[4];
  expect_status(agfem_system_solve(nullptr, &options, &report), AGFEM_SOLVER_BAD_ARGUMENT, "null");
  expect_status(agfem_system_solve(system.get(), &options, &report), AGFEM_SOLVER_BAD_ARGUMENT, "tolerance");
  expect_status(agfem_system_results(system.get(), &field, &totals, numbers), AGFEM_SOLVER_BAD_ARGUMENT,
                "not been solved");
  expect_status(agfem_field_evaluate(nullptr, 0, 1, numbers, numbers, numbers), AGFEM_SOLVER_BAD_ARGUMENT, "null");
}

void interruption() {
  const RandomModel random({2, 2, true, false, false});
  agfem_model failing = random.flat;
  failing.equation.sample_load = [](void *, int, agfem_volume_rule *, agfem_samples *) { return 1; };
  assemble(failing, plenty, AGFEM_SOLVER_INTERRUPTED);

  std::int32_t stop = 0;
  const System system = assemble(random.flat, {2, plenty.memory, &stop});
  for (const agfem_method method : {AGFEM_METHOD_AUTO, AGFEM_METHOD_DIRECT, AGFEM_METHOD_ITERATIVE}) {
    const agfem_solve_options options{method, 0, 1e-10};
    agfem_solve_report report{};
    stop = 1;
    expect_status(agfem_system_solve(system.get(), &options, &report), AGFEM_SOLVER_INTERRUPTED);
    stop = 0;
    expect_status(agfem_system_solve(system.get(), &options, &report), AGFEM_SOLVER_OK);
  }
}

} // namespace

int main(const int argc, char **argv) try {
  const std::map<std::string, void (*)()> tests{
      {"plain_assembly", plain_assembly}, {"bad_arguments", bad_arguments}, {"interruption", interruption}};
  tests.at(argc == 2 ? argv[1] : "")();
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
