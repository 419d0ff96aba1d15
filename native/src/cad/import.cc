#include "part.h"

#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <BinTools.hxx>
#include <IGESControl_Reader.hxx>
#include <Interface_Check.hxx>
#include <Interface_InterfaceModel.hxx>
#include <STEPControl_Reader.hxx>
#include <StepBasic_Product.hxx>
#include <StepBasic_ProductDefinition.hxx>
#include <StepBasic_ProductDefinitionFormation.hxx>
#include <StepShape_ManifoldSolidBrep.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TopExp_Explorer.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>

#include <fstream>

namespace agfem::cad {
namespace {

// Programs fill in these where the user gave no name.
std::string name_from(const Handle(TCollection_HAsciiString) & text) {
  const std::string name = text.IsNull() ? "" : text->ToCString();
  return name == "NONE" || name == "SOLID" || name.rfind("Open CASCADE", 0) == 0 ? "" : name;
}

// Editors on Windows put a byte-order mark before the text.
IFSelect_ReturnStatus parse_step(STEPControl_Reader &reader, const char *path) {
  std::ifstream text(path, std::ios::binary);
  for (const int mark : {0xEF, 0xBB, 0xBF})
    text.ignore(text.peek() == mark ? 1 : 0);
  return reader.ReadStream(path, text);
}

TopoDS_Shape transfer(XSControl_Reader &reader, IFSelect_ReturnStatus parsing, Notes &notes) {
  if (parsing != IFSelect_RetDone)
    throw Fault("is damaged: its syntax is broken. Copy or export it again.");
  const Handle(Interface_InterfaceModel) model = reader.Model();
  int n_faults = model->GlobalCheck()->NbFails();
  for (int entity = 1; entity <= model->NbEntities(); ++entity)
    n_faults += model->IsErrorEntity(entity) ? 1 : 0;
  if (n_faults > 0)
    notes.push_back("The CAD file has faults in its records (" + std::to_string(n_faults) +
                    "), which were skipped. Check that the part is whole.");
  reader.TransferRoots();
  return reader.OneShape();
}

// A solid has the name of the product that consists of it alone, or else its own.
Import import_step(const char *path, Notes &notes) {
  STEPControl_Reader reader;
  Import file{transfer(reader, parse_step(reader, path), notes), {}};
  const Handle(Transfer_TransientProcess) process = reader.WS()->TransferReader()->TransientProcess();
  std::map<const TopoDS_TShape *, std::string> own_names;
  int n_lost = 0;
  for (int index = 1; index <= reader.Model()->NbEntities(); ++index) {
    const Handle(Standard_Transient) entity = reader.Model()->Value(index);
    const auto body = Handle(StepShape_ManifoldSolidBrep)::DownCast(entity);
    const auto product = Handle(StepBasic_ProductDefinition)::DownCast(entity);
    if (body.IsNull() && product.IsNull())
      continue;
    const TopoDS_Shape shape = process.IsNull() ? TopoDS_Shape() : TransferBRep::ShapeResult(process, entity);
    n_lost += !body.IsNull() && shape.IsNull() ? 1 : 0;
    std::vector<const TopoDS_TShape *> solids;
    for (TopExp_Explorer solid(shape, TopAbs_SOLID); solid.More(); solid.Next())
      solids.push_back(solid.Current().TShape().get());
    if (solids.size() != 1)
      continue;
    if (!body.IsNull())
      own_names[solids[0]] = name_from(body->Name());
    else if (!product->Formation().IsNull() && !product->Formation()->OfProduct().IsNull())
      file.solid_to_name[solids[0]] = name_from(product->Formation()->OfProduct()->Name());
  }
  for (const auto &[solid, name] : own_names)
    if (file.solid_to_name[solid].empty())
      file.solid_to_name[solid] = name;
  if (n_lost > 0)
    notes.push_back("Some solids of the CAD file (" + std::to_string(n_lost) +
                    ") are damaged or belong to no product, and were left out. Check that the part is whole.");
  return file;
}

TopoDS_Shape import_brep(const char *path) {
  const std::string binary_start = "Open CASCADE Topology";
  std::string start;
  std::getline(std::ifstream(path) >> std::ws, start);
  TopoDS_Shape shape;
  if (!(start.rfind(binary_start, 0) == 0 ? BinTools::Read(shape, path) : BRepTools::Read(shape, path, BRep_Builder())))
    throw Fault("is damaged or truncated. Copy or export it again.");
  return shape;
}

} // namespace

Import import_file(const char *path, agfem_cad_format format, Notes &notes) {
  if (format == AGFEM_CAD_STEP)
    return import_step(path, notes);
  if (format == AGFEM_CAD_BREP)
    return {import_brep(path), {}};
  IGESControl_Reader reader;
  reader.SetReadVisible(true);
  return {transfer(reader, reader.ReadFile(path), notes), {}};
}

} // namespace agfem::cad
