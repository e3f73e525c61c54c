// One period of a channel, with a plate of no thickness on each wall.
// Make the mesh with: gmsh -2 baffled-channel.geo
For i In {0:4}
  For j In {0:2}
    Point(1 + 3 * i + j) = {0.75 * i, 0.5 * j, 0};
  EndFor
  For j In {0:1}
    Line(100 + 2 * i + j) = {1 + 3 * i + j, 2 + 3 * i + j};
  EndFor
EndFor
For i In {0:3}
  For j In {0:2}
    Line(200 + 3 * i + j) = {1 + 3 * i + j, 4 + 3 * i + j};
  EndFor
  For j In {0:1}
    Curve Loop(1 + 2 * i + j) = {200 + 3 * i + j, 102 + 2 * i + j, -(201 + 3 * i + j), -(100 + 2 * i + j)};
    Plane Surface(1 + 2 * i + j) = {1 + 2 * i + j};
  EndFor
EndFor
Transfinite Curve{100:109} = 5;
Transfinite Curve{200:211} = 7;
Transfinite Surface{1:8};
Recombine Surface{1:8};
Periodic Curve{108, 109} = {100, 101} Translate{3, 0, 0};

Physical Curve("plates") = {102, 107};
Physical Curve("floor") = {200:209:3};
Physical Curve("roof") = {202:211:3};
Physical Surface("fluid") = {1:8};
