// The source of bracket.stl: gmsh -2 -bin -format stl bracket.geo
// and of bracket.step: gmsh -0 -o bracket.step bracket.geo
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 60, 40, 8};
Box(2) = {0, 0, 0, 8, 40, 50};
Box(3) = {8, 0, 8, 8, 40, 8};
BooleanUnion(4) = { Volume{1}; Delete; }{ Volume{2, 3}; Delete; };
Cylinder(5) = {16, -1, 16, 0, 42, 0, 8};
Cylinder(6) = {42, 20, -1, 0, 0, 10, 6};
Cylinder(7) = {-1, 20, 35, 10, 0, 0, 6};
BooleanDifference(8) = { Volume{4}; Delete; }{ Volume{5, 6, 7}; Delete; };
Mesh.MeshSizeFromCurvature = 32;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeMax = 30;
