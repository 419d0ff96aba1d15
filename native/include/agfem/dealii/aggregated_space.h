#ifndef AGFEM_DEALII_AGGREGATED_SPACE_H
#define AGFEM_DEALII_AGGREGATED_SPACE_H

#include <agfem/dealii/cut_mesh.h>
#include <agfem/dealii/leaf_penalty.h>
#include <agfem/dealii/periodic_lines.h>
#include <agfem/penalty.h>

#include <deal.II/base/index_set.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/vector.h>

namespace AgFem {
namespace internal {

/// `change` takes coefficients to nodal values, and is empty where they are the same.
inline void change_basis(const dealii::FullMatrix<double> &change, dealii::FullMatrix<double> &matrix) {
  if (change.empty())
    return;
  for (const std::size_t size : {matrix.m(), matrix.n()})
    AssertThrow(size == change.m(), dealii::ExcDimensionMismatch(size, change.m()));
  dealii::FullMatrix<double> product(matrix.m(), matrix.n());
  matrix.mmult(product, change);
  change.Tmmult(matrix, product);
}

inline void change_basis(const dealii::FullMatrix<double> &change, dealii::Vector<double> &vector) {
  if (change.empty())
    return;
  AssertThrow(vector.size() == change.m(), dealii::ExcDimensionMismatch(vector.size(), change.m()));
  change.Tvmult(vector, dealii::Vector<double>(vector));
}

} // namespace internal

template <int dim>
class InterfaceSpace;

/// What the entries of the program's matrix and vectors refer to.
enum class Basis {
  lagrange = AGFEM_BASIS_LAGRANGE, ///< FE_Q's own functions; ill-conditioned from about degree 3
  modal = AGFEM_BASIS_MODAL,       ///< generalised modal C0 functions that span the same polynomials
  trunk = AGFEM_BASIS_TRUNK        ///< those of them that the order needs; the other dofs are constrained to zero
};

/// The aggregated finite element space on a DoFHandler. The cells that meet the domain must share one element: FE_Q or
/// an FESystem of FE_Q of any degrees. The others can have any element; FE_Nothing saves their dofs.
///
/// With a modal basis, call change_basis() on each cell's matrix and vector before they are distributed, and
/// to_nodal_values() on the solution. Both do no harm with Basis::lagrange.
template <int dim>
class AggregatedSpace {
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

public:
  AggregatedSpace() = default;

  AggregatedSpace(const CutMesh<dim> &mesh, const dealii::DoFHandler<dim> &dof_handler,
                  dealii::AffineConstraints<double> &constraints, const Basis basis = Basis::lagrange) {
    reinit(mesh, dof_handler, constraints, basis);
  }

  /// Adds the aggregation constraints, and sets the dofs outside the active cells to zero. The constraints must be open
  /// and hold the program's own already, which take precedence. Those of hanging nodes and periodic walls are
  /// restated for the space. Close them afterwards. Collective.
  void reinit(const CutMesh<dim> &mesh, const dealii::DoFHandler<dim> &dof_handler,
              dealii::AffineConstraints<double> &constraints, const Basis basis = Basis::lagrange) {
    build(mesh, dof_handler, constraints, basis, {});
  }

  /// By active_cell_index(), the factor of the Nitsche term (u, v) that keeps the Laplacian of a component positive
  /// definite, when the boundary that the selector picks is Dirichlet. Multiply it by your conductivity.
  dealii::Vector<double> nitsche_penalties(const std::string &selector = "all",
                                           const unsigned int component = 0) const {
    return penalties(get_component(component).extension, selector, 0);
  }

  /// The same for linear elasticity, with the displacement in dim components. It includes the material.
  dealii::Vector<double> elastic_nitsche_penalties(const double lambda, const double mu,
                                                   const std::string &selector = "all",
                                                   const unsigned int first_component = 0) const {
    AssertThrow(mu > 0 && dim * lambda + 2 * mu > 0, ExcBadInput("The shear and the bulk modulus must be positive."));
    const unsigned int degree = get_component(first_component).nodes.degree;
    std::vector<agfem_fixed_face> faces;
    for (int axis = 0; axis < dim; ++axis) {
      AssertThrow(get_component(first_component + axis).nodes.degree == degree,
                  ExcUnsupported("The components of a displacement must have one degree."));
      for (const agfem_fixed_face &face : components[first_component + axis].fixed_faces)
        faces.push_back({face.cell, face.face, axis});
    }
    const internal::Extension displacement(get_cut().handle.get(), kind, degree, dim, faces);
    dealii::Vector<double> result = penalties(displacement, selector, lambda / mu);
    return result *= lambda + 2 * mu;
  }

  /// Restates, in the space's basis, what was assembled on a cell with FE_Q's functions.
  void change_basis(const Cell &cell, dealii::FullMatrix<double> &matrix, dealii::Vector<double> &vector) const {
    change_basis(cell, matrix);
    change_basis(cell, vector);
  }

  void change_basis(const Cell &cell, dealii::FullMatrix<double> &matrix) const {
    internal::change_basis(change_on(cell), matrix);
  }

  void change_basis(const Cell &cell, dealii::Vector<double> &vector) const {
    internal::change_basis(change_on(cell), vector);
  }

  /// The dofs of a cell. For a side of an InterfaceSpace, those of its field alone: none where that has FE_Nothing.
  std::vector<dealii::types::global_dof_index> get_dof_indices(const Cell &cell) const {
    get_cut().find(*cell);
    return field.dofs_on(
        dealii::DoFCellAccessor<dim, dim, false>(&cell->get_triangulation(), cell->level(), cell->index(), &*handler));
  }

  /// Turns a solution, after AffineConstraints::distribute(), into an ordinary FE_Q vector.
  template <typename VectorType>
  void to_nodal_values(VectorType &solution) const {
    AssertThrow(!get_cut().lattice.ranks.is_parallel(),
                ExcBadInput("On several ranks, give to_nodal_values() a ghosted vector to read and another to write."));
    to_nodal_values(VectorType(solution), solution);
  }

  /// The same on several ranks: it reads a vector with ghost entries, and writes one without. Collective.
  template <typename InVector, typename OutVector>
  void to_nodal_values(const InVector &coefficients, OutVector &nodal) const {
    const internal::Cut<dim> &cut = get_cut();
    const dealii::IndexSet &owned = handler->locally_owned_dofs();
    const unsigned int n = layout->starts.back();
    dealii::Vector<double> local(n), values(n);
    for (const auto &cell : handler->active_cell_iterators()) {
      if (cell->is_artificial() || cut.find(*cell) < 0)
        continue;
      const std::vector<internal::Dof> dofs = field.dofs_on(*cell);
      for (unsigned int i = 0; i < n; ++i)
        local[i] = coefficients(dofs[i]);
      if (kind == AGFEM_BASIS_LAGRANGE)
        values = local;
      else
        change_on(cell).vmult(values, local);
      for (unsigned int i = 0; i < n; ++i)
        if (owned.is_element(dofs[i]))
          nodal(dofs[i]) = values[i];
    }
    nodal.compress(dealii::VectorOperation::insert);
  }

  /// deal.II's locally relevant dofs, and those of roots beyond the ghost cells. On several ranks, use them for the
  /// sparsity pattern. The constraints have been widened to them.
  const dealii::IndexSet &locally_relevant_dofs() const { return relevant; }

  /// A sentence with the word "gap" if cells share dofs although no material joins them.
  const std::vector<std::string> &warnings() const { return notes; }

private:
  friend class InterfaceSpace<dim>;

  void build(const CutMesh<dim> &mesh, const dealii::DoFHandler<dim> &dof_handler,
             dealii::AffineConstraints<double> &constraints, const Basis basis, const internal::Field &part) {
    made_from.reset();
    components.clear();
    field = part;
    const internal::Cut<dim> &cut = *mesh.get_cut();
    AssertThrow(dof_handler.get_fe_collection().size() > 0 &&
                    &dof_handler.get_triangulation() == &mesh.get_triangulation(),
                ExcBadInput("The DoFHandler must be on the triangulation that was cut, with its dofs distributed."));
    cut.lattice.ranks.together([&] {
      AssertThrow(constraints.n_constraints() == 0 || !constraints.is_closed(),
                  ExcBadInput("The constraints are closed. Call clear(), add your own, make the space, then close()."));
    });

    const internal::ProgramDofs<dim> dofs(cut, dof_handler, constraints, field);
    kind = static_cast<agfem_basis_kind>(basis);
    internal::Lines lines;
    std::copy_if(dofs.given.begin(), dofs.given.end(), std::inserter(lines, lines.end()),
                 [](const auto &entry) { return !entry.second.is_implied; });
    cut.lattice.ranks.together([&] {
      for (unsigned int component = 0; component < dofs.layout->components.size(); ++component)
        components.emplace_back(cut, dofs, component, kind).constrain(cut, dofs, lines);
    });
    for (const internal::Dof dof : dofs.exterior)
      lines.try_emplace(dof);
    if (dofs.periodicity.exists() || dofs.mixes_elements)
      join_twins(cut, dofs, dof_handler.locally_owned_dofs(), lines);
    write(lines, dof_handler, cut.lattice.ranks.is_parallel(), constraints);

    notes = cut.announce(components[0].extension.view.warnings);
    layout = dofs.layout;
    handler = &dof_handler;
    made_from = mesh.get_cut();
  }

  // Only a rank that owns a dof is sure to see all of its twins.
  void join_twins(const internal::Cut<dim> &cut, const internal::ProgramDofs<dim> &dofs, const dealii::IndexSet &owned,
                  internal::Lines &lines) const {
    for (unsigned int component = 0; component < components.size() && dofs.periodicity.exists(); ++component)
      internal::PeriodicLines<dim>(cut, dofs, components[component], component).constrain(owned, lines);
    std::set<internal::Dof> foreign;
    for (const std::vector<internal::Dof> &of_cell : dofs.of_cell)
      std::copy_if(of_cell.begin(), of_cell.end(), std::inserter(foreign, foreign.end()),
                   [&](const internal::Dof dof) { return !owned.is_element(dof); });
    for (const auto &line : lines)
      for (const auto &entry : line.second.entries)
        if (!owned.is_element(entry.first))
          foreign.insert(entry.first);
    internal::fetch_lines(cut.lattice.ranks, owned, foreign, lines);
    cut.lattice.ranks.together([&] {
      AssertThrow(
          !internal::has_cycle(lines),
          ExcUnsupported("The constraints depend on each other in a circle. Refine opposite periodic walls alike."));
    });
  }

  const internal::Cut<dim> &get_cut() const {
    const auto cut = made_from.lock();
    AssertThrow(cut != nullptr, ExcBadInput("The space is not set up, or its CutMesh has been changed or destroyed "
                                            "since. Call AggregatedSpace::reinit()."));
    return *cut;
  }

  const internal::ComponentSpace<dim> &get_component(const unsigned int component) const {
    get_cut();
    AssertThrow(component < components.size(),
                ExcBadInput("The element has no component " + std::to_string(component) + "."));
    return components[component];
  }

  /// Takes the cell's coefficients to its nodal values; empty where nothing changes.
  dealii::FullMatrix<double> change_on(const Cell &cell) const {
    const int active = get_cut().find(*cell);
    if (active < 0 || kind == AGFEM_BASIS_LAGRANGE)
      return dealii::FullMatrix<double>();
    const std::vector<unsigned int> functions = layout->functions_in(get_cut().lattice.frame(*cell));
    dealii::FullMatrix<double> change(functions.size());
    for (const internal::ComponentSpace<dim> &component : components) {
      const dealii::FullMatrix<double> block = component.change_on(active);
      for (unsigned int row = 0; row < block.m(); ++row)
        for (unsigned int column = 0; column < block.n(); ++column)
          change(functions[component.start + row], functions[component.start + column]) = block(row, column);
    }
    return change;
  }

  dealii::Vector<double> penalties(const internal::Extension &extension, const std::string &selector,
                                   const double lambda_over_mu) const {
    const internal::Cut<dim> &cut = get_cut();
    const agfem_cells &cells = cut.view.cells;
    const std::vector<bool> &is_picked = cut.tags_of(selector);
    std::vector<bool> is_dirichlet(cells.patch_start[cells.n_cells]);
    for (std::size_t patch = 0; patch < is_dirichlet.size(); ++patch)
      is_dirichlet[patch] = is_picked[cells.patches[patch].tag];

    dealii::Vector<double> result(handler->get_triangulation().n_active_cells());
    if (cells.n_cells == 0)
      return result;
    const std::vector<double> values = agfem::nitsche_penalties(
        {cut.view.grid, cells, cut.leaves.leaves, extension.view.space, extension.root_start, extension.roots},
        is_dirichlet, lambda_over_mu);
    for (const auto &cell : handler->active_cell_iterators())
      if (const int active = cell->is_artificial() ? -1 : cut.find(*cell); active >= 0)
        result[cell->active_cell_index()] = values[active];
    return result;
  }

  void write(const internal::Lines &lines, const dealii::DoFHandler<dim> &dof_handler, const bool is_parallel,
             dealii::AffineConstraints<double> &constraints) {
    std::vector<internal::Dof> used;
    for (const auto &[dof, line] : lines) {
      used.push_back(dof);
      for (const auto &entry : line.entries)
        used.push_back(entry.first);
    }
    std::sort(used.begin(), used.end());
    relevant = dealii::DoFTools::extract_locally_relevant_dofs(dof_handler);
    relevant.add_indices(used.begin(), std::unique(used.begin(), used.end()));
    relevant.compress();

    constraints.clear();
    if (is_parallel)
      compatibility::reinit(constraints, dof_handler.locally_owned_dofs(), relevant);
    else
      constraints.reinit();
    for (const auto &[dof, line] : lines) {
      constraints.add_line(dof);
      constraints.add_entries(dof, line.entries);
      constraints.set_inhomogeneity(dof, line.value);
    }
  }

  std::weak_ptr<const internal::Cut<dim>> made_from;
  compatibility::ObserverPointer<const dealii::DoFHandler<dim>> handler;
  agfem_basis_kind kind = AGFEM_BASIS_LAGRANGE;
  internal::Field field;
  std::optional<internal::NodeLayout<dim>> layout;
  std::vector<internal::ComponentSpace<dim>> components;
  dealii::IndexSet relevant;
  std::vector<std::string> notes;
};

} // namespace AgFem

#endif
