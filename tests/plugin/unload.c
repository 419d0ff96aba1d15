// A host that loads the library as a plugin, uses it and closes it, again and again, finds it still in place.
#include <agfem/agfem.h>

#include <dlfcn.h>
#include <stdio.h>

typedef agfem_status (*make_ball)(int32_t, const double *, double, agfem_shape **);
typedef agfem_status (*destroy_shape)(agfem_shape *);

static int use_and_close(const char *path) {
  void *library = dlopen(path, RTLD_NOW);
  if (library == NULL)
    return 0;
  const double center[2] = {0, 0};
  agfem_shape *disk = NULL;
  return ((make_ball)dlsym(library, "agfem_shape_ball"))(2, center, 1, &disk) == AGFEM_OK &&
         ((destroy_shape)dlsym(library, "agfem_shape_destroy"))(disk) == AGFEM_OK && dlclose(library) == 0;
}

int main(int argc, char **argv) {
  if (argc != 2)
    return 2;

  // Closed before any call, it is kept only if it was linked to stay.
  void *unused = dlopen(argv[1], RTLD_NOW);
  if (unused == NULL || dlclose(unused) != 0 || dlopen(argv[1], RTLD_NOW | RTLD_NOLOAD) == NULL) {
    fputs("The library was unloaded.\n", stderr);
    return 1;
  }
  for (int round = 0; round < 3; ++round)
    if (!use_and_close(argv[1]))
      return 1;
  return 0;
}
