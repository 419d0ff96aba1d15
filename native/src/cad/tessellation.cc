#include "part.h"

#include <BRepGProp.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <Poly_Triangulation.hxx>
#include <TopoDS_Compound.hxx>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <utility>

namespace agfem::cad {
namespace {

// The turn of the normal from one triangle to the next. The kinks lower the stress between them in proportion.
constexpr double fine_turn = 0.04, coarse_turn = 0.32;

// The default stays below this many triangles, by turning faster.
constexpr double affordable_triangles = 400'000;

constexpr double promised_volume_error = 5e-4, wanted_volume_error = 2e-4;

// Shares of the part's size: the default's widest deflection, and the least that may be asked for.
constexpr double widest_deflection = 1e-3, least_deflection = 1e-7;

constexpr int most_refinements = 3;

std::string rounded(double value) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.2g", value);
  return text.data();
}

// Faces take the points of their edges from the edges, so neighbours match without cracks.
Triangles mesh(const Part &part, const TopoDS_Shape &all, double turn, double deflection) {
  IMeshTools_Parameters parameters;
  parameters.Angle = 2 * turn;
  parameters.AngleInterior = 4 * turn;
  parameters.Deflection = deflection;
  parameters.MinSize = std::max(1e-3 * deflection, Precision::Confusion());
  BRepTools::Clean(all);
  const BRepMesh_IncrementalMesh mesher(all, parameters);

  Triangles result;
  for (const Body &body : part.bodies) {
    for (const auto &[face, number] : body.faces) {
      TopLoc_Location place;
      const Handle(Poly_Triangulation) triangles = BRep_Tool::Triangulation(face, place);
      const bool is_reversed = (face.Orientation() == TopAbs_REVERSED) != place.Transformation().IsNegative();
      for (int t = 1; !triangles.IsNull() && t <= triangles->NbTriangles(); ++t) {
        for (const int corner : {1, is_reversed ? 3 : 2, is_reversed ? 2 : 3}) {
          const gp_Pnt point = triangles->Node(triangles->Triangle(t)(corner)).Transformed(place.Transformation());
          result.points.insert(result.points.end(), {point.X(), point.Y(), point.Z()});
        }
        result.faces.push_back(number);
      }
    }
    result.ends.push_back(static_cast<int32_t>(result.faces.size()));
  }
  return result;
}

std::vector<double> true_volumes(const Part &part) {
  std::vector<double> volumes;
  for (const Body &body : part.bodies) {
    GProp_GProps properties;
    if (body.is_closed)
      BRepGProp::VolumeProperties(body.shape, properties, 1e-3 * wanted_volume_error);
    volumes.push_back(properties.Mass());
  }
  return volumes;
}

// The largest relative error of a closed body.
double volume_error(const Triangles &triangles, const std::vector<double> &volumes) {
  const auto corner = [&](std::size_t index) {
    return gp_XYZ(triangles.points[3 * index], triangles.points[3 * index + 1], triangles.points[3 * index + 2]);
  };
  double largest = 0;
  for (std::size_t body = 0, t = 0; body < volumes.size(); ++body) {
    double volume = 0;
    for (const std::size_t first = t; t < static_cast<std::size_t>(triangles.ends[body]); ++t) {
      const gp_XYZ a = corner(3 * t);
      volume += (a - corner(3 * first)).DotCross(corner(3 * t + 1) - a, corner(3 * t + 2) - a) / 6;
    }
    largest = volumes[body] == 0 ? largest : std::max(largest, std::abs(std::abs(volume / volumes[body]) - 1));
  }
  return largest;
}

Triangles mesh_by_default(const Part &part, const TopoDS_Shape &all, Notes &notes) {
  double turn = coarse_turn, deflection = widest_deflection * size_of(all);
  Triangles triangles = mesh(part, all, turn, deflection);

  // Halving the turn doubles the triangles on a cylinder, and quadruples those on a sphere.
  double growth = 2;
  const auto can_halve = [&] { return growth * triangles.faces.size() <= affordable_triangles; };
  const auto halve = [&](double shrinking) {
    const double before = triangles.faces.size();
    triangles = mesh(part, all, turn /= 2, deflection /= shrinking);
    growth = std::clamp(1.2 * triangles.faces.size() / before, 2.0, 4.0);
  };
  while (turn > fine_turn && can_halve())
    halve(2);
  if (turn > fine_turn)
    notes.push_back("The CAD file has so many curved faces that their triangles turn by up to " +
                    rounded(turn * 180 / M_PI) + " degrees, which limits the accuracy of stresses on them. " +
                    "Set deflection for finer ones.");

  const std::vector<double> volumes = true_volumes(part);
  double error = volume_error(triangles, volumes);
  for (int step = 0; step < most_refinements && error > wanted_volume_error && can_halve(); ++step) {
    halve(4);
    const double before = std::exchange(error, volume_error(triangles, volumes));
    if (error > 0.8 * before)
      break;
  }
  if (error > promised_volume_error)
    notes.push_back("The triangles miss the volume of a solid in the CAD file by " + rounded(100 * error) +
                    "%. Set deflection for finer ones, or repair the solid.");
  return triangles;
}

} // namespace

Triangles tessellate(const Part &part, double deflection, Notes &notes) {
  TopoDS_Compound all;
  BRep_Builder().MakeCompound(all);
  for (const Body &body : part.bodies)
    for (const NumberedFace &piece : body.faces)
      BRep_Builder().Add(all, piece.face);
  if (deflection == 0)
    return mesh_by_default(part, all, notes);
  if (deflection < least_deflection * size_of(all))
    throw Fault("would have too many triangles: deflection is under " + rounded(least_deflection) +
                " of its size. Raise it, or leave it out.");
  return mesh(part, all, coarse_turn, deflection);
}

} // namespace agfem::cad
