// A 45° slope of height 1, finest at its toe.
// Mesh it with: gmsh -2 slope.geo -format msh41
toe = 0.02;
near = 0.09;
far = 0.4;

Point(1) = {-1, -0.6, 0, far};
Point(2) = {2.6, -0.6, 0, far};
Point(3) = {2.6, 1, 0, far / 2};
Point(4) = {1, 1, 0, near};
Point(5) = {0, 0, 0, toe};
Point(6) = {-1, 0, 0, far};
For i In {1 : 6}
  Line(i) = {i, i % 6 + 1};
EndFor
Curve Loop(1) = {1 : 6};
Plane Surface(1) = {1};

Physical Surface("ground") = {1};
Physical Curve("fixed") = {1, 2, 6};
