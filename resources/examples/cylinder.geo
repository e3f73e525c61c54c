// The channel and cylinder of Schaefer and Turek (1996), in curved quadrilaterals.
// Make the mesh with: gmsh -2 cylinder.geo
DefineConstant[around = 6, outwards = 6, along = 18];  // cells: a quarter turn, to the walls, down the wake

corner = 0.05 / Sqrt(2);
Point(1) = {0.2, 0.2, 0};
Point(2) = {0.2 - corner, 0.2 - corner, 0};
Point(3) = {0.2 + corner, 0.2 - corner, 0};
Point(4) = {0.2 + corner, 0.2 + corner, 0};
Point(5) = {0.2 - corner, 0.2 + corner, 0};
Point(6) = {0, 0, 0};
Point(7) = {0.4, 0, 0};
Point(8) = {0.4, 0.41, 0};
Point(9) = {0, 0.41, 0};
Point(10) = {2.2, 0, 0};
Point(11) = {2.2, 0.41, 0};

// Four blocks between the cylinder and a square.
For k In {0:3}
  Circle(1 + k) = {2 + k, 1, 2 + (k + 1) % 4};
  Line(5 + k) = {6 + k, 6 + (k + 1) % 4};
  Line(9 + k) = {2 + k, 6 + k};
EndFor
For k In {0:3}
  Curve Loop(1 + k) = {9 + k, 5 + k, -(9 + (k + 1) % 4), -(1 + k)};
  Plane Surface(1 + k) = {1 + k};
EndFor

// One block for the wake.
Line(13) = {7, 10};
Line(14) = {10, 11};
Line(15) = {8, 11};
Curve Loop(5) = {13, 14, -15, -6};
Plane Surface(5) = {5};

Transfinite Curve{1:8, 14} = around + 1;
Transfinite Curve{9:12} = outwards + 1 Using Progression 5^(1 / outwards);
Transfinite Curve{13, 15} = along + 1 Using Progression 3^(1 / along);
Transfinite Surface{1:5};
Recombine Surface{1:5};

Physical Curve("inlet") = {8};
Physical Curve("outlet") = {14};
Physical Curve("walls") = {5, 7, 13, 15};
Physical Curve("cylinder") = {1:4};
Physical Surface("fluid") = {1:5};

Mesh.ElementOrder = 2;
