// Makes the space of a component periodic. Of the vertices, edges and faces that coincide when the box is repeated, one
// leads, and the others take the values of its cell's polynomial. That works in any basis, between any levels, and
// where the cell across a wall is outside the domain.
//
// The library knows no neighbours across a wall, so the tip of a body that pokes through one is its own root, however
// small. Such a stranded cell is aggregated here.
#ifndef AGFEM_DEALII_PERIODIC_LINES_H
#define AGFEM_DEALII_PERIODIC_LINES_H

#include <agfem/dealii/component_space.h>
#include <agfem/dealii/twins.h>

#include <deal.II/base/polynomial.h>

namespace AgFem::internal {

template <int dim>
class PeriodicLines {
public:
  PeriodicLines(const Cut<dim> &cut, const ProgramDofs<dim> &dofs, const ComponentSpace<dim> &space,
                const unsigned int component)
      : cut(cut), dofs(dofs), space(space), nodes(space.nodes), component(component),
        twins(cut, dofs.periodicity, component), points(nodes.degree + 1),
        lagrange(dealii::Polynomials::generate_complete_Lagrange_basis(points.get_points())) {}

  /// Collective. For the dofs of owned cells, it replaces the extension, but none of the program's lines.
  void constrain(const dealii::IndexSet &owned, Lines &lines) {
    const std::map<int, Leader> hosts = find_stranded_cells();
    Walls walls;
    std::set<Dof> visited;
    for (int cell = 0; cell < cut.view.cells.n_cells; ++cell) {
      for (unsigned int index = 0; dofs.is_visible[cell] && index < n_faces.count(); ++index) {
        const dealii::Point<dim> center = center_of(index);
        const std::optional<unsigned int> node = first_node_at(center);
        if (node && twins.shifts(cut.leaf(cell), center).size() > 1 && dofs.is_local(dof(cell, *node)) &&
            visited.insert(dof(cell, *node)).second)
          join_twins(cell, center, !space.is_extended(cell, *node), walls);
      }
    }

    // What a root hangs on is not extended from another root, which could hang on the first one's extension in turn.
    const std::set<Dof> masters = gather_masters(walls);
    for (const Dof leader : walls.leaders)
      if (masters.count(leader) != 0)
        lines.erase(leader);
    for (const Lines *followers : {&walls.matching, &walls.hanging})
      for (const auto &[follower, line] : *followers)
        lines[follower] = line;

    // The owner of a dof may not see the host.
    for (const std::vector<double> &sent : cut.lattice.ranks.gather(extend_hosts(hosts)))
      for (const auto &[follower, line] : unpack_lines(sent))
        if (owned.is_element(follower) && masters.count(follower) == 0)
          lines[follower] = line;
  }

private:
  using Shift = typename Periodicity<dim>::Shift;
  using Leader = typename Twins<dim>::Holder;

  /// The centres of a cell's vertices, edges and faces are the nodes of degree 2.
  static constexpr Nodes<dim> n_faces{2};

  /// A weight below this is the rounding of a zero, and would only widen the matrix.
  static constexpr double least_weight = 1e-13;

  /// A root is stranded if it is filled less than this, and one across the wall more, and several times as much.
  static constexpr double thin_fraction = 0.1, host_ratio = 4;

  /// The dofs of this rank on periodic walls.
  struct Walls {
    std::vector<Dof> leaders;
    Lines matching, hanging;  ///< the followers of a twin, and of something coarser
    std::vector<Dof> masters; ///< what roots and hosts hang on
  };

  static dealii::Point<dim> center_of(const unsigned int n_face) {
    dealii::Point<dim> center;
    for (int axis = 0; axis < dim; ++axis)
      center[axis] = n_faces.along(n_face, axis) / 2.;
    return center;
  }

  Dof dof(const int cell, const unsigned int node) const { return dofs.of_cell[cell][space.start + node]; }

  /// Of the vertex, edge or face that holds a point of a cell's boundary.
  std::optional<unsigned int> first_node_at(const dealii::Point<dim> &unit) const {
    std::array<unsigned int, dim> place{};
    for (int axis = 0; axis < dim; ++axis) {
      if (!is_end(unit[axis]) && nodes.degree == 1)
        return std::nullopt;
      place[axis] = is_end(unit[axis]) ? unsigned(unit[axis]) * nodes.degree : 1;
    }
    return nodes.at(place);
  }

  // As within the mesh, the coarsest edge or face leads, and then one that a root has. All twins choose alike.
  Leader find_leader(const Leaf &leaf, const dealii::Point<dim> &center) const {
    const auto rank = [&](const Leader &candidate) {
      const std::optional<unsigned int> node = first_node_at(twins.seen_from(candidate, leaf, center));
      return std::tuple(twins.level_at(leaf, center, candidate), is_stranded(candidate),
                        node && space.is_extended(candidate.cell, *node), candidate.shift, candidate.cell);
    };
    const std::vector<Leader> candidates = twins.cells_at(leaf, center);
    return *std::min_element(candidates.begin(), candidates.end(),
                             [&](const Leader &one, const Leader &other) { return rank(one) < rank(other); });
  }

  void join_twins(const int cell, const dealii::Point<dim> &center, const bool is_well_posed, Walls &walls) const {
    const Leaf leaf = cut.leaf(cell);
    const Leader leader = find_leader(leaf, center);
    const bool hangs = twins.level_at(leaf, center, leader) < twins.level_at(leaf, center, {cell});
    if (leader.shift == Shift{}) {
      for (const unsigned int node : nodes_around(center))
        if (!hangs && is_own_unknown(cell, node, center))
          walls.leaders.push_back(dof(cell, node));
      return;
    }
    Lines followers = follow(cell, center, leader);
    if (hangs && !is_stranded({cell}) && (is_well_posed || is_stranded(leader)))
      for (const auto &follower : followers)
        for (const auto &entry : follower.second.entries)
          walls.masters.push_back(entry.first);
    (hangs ? walls.hanging : walls.matching).merge(followers);
  }

  /// Collective. Those of all ranks, with the twins that they follow.
  std::set<Dof> gather_masters(const Walls &walls) const {
    std::set<Dof> masters;
    for (const std::vector<Dof> &sent : cut.lattice.ranks.gather(walls.masters))
      masters.insert(sent.begin(), sent.end());
    std::vector<Dof> twins;
    for (const auto &[follower, line] : walls.matching)
      for (std::size_t k = 0; masters.count(follower) != 0 && k < line.entries.size(); ++k)
        twins.push_back(line.entries[k].first);
    for (const std::vector<Dof> &sent : cut.lattice.ranks.gather(twins))
      masters.insert(sent.begin(), sent.end());
    return masters;
  }

  bool is_stranded(const Leader &candidate) const { return stranded.count(candidate.cell) != 0; }

  bool reaches_through_a_wall(const int cell) const {
    const agfem_cells &cells = cut.view.cells;
    return std::any_of(cells.patches + cells.patch_start[cell], cells.patches + cells.patch_start[cell + 1],
                       [&](const agfem_surface_patch &patch) {
                         return patch.wall >= 0 && dofs.periodicity.wraps_around(component, patch.wall / 2);
                       });
  }

  /// The cell across a wall whose polynomial a stranded one continues: beyond a face if possible, and then the fullest.
  std::optional<Leader> find_host(const int cell) const {
    const int root = cut.view.cells.root[cell];
    if (!reaches_through_a_wall(root) || cut.fraction(root) >= thin_fraction)
      return std::nullopt;
    const double least = std::max(thin_fraction, host_ratio * cut.fraction(root));
    std::map<std::pair<int, double>, Leader> hosts;
    for (unsigned int index = 0; index < n_faces.count(); ++index)
      for (const Leader &host : twins.cells_at(cut.leaf(cell), center_of(index)))
        if (host.shift != Shift{} && cut.fraction(cut.view.cells.root[host.cell]) >= least)
          hosts.try_emplace({count_ends(center_of(index)), -cut.fraction(host.cell)}, host);
    return hosts.empty() ? std::nullopt : std::optional(hosts.begin()->second);
  }

  /// Collective. Returns the hosts of the owned ones.
  std::map<int, Leader> find_stranded_cells() {
    std::map<int, Leader> hosts;
    std::vector<std::int32_t> leaves;
    for (int cell = 0; cell < cut.view.cells.n_cells; ++cell) {
      if (const auto host =
              unsigned(cut.leaves.owners[cell]) == cut.lattice.ranks.own ? find_host(cell) : std::nullopt) {
        hosts[cell] = *host;
        const Leaf leaf = cut.leaf(cell);
        leaves.insert(leaves.end(), {leaf.level, leaf.at[0], leaf.at[1], leaf.at[2]});
      }
    }
    for (const std::vector<std::int32_t> &sent : cut.lattice.ranks.gather(leaves))
      for (auto next = sent.begin(); next != sent.end(); next += 4)
        stranded.insert(cut.find(Leaf{next[0], {next[1], next[2], next[3]}}));
    return hosts;
  }

  /// The packed lines of the unknowns that only stranded cells have.
  std::vector<double> extend_hosts(const std::map<int, Leader> &hosts) const {
    Lines lines;
    for (const auto &[cell, host] : hosts) {
      for (unsigned int index = 0; index < n_faces.count(); ++index) {
        const dealii::Point<dim> center = center_of(index);
        const std::optional<unsigned int> node = first_node_at(center);
        const std::vector<Leader> around = twins.cells_at(cut.leaf(cell), center);
        const Leader leader = find_leader(cut.leaf(cell), center);
        if (node && !space.is_extended(cell, *node) && leader.cell == cell && leader.shift == Shift{} &&
            std::all_of(around.begin(), around.end(), [&](const Leader &other) { return is_stranded(other); }))
          lines.merge(follow(cell, center, host));
      }
    }
    std::vector<double> numbers;
    for (const auto &line : lines)
      pack_line(lines, line.first, numbers);
    return numbers;
  }

  /// The nodes of the vertex, edge or face with a centre, and of its rim.
  std::vector<unsigned int> nodes_around(const dealii::Point<dim> &center) const {
    std::vector<unsigned int> found;
    for (unsigned int node = 0; node < nodes.count(); ++node) {
      bool is_on_it = true;
      for (int axis = 0; axis < dim; ++axis)
        is_on_it = is_on_it && (!is_end(center[axis]) || nodes.is_on_face(node, 2 * axis + int(center[axis])));
      if (is_on_it)
        found.push_back(node);
    }
    return found;
  }

  /// Whether a node is off the rim of the vertex, edge or face with a centre, and has a dof that the program left open.
  bool is_own_unknown(const int cell, const unsigned int node, const dealii::Point<dim> &center) const {
    for (int axis = 0; axis < dim; ++axis)
      if (!is_end(center[axis]) && nodes.along(node, axis) % nodes.degree == 0)
        return false;
    return space.has_function(node) && dofs.given.count(dof(cell, node)) == 0;
  }

  /// Takes the leader's coefficients to its values at some nodes of a cell.
  dealii::FullMatrix<double> evaluation(const Leader &leader, const int cell,
                                        const std::vector<unsigned int> &targets) const {
    dealii::FullMatrix<double> interpolation(targets.size(), nodes.count()), result(interpolation);
    for (unsigned int row = 0; row < targets.size(); ++row) {
      dealii::Point<dim> unit;
      for (int axis = 0; axis < dim; ++axis)
        unit[axis] = points.point(nodes.along(targets[row], axis))[0];
      unit = twins.seen_from(leader, cut.leaf(cell), unit);
      for (unsigned int node = 0; node < nodes.count(); ++node) {
        interpolation(row, node) = 1;
        for (int axis = 0; axis < dim; ++axis)
          interpolation(row, node) *= lagrange[nodes.along(node, axis)].value(unit[axis]);
      }
    }
    interpolation.mmult(result, space.change_on(leader.cell));
    return result;
  }

  /// Takes the values at the nodes of a closed vertex, edge or face to its coefficients, which depend on no others.
  dealii::FullMatrix<double> coefficients_from_values(const int cell, const std::vector<unsigned int> &around) const {
    const dealii::FullMatrix<double> change = space.change_on(cell);
    dealii::FullMatrix<double> block(around.size());
    for (unsigned int row = 0; row < around.size(); ++row)
      for (unsigned int column = 0; column < around.size(); ++column)
        block(row, column) = space.has_function(around[column]) ? change(around[row], around[column])
                                                                : space.plain_value(around[row], around[column]);
    block.gauss_jordan();
    return block;
  }

  Lines follow(const int cell, const dealii::Point<dim> &center, const Leader &leader) const {
    const std::vector<unsigned int> around = nodes_around(center);
    const dealii::FullMatrix<double> fit = coefficients_from_values(cell, around);
    dealii::FullMatrix<double> weights(around.size(), nodes.count());
    fit.mmult(weights, evaluation(leader, cell, around));
    const Wrap wrap = dofs.periodicity.across(component, leader.shift);
    Lines lines;
    for (unsigned int row = 0; row < around.size(); ++row) {
      if (!is_own_unknown(cell, around[row], center))
        continue;
      Line &line = lines[dof(cell, around[row])];
      for (unsigned int column = 0; column < around.size(); ++column)
        line.value += fit(row, column) * wrap.jump;
      for (unsigned int node = 0; node < nodes.count(); ++node)
        if (std::abs(weights(row, node)) > least_weight)
          line.entries.emplace_back(dof(leader.cell, node), wrap.factor * weights(row, node));
    }
    return lines;
  }

  const Cut<dim> &cut;
  const ProgramDofs<dim> &dofs;
  const ComponentSpace<dim> &space;
  Nodes<dim> nodes;
  unsigned int component;
  Twins<dim> twins;
  dealii::QGaussLobatto<1> points;
  std::vector<dealii::Polynomials::Polynomial<double>> lagrange;
  std::set<int> stranded;
};

} // namespace AgFem::internal

#endif
