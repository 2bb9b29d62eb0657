"""Loads the compiled part, or says what it needs."""
import os
import re
import sys
from pathlib import Path

PACKAGE = Path(__file__).absolute().parent


def _tell_libraries_of_archive() -> None:
    """As the archive's launcher does. No other installation has fonts of its own, or a `ritz` beside its tree."""
    tree = PACKAGE.resolve().joinpath("../../../..").resolve()
    fonts = tree / "etc/fonts/fonts.conf"
    if tree.name == "tree" and (tree.parent / "ritz").is_file() and fonts.is_file():
        for name, place in ("FONTCONFIG_FILE", fonts), ("OPAL_PREFIX", tree), ("PMIX_PREFIX", tree):
            os.environ.setdefault(name, str(place))


def _advice(cause: ImportError) -> str:
    built = [".".join(version) for path in PACKAGE.glob("_core.*.so")
             for version in re.findall(r"cpython-(\d)(\d+)", path.name)]
    running = "{}.{}".format(*sys.version_info)
    if not built:
        return f"{PACKAGE} lacks Ritz's compiled part: run `./dev build`, and import from build/python"
    if running not in built:
        return f"this copy of Ritz is built for Python {' or '.join(built)}, and {sys.executable} is Python {running}"
    if "libstdc++" in str(cause):
        return "an older libstdc++ is loaded already: import ritz before NumPy and other compiled modules"
    return f"Ritz's compiled part cannot be loaded: {cause}"


_tell_libraries_of_archive()
try:
    import ritz._core as core
except ImportError as error:
    raise ImportError(_advice(error), name="ritz") from error

__all__ = ["PACKAGE", "core"]
