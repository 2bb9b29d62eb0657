#!/usr/bin/env python3
"""Edits a script in Neovim, set up by the lines of the manual: neovim_test.py RITZ"""
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
manual = (HERE / "../../docs/language-server.md").read_text()

with tempfile.TemporaryDirectory(prefix="a b é") as home:
    Path(home, "init.lua").write_text(re.search(r"(?s)```lua\n(.*?)```", manual)[1])
    Path(home, "part.idp").write_text("// The domain.\nmesh Th = square(2, 2);\n")
    Path(home, "main.edp").write_text('include "part.idp"\nstring s = "𝒖" + Tk.nt;\n')
    environment = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
    environment.update(HOME=home, PATH=f"{Path(sys.argv[1]).resolve().parent}:{os.environ['PATH']}",
                       STEPS=str(HERE / "neovim_steps.lua"))
    command = ["nvim", "--headless", "-n", "-i", "NONE", "-u", "init.lua", "main.edp",
               "-c", "lua dofile(vim.env.STEPS)"]
    sys.exit(subprocess.run(command, cwd=home, env=environment, stdin=subprocess.DEVNULL, timeout=240).returncode)
