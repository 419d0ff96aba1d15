// Runs as the library is loaded. On an older processor, compiled C# stops at an illegal instruction without a word.
#include <agfem/agfem.h>

#include <stdio.h>

__attribute__((constructor)) static void report_processor(void) {
  const char *const error = agfem_processor_error();
  if (error != NULL)
    fprintf(stderr, "%s\n", error);
}
