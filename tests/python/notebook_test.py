"""The Jupyter kernel, the magic `%%ritz` and the tutorial's notebook, through Jupyter's own clients."""
import base64
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import nbformat
from jupyter_client.manager import start_new_kernel
from nbclient import NotebookClient

import ritz

BUILD = Path(ritz.__file__).parents[2]
PATIENCE = 300
TIMEOUTS = {"timeout": PATIENCE, "startup_timeout": PATIENCE}


def setUpModule():
    global home
    folder = tempfile.TemporaryDirectory()
    unittest.addModuleCleanup(folder.cleanup)
    home = Path(folder.name)
    os.environ.update(HOME=folder.name, JUPYTER_DATA_DIR=str(home / "data"), JUPYTER_RUNTIME_DIR=str(home / "run"),
                      JUPYTER_PATH=str(home / "data"), IPYTHONDIR=str(home / "ipython"),
                      PYDEVD_DISABLE_FILE_VALIDATION="1")
    (home / "work").mkdir()
    os.chdir(home / "work")
    for flags in [], ["--safe", "--time-limit", "1", "--memory-limit", "3000", "--threads", "1"]:
        subprocess.run([sys.executable, "-m", "ritz.kernel", "install", *flags], check=True, stdout=subprocess.DEVNULL)


def executed(cells, kernel):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    NotebookClient(notebook, kernel_name=kernel, allow_errors=True, **TIMEOUTS).execute()
    return notebook.cells


def text_of(cell):
    return "".join(output.get("text", "\n".join(output.get("traceback", []))) for output in cell.outputs)


def pictures_of(cell):
    return [output.data for output in cell.outputs if "image/png" in output.get("data", {})]


def film_of(cell):
    [picture] = pictures_of(cell)
    return base64.b64decode(re.search('src="data:image/gif;base64,(.*)"', picture["text/html"])[1])


def frame_count(gif):
    return len(re.findall(rb"(?s)\x21\xf9\x04....\x00\x2c", gif))


class Notebooks(unittest.TestCase):
    def test_the_tutorial(self):
        notebook = nbformat.read(BUILD / "share/ritz/tutorial.ipynb", 4)
        nbformat.validate(notebook)
        NotebookClient(notebook, **TIMEOUTS).execute()
        cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
        self.assertEqual([len(pictures_of(cell)) for cell in cells], [2, 1, 0, 1, 0, 1, 1, 1, 1])
        self.assertEqual([item for cell in cells for item in cell.outputs if item.get("name") == "stderr"], [])
        self.assertEqual(text_of(cells[4]), "25\n")
        self.assertAlmostEqual(float(text_of(cells[-1]).split()[-1]), -0.1034, delta=0.005)
        self.assertIn(frame_count(film_of(cells[5])), range(16, 34))

    def test_the_magic(self):
        cells = executed(["%load_ext ritz\nimport ritz\nother = ritz.Interpreter()\nother['n'] = 3",
                          "%%ritz other\nmesh Th = square(n, n);\nplot(Th);\nTh.nv",
                          "%%ritz\nint k = 2;\nk = k/0;",
                          "print(other['Th.nt'], script['k'])",
                          "script = 1", "%%ritz\n1"], "python3")
        self.assertEqual((len(pictures_of(cells[1])), text_of(cells[1]), text_of(cells[3])), (1, "16\n", "18 2\n"))
        self.assertRegex(text_of(cells[2]), r"^In\[3\]:3:\d+: .*division by zero")
        self.assertIn("no ritz.Interpreter", text_of(cells[5]))

    def test_safe_mode(self):
        (home / "secret.txt").write_text("1")
        (home / "work/argparse.py").write_text("raise SystemExit('the kernel took a module from the folder')")
        self.addCleanup((home / "work/argparse.py").unlink)
        cells = executed(['exec("true");', 'ifstream f("../secret.txt");', 'ofstream f("../new.txt");',
                          "while (true) {}", "real[int] a(500000000);", '{ ofstream f("own.txt"); f << 1; } 2 + 2'],
                         "ritz-safe")
        for cell, words in zip(cells, ["does not allow running commands", "does not allow reading",
                                       "does not allow writing", "time limit of 1 s", "memory", "4"]):
            self.assertIn(words, text_of(cell))
        self.assertEqual((Path("own.txt").read_text(), (home / "new.txt").exists()), ("1", False))

    def test_safe_mode_refuses_the_home_folder(self):
        self.addCleanup(os.chdir, Path.cwd())
        os.chdir(home)
        self.assertIn("a folder of its own", text_of(executed(["1 + 1"], "ritz-safe")[0]))


class Kernel(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.manager, cls.client = start_new_kernel(kernel_name="ritz", startup_timeout=PATIENCE)
        cls.addClassCleanup(cls.manager.shutdown_kernel, now=True)
        cls.addClassCleanup(cls.client.stop_channels)

    def execute(self, code, hook=lambda message: None, **options):
        """The reply, and the outputs by their kind."""
        outputs = []

        def note(message):
            if message["msg_type"] not in ("status", "execute_input"):
                outputs.append((message["msg_type"], message["content"]))
                hook(message)

        reply = self.client.execute_interactive(code, output_hook=note, timeout=PATIENCE, stop_on_error=False,
                                                **options)
        return reply["content"], outputs

    def test_output_comes_before_the_end_and_interrupt_stops(self):
        def interrupt(message):
            if message["msg_type"] == "stream":
                self.manager.interrupt_kernel()

        reply, outputs = self.execute('int n = 3;\ncout << "go" << endl; while (true) {}', interrupt)
        self.assertEqual((outputs[0][1]["text"], reply["ename"]), ("go\n", "KeyboardInterrupt"))
        self.assertRegex(reply["traceback"][0], r"In\[\d+\]:2:")
        self.assertEqual(self.execute("n // still there")[1][0][1]["text"], "3\n")

    def test_text_and_plots_keep_their_order(self):
        _, outputs = self.execute("for (int i = 1; i < 3; i++) { cout << i; plot(square(i, i)); }\nint i = 1/0;")
        self.assertEqual([kind for kind, _ in outputs], ["stream", "display_data"] * 2 + ["error"])
        self.assertRegex(outputs[-1][1]["traceback"][0], r"In\[\d+\]:2:")

    def test_a_film_starts_again_with_its_cell(self):
        for _ in range(2):
            _, outputs = self.execute('for (int i = 1; i < 4; i++) plot(square(i, i), movie="a.gif");')
            film = Path("a.gif").read_bytes()
            self.assertEqual(frame_count(film), 3)
            self.assertIn(base64.b64encode(film).decode(), outputs[-1][1]["data"]["text/html"])

    def test_a_plot_has_no_value_to_print(self):
        self.assertEqual([kind for kind, _ in self.execute("plot(square(1, 1))")[1]], ["display_data"])

    def test_input(self):
        _, outputs = self.execute("cin >> x; 2*x", allow_stdin=True, stdin_hook=lambda _: self.client.input("21"))
        self.assertEqual(outputs[0][1]["text"], "42\n")

    def test_completion(self):
        def matches(code):
            content = self.client.complete(code, reply=True, timeout=PATIENCE)["content"]
            return [code[:content["cursor_start"]] + word for word in content["matches"]]

        self.execute("mesh Thick = square(1, 1); real[int] a(2);")
        self.assertEqual(matches("é = Thi"), ["é = Thick"])
        self.assertIn("buildmesh", matches("buildm"))
        self.assertIn("Thick.nv", matches("Thick.n"))
        self.assertNotIn("a.nv", matches("a.n"))
        self.assertIn("a.resize", matches("a.re"))
        self.assertIn('plot(sin(x), cmm=")", fill=', matches('plot(sin(x), cmm=")", fi'))

    def test_help(self):
        def help_at(code, cursor):
            return self.client.inspect(code, cursor, reply=True, timeout=PATIENCE)["content"]["data"].get("text/plain")

        self.execute("real[int] sizes(2);")
        self.assertIn("mesh square(", help_at("square(4, 4)", 2))
        self.assertIn("mesh square(", help_at("square(4, 4)", 10))
        self.assertIn("real[int] sizes", help_at("sizes", 5))
        self.assertIsNone(help_at("unknown", 3))
        self.assertIn("mesh square(", self.execute("square?")[1][0][1]["data"]["text/markdown"])
        self.assertIn("did you mean", self.execute("help sqare")[0]["evalue"])

    def test_a_console_reads_on(self):
        for code, status in ("for (int i = 0; i < 2; i++) {", "incomplete"), ("int n = 1;", "complete"):
            request = self.client.is_complete(code)
            while (reply := self.client.get_shell_msg(timeout=PATIENCE))["parent_header"]["msg_id"] != request:
                pass
            self.assertEqual(reply["content"]["status"], status)


if __name__ == "__main__":
    unittest.main()
