// The C interface of libagfem_cad, which turns a CAD file into triangles. It needs OpenCASCADE and nothing else.
#ifndef AGFEM_CAD_H
#define AGFEM_CAD_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum agfem_cad_format { AGFEM_CAD_STEP = 0, AGFEM_CAD_IGES = 1, AGFEM_CAD_BREP = 2 } agfem_cad_format;

// Reads a file in a child process, so that no fault of the file can end the caller. Any thread may call it.
//
// Lengths are millimetres, or for BREP as they are in the file. The deflection is the greatest distance of a triangle
// from its face, or 0 to choose one.
//
// The answer is a run of arrays, each after its length in bytes as an int64_t. Text is UTF-8, and ends with a zero.
//   fault      text that continues "The file ...", or nothing. After a fault, no array follows.
//   notes      a text for each warning
//   names      a text for each body, empty where the file has none
//   ends       int32_t: for each body, the count of triangles up to its end
//   points     double: three for each corner of each triangle, counter-clockwise seen from outside
//   faces      int32_t: for each triangle its face, counted from 0 in the file's order
//   wholes     int32_t: for each face, the first of the adjacent faces that one round surface was split into
// Returns null when there is no memory for it.
void *agfem_cad_read(const char *path, agfem_cad_format format, double deflection, int64_t *n_bytes);

void agfem_cad_free(void *answer);

#ifdef __cplusplus
}
#endif

#endif
