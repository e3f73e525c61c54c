// The solid of ring.geo in tetrahedra. With pyramids = 1, its first part is hexahedra, joined by pyramids.
DefineConstant[pyramids = 0];
Include "ring.geo";
Delete Physicals;
If (pyramids)
  Transfinite Surface{1};
  Recombine Surface{1};
  first[] = Extrude {0, 0, 1} { Surface{1}; Layers{2}; Recombine; };
Else
  first[] = Extrude {0, 0, 1} { Surface{1}; };
EndIf
second[] = Extrude {0, 0, 1} { Surface{2}; };
Physical Surface("inner wall") = {first[5], second[2]};
Physical Surface(7) = {first[3], second[4]};
Physical Volume("fluid") = {first[1], second[1]};
