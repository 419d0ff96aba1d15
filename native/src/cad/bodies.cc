#include "part.h"

#include <BOPAlgo_Builder.hxx>
#include <BOPTools_AlgoTools.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <IntTools_Context.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedDataMapOfShapeListOfShape.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>

#include <algorithm>
#include <numeric>

namespace agfem::cad {
namespace {

// The gaps between loose faces that are sewn, as shares of the part's size. The narrowest that closes it is used.
constexpr double sewing_shares[] = {1e-7, 1e-5, 1e-4};

// Files state lengths and directions to at least this relative accuracy.
constexpr double same_surface = 1e-6;

TopoDS_Compound empty_compound() {
  TopoDS_Compound compound;
  BRep_Builder().MakeCompound(compound);
  return compound;
}

TopoDS_Shape sewn(const TopoDS_Shape &faces) {
  TopoDS_Shape result;
  for (const double share : sewing_shares) {
    BRepBuilderAPI_Sewing sewing(share * size_of(faces));
    sewing.Add(faces);
    sewing.Perform();
    result = sewing.SewedShape();
    if (sewing.NbFreeEdges() == 0)
      break;
  }
  return result;
}

// IGES, and STEP from surface modellers, give faces that belong to no solid. What they enclose is one more body.
void add_loose_faces(const TopoDS_Shape &all, std::vector<Body> &bodies, Notes &notes) {
  TopoDS_Compound loose = empty_compound(), closed = empty_compound();
  for (TopExp_Explorer shell(all, TopAbs_SHELL, TopAbs_SOLID); shell.More(); shell.Next())
    BRep_Builder().Add(BRep_Tool::IsClosed(shell.Current()) ? closed : loose, shell.Current());
  for (TopExp_Explorer face(all, TopAbs_FACE, TopAbs_SHELL); face.More(); face.Next())
    BRep_Builder().Add(loose, face.Current());

  const TopoDS_Shape joined = loose.NbChildren() > 0 ? sewn(loose) : loose;
  TopoDS_Compound open = empty_compound();
  for (TopExp_Explorer shell(joined, TopAbs_SHELL); shell.More(); shell.Next())
    BRep_Builder().Add(BRep_Tool::IsClosed(shell.Current()) ? closed : open, shell.Current());
  for (TopExp_Explorer face(joined, TopAbs_FACE, TopAbs_SHELL); face.More(); face.Next())
    BRep_Builder().Add(open, face.Current());

  // With no solid in the file, the caller decides about open surfaces: it may close them, or refuse them.
  const bool keeps_open = bodies.empty() && open.NbChildren() > 0;
  if (keeps_open)
    BRep_Builder().Add(closed, open);
  else if (open.NbChildren() > 0)
    notes.push_back("Open surfaces beside the solids of the CAD file (" + std::to_string(open.NbChildren()) +
                    ") were left out. Check that the part is whole.");
  if (closed.NbChildren() > 0)
    bodies.push_back({closed, "", !keeps_open, {}});
}

bool are_close(const gp_Pnt &a, const gp_Pnt &b, double scale) { return a.Distance(b) <= same_surface * scale; }

bool are_close(double a, double b) { return std::abs(a - b) <= same_surface * std::abs(a); }

bool are_on_one_round_surface(const TopoDS_Shape &one, const TopoDS_Shape &other) {
  const BRepAdaptor_Surface a(TopoDS::Face(one), false), b(TopoDS::Face(other), false);
  if (a.GetType() != b.GetType())
    return false;
  const auto are_parallel = [](const auto &p, const auto &q) { return p.Axis().IsParallel(q.Axis(), same_surface); };
  switch (a.GetType()) {
  case GeomAbs_Cylinder:
    return are_close(a.Cylinder().Radius(), b.Cylinder().Radius()) && are_parallel(a.Cylinder(), b.Cylinder()) &&
           gp_Lin(a.Cylinder().Axis()).Distance(b.Cylinder().Location()) <= same_surface * a.Cylinder().Radius();
  case GeomAbs_Cone:
    return are_close(std::abs(a.Cone().SemiAngle()), std::abs(b.Cone().SemiAngle())) &&
           are_parallel(a.Cone(), b.Cone()) && are_close(a.Cone().Apex(), b.Cone().Apex(), size_of(one));
  case GeomAbs_Sphere:
    return are_close(a.Sphere().Radius(), b.Sphere().Radius()) &&
           are_close(a.Sphere().Location(), b.Sphere().Location(), a.Sphere().Radius());
  case GeomAbs_Torus:
    return are_close(a.Torus().MajorRadius(), b.Torus().MajorRadius()) &&
           are_close(a.Torus().MinorRadius(), b.Torus().MinorRadius()) && are_parallel(a.Torus(), b.Torus()) &&
           are_close(a.Torus().Location(), b.Torus().Location(), a.Torus().MajorRadius());
  default:
    return false;
  }
}

// Many programs export a hole as two half cylinders, although their users see one face.
std::vector<int32_t> find_wholes(const std::vector<Body> &bodies, const TopTools_IndexedMapOfShape &faces) {
  std::vector<int32_t> wholes(faces.Extent());
  std::iota(wholes.begin(), wholes.end(), 0);
  const auto first_of = [&](int32_t face) {
    while (wholes[face] != face)
      face = wholes[face];
    return face;
  };
  for (const Body &body : bodies) {
    TopTools_IndexedDataMapOfShapeListOfShape edge_to_faces;
    TopExp::MapShapesAndAncestors(body.shape, TopAbs_EDGE, TopAbs_FACE, edge_to_faces);
    for (const TopTools_ListOfShape &sides : edge_to_faces) {
      if (sides.Extent() != 2 || !are_on_one_round_surface(sides.First(), sides.Last()))
        continue;
      const int32_t a = first_of(faces.FindIndex(sides.First()) - 1), b = first_of(faces.FindIndex(sides.Last()) - 1);
      wholes[std::max(a, b)] = std::min(a, b);
    }
  }
  std::transform(wholes.begin(), wholes.end(), wholes.begin(), first_of);
  return wholes;
}

// Two tessellations of one curved face would leave slivers of void between bodies that are meant to be bonded.
void share_faces(std::vector<Body> &bodies, Notes &notes) {
  std::vector<Bnd_Box> boxes(bodies.size());
  for (std::size_t i = 0; i < bodies.size(); ++i)
    BRepBndLib::Add(bodies[i].shape, boxes[i], false);
  BOPAlgo_Builder splitter;
  for (std::size_t i = 0; i < bodies.size(); ++i)
    if (std::count_if(boxes.begin(), boxes.end(), [&](const Bnd_Box &box) { return !box.IsOut(boxes[i]); }) > 1)
      splitter.AddArgument(bodies[i].shape);
  if (splitter.Arguments().Extent() < 2)
    return;
  splitter.SetNonDestructive(true);
  splitter.Perform();
  if (splitter.HasErrors()) {
    notes.push_back("The solids of the CAD file could not be matched where they touch, so thin gaps may part them "
                    "along curved faces. Unite them before exporting.");
    return;
  }

  const Handle(IntTools_Context) context = new IntTools_Context;
  for (Body &body : bodies) {
    std::vector<NumberedFace> pieces;
    for (const auto &[face, number] : body.faces) {
      const TopTools_ListOfShape *images = splitter.Images().Seek(face);
      if (images == nullptr) {
        pieces.push_back({face, number});
        continue;
      }
      for (const TopoDS_Shape &image : *images) {
        const bool is_reversed = BOPTools_AlgoTools::IsSplitToReverse(image, face, context);
        pieces.push_back({TopoDS::Face(is_reversed ? image.Reversed() : image), number});
      }
    }
    body.faces = pieces;
  }
}

} // namespace

double size_of(const TopoDS_Shape &shape) {
  Bnd_Box box;
  BRepBndLib::Add(shape, box, false);
  if (box.IsVoid() || box.IsOpen())
    throw Fault("is damaged: it has a face without bounds. Copy or export it again.");
  return std::sqrt(box.SquareExtent());
}

Part find_bodies(const Import &file, Notes &notes) {
  Part part;
  for (TopExp_Explorer solid(file.shape, TopAbs_SOLID); solid.More(); solid.Next()) {
    const auto name = file.solid_to_name.find(solid.Current().TShape().get());
    part.bodies.push_back({solid.Current(), name == file.solid_to_name.end() ? "" : name->second, true, {}});
  }
  add_loose_faces(file.shape, part.bodies, notes);

  TopTools_IndexedMapOfShape faces;
  for (Body &body : part.bodies) {
    for (TopExp_Explorer face(body.shape, TopAbs_FACE); face.More(); face.Next()) {
      const TopAbs_Orientation side = face.Current().Orientation();
      const int32_t number = faces.Add(face.Current()) - 1;
      if (side == TopAbs_FORWARD || side == TopAbs_REVERSED)
        body.faces.push_back({TopoDS::Face(face.Current()), number});
    }
  }
  if (faces.IsEmpty())
    throw Fault("has no solid and no face. Export the part as a solid, with its components in the same file.");
  part.wholes = find_wholes(part.bodies, faces);
  share_faces(part.bodies, notes);
  return part;
}

} // namespace agfem::cad
