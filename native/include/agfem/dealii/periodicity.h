// Recognises the program's periodic constraints. They tie nodal values, some of them outside the domain, so the space
// keeps only what they say about the walls: see periodic_lines.h.
#ifndef AGFEM_DEALII_PERIODICITY_H
#define AGFEM_DEALII_PERIODICITY_H

#include <agfem/dealii/lines.h>
#include <agfem/dealii/node_layout.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>

namespace AgFem::internal {

/// One value in terms of another: factor * other + jump.
struct Wrap {
  double factor = 1;
  double jump = 0;

  Wrap inverse() const { return {1 / factor, -jump / factor}; }
  Wrap after(const Wrap &first) const { return {factor * first.factor, factor * first.jump + jump}; }
};

template <int dim>
class Periodicity {
public:
  /// A number of the box's lengths along each axis.
  using Shift = std::array<int, dim>;

  Periodicity() = default;

  /// Collective. If the lines tie whole walls to the opposite ones, it takes those ties out of them. `active` has the
  /// field's dofs on the cells that meet the domain, and `local` those on owned cells; both ascend.
  Periodicity(const Lattice<dim> &lattice, const dealii::DoFHandler<dim> &dof_handler, const Field &field,
              const std::vector<Dof> &active, const std::vector<Dof> &local, Lines &lines) {
    const bool has_entries =
        std::any_of(lines.begin(), lines.end(), [](const auto &line) { return !line.second.entries.empty(); });
    if (lattice.ranks.max(has_entries) == 0)
      return;
    const WallNodes nodes = find_wall_nodes(lattice, dof_handler, field);
    const std::vector<Tie> ties = find_ties(nodes, lines);
    agree_on_wraps(lattice.ranks, ties);

    std::vector<Dof> own;
    std::set_intersection(active.begin(), active.end(), local.begin(), local.end(), std::back_inserter(own));
    const bool is_periodic = std::all_of(ties.begin(), ties.end(), [&](const Tie &tie) { return fits(tie); }) &&
                             covers_walls(nodes, ties, own, lines);
    if (lattice.ranks.min(is_periodic) > 0) {
      take_out(ties, lines);
    } else {
      wraps.clear();
      lattice.ranks.together([&] { check_that_ties_stay_inside(ties, active, own, lines); });
    }
  }

  /// The same on all ranks.
  bool exists() const { return !wraps.empty(); }

  bool wraps_around(const unsigned int component, const int axis) const { return wraps.count({component, axis}) != 0; }

  /// The value at a point, in terms of that at the point less a shift.
  Wrap across(const unsigned int component, const Shift &shift) const {
    Wrap total;
    for (int axis = 0; axis < dim; ++axis)
      if (shift[axis] != 0)
        total = directed(wraps.at({component, axis}), shift[axis]).after(total);
    return total;
  }

private:
  /// Far above the rounding of deal.II's weights, and far below the distance of two nodes as a share of the box.
  static constexpr double tolerance = 1e-10;

  struct WallNode {
    dealii::Point<dim> point; ///< from 0 to 1 across the box
    unsigned int component;
  };
  using WallNodes = std::map<Dof, WallNode>;

  struct Tie {
    Dof dof;
    unsigned int component;
    Shift shift;
    Wrap wrap;
  };

  static Wrap directed(const Wrap &wrap, const int direction) { return direction > 0 ? wrap : wrap.inverse(); }

  static bool is_at_end(const double coordinate) { return std::abs(coordinate - 0.5) > 0.5 - tolerance; }

  static WallNodes find_wall_nodes(const Lattice<dim> &lattice, const dealii::DoFHandler<dim> &dof_handler,
                                   const Field &field) {
    WallNodes nodes;
    std::vector<Dof> dofs;
    for (const auto &cell : dof_handler.active_cell_iterators()) {
      if (cell->is_artificial() || !cell->at_boundary())
        continue;
      const dealii::FiniteElement<dim> &element = cell->get_fe();
      if (!element.has_support_points() || !element.is_primitive())
        continue;
      dofs.resize(element.n_dofs_per_cell());
      cell->get_dof_indices(dofs);
      const Frame<dim> &frame = lattice.frame(*cell);
      const agfem_grid grid = lattice.grid_at(frame.leaf.level);
      for (const unsigned int function : field.functions_of(element)) {
        WallNode node{frame.to_grid(element.unit_support_point(function)),
                      element.system_to_component_index(function).first - field.first};
        bool is_on_wall = false;
        for (int axis = 0; axis < dim; ++axis) {
          node.point[axis] = (frame.leaf.at[axis] + node.point[axis]) / grid.counts[axis];
          is_on_wall = is_on_wall || is_at_end(node.point[axis]);
        }
        if (is_on_wall)
          nodes.emplace(dofs[function], node);
      }
    }
    return nodes;
  }

  // A fine node is interpolated from a coarse face. Since that reproduces coordinates, the weights tell where.
  static std::optional<Tie> as_tie(const WallNodes &nodes, const Dof dof, const Line &line) {
    const WallNode &node = nodes.at(dof);
    Tie tie{dof, node.component, {}, {0, line.value}};
    dealii::Tensor<1, dim> moment;
    for (const auto &[other, weight] : line.entries) {
      const auto source = nodes.find(other);
      if (source == nodes.end() || source->second.component != node.component)
        return std::nullopt;
      tie.wrap.factor += weight;
      moment += weight * (node.point - source->second.point);
    }
    if (std::abs(tie.wrap.factor) < tolerance)
      return std::nullopt;
    for (int axis = 0; axis < dim; ++axis) {
      const double distance = moment[axis] / tie.wrap.factor;
      tie.shift[axis] = distance > 0.5 ? 1 : distance < -0.5 ? -1 : 0;
      if (std::abs(distance - tie.shift[axis]) > tolerance)
        return std::nullopt;
    }
    return tie.shift == Shift{} ? std::nullopt : std::optional(tie);
  }

  static std::vector<Tie> find_ties(const WallNodes &nodes, const Lines &lines) {
    std::vector<Tie> ties;
    for (const auto &[dof, line] : lines)
      if (const std::optional<Tie> tie = nodes.count(dof) != 0 ? as_tie(nodes, dof, line) : std::nullopt)
        ties.push_back(*tie);
    return ties;
  }

  void agree_on_wraps(const Ranks &ranks, const std::vector<Tie> &ties) {
    for (const Tie &tie : ties)
      for (int axis = 0; axis < dim; ++axis)
        if (tie.shift[axis] != 0 && std::count(tie.shift.begin(), tie.shift.end(), 0) == dim - 1)
          wraps.try_emplace({tie.component, axis}, directed(tie.wrap, tie.shift[axis]));
    std::vector<double> numbers;
    for (const auto &[key, wrap] : std::exchange(wraps, {}))
      numbers.insert(numbers.end(), {double(key.first), double(key.second), wrap.factor, wrap.jump});
    for (const std::vector<double> &sent : ranks.gather(numbers))
      for (auto next = sent.begin(); next != sent.end(); next += 4)
        wraps.try_emplace({unsigned(next[0]), int(next[1])}, Wrap{next[2], next[3]});
  }

  bool fits(const Tie &tie) const {
    for (int axis = 0; axis < dim; ++axis)
      if (tie.shift[axis] != 0 && !wraps_around(tie.component, axis))
        return false;
    const Wrap expected = across(tie.component, tie.shift);
    return std::abs(tie.wrap.factor - expected.factor) <= tolerance * std::abs(expected.factor) &&
           std::abs(tie.wrap.jump - expected.jump) <= tolerance * std::abs(expected.jump);
  }

  bool covers_walls(const WallNodes &nodes, const std::vector<Tie> &ties, const std::vector<Dof> &own,
                    const Lines &lines) const {
    std::set<Dof> sources;
    for (const Tie &tie : ties)
      for (const auto &entry : lines.at(tie.dof).entries)
        sources.insert(entry.first);
    for (const auto &[dof, node] : nodes)
      for (int axis = 0; axis < dim; ++axis)
        if (wraps_around(node.component, axis) && is_at_end(node.point[axis]) && lines.count(dof) == 0 &&
            sources.count(dof) == 0 && std::binary_search(own.begin(), own.end(), dof))
          return false;
    return true;
  }

  // Where a periodic wall meets a prescribed one, a tie passes the value on: at a corner, once along each axis.
  static void take_out(const std::vector<Tie> &ties, Lines &lines) {
    for (int pass = 0; pass < dim; ++pass)
      for (const Tie &tie : ties)
        if (const std::optional<double> value = implied_value(lines, lines.at(tie.dof)))
          lines[tie.dof] = {{}, *value};
    for (const Tie &tie : ties)
      if (!is_prescribed(lines, tie.dof))
        lines.erase(tie.dof);
  }

  // Ties that are kept as they are would pass on the zero of a dof outside.
  static void check_that_ties_stay_inside(const std::vector<Tie> &ties, const std::vector<Dof> &active,
                                          const std::vector<Dof> &own, const Lines &lines) {
    for (const Tie &tie : ties)
      for (const auto &entry : lines.at(tie.dof).entries)
        AssertThrow(!std::binary_search(own.begin(), own.end(), tie.dof) || lines.count(entry.first) != 0 ||
                        std::binary_search(active.begin(), active.end(), entry.first),
                    ExcUnsupported("A periodic constraint ties a dof in the domain to one outside. Tie the whole of "
                                   "both walls, with one factor and one inhomogeneity for each component."));
  }

  /// By component and axis, the value on the upper wall in terms of that on the lower one.
  std::map<std::pair<unsigned int, int>, Wrap> wraps;
};

} // namespace AgFem::internal

#endif
