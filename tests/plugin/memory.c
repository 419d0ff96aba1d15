// A thousand cuts and spaces, made on two threads and destroyed, leave the resident memory flat.
#include <agfem/agfem.h>

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void check(const agfem_status status) {
  if (status == AGFEM_OK)
    return;
  fprintf(stderr, "%s\n", agfem_last_error());
  exit(1);
}

static double megabytes_after(const int cycles) {
  const double center[2] = {0, 0};
  const agfem_grid grid = {2, {6, 6, 1}, {-1.2, -1.2, 0}, {1.2, 1.2, 0}};
  const agfem_cut_options cut_options = {.order = 3, .n_threads = 2};
  const agfem_extension_options options = {.basis = AGFEM_BASIS_MODAL, .order = 3, .n_components = 2};
  for (int cycle = 0; cycle < cycles; ++cycle) {
    agfem_shape *disk = NULL;
    agfem_cut *cut = NULL;
    agfem_extension *extension = NULL;
    check(agfem_shape_ball(2, center, 1, &disk));
    check(agfem_cut_create(disk, &grid, &cut_options, &cut));
    check(agfem_extension_create(cut, &options, &extension));
    check(agfem_shape_destroy(disk));
    check(agfem_cut_destroy(cut));
    check(agfem_extension_destroy(extension));
  }

  long size = 0, resident = 0;
  FILE *file = fopen("/proc/self/statm", "r");
  if (file == NULL || fscanf(file, "%ld %ld", &size, &resident) != 2)
    exit(1);
  fclose(file);
  return 1e-6 * resident * sysconf(_SC_PAGESIZE);
}

int main(void) {
  // The first thousand let the collector's heap settle.
  const double settled = megabytes_after(1000), later = megabytes_after(1000);
  printf("%.1f MB, then %.1f MB\n", settled, later);
  return later - settled < 10 ? 0 : 1;
}
