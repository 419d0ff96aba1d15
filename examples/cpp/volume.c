// The C interface alone, without deal.II: the volume of a ball from the rules of its cut cells.
#include <agfem/agfem.h>

#include <math.h>
#include <stdio.h>

int main(void) {
  if (agfem_processor_error() != NULL)
    return 1; // The library has said why.

  const double center[3] = {0, 0, 0}, cell_volume = 0.3 * 0.3 * 0.3;
  const agfem_grid grid = {3, {8, 8, 8}, {-1.2, -1.2, -1.2}, {1.2, 1.2, 1.2}};
  const agfem_cut_options options = {.order = 4};
  agfem_shape *ball = NULL;
  agfem_cut *cut = NULL;
  agfem_cut_view view;
  if (agfem_shape_ball(3, center, 1, &ball) != AGFEM_OK || agfem_cut_create(ball, &grid, &options, &cut) != AGFEM_OK ||
      agfem_cut_get(cut, &view) != AGFEM_OK) {
    fprintf(stderr, "%s\n", agfem_last_error());
    return 1;
  }

  double volume = (view.cells.n_cells - view.cells.n_rules) * cell_volume;
  for (int rule = 0; rule < view.cells.n_rules; ++rule)
    for (int q = 0; q < view.cells.rules[rule].n_points; ++q)
      volume += view.cells.rules[rule].weights[q];
  printf("volume %.12f, from %d cut cells\n", volume, view.cells.n_rules);

  agfem_cut_destroy(cut);
  agfem_shape_destroy(ball);
  return fabs(volume - 4 * acos(-1) / 3) < 1e-8 ? 0 : 1;
}
