// Usage: agfem_solver_tests NAME, with a name from main.
#include "random_model.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <iostream>
#include <map>
#include <memory>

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

using Vector = std::vector<double>;

System assemble(const agfem_model &model, const agfem_resources &resources = plenty,
                const agfem_solver_status wanted = AGFEM_SOLVER_OK, const std::string &words = "",
                const agfem_operator &weights = {1, 0, AGFEM_ASSEMBLY_FAST}) {
  agfem_system *system = nullptr;
  expect_status(agfem_system_assemble(&model, nullptr, &weights, &resources, &system), wanted, words);
  return {system, agfem_system_destroy};
}

System assemble(const agfem_model &model, const agfem_operator &weights) {
  return assemble(model, plenty, AGFEM_SOLVER_OK, "", weights);
}

void expect_ok(const agfem_solver_status status) { expect_status(status, AGFEM_SOLVER_OK); }

void expect_close(const Vector &a, const Vector &b, const double tolerance, const std::string &what) {
  double size = 0;
  for (const double entry : a)
    size = std::max(size, std::abs(entry));
  const auto is_close = [&](const double x, const double y) { return std::abs(x - y) <= tolerance * size; };
  expect(size > 0 && std::equal(a.begin(), a.end(), b.begin(), b.end(), is_close), what + " differ.");
}

std::vector<Vector> dense_matrix(const System &system) {
  agfem_matrix sparse{};
  expect_ok(agfem_system_matrix(system.get(), 0, &sparse));
  std::vector<Vector> rows(sparse.n_rows, Vector(sparse.n_rows));
  for (int i = 0; i < sparse.n_rows; ++i)
    for (std::int64_t k = sparse.row_start[i]; k < sparse.row_start[i + 1]; ++k)
      rows[i][sparse.columns[k]] = sparse.values[k];
  return rows;
}

Vector right_hand_side(const System &system, const agfem_model &model) {
  Vector vector(model.space.n_free);
  expect_ok(agfem_system_right_hand_side(system.get(), vector.data()));
  return vector;
}

Vector solve(const System &system, const agfem_model &model, const agfem_method method, const int condense = 0) {
  const agfem_solve_options options{method, condense, 1e-13};
  agfem_solve_report report{};
  Vector solution(model.space.n_free);
  expect_ok(agfem_system_solve(system.get(), &options, nullptr, solution.data(), &report));
  return solution;
}

Vector resultants(const System &system, const agfem_model &model, const Vector &solution) {
  agfem_field *field = nullptr;
  agfem_totals totals{};
  const int n_moments = model.space.n_components * (model.space.n_components - 1) / 2;
  Vector sums(model.equation.n_conditions * (model.space.n_components + n_moments));
  expect_ok(agfem_system_results(system.get(), solution.data(), &field, &totals, sums.data(), nullptr));
  agfem_field_destroy(field);
  return sums;
}

void expect_same_loads(const System &a, const System &b, const agfem_model &model) {
  const Vector load = right_hand_side(a, model);
  expect_close(load, right_hand_side(b, model), 1e-11, "The loads");
  const Vector ones(load.size(), 1);
  expect_close(resultants(a, model, ones), resultants(b, model, ones), 1e-10, "The resultants");
}

void compare_assemblies(const Variant &variant, const double stiffness, const double mass) {
  const RandomModel random(variant);
  const System fast = assemble(random.flat, agfem_operator{stiffness, mass, AGFEM_ASSEMBLY_FAST});
  const System plain = assemble(random.flat, agfem_operator{stiffness, mass, AGFEM_ASSEMBLY_DEALII});
  const std::vector<Vector> found = dense_matrix(fast), wanted = dense_matrix(plain);
  for (std::size_t i = 0; i < wanted.size(); ++i)
    for (std::size_t j = 0; j < wanted.size(); ++j)
      expect(std::abs(found[i][j] - wanted[i][j]) <= 1e-11 * std::sqrt(wanted[i][i] * wanted[j][j]),
             "The matrices differ.");
  expect_same_loads(plain, fast, random.flat);

  const Vector solution = solve(plain, random.flat, AGFEM_METHOD_DIRECT);
  for (const agfem_method method : {AGFEM_METHOD_DIRECT, AGFEM_METHOD_ITERATIVE})
    for (const int condense : {0, 1})
      expect_close(solution, solve(fast, random.flat, method, condense), 1e-7, "The solutions");
  agfem_spectrum spectrum{};
  expect_ok(agfem_system_spectrum(fast.get(), 1, &spectrum));
  expect(spectrum.min > 0 && spectrum.max > spectrum.min, "The matrix is not positive definite.");
}

void assemblies() {
  for (const bool is_elastic : {false, true})
    for (const bool varies : {false, true}) {
      compare_assemblies({2, 1, false, is_elastic, varies}, 0, 1);
      compare_assemblies({2, 3, false, is_elastic, varies}, 0.3, 7);
      compare_assemblies({2, 6, true, is_elastic, varies}, 1, 0);
      compare_assemblies({3, 2, is_elastic, is_elastic, varies}, 1, varies ? 0 : 2);
    }
  compare_assemblies({3, 4, true, false, false}, 1, 0);
}

// New loads on an old operator must be those of a new system.
void reloading() {
  for (const agfem_assembly assembly : {AGFEM_ASSEMBLY_FAST, AGFEM_ASSEMBLY_DEALII})
    for (const double fixed_value : {0., 0.7}) {
      RandomModel random({2, 3, true, true, true});
      const agfem_operator weights{0.3, 7, assembly};
      const System old = assemble(random.flat, weights);
      solve(old, random.flat, AGFEM_METHOD_AUTO);

      const Vector fixed(random.flat.space.n_fixed, fixed_value);
      random.phase = 1;
      random.flat.equation.data.fixed_values = fixed.data();
      expect_ok(agfem_system_load(old.get(), &random.flat.equation.data));
      const System fresh = assemble(random.flat, weights);
      expect_same_loads(fresh, old, random.flat);
      expect_close(solve(fresh, random.flat, AGFEM_METHOD_AUTO), solve(old, random.flat, AGFEM_METHOD_AUTO), 1e-10,
                   "The solutions");
    }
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
      {"elements.first_unknown", [&](agfem_model &m) { m.elements.first_unknown = wild.data(); }},
      {"space.n_components", [](agfem_model &m) { m.equation.physics = AGFEM_PHYSICS_DIFFUSION; }},
      {"equation.material_of", [&](agfem_model &m) { m.equation.material_of = wild.data(); }},
      {"elements.interfaces", [](agfem_model &m) { m.elements.interfaces = nullptr; }},
      {"space.slots", [](agfem_model &m) { m.space.slots = nullptr; }},
      {"condition of a patch", [](agfem_model &m) { m.equation.n_conditions = 1; }},
      {"equation.floating", [](agfem_model &m) { m.equation.n_floating = 1; }},
      {"data.sample_boundary", [](agfem_model &m) { m.equation.data.sample_boundary = nullptr; }},
      {"gave no load", [](agfem_model &m) {
         m.equation.data.sample_load = [](void *, int, agfem_volume_rule *, agfem_samples *) { return 0; };
       }}};
  for (const auto &[words, damage] : damages) {
    agfem_model model = random.flat;
    damage(model);
    expect(!assemble(model, plenty, AGFEM_SOLVER_BAD_ARGUMENT, words), "A system came of a bad model.");
  }
  assemble(random.flat, {0, 1, nullptr}, AGFEM_SOLVER_BAD_ARGUMENT, "n_threads");
  assemble(random.flat, plenty, AGFEM_SOLVER_BAD_ARGUMENT, "not both zero", {0, 0, AGFEM_ASSEMBLY_FAST});

  const System system = assemble(random.flat);
  const agfem_solve_options options{AGFEM_METHOD_AUTO, 0, -1};
  agfem_solve_report report{};
  agfem_field *field = nullptr;
  agfem_totals totals{};
  double numbers[4];
  expect_status(agfem_system_solve(nullptr, &options, nullptr, numbers, &report), AGFEM_SOLVER_BAD_ARGUMENT, "null");
  expect_status(agfem_system_solve(system.get(), &options, nullptr, numbers, &report), AGFEM_SOLVER_BAD_ARGUMENT,
                "tolerance");
  expect_status(agfem_system_results(system.get(), nullptr, &field, &totals, numbers, nullptr),
                AGFEM_SOLVER_BAD_ARGUMENT, "vector is null");
  expect_status(agfem_field_evaluate(nullptr, 0, 1, numbers, numbers, numbers), AGFEM_SOLVER_BAD_ARGUMENT, "null");
}

void interruption() {
  const RandomModel random({2, 2, true, false, false});
  agfem_model failing = random.flat;
  failing.equation.data.sample_load = [](void *, int, agfem_volume_rule *, agfem_samples *) { return 1; };
  assemble(failing, plenty, AGFEM_SOLVER_INTERRUPTED);

  std::int32_t stop = 0;
  const System system = assemble(random.flat, {2, plenty.memory, &stop});
  for (const agfem_method method : {AGFEM_METHOD_AUTO, AGFEM_METHOD_DIRECT, AGFEM_METHOD_ITERATIVE}) {
    const agfem_solve_options options{method, 0, 1e-10};
    agfem_solve_report report{};
    Vector solution(random.flat.space.n_free);
    stop = 1;
    expect_status(agfem_system_solve(system.get(), &options, nullptr, solution.data(), &report),
                  AGFEM_SOLVER_INTERRUPTED);
    stop = 0;
    expect_status(agfem_system_solve(system.get(), &options, nullptr, solution.data(), &report), AGFEM_SOLVER_OK);
  }
}

} // namespace

int main(const int argc, char **argv) try {
  const std::map<std::string, void (*)()> tests{{"assemblies", assemblies},
                                                {"reloading", reloading},
                                                {"bad_arguments", bad_arguments},
                                                {"interruption", interruption}};
  tests.at(argc == 2 ? argv[1] : "")();
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
