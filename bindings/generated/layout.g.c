// Written by bindings/generator.
#include <agfem/types.h>
#include <agfem/solver.h>

#include <stddef.h>
#include <stdio.h>

#define SIZE(type) printf(#type " %zu\n", sizeof(struct type))
#define OFFSET(type, field) printf(#type "." #field " %zu\n", offsetof(struct type, field))

int main(void) {
  SIZE(agfem_grid);
  OFFSET(agfem_grid, dimension);
  OFFSET(agfem_grid, counts);
  OFFSET(agfem_grid, min);
  OFFSET(agfem_grid, max);
  SIZE(agfem_volume_rule);
  OFFSET(agfem_volume_rule, n_points);
  OFFSET(agfem_volume_rule, points_per_axis);
  OFFSET(agfem_volume_rule, box_min);
  OFFSET(agfem_volume_rule, box_max);
  OFFSET(agfem_volume_rule, points);
  OFFSET(agfem_volume_rule, weights);
  SIZE(agfem_surface_patch);
  OFFSET(agfem_surface_patch, tag);
  OFFSET(agfem_surface_patch, wall);
  OFFSET(agfem_surface_patch, is_compressed);
  OFFSET(agfem_surface_patch, n_points);
  OFFSET(agfem_surface_patch, points);
  OFFSET(agfem_surface_patch, weights);
  OFFSET(agfem_surface_patch, area_vectors);
  SIZE(agfem_cells);
  OFFSET(agfem_cells, n_cells);
  OFFSET(agfem_cells, n_rules);
  OFFSET(agfem_cells, grid_index);
  OFFSET(agfem_cells, rule);
  OFFSET(agfem_cells, rules);
  OFFSET(agfem_cells, patch_start);
  OFFSET(agfem_cells, patches);
  OFFSET(agfem_cells, root);
  SIZE(agfem_basis);
  OFFSET(agfem_basis, order);
  OFFSET(agfem_basis, n_functions);
  OFFSET(agfem_basis, is_hierarchical);
  OFFSET(agfem_basis, factors);
  OFFSET(agfem_basis, nodes);
  OFFSET(agfem_basis, values);
  SIZE(agfem_constraints);
  OFFSET(agfem_constraints, n_rows);
  OFFSET(agfem_constraints, row_start);
  OFFSET(agfem_constraints, unknowns);
  OFFSET(agfem_constraints, weights);
  SIZE(agfem_space);
  OFFSET(agfem_space, basis);
  OFFSET(agfem_space, n_components);
  OFFSET(agfem_space, n_free);
  OFFSET(agfem_space, n_fixed);
  OFFSET(agfem_space, cell_dofs);
  OFFSET(agfem_space, slots);
  OFFSET(agfem_space, fixed_values);
  OFFSET(agfem_space, constraints);
  OFFSET(agfem_space, extension);
  OFFSET(agfem_space, extended);
  SIZE(agfem_patch_role);
  OFFSET(agfem_patch_role, condition);
  OFFSET(agfem_patch_role, strong);
  OFFSET(agfem_patch_role, nitsche);
  OFFSET(agfem_patch_role, has_load);
  OFFSET(agfem_patch_role, has_transfer);
  SIZE(agfem_samples);
  OFFSET(agfem_samples, modulus);
  OFFSET(agfem_samples, lambda);
  OFFSET(agfem_samples, load);
  OFFSET(agfem_samples, prescribed);
  OFFSET(agfem_samples, transfer);
  SIZE(agfem_equation);
  OFFSET(agfem_equation, modulus);
  OFFSET(agfem_equation, lambda);
  OFFSET(agfem_equation, n_conditions);
  OFFSET(agfem_equation, n_floating);
  OFFSET(agfem_equation, roles);
  OFFSET(agfem_equation, fixed_by);
  OFFSET(agfem_equation, floating);
  OFFSET(agfem_equation, context);
  OFFSET(agfem_equation, sample_material);
  OFFSET(agfem_equation, sample_load);
  OFFSET(agfem_equation, sample_boundary);
  SIZE(agfem_model);
  OFFSET(agfem_model, grid);
  OFFSET(agfem_model, cells);
  OFFSET(agfem_model, space);
  OFFSET(agfem_model, equation);
  SIZE(agfem_resources);
  OFFSET(agfem_resources, n_threads);
  OFFSET(agfem_resources, memory);
  OFFSET(agfem_resources, stop);
  SIZE(agfem_solve_options);
  OFFSET(agfem_solve_options, method);
  OFFSET(agfem_solve_options, condense);
  OFFSET(agfem_solve_options, tolerance);
  SIZE(agfem_solve_report);
  OFFSET(agfem_solve_report, method);
  OFFSET(agfem_solve_report, iterations);
  OFFSET(agfem_solve_report, abandoned_iterations);
  OFFSET(agfem_solve_report, residual);
  OFFSET(agfem_solve_report, round_off);
  SIZE(agfem_spectrum);
  OFFSET(agfem_spectrum, min);
  OFFSET(agfem_spectrum, max);
  OFFSET(agfem_spectrum, condition);
  SIZE(agfem_matrix);
  OFFSET(agfem_matrix, n_rows);
  OFFSET(agfem_matrix, row_start);
  OFFSET(agfem_matrix, columns);
  OFFSET(agfem_matrix, values);
  return 0;
}
