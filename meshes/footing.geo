// Half of a strip load 2 wide on a layer 8 wide and 4 deep, with a fan at the load's edge.
// Mesh it with: gmsh -2 footing.geo -format msh41
rays = 24;
radius = 0.8;
near = 0.12;
far = 1.2;

Point(1) = {1, 0, 0, near};
Point(2) = {0, 0, 0, 2 * near};
Point(3) = {0, -4, 0, far};
Point(4) = {8, -4, 0, far};
Point(5) = {8, 0, 0, far};
For i In {0 : rays}
  Point(100 + i) = {1 - radius * Cos(Pi * i / rays), -radius * Sin(Pi * i / rays) * (i < rays), 0, near};
  Line(100 + i) = {1, 100 + i};
EndFor
For i In {0 : rays - 1}
  Line(200 + i) = {100 + i, 101 + i};
  Curve Loop(200 + i) = {100 + i, 200 + i, -(101 + i)};
  Plane Surface(200 + i) = {200 + i};
EndFor
Transfinite Curve{100 : 100 + rays, 200 : 199 + rays} = 2;
Transfinite Surface{200 : 199 + rays};

Line(1) = {100, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 5};
Line(5) = {5, 100 + rays};
Curve Loop(1) = {1, 2, 3, 4, 5, -(199 + rays) : -200};
Plane Surface(1) = {1};

Physical Surface("ground") = {1, 200 : 199 + rays};
Physical Curve("load") = {1, 100};
Physical Curve("symmetry") = {2};
Physical Curve("fixed") = {3, 4};
