#!/usr/bin/python3
"""VTK's own readers and meshio open what `savevtk` writes, and `vtkload` opens what they write.

    vtk_readers_test.py RITZ
"""
import itertools
import os
import subprocess
import sys
import tempfile
import unittest
from xml.etree import ElementTree

import meshio
import numpy
from vtkmodules import vtkCommonCore
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader, vtkUnstructuredGridWriter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader, vtkXMLUnstructuredGridWriter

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


def grid_with_every_array():
    """A cube of region 4 whose arrays of numbers all hold 0, 1, 0, 1..."""
    run('savevtk("a.vtu", cube(2, 1, 1, region=4));')
    grid = read_with_vtk("a.vtu")
    data = grid.GetPointData()
    kinds = ("Bit Char SignedChar UnsignedChar Short UnsignedShort Int UnsignedInt Long UnsignedLong LongLong "
             "UnsignedLongLong IdType Float Double").split()

    def array(kind, name, width=1):
        made = getattr(vtkCommonCore, f"vtk{kind}Array")()
        made.SetName(name)
        made.SetNumberOfComponents(width)
        made.SetComponentName(width - 1, "last one")
        made.SetNumberOfTuples(grid.GetNumberOfPoints())
        for place, component in itertools.product(range(grid.GetNumberOfPoints()), range(width)):
            made.SetComponent(place, component, (place * width + component) % 2)
        return made

    data.SetScalars(array("UnsignedChar", "colours", 3))
    data.SetVectors(array("Float", "vectors", 3))
    data.SetNormals(array("Float", "normals", 3))
    data.SetTCoords(array("Float", "texture", 2))
    data.SetTensors(array("Double", "stress", 6))
    data.SetGlobalIds(array("IdType", "ids"))
    words = vtkCommonCore.vtkStringArray()
    words.SetName("some words")
    for place in range(grid.GetNumberOfPoints()):
        words.InsertNextValue("# POINTS " * place**2)
    data.SetPedigreeIds(words)
    for kind in kinds:
        data.AddArray(array(kind, kind))
    grid.GetFieldData().AddArray(words)
    return grid, 6 + len(kinds)


def check_every_array(names, count):
    run("".join(f"""{{
        real[int][int] fields(0);
        mesh3 Th = vtkload3("{name}", namelabel="Label", fields=fields);
        assert(abs(int3d(Th, 4)(1.) + int2d(Th, 6)(1.) - 2) < 1e-12 && fields.n == {count});
        for [k, field : fields] {{
            assert(field.n > 0 && field.n%Th.nv == 0);
            for [i, value : field] assert(value == i%2);
        }}
    }}""" for name in names))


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

    def test_every_section_and_type_of_the_legacy_format(self):
        grid, count = grid_with_every_array()
        names = []
        for version, kind in itertools.product((42, 51), (1, 2)):
            names.append(f"{version}-{kind}.vtk")
            writer = vtkUnstructuredGridWriter()
            writer.SetInputData(grid)
            writer.SetFileName(names[-1])
            writer.SetFileVersion(version)
            writer.SetFileType(kind)
            writer.Write()
        check_every_array(names, count)

    def test_every_encoding_of_the_xml_format(self):
        grid, count = grid_with_every_array()
        # VTK 9.1 crashes on writing these strings as XML, unless they are an ordinary array.
        words = grid.GetPointData().GetPedigreeIds()
        grid.GetPointData().SetPedigreeIds(None)
        grid.GetPointData().AddArray(words)
        names = []
        for choice in itertools.product(((0, 0), (1, 0), (2, 0), (2, 1)), (0, 1), (32, 64), (0, 1)):
            (mode, encoded), compressor, header, order = choice
            names.append(f"{mode}-{encoded}-{compressor}-{header}-{order}.vtu")
            writer = vtkXMLUnstructuredGridWriter()
            writer.SetInputData(grid)
            writer.SetFileName(names[-1])
            writer.SetDataMode(mode)
            writer.SetEncodeAppendedData(encoded)
            writer.SetCompressorType(compressor)
            writer.SetBlockSize(64)
            writer.SetHeaderType(header)
            writer.SetByteOrder(order)
            writer.Write()
        check_every_array(names, count)

    def test_every_type_that_meshio_writes(self):
        run('savevtk("a.vtu", cube(2, 1, 1, region=4));')
        mesh = meshio.read("a.vtu")
        for kind in "i1 u1 i2 u2 i4 u4 i8 u8 f4 f8".split():
            mesh.point_data[kind] = (numpy.arange(len(mesh.points)) % 2).astype(kind)
        for binary, version in itertools.product((False, True), ("4.2", "5.1")):
            meshio.vtk.write(f"{binary}-{version}.vtk", mesh, binary=binary, fmt_version=version)
        for binary, compression in itertools.product((False, True), (None, "zlib")):
            meshio.vtu.write(f"{binary}-{compression}.vtu", mesh, binary=binary, compression=compression)
        check_every_array([name for name in os.listdir() if name.startswith(("False", "True"))], 10)

    def test_values_that_are_not_finite_open_in_vtk(self):
        for name in ("a.vtk", "a.vtu"):
            run('mesh Th = square(1, 1); fespace Vh(Th, P1); Vh u; u[] = [1, NaN(), 2*1e308, -2*1e308];'
                f'savevtk("{name}", Th, u, x, dataname="u after", order=1, bin=0);')
            data = read_with_vtk(name).GetPointData()
            self.assertFalse(numpy.isfinite(vtk_to_numpy(data.GetArray("u"))[1:]).any())
            numpy.testing.assert_array_equal(vtk_to_numpy(data.GetArray("after")), [0, 1, 0, 1])


if __name__ == "__main__":
    unittest.main()
