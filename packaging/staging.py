"""What the conda package and the archive share: an installed tree, and the conda packages that it links to."""
import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ENVIRONMENT = Path(os.environ["CONDA_PREFIX"]).resolve()
HERE = Path(__file__).resolve().parent


@dataclass(frozen=True)
class Package:
    name: str
    version: str
    build: str
    licence: str
    unpacked: Path


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def version(build: Path) -> str:
    return output(build / "ritz", "--version").split()[1]


def binaries(tree: Path) -> list[Path]:
    def is_binary(path: Path) -> bool:
        with path.open("rb") as file:
            return file.read(4) == b"\x7fELF"

    return [path for path in sorted(tree.rglob("*")) if path.is_file() and not path.is_symlink() and is_binary(path)]


def install(build: Path, tree: Path) -> None:
    output("cmake", "--install", build, "--prefix", tree, "--strip")


def site_packages(tree: Path) -> Path:
    """Where the Python module is, in a folder that is named for its version of Python."""
    for package in tree.glob("lib/python3.*/site-packages/ritz"):
        return package.parent
    sys.exit("this build has no Python module: CMake has said why")


def look_in_own_tree(tree: Path) -> None:
    """An RPATH, as it comes before the LD_LIBRARY_PATH that a cluster's modules set."""
    for binary in binaries(tree):
        folder = os.path.relpath(tree / "lib", binary.parent)
        output("patchelf", "--force-rpath", "--set-rpath", f"$ORIGIN/{folder}", binary)


def owners() -> dict[Path, Package]:
    """The package of each file of the environment."""
    found = {}
    for path in (ENVIRONMENT / "conda-meta").glob("*.json"):
        record = json.loads(path.read_text())
        package = Package(record["name"], record["version"], record["build"], record.get("license", "unknown"),
                          Path(record["extracted_package_dir"]))
        found.update({ENVIRONMENT / file: package for file in record["files"]})
    return found
