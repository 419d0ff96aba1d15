#ifndef AGFEM_DEALII_SOLUTION_TRANSFER_H
#define AGFEM_DEALII_SOLUTION_TRANSFER_H

#include <agfem/dealii/cut_mesh.h>
#include <agfem/dealii/interpolant.h>

#include <optional>

namespace AgFem {

/// A copy of a solution that outlives its mesh. It can be interpolated after refinement, coarsening and repartitioning,
/// and after the domain has moved: beyond the old cells, the polynomial of the nearest one is continued.
template <int dim>
class CutSolutionTransfer {
public:
  /// How many of its widths a cell is continued at most. The error grows as this to the power of the degree.
  static constexpr int reach = 2;

  /// Collective. The solution holds nodal values, with ghosts.
  template <typename VectorType>
  CutSolutionTransfer(const CutMesh<dim> &mesh, const dealii::DoFHandler<dim> &dof_handler, const VectorType &solution)
      : lattice(mesh.get_cut()->lattice), n_components(dof_handler.get_fe().n_components()) {
    internal::check_vector(dof_handler, solution, "The solution");
    std::vector<double> box(2 * dim, std::numeric_limits<double>::max());
    lattice.ranks.together([&] {
      for (const auto &cell : dof_handler.active_cell_iterators()) {
        if (!cell->is_locally_owned() || mesh.location(cell) == Location::outside)
          continue;
        if (!layout) {
          layout.emplace(cell->get_fe());
          interpolants = std::vector<internal::Interpolant<dim>>(layout->components.begin(), layout->components.end());
        }
        const internal::Leaf &leaf = lattice.frame(*cell).leaf;
        values[leaf] = internal::nodal_values(*cell, solution, *layout, lattice);
        for (int axis = 0; axis < dim; ++axis) {
          const double middle = lattice.center(leaf)[axis], margin = (reach + 1) * lattice.cell_size(axis, leaf.level);
          box[axis] = std::min(box[axis], middle - margin);
          box[dim + axis] = std::min(box[dim + axis], -middle - margin);
        }
      }
    });
    boxes = lattice.ranks.gather(box);
  }

  /// Collective. Writes nodal values on the cells that meet the domain now, and zero elsewhere, into a vector without
  /// ghosts. They need not satisfy the new constraints, so use them as data, as in the right-hand side of a time step.
  template <typename VectorType>
  void interpolate(const CutMesh<dim> &mesh, const dealii::DoFHandler<dim> &dof_handler, VectorType &solution) const {
    internal::check_vector(dof_handler, solution, "The new solution");
    AssertThrow(dof_handler.get_fe().n_components() == n_components,
                ExcBadInput("The new element must have as many components as the old one."));
    std::map<dealii::types::global_dof_index, Node> nodes;
    lattice.ranks.together([&] { nodes = owned_nodes(*mesh.get_cut(), dof_handler); });

    // A question is a point and a component. An answer is the distance of the nearest cell, and its value.
    std::map<unsigned int, std::vector<double>> questions, answers;
    std::map<unsigned int, std::vector<Node *>> askers;
    for (auto &entry : nodes) {
      for (unsigned int rank = 0; rank < lattice.ranks.count; ++rank) {
        if (!is_in_reach(rank, entry.second.point))
          continue;
        askers[rank].push_back(&entry.second);
        for (int axis = 0; axis <= dim; ++axis)
          questions[rank].push_back(axis < dim ? entry.second.point[axis] : entry.second.component);
      }
    }
    for (const auto &[rank, asked] : lattice.ranks.exchange(questions)) {
      for (std::size_t first = 0; first < asked.size(); first += dim + 1) {
        const Sample found = sample(agfem::internal::point_at<dim>(&asked[first], 0), std::size_t(asked[first + dim]));
        answers[rank].insert(answers[rank].end(), {found.first, found.second});
      }
    }
    for (const auto &[rank, answered] : lattice.ranks.exchange(answers))
      for (std::size_t k = 0; k < askers[rank].size(); ++k)
        askers[rank][k]->nearest = std::min(askers[rank][k]->nearest, Sample(answered[2 * k], answered[2 * k + 1]));

    lattice.ranks.together([&] {
      for (const auto &entry : nodes)
        AssertThrow(entry.second.nearest.first <= reach + 0.5 + rounding,
                    ExcBadInput("The domain has moved too far for a transfer: no old cell is within two of its widths "
                                "of " +
                                internal::to_text(entry.second.point) + ". Move it in smaller steps."));
    });
    solution = 0.;
    for (const auto &[dof, node] : nodes)
      solution(dof) = node.nearest.second;
    solution.compress(dealii::VectorOperation::insert);
  }

private:
  static constexpr double rounding = 1e-6;

  /// A point's distance from the centre of a cell, in its widths along any axis, and that cell's value there.
  using Sample = std::pair<double, double>;

  struct Node {
    dealii::Point<dim> point;
    unsigned int component;
    Sample nearest{HUGE_VAL, 0};
  };

  static std::map<dealii::types::global_dof_index, Node> owned_nodes(const internal::Cut<dim> &cut,
                                                                     const dealii::DoFHandler<dim> &dof_handler) {
    std::map<dealii::types::global_dof_index, Node> nodes;
    std::vector<dealii::types::global_dof_index> dofs;
    for (const auto &cell : dof_handler.active_cell_iterators()) {
      if (cell->is_artificial() || cut.find(*cell) < 0)
        continue;
      const dealii::FiniteElement<dim> &element = cell->get_fe();
      AssertThrow(element.has_support_points(), ExcUnsupported("The element " + element.get_name() + " has no nodes."));
      dofs.resize(element.n_dofs_per_cell());
      cell->get_dof_indices(dofs);
      const internal::Frame<dim> &frame = cut.lattice.frame(*cell);
      for (unsigned int i = 0; i < dofs.size(); ++i) {
        const dealii::Point<dim> unit = frame.to_grid(element.unit_support_point(i));
        if (dof_handler.locally_owned_dofs().is_element(dofs[i]))
          nodes.try_emplace(dofs[i],
                            Node{cut.lattice.point(frame.leaf, unit), element.system_to_component_index(i).first});
      }
    }
    return nodes;
  }

  bool is_in_reach(const unsigned int rank, const dealii::Point<dim> &point) const {
    for (int axis = 0; axis < dim; ++axis)
      if (point[axis] < boxes[rank][axis] || -point[axis] < boxes[rank][dim + axis])
        return false;
    return true;
  }

  // Most points lie in an old cell, so the search starts narrow.
  Sample sample(const dealii::Point<dim> &point, const std::size_t component) const {
    Sample best{HUGE_VAL, 0};
    for (const int radius : {0, reach + 1}) {
      const int width = 2 * radius + 1;
      for (std::int32_t level = 0; level < lattice.n_levels && best.first > 0.5 + rounding; ++level) {
        const auto [home, at_home] = lattice.locate(point, level);
        for (int k = 0; k < dealii::Utilities::pow(width, dim); ++k) {
          internal::Leaf leaf = home;
          for (int axis = 0, rest = k; axis < dim; ++axis, rest /= width)
            leaf.at[axis] += rest % width - radius;
          const auto cell = values.find(leaf);
          if (cell == values.end())
            continue;
          const dealii::Point<dim> unit = home.in_units_of(leaf, at_home);
          double distance = 0;
          for (int axis = 0; axis < dim; ++axis)
            distance = std::max(distance, std::abs(unit[axis] - 0.5));
          if (distance <= best.first)
            best = std::min(
                best, Sample(distance, interpolants[component](&cell->second[layout->starts[component]], unit)[dim]));
        }
      }
    }
    return best;
  }

  internal::Lattice<dim> lattice;
  unsigned int n_components;
  std::optional<internal::NodeLayout<dim>> layout;
  std::vector<internal::Interpolant<dim>> interpolants;
  internal::CellData values;

  /// For each rank, the lower corner of the box that its cells reach, and the upper one negated.
  std::vector<std::vector<double>> boxes;
};

} // namespace AgFem

#endif
