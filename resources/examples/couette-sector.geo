// A sixth of the gap between two cylinders, in cells of third order.
// Make the mesh with: gmsh -2 couette-sector.geo
Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0};
Point(3) = {2, 0, 0};
Point(4) = {2 * Cos(Pi / 3), 2 * Sin(Pi / 3), 0};
Point(5) = {Cos(Pi / 3), Sin(Pi / 3), 0};
Line(1) = {2, 3};
Circle(2) = {3, 1, 4};
Line(3) = {5, 4};
Circle(4) = {2, 1, 5};
Curve Loop(1) = {1, 2, -3, -4};
Plane Surface(1) = {1};
Transfinite Curve{1:4} = 5;
Transfinite Surface{1};
Recombine Surface{1};
Periodic Curve{3} = {1} Rotate{{0, 0, 1}, {0, 0, 0}, Pi / 3};

Physical Curve("inner") = {4};
Physical Curve("outer") = {2};
Physical Surface("fluid") = {1};
Mesh.ElementOrder = 3;
