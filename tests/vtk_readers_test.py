#!/usr/bin/python3
"""VTK's own readers and meshio open what `savevtk` writes, and `vtkload` opens what they write.

    vtk_readers_test.py RITZ
"""
import os
import subprocess
import sys
import tempfile
import unittest
from xml.etree import ElementTree

import meshio
import numpy
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader, vtkUnstructuredGridWriter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

RITZ = os.path.abspath(sys.argv.pop(1))
MESHES = {
    "mesh Th = square(3, 2);": "triangle",
    "mesh3 Th = cube(2, 1, 1);": "tetra",
    "meshS Th = square3(2, 2, [x, y, x*y]);": "triangle",
    "meshL Th = segment(3, [x, x^2, 0]);": "line",
}
FILES = [(f"{binary}.{extension}", binary) for extension in ("vtk", "vtu") for binary in (0, 1)]


def run(script):
    with open("script.edp", "w", encoding="utf-8") as file:
        file.write(script)
    subprocess.run([RITZ, "-nw", "script.edp"], check=True)


def read_with_vtk(name):
    reader = vtkXMLUnstructuredGridReader() if name.endswith(".vtu") else vtkUnstructuredGridReader()
    reader.SetFileName(name)
    reader.Update()
    return reader.GetOutput()


class VtkFiles(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        os.chdir(folder.name)

    def test_fields_have_their_values(self):
        for mesh, cell_type in MESHES.items():
            run(mesh + "int[int] orders = [1, 0];" + "".join(
                f'savevtk("{name}", Th, x/3 + y, [x, y], dataname="p u", order=orders, bin={binary});'
                for name, binary in FILES))
            for name, _ in FILES:
                with self.subTest(mesh=mesh, file=name):
                    read = meshio.read(name)
                    self.assertEqual(read.cells[0].type, cell_type)
                    numpy.testing.assert_allclose(read.point_data["p"].ravel(), read.points @ [1 / 3, 1, 0])
                    centres = read.points[read.cells[0].data].mean(axis=1)
                    numpy.testing.assert_allclose(read.cell_data["u"][0], centres * [1, 1, 0], atol=1e-15)
                    grid = read_with_vtk(name)
                    numpy.testing.assert_array_equal(vtk_to_numpy(grid.GetPoints().GetData()), read.points)
                    for array in ("u", "Label"):
                        numpy.testing.assert_array_equal(vtk_to_numpy(grid.GetCellData().GetArray(array)).ravel(),
                                                         numpy.concatenate(read.cell_data[array]).ravel())

    def test_quadratic_nodes_are_where_vtk_expects_them(self):
        for mesh in MESHES:
            run(mesh + 'savevtk("a.vtu", Th, x*y, dataname="<é&>", order=2);')
            grid = read_with_vtk("a.vtu")
            points = vtk_to_numpy(grid.GetPoints().GetData())
            numpy.testing.assert_allclose(vtk_to_numpy(grid.GetPointData().GetArray("<é&>")),
                                          points[:, 0] * points[:, 1], atol=1e-15)
            for number in range(grid.GetNumberOfCells()):
                cell = grid.GetCell(number)
                for edge in range(cell.GetNumberOfEdges()):
                    start, end, middle = (points[cell.GetEdge(edge).GetPointId(i)] for i in range(3))
                    numpy.testing.assert_allclose(middle, (start + end) / 2)

    def test_a_time_series_lists_its_steps(self):
        run('mesh Th = square(2, 2);'
            'for (int i = 0; i < 3; i++) savevtk("flow.vtu", Th, i, dataname="step", time=i/4.);')
        steps = ElementTree.parse("flow.pvd").findall("Collection/DataSet")
        self.assertEqual([float(step.get("timestep")) for step in steps], [0, 0.25, 0.5])
        for number, step in enumerate(steps):
            self.assertEqual(read_with_vtk(step.get("file")).GetCellData().GetArray("step").GetValue(0), number)

    def test_their_files_are_loaded(self):
        run('savevtk("a.vtu", cube(2, 1, 1, region=4), [x, y, z]);')
        for binary in (False, True):
            meshio.write("meshio.vtk", meshio.read("a.vtu"), binary=binary)
            writer = vtkUnstructuredGridWriter()
            writer.SetInputData(read_with_vtk("a.vtu"))
            writer.SetFileName("vtk.vtk")
            writer.SetFileType(2 if binary else 1)
            writer.Write()
            for name in ("meshio.vtk", "vtk.vtk"):
                run(f'mesh3 Th = vtkload3("{name}", namelabel="Label");'
                    'assert(abs(int3d(Th, 4)(1.) + int2d(Th, 6)(1.) - 2) < 1e-12);')


if __name__ == "__main__":
    unittest.main()
