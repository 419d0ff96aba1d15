#include "cholesky.h"
#include "element.h"

#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

#include <chrono>
#include <cstdio>
#include <future>
#include <mutex>

namespace agfem::fitted {
namespace {

void require(bool condition, const char *message) {
  if (!condition)
    throw Failure(AGFEM_FITTED_BAD_ARGUMENT, message);
}

void check(const agfem_fitted_problem &problem) {
  const agfem_fitted_mesh &mesh = problem.mesh;
  require(mesh.dimension == 2 || mesh.dimension == 3, "the dimension must be 2 or 3");
  require(problem.n_components == 1 || problem.n_components == mesh.dimension, "wrong number of components");
  require(mesh.n_nodes > 0 && mesh.n_cells > 0 && mesh.n_faces >= 0 && problem.n_threads > 0, "a count is too small");
  require(mesh.points && mesh.cell_start && mesh.cell_nodes && (mesh.faces || mesh.n_faces == 0) && problem.is_fixed &&
              problem.floating && problem.sample,
          "a pointer is null");
  require(mesh.cell_start[0] == 0, "the first cell must start at 0");
  for (int32_t cell = 0; cell < mesh.n_cells; ++cell) {
    const int32_t n = mesh.cell_start[cell + 1] - mesh.cell_start[cell];
    require(mesh.dimension == 2 ? n == 6 || n == 9 : n == 10 || n == 27, "a cell has a wrong number of nodes");
  }
  for (int32_t i = 0; i < mesh.cell_start[mesh.n_cells]; ++i)
    require(mesh.cell_nodes[i] >= 0 && mesh.cell_nodes[i] < mesh.n_nodes, "a node is out of range");
  for (int32_t face = 0; face < mesh.n_faces; ++face)
    require(mesh.faces[3 * face] >= 0 && mesh.faces[3 * face] < mesh.n_cells, "a face's cell is out of range");
  for (int32_t node = 0; node < mesh.n_nodes; ++node)
    require(problem.floating[node] < (problem.n_components == 1 ? mesh.n_nodes : 0), "a body is out of range");
}

// Scaled to a unit diagonal, a small pivot means a free motion, and not a small cell or a soft material.
class ScaledFactor {
public:
  ScaledFactor(const SparseMatrix<double> &matrix, int64_t memory)
      : scale(matrix.m()), cholesky(scaled_triangle(matrix), static_cast<double>(memory)) {}

  void solve(Vector<double> &vector) {
    vector.scale(scale);
    cholesky.solve(vector.begin());
    vector.scale(scale);
  }

private:
  LowerTriangle scaled_triangle(const SparseMatrix<double> &matrix) {
    LowerTriangle lower;
    for (unsigned int row = 0; row < matrix.m(); ++row) {
      scale[row] = 1 / std::sqrt(matrix.diag_element(row));
      for (auto entry = matrix.begin(row); entry != matrix.end(row); ++entry)
        if (entry->column() <= row) {
          lower.columns.push_back(entry->column());
          lower.values.push_back(scale[row] * entry->value() * scale[entry->column()]);
        }
      lower.row_start.push_back(static_cast<int64_t>(lower.columns.size()));
    }
    return lower;
  }

  Vector<double> scale;
  Cholesky cholesky;
};

struct Matrices {
  SparsityPattern pattern;
  SparseMatrix<double> stiffness;
  SparseMatrix<double> mass; // empty unless it is wanted
};

template <int dim>
class System {
public:
  System(const agfem_fitted_problem &problem, double *values, Matrices &matrices, bool wants_mass)
      : problem(problem), mesh(problem.mesh), n_components(problem.n_components), n_dofs(mesh.n_nodes * n_components),
        values(values), matrix(matrices.stiffness), mass(matrices.mass), rhs(n_dofs), node_volumes(mesh.n_nodes) {
    for (unsigned int dof = 0; dof < n_dofs; ++dof)
      if (problem.is_fixed[dof]) {
        constraints.add_line(dof);
        constraints.set_inhomogeneity(dof, values[dof]);
      }
    constraints.close();

    DynamicSparsityPattern couplings(n_dofs);
    std::vector<types::global_dof_index> dofs;
    for (int32_t cell = 0; cell < mesh.n_cells; ++cell) {
      list_dofs(mesh.cell_nodes + mesh.cell_start[cell], mesh.cell_nodes + mesh.cell_start[cell + 1], dofs);
      constraints.add_entries_local_to_global(dofs, couplings, false);
    }
    matrices.pattern.copy_from(couplings);
    matrix.reinit(matrices.pattern);
    if (wants_mass)
      mass.reinit(matrices.pattern);
  }

  void assemble() {
    std::vector<std::future<void>> threads;
    threads.reserve(problem.n_threads);
    for (int32_t first = 0; first < problem.n_threads; ++first)
      threads.push_back(std::async(std::launch::async, [this, first] { assemble_share(first); }));
    for (std::future<void> &thread : threads)
      thread.get();
  }

  // A body of zero mean loses the rounding-sized imbalance of its load, is held at one node, and is shifted after.
  void solve() {
    const std::map<int32_t, double> imbalance = means([&](int32_t node) { return rhs[node]; });
    for_floating([&](int32_t node, int32_t body) { rhs[node] -= imbalance.at(body) * node_volumes[node]; });
    for (const auto &body : imbalance)
      matrix.diag_element(body.first) *= 2;

    if (problem.is_indefinite != 0)
      solve_by_lu();
    else
      ScaledFactor(matrix, problem.memory).solve(rhs);
    for (unsigned int dof = 0; dof < n_dofs; ++dof)
      if (!problem.is_fixed[dof])
        values[dof] = rhs[dof];
    const std::map<int32_t, double> mean = means([&](int32_t node) { return values[node] * node_volumes[node]; });
    for_floating([&](int32_t node, int32_t body) { values[node] -= mean.at(body); });
  }

private:
  struct Scratch {
    std::map<int32_t, std::unique_ptr<Element<dim>>> elements;
    std::vector<double> rows;
    std::vector<types::global_dof_index> dofs;
    FullMatrix<double> matrix, mass;
    Vector<double> rhs, volumes;
  };

  // The rows of a cell's samples with one component, and how many there are at most.
  static constexpr unsigned int reaction_row = 5, velocity_row = 6, conductivity_row = velocity_row + dim;
  static constexpr unsigned int most_rows = conductivity_row + dim * dim;

  void solve_by_lu() {
    try {
      SparseDirectUMFPACK().solve(matrix, rhs);
    } catch (const SparseDirectUMFPACK::ExcUMFPACKError &) {
      throw Failure(AGFEM_FITTED_SINGULAR, "its matrix is singular, or too large for UMFPACK");
    }
  }

  void list_dofs(const int32_t *node, const int32_t *end, std::vector<types::global_dof_index> &dofs) const {
    for (dofs.clear(); node != end; ++node)
      for (unsigned int c = 0; c < n_components; ++c)
        dofs.push_back(*node * n_components + c);
  }

  template <typename Action>
  void for_floating(const Action &action) const {
    for (int32_t node = 0; node < mesh.n_nodes; ++node)
      if (problem.floating[node] >= 0)
        action(node, problem.floating[node]);
  }

  // For each floating body, a sum over its nodes divided by its volume.
  template <typename Term>
  std::map<int32_t, double> means(const Term &term) const {
    std::map<int32_t, double> sums, volumes;
    for_floating([&](int32_t node, int32_t body) {
      sums[body] += term(node);
      volumes[body] += node_volumes[node];
    });
    for (auto &[body, sum] : sums)
      sum /= volumes[body];
    return sums;
  }

  void assemble_share(int32_t first) {
    Scratch scratch;
    for (int32_t cell = first; cell < mesh.n_cells; cell += problem.n_threads)
      assemble_one(cell, -1, -1, scratch);
    for (int32_t face = first; face < mesh.n_faces; face += problem.n_threads)
      assemble_one(mesh.faces[3 * face], mesh.faces[3 * face + 1], mesh.faces[3 * face + 2], scratch);
  }

  void assemble_one(int32_t cell, int32_t face, int32_t condition, Scratch &s) {
    const int32_t n = mesh.cell_start[cell + 1] - mesh.cell_start[cell];
    std::unique_ptr<Element<dim>> &element = s.elements[n];
    if (!element)
      element = std::make_unique<Element<dim>>(n == 6 || n == 10);
    const std::vector<int32_t> &nodes = element->place(mesh.cell_nodes + mesh.cell_start[cell], mesh.points);
    list_dofs(nodes.data(), nodes.data() + n, s.dofs);
    s.matrix.reinit(s.dofs.size(), s.dofs.size());
    s.mass.reinit(s.dofs.size(), s.dofs.size());
    s.rhs.reinit(s.dofs.size());
    s.volumes.reinit(n);
    if (face < 0)
      add_stiffness(add_load(element->on_cell(), -1, nullptr, s), s);
    else {
      const FEFaceValues<dim> &on_face = element->on_face(face);
      add_transfer(add_load(on_face, condition, &on_face.normal_vector(0)[0], s), s);
    }

    const std::lock_guard<std::mutex> lock(writing);
    constraints.distribute_local_to_global(s.matrix, s.rhs, s.dofs, matrix, rhs);
    if (!mass.empty() && face < 0)
      constraints.distribute_local_to_global(s.mass, s.dofs, mass);
    for (int32_t i = 0; i < n; ++i)
      node_volumes[nodes[i]] += s.volumes[i];
  }

  // Also leaves the sampled coefficients in the scratch.
  const FEValuesBase<dim> &add_load(const FEValuesBase<dim> &fe, int32_t condition, const double *normals,
                                    Scratch &s) const {
    static_assert(sizeof(Point<dim>) == dim * sizeof(double), "points are passed as plain coordinates");
    const unsigned int n_points = fe.n_quadrature_points;
    s.rows.assign(most_rows * n_points, 0);
    if (problem.sample(problem.context, condition, n_points, &fe.quadrature_point(0)[0], normals, s.rows.data()) != 0)
      throw Failure(AGFEM_FITTED_INTERRUPTED, "the sampler failed");
    for (const unsigned int q : fe.quadrature_point_indices())
      for (const unsigned int i : fe.dof_indices())
        for (unsigned int c = 0; c < n_components; ++c)
          s.rhs[i * n_components + c] += s.rows[(2 + c) * n_points + q] * fe.shape_value(i, q) * fe.JxW(q);
    return fe;
  }

  void add_stiffness(const FEValuesBase<dim> &fe, Scratch &s) const {
    for (const unsigned int q : fe.quadrature_point_indices()) {
      require(fe.JxW(q) > 0, "a cell is inverted");
      const double modulus = s.rows[q] * fe.JxW(q), nu = s.rows[fe.n_quadrature_points + q];
      const double mu = modulus / (2 + 2 * nu), lambda = 2 * mu * nu / (problem.plane_stress ? 1 - nu : 1 - 2 * nu);
      const double swelling = s.rows[(2 + n_components) * fe.n_quadrature_points + q];
      const double pressure = ((problem.plane_stress ? 2 : 3) * lambda + 2 * mu) * swelling;
      const double density = s.rows[(3 + n_components) * fe.n_quadrature_points + q] * fe.JxW(q);
      for (const unsigned int i : fe.dof_indices()) {
        s.volumes[i] += fe.shape_value(i, q) * fe.JxW(q);
        for (unsigned int c = 0; c < n_components; ++c)
          s.rhs[i * n_components + c] += pressure * fe.shape_grad(i, q)[c];
        for (const unsigned int j : fe.dof_indices()) {
          const Tensor<1, dim> &a = fe.shape_grad(i, q), &b = fe.shape_grad(j, q);
          const double dot = a * b;
          for (unsigned int c = 0; c < n_components && !mass.empty(); ++c)
            s.mass(i * n_components + c, j * n_components + c) += density * fe.shape_value(i, q) * fe.shape_value(j, q);
          if (n_components == 1)
            s.matrix(i, j) += modulus * dot + transport(fe, q, i, j, s) * fe.JxW(q);
          else
            for (unsigned int c = 0; c < dim; ++c)
              for (unsigned int d = 0; d < dim; ++d)
                s.matrix(i * dim + c, j * dim + d) += lambda * a[c] * b[d] + mu * (a[d] * b[c] + (c == d ? dot : 0));
        }
      }
    }
  }

  // What reaction, advection and anisotropy add for test function i and trial function j.
  static double transport(const FEValuesBase<dim> &fe, unsigned int q, unsigned int i, unsigned int j,
                          const Scratch &s) {
    const auto sample = [&](unsigned int row) { return s.rows[row * fe.n_quadrature_points + q]; };
    double sum = sample(reaction_row) * fe.shape_value(i, q) * fe.shape_value(j, q);
    for (unsigned int b = 0; b < dim; ++b) {
      double test = sample(velocity_row + b) * fe.shape_value(i, q);
      for (unsigned int a = 0; a < dim; ++a)
        test += sample(conductivity_row + a * dim + b) * fe.shape_grad(i, q)[a];
      sum += test * fe.shape_grad(j, q)[b];
    }
    return sum;
  }

  void add_transfer(const FEValuesBase<dim> &fe, Scratch &s) const {
    for (const unsigned int q : fe.quadrature_point_indices()) {
      const Tensor<1, dim> &normal = fe.normal_vector(q);
      for (unsigned int c = 0; c < n_components; ++c)
        for (unsigned int d = 0; d < n_components; ++d) {
          const double stiffness =
              (c == d ? s.rows[q] : 0) + s.rows[fe.n_quadrature_points + q] * normal[c] * normal[d];
          for (const unsigned int i : fe.dof_indices())
            for (const unsigned int j : fe.dof_indices())
              s.matrix(i * n_components + c, j * n_components + d) +=
                  stiffness * fe.shape_value(i, q) * fe.shape_value(j, q) * fe.JxW(q);
        }
    }
  }

  const agfem_fitted_problem &problem;
  const agfem_fitted_mesh &mesh;
  const unsigned int n_components, n_dofs;
  double *values;
  AffineConstraints<double> constraints;
  SparseMatrix<double> &matrix, &mass;
  Vector<double> rhs;
  std::vector<double> node_volumes;
  std::mutex writing;
};

// Assembles, and times that and what is then done with the system.
template <typename Action>
void run(const agfem_fitted_problem &problem, double *values, Matrices &matrices, bool wants_mass,
         agfem_fitted_report &report, const Action &action) {
  const auto start = std::chrono::steady_clock::now();
  const auto elapsed = [&] { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(); };
  const auto use = [&](auto &&system) {
    system.assemble();
    report.assembly_seconds = elapsed();
    action(system);
    report.solve_seconds = elapsed() - report.assembly_seconds;
  };
  if (problem.mesh.dimension == 2)
    use(System<2>(problem, values, matrices, wants_mass));
  else
    use(System<3>(problem, values, matrices, wants_mass));
}

template <typename Body>
agfem_fitted_status guard(agfem_fitted_report *report, const Body &body) {
  if (report == nullptr)
    return AGFEM_FITTED_BAD_ARGUMENT;
  const auto fail = [&](agfem_fitted_status status, const char *message) {
    std::snprintf(report->message, sizeof(report->message), "%s", message);
    return status;
  };

  try {
    body();
    return AGFEM_FITTED_OK;
  } catch (const Failure &failure) {
    return fail(failure.status, failure.what());
  } catch (const std::bad_alloc &) {
    return fail(AGFEM_FITTED_TOO_LARGE, "an allocation failed");
  } catch (const std::exception &error) {
    return fail(AGFEM_FITTED_INTERNAL_ERROR, error.what());
  } catch (...) {
    return fail(AGFEM_FITTED_INTERNAL_ERROR, "an unknown exception");
  }
}

} // namespace
} // namespace agfem::fitted

using namespace agfem::fitted;

struct agfem_fitted_pencil {
  Matrices matrices; // the stiffness is shifted
  std::vector<uint8_t> is_fixed;
  std::unique_ptr<ScaledFactor> factor;
};

agfem_fitted_status agfem_fitted_solve(const agfem_fitted_problem *problem, double *values,
                                       agfem_fitted_report *report) {
  return guard(report, [&] {
    require(problem && values, "a pointer is null");
    check(*problem);
    Matrices matrices;
    run(*problem, values, matrices, false, *report, [](auto &system) { system.solve(); });
  });
}

agfem_fitted_status agfem_fitted_pencil_create(const agfem_fitted_problem *problem, double shift,
                                               agfem_fitted_pencil **pencil, agfem_fitted_report *report) {
  return guard(report, [&] {
    require(problem && pencil, "a pointer is null");
    check(*problem);
    auto made = std::make_unique<agfem_fitted_pencil>();
    std::vector<double> zeros(static_cast<std::size_t>(problem->mesh.n_nodes) * problem->n_components);
    made->is_fixed.assign(problem->is_fixed, problem->is_fixed + zeros.size());
    Matrices &matrices = made->matrices;
    run(*problem, zeros.data(), matrices, true, *report, [&](auto &) {
      matrices.stiffness.add(shift, matrices.mass);
      made->factor = std::make_unique<ScaledFactor>(matrices.stiffness, problem->memory);
    });
    *pencil = made.release();
  });
}

// A fixed unknown has nothing but its diagonal in either matrix.
agfem_fitted_status agfem_fitted_pencil_apply(agfem_fitted_pencil *pencil, agfem_fitted_action action, double *vector,
                                              agfem_fitted_report *report) {
  return guard(report, [&] {
    require(pencil && vector, "a pointer is null");
    require(action >= AGFEM_FITTED_MASS && action <= AGFEM_FITTED_INVERSE, "the action is unknown");
    const Vector<double> given(vector, vector + pencil->is_fixed.size());
    Vector<double> result(given);
    if (action == AGFEM_FITTED_INVERSE)
      pencil->factor->solve(result);
    else
      (action == AGFEM_FITTED_MASS ? pencil->matrices.mass : pencil->matrices.stiffness).vmult(result, given);
    for (std::size_t dof = 0; dof < result.size(); ++dof)
      vector[dof] = pencil->is_fixed[dof] != 0 ? 0 : result[dof];
  });
}

agfem_fitted_status agfem_fitted_pencil_destroy(agfem_fitted_pencil *pencil) {
  delete pencil;
  return AGFEM_FITTED_OK;
}
