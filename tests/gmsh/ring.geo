// A quarter of the ring between radii 1 and 2, in two parts; with layers > 0, extruded to height 1.
// quads is the number of parts that are quadrilaterals. The second part is numbered clockwise.
DefineConstant[quads = 0, layers = 0];
Point(1) = {0, 0, 0};
For k In {0:2}
  Point(2 + k) = {Cos(k * Pi / 4), Sin(k * Pi / 4), 0, 0.4};
  Point(5 + k) = {2 * Cos(k * Pi / 4), 2 * Sin(k * Pi / 4), 0, 0.4};
  Line(1 + k) = {2 + k, 5 + k};
EndFor
For k In {0:1}
  Circle(4 + k) = {2 + k, 1, 3 + k};
  Circle(6 + k) = {5 + k, 1, 6 + k};
EndFor
Curve Loop(1) = {1, 6, -2, -4};
Curve Loop(2) = {5, 3, -7, -2};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Transfinite Curve{1:3} = 3;
Transfinite Curve{4:7} = 4;
If (quads > 0)
  Transfinite Surface{1:quads};
  Recombine Surface{1:quads};
EndIf

If (layers == 0)
  Physical Curve("inner wall") = {4, 5};
  Physical Curve(7) = {6, -7};
  Physical Surface("fluid") = {1, 2};
  Physical Surface("first part") = {1};
Else
  first[] = Extrude {0, 0, 1} { Surface{1}; Layers{layers}; Recombine; };
  second[] = Extrude {0, 0, 1} { Surface{2}; Layers{layers}; Recombine; };
  Physical Surface("inner wall") = {first[5], second[2]};
  Physical Surface(7) = {first[3], second[4]};
  Physical Volume("fluid") = {first[1], second[1]};
EndIf
