#!/usr/bin/env python3
"""Holds the sources to what docs/architecture.md says of them."""
import collections
import graphlib
import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOURCES = ROOT / "src"
NAMESPACE = re.compile(r"(?ms)^namespace ([\w:]+) \{$(.*?)(?=^namespace|^\} // namespace)")
TYPE_DEFINITION = re.compile(r"(?m)^(?:struct|class|enum class) (\w+) [f:{]")


def documented_folders():
    table = (ROOT / "docs/architecture.md").read_text().split("## Folders")[1].split("\n## ")[0]
    return re.findall(r"^\| `(\w+)` \|", table, flags=re.MULTILINE)


def includes(folder):
    """Pairs of a file under the folder and a header that it includes, both as paths from src/."""
    for path in sorted((SOURCES / folder).rglob("*.?pp")):
        for header in re.findall(r'^#include "(.*)"', path.read_text(), flags=re.MULTILINE):
            yield path.relative_to(SOURCES), Path(header)


class Layers(unittest.TestCase):
    def test_every_folder_is_described_once(self):
        folders = [path.name for path in SOURCES.iterdir() if path.name != "modules"]
        self.assertCountEqual(documented_folders(), folders)

    def test_includes_run_one_way(self):
        folders = documented_folders()
        wrong = [f"{path} includes {header}" for place, folder in enumerate(folders)
                 for path, header in includes(folder) if header.parts[0] not in folders[:place + 1]]
        self.assertEqual(wrong, [])

    def test_syntax_knows_no_numerical_folder(self):
        self.assertEqual({header.parts[0] for _, header in includes("syntax")}, {"base", "syntax"})

    def test_topics_of_the_library_form_no_cycle(self):
        topics = graphlib.TopologicalSorter()
        for path, header in includes("builtins"):
            if header.parts[0] == "builtins" and header.parent != path.parent:
                topics.add(path.parent, header.parent)
        self.assertIn(Path("builtins"), list(topics.static_order()))

    def test_no_two_types_share_a_name(self):
        # The linker would merge their members without a word.
        names = collections.Counter()
        for path in SOURCES.rglob("*.hpp"):
            for space, text in NAMESPACE.findall(path.read_text()):
                names.update((space, name) for name in TYPE_DEFINITION.findall(text))
        self.assertGreater(len(names), 100)
        self.assertEqual([name for name, count in names.items() if count > 1], [])

    def test_only_the_platform_folder_knows_linux(self):
        own = re.compile(r"<(linux/.*|malloc|link|sched|sys/(mman|prctl|syscall|eventfd|inotify|epoll))\.h>"
                         r"|__GLIBC|__linux|\w_np\(")
        files = [*SOURCES.rglob("*.?pp"), *(ROOT / "editor").rglob("*.?pp")]
        self.assertEqual({path.parent for path in files if own.search(path.read_text())}, {SOURCES / "base/platform"})

    def test_headers_open_with_their_job(self):
        headers = [*SOURCES.rglob("*.hpp"), *(ROOT / "editor").rglob("*.hpp")]
        self.assertEqual([path for path in headers if not path.read_text().startswith("// ")], [])

    def test_links_of_the_manual_lead_somewhere(self):
        broken = [f"{page.name}: {link}" for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
                  for link in re.findall(r"\]\(([\w./-]+)[#)]", re.sub(r"(?s)```.*?```|`.*?`", "", page.read_text()))
                  if page.name != "reference.md" and not (page.parent / link).exists()]
        self.assertEqual(broken, [])


if __name__ == "__main__":
    unittest.main()
