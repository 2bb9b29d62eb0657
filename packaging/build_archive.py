#!/usr/bin/env python3
"""Makes an archive that needs only the C library, from a build in the conda environment.

    build_archive.py BUILD_FOLDER OUTPUT_FOLDER
"""
import platform
import re
import shutil
import sys
import tempfile
from pathlib import Path

import staging

C_LIBRARY = re.compile(r"lib(c|m|mvec|dl|rt|util|pthread|resolv)\.so\.\d")
# What the libraries read as they run. The launcher tells them where it is.
DATA = ["fonts/DejaVu*", "share/X11/locale", "share/openmpi/help-*", "share/pmix/help-*"]
# What stands beside the launcher, and where it is in the tree.
LINKS = {"examples": "share/ritz/examples", "manual": "share/doc/ritz", "tutorial.ipynb": "share/ritz/tutorial.ipynb"}


def linked_libraries(tree: Path) -> set[Path]:
    """All that the tree's binaries load from the environment, directly or not."""
    libraries = set()
    for binary in staging.binaries(tree):
        for name, place in re.findall(r"(\S+) => (.*?)(?: \(0x\w+\))?$", staging.output("ldd", binary), re.MULTILINE):
            if Path(place).resolve().is_relative_to(staging.ENVIRONMENT):
                libraries.add(staging.ENVIRONMENT / "lib" / name)
            elif not C_LIBRARY.fullmatch(name) and not Path(place).resolve().is_relative_to(tree):
                sys.exit(f"{binary.name} needs {name}, which is not in the conda environment")
    return libraries


def copy_libraries(libraries: set[Path], folder: Path) -> None:
    """One file may have several names, as OpenBLAS has, and must be loaded only once."""
    for library in libraries:
        file = library.resolve(strict=True)
        if not (folder / file.name).exists():
            shutil.copy(file, folder)
        if library.name != file.name:
            (folder / library.name).symlink_to(file.name)


def copy_data(tree: Path) -> set[Path]:
    paths = {path for pattern in DATA for match in staging.ENVIRONMENT.glob(pattern)
             for path in (match, *match.rglob("*")) if path.is_file()}
    for path in paths:
        target = tree / path.relative_to(staging.ENVIRONMENT)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, target)
    (tree / "etc/fonts").mkdir(parents=True)
    shutil.copy(staging.HERE / "fonts.conf", tree / "etc/fonts")
    return paths


def credit(files: set[Path], folder: Path) -> None:
    owners = staging.owners()
    packages = sorted({owners[file.resolve()] for file in files}, key=lambda package: package.name)
    folder.mkdir()
    lines = [f"{package.name} {package.version} {package.build}: {package.licence}\n" for package in packages]
    (folder / "README").write_text("The archive holds files of these conda-forge packages. "
                                   "The recipe of each names its source.\n\n" + "".join(lines))
    for package in packages:
        if (package.unpacked / "info/licenses").is_dir():
            shutil.copytree(package.unpacked / "info/licenses", folder / package.name)


def main(build: Path, folder: Path) -> None:
    name = f"ritz-{staging.version(build)}-linux-{platform.machine()}"
    with tempfile.TemporaryDirectory() as scratch:
        top = Path(scratch).resolve() / name
        tree = top / "tree"
        staging.install(build, tree)
        # conda-forge's PETSc links ParMETIS, whose licence forbids passing it on.
        for module in tree.glob("lib/ritz/petsc*.so"):
            module.unlink()
        # Only the user knows which Python is to run the kernel.
        shutil.rmtree(tree / "share/jupyter")
        libraries = linked_libraries(tree)
        if any("parmetis" in library.name for library in libraries):
            sys.exit("the archive would hold ParMETIS")
        staging.look_in_own_tree(tree)
        copy_libraries(libraries, tree / "lib")
        credit(libraries | copy_data(tree), top / "licences")
        shutil.copy(staging.HERE / "launcher", top / "ritz")
        for link, target in {**LINKS, "python": str(staging.site_packages(tree).relative_to(tree))}.items():
            (top / link).symlink_to(Path("tree", target))
        archive = folder / f"{name}.tar.gz"
        staging.output("tar", "--create", "--gzip", "--owner=0", "--group=0", "--file", archive, "-C", scratch, name)
    print(archive)


if __name__ == "__main__":
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))
