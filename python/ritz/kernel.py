"""The Jupyter kernel for cells in the language: `python -m ritz.kernel install` tells Jupyter of it."""
import argparse
import json
import os
import resource
import sys
import tempfile
from pathlib import Path

from . import _core
from ._interpreter import Interpreter, include_path
from ._loading import PACKAGE

# Unlike `-m`, this takes no module from the notebook's folder, where a script can write.
_START = "import sys; sys.path[:] = [sys.argv.pop(1), *filter(None, sys.path)]; import ritz.kernel; ritz.kernel.main()"


def main() -> None:
    options = _parser().parse_args()
    if options.command == "install":
        _install(options)
    else:
        _serve(options)


def _parser() -> argparse.ArgumentParser:
    limits = argparse.ArgumentParser(add_help=False)
    limits.add_argument("--safe", action="store_true", help="no commands, and no files outside the notebook's folder")
    limits.add_argument("--time-limit", type=_positive, metavar="SECONDS", help="for each cell")
    limits.add_argument("--memory-limit", type=_positive, metavar="MB", help="for the kernel, with Python's own share")
    limits.add_argument("--threads", type=int, choices=range(1, 1025), metavar="N", help="by default, one a core")
    parser = argparse.ArgumentParser(prog="python -m ritz.kernel", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    install = commands.add_parser("install", parents=[limits], help="write the kernel's specification")
    install.add_argument("--prefix", help="for all users of this prefix, such as /usr/local; by default, for you")
    install.add_argument("--name", help="by default `ritz`, or `ritz-safe`")
    serve = commands.add_parser("serve", parents=[limits], help="what Jupyter runs")
    serve.add_argument("connection_file")
    # A front end may add options that are meant for Python's kernel.
    serve.add_argument("others", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
    return parser


def _positive(text: str) -> float:
    if not 0 < float(text) < 1e9:
        raise argparse.ArgumentTypeError(f"{text} is not a number above 0 and below 1e9")
    return float(text)


def _install(options: argparse.Namespace) -> None:
    from jupyter_client.kernelspec import KernelSpecManager
    limits = {"--time-limit": options.time_limit, "--memory-limit": options.memory_limit, "--threads": options.threads}
    flags = ["--safe"] * options.safe + [f"{flag}={value}" for flag, value in limits.items() if value]
    # `-I` also leaves out the user's own modules.
    python = [sys.executable, *["-I"] * options.safe, "-c", _START, str(PACKAGE.parent)]
    specification = {"argv": [*python, "serve", *flags, "{connection_file}"], "language": "freefem",
                     "display_name": "Ritz (safe mode)" if options.safe else "Ritz"}
    name = options.name or ("ritz-safe" if options.safe else "ritz")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "kernel.json").write_text(json.dumps(specification, indent=1))
        # The copy keeps this mode, and is for others to read too.
        os.chmod(folder, 0o755)
        try:
            print(KernelSpecManager().install_kernel_spec(folder, name, user=not options.prefix, prefix=options.prefix))
        except (OSError, ValueError) as error:
            sys.exit(f"ritz: error: cannot install the kernel: {error}")


def _serve(options: argparse.Namespace) -> None:
    from ._kernel import RitzKernel, RitzKernelApp
    application = RitzKernelApp.instance(kernel_class=RitzKernel)
    application.initialize(["-f", options.connection_file])
    kernel = application.kernel
    kernel.time_limit = options.time_limit or 0
    if options.memory_limit:
        most = resource.getrlimit(resource.RLIMIT_DATA)[1]
        limit = int(options.memory_limit * 1e6)
        resource.setrlimit(resource.RLIMIT_DATA, (limit if most == resource.RLIM_INFINITY else min(limit, most), most))
    if options.safe:
        kernel.refusal = _enter_safe_mode(Path(options.connection_file))
    kernel.script = Interpreter(threads=options.threads or 0, read_line=kernel.read_line)
    application.start()


def _enter_safe_mode(connection_file: Path) -> str:
    """Gives the reason why the notebook's folder cannot be the script's, or nothing."""
    from jupyter_core.paths import jupyter_config_dir, jupyter_data_dir
    folder = Path.cwd()
    own = Path.home(), Path(jupyter_config_dir()), Path(jupyter_data_dir()), connection_file
    resolved = [path.resolve() for path in own]
    # Python goes on importing, on the thread that is confined.
    _core.confine([os.fsencode(path) for path in [*include_path(), *sys.path]])
    if any(path.is_relative_to(folder) for path in resolved):
        return (f"safe mode does not run in {folder}, where a script could change how Jupyter starts: "
                "move the notebook to a folder of its own")
    return ""


if __name__ == "__main__":
    main()
