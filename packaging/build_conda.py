#!/usr/bin/env python3
"""Makes a conda package from a build in the conda environment: build_conda.py BUILD_FOLDER OUTPUT_FOLDER"""
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import staging

# These keep their interface from one release to the next.
STABLE = {"libgcc", "libstdcxx", "libgomp", "libblas", "libcblas", "liblapack", "liblapacke", "libexpat", "libglib",
          "libzlib", "xorg-libx11"}


def requirement(package: staging.Package) -> str:
    if package.name in STABLE:
        return f"{package.name} >={package.version}"
    series = ".".join(package.version.split(".")[:2])
    # PETSc's and SLEPc's builds for real and for complex numbers have the same name and version.
    return f"{package.name} {series}.*" + (" real*" if package.name in ("petsc", "slepc") else "")


def requirements(tree: Path) -> list[str]:
    owners = staging.owners()
    libraries = {staging.ENVIRONMENT / "lib" / name for binary in staging.binaries(tree)
                 for name in staging.output("patchelf", "--print-needed", binary).split()}
    linked = {requirement(owners[library]) for library in libraries if library in owners}
    python = staging.site_packages(tree).parent.name.removeprefix("python")
    module = {f"python {python}.*", f"python_abi {python}.* *_cp{python.replace('.', '')}", "numpy"}
    return sorted(linked | module | {"__glibc >=2.28", "fonts-conda-forge"})


def main(build: Path, folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        tree = work / "recipe/tree"
        staging.install(build, tree)
        staging.look_in_own_tree(tree)
        recipe = (staging.HERE / "recipe.yaml").read_text()
        recipe = recipe.replace("@VERSION@", staging.version(build)).replace("@RUN@", json.dumps(requirements(tree)))
        (work / "recipe/recipe.yaml").write_text(recipe)
        subprocess.run(["rattler-build", "build", "--quiet", "--test", "skip", "--no-include-recipe",
                        "--recipe", work / "recipe", "--output-dir", work / "channel"], check=True)
        # A channel, with its index: a package that is installed as a file gets none of its dependencies.
        for platform in "linux-64", "noarch":
            shutil.rmtree(folder / "channel" / platform, ignore_errors=True)
            shutil.copytree(work / "channel" / platform, folder / "channel" / platform, copy_function=shutil.copyfile)
    print(*(folder / "channel").glob("*/*.conda"))


if __name__ == "__main__":
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))
