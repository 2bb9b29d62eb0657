#!/usr/bin/env python3
"""Makes a notebook of a page of the manual: make_notebook.py PAGE.md NOTEBOOK.ipynb

Each block tagged `freefem` becomes a cell. The page's pictures are left out, since the cells draw them.
"""
import json
import re
import sys
from pathlib import Path


def prose(text: str) -> str:
    text = re.sub(r"(?m)^!\[.*\]\(.*\)\n*", "", text)
    # A notebook is copied away from the manual.
    return re.sub(r"\[([^][]+)\]\(([\w-]+\.md)(?:#[\w-]+)?\)", r"\1 (`\2`)", text)


def cells_of(page: str) -> list[dict[str, object]]:
    cells: list[dict[str, object]] = []
    for number, part in enumerate(re.split(r"(?ms)^```freefem[^\n]*\n(.*?)^```\n", page)):
        if number % 2:
            cells.append({"cell_type": "code", "source": part.strip(), "execution_count": None, "outputs": []})
        else:
            sections = (section.strip() for section in re.split(r"(?m)^(?=## )", prose(part)))
            cells += [{"cell_type": "markdown", "source": section} for section in sections if section]
    return [{"id": f"cell-{number}", "metadata": {}, **cell} for number, cell in enumerate(cells)]


def main(page: Path, notebook: Path) -> None:
    content = {"nbformat": 4, "nbformat_minor": 5, "cells": cells_of(page.read_text("utf-8")),
               "metadata": {"kernelspec": {"name": "ritz", "display_name": "Ritz", "language": "freefem"}}}
    notebook.parent.mkdir(parents=True, exist_ok=True)
    notebook.write_text(json.dumps(content, indent=1, ensure_ascii=False) + "\n", "utf-8")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
