SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Mesh.MeshSizeMax = 0.4;
Physical Surface("skin", 7) = {1};
Physical Volume("inside", 3) = {1};
