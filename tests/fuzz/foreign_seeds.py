#!/usr/bin/python3
"""Adds seeds in the formats, and their variants, that Ritz reads but does not itself write."""
import struct
from pathlib import Path

import meshio
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader, vtkXMLUnstructuredGridWriter

mesh = meshio.Mesh([[0.0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]], [("triangle", [[0, 1, 2], [1, 3, 2]])],
                   cell_data={"gmsh:physical": [[1, 1]], "gmsh:geometrical": [[1, 1]]})
for binary in (False, True):
    for version in ("2.2", "4.1"):
        meshio.gmsh.write(f"gmsh/{version}-{binary}.msh", mesh, fmt_version=version, binary=binary)
    meshio.vtu.write(f"vtu/compressed-{binary}.vtu", mesh, binary=binary)
    for version in ("4.2", "5.1"):
        meshio.vtk.write(f"vtk/{version}-{binary}.vtk", mesh, fmt_version=version, binary=binary)

reader = vtkXMLUnstructuredGridReader()
reader.SetFileName("vtu/compressed-True.vtu")
writer = vtkXMLUnstructuredGridWriter()
writer.SetInputConnection(reader.GetOutputPort())
writer.SetCompressorTypeToNone()
writer.SetEncodeAppendedData(False)
writer.SetFileName("vtu/appended.vtu")
writer.Write()

# Its mark, the numbers of rows, columns and entries, the rows' lengths, the columns and the values.
Path("petsc/identity").write_bytes(struct.pack(">8i2d", 1211216, 2, 2, 2, 1, 1, 0, 1, 1.0, 1.0))
