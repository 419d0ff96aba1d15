// A CAD file on its way to triangles: imported, sorted into bodies, and tessellated.
#ifndef AGFEM_CAD_PART_H
#define AGFEM_CAD_PART_H

#include <agfem/cad.h>

#include <TopoDS_Face.hxx>
#include <TopoDS_Shape.hxx>

#include <map>
#include <stdexcept>
#include <string>
#include <vector>

namespace agfem::cad {

// Its text continues "The file ...".
struct Fault : std::runtime_error {
  using std::runtime_error::runtime_error;
};

using Notes = std::vector<std::string>;

struct Import {
  TopoDS_Shape shape;
  std::map<const TopoDS_TShape *, std::string> solid_to_name;
};

struct NumberedFace {
  TopoDS_Face face;
  int32_t number;
};

struct Body {
  TopoDS_Shape shape;
  std::string name;
  bool is_closed;
  // Where another body touches a face, it is in several pieces with one number.
  std::vector<NumberedFace> faces;
};

struct Part {
  std::vector<Body> bodies;
  // For each face, the first of the adjacent faces that lie on the same round surface.
  std::vector<int32_t> wholes;
};

struct Triangles {
  std::vector<int32_t> ends;
  std::vector<double> points;
  std::vector<int32_t> faces;
};

Import import_file(const char *path, agfem_cad_format format, Notes &notes);

// Bodies that touch share the faces between them, so that their triangles match there.
Part find_bodies(const Import &file, Notes &notes);

Triangles tessellate(const Part &part, double deflection, Notes &notes);

// The diagonal of the box around a shape.
double size_of(const TopoDS_Shape &shape);

} // namespace agfem::cad

#endif
