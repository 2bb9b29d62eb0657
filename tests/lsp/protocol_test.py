#!/usr/bin/env python3
"""Speaks the Language Server Protocol to `ritz --lsp`: protocol_test.py RITZ

In the scripts of these tests, `‸` marks the cursor.
"""
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

RITZ = os.path.abspath(sys.argv.pop(1))
CAPABILITIES = {"textDocument": {
    "hover": {"contentFormat": ["markdown"]},
    "signatureHelp": {"signatureInformation": {"parameterInformation": {"labelOffsetSupport": True}}}}}
SPACE = "mesh Th = square(2, 2);\nfespace Vh(Th, P1);\nVh u, v;\n"


def framed(content):
    return b"Content-Length: %d\r\n\r\n%s" % (len(content), content)


def position_after(text):
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    return {"line": len(lines) - 1, "character": len(lines[-1].encode("utf-16-le")) // 2}


def start_of(item):
    return item["range"]["start"]["line"], item["range"]["start"]["character"]


class Session(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="a b#é%")))
        self.elsewhere = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.launch()

    def launch(self, *arguments):
        self.server = self.enterContext(subprocess.Popen(
            [RITZ, "--lsp", *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=self.elsewhere))
        self.addCleanup(self.server.kill)
        self.count = 0
        self.versions = {}

    def write(self, data):
        self.server.stdin.write(data)
        self.server.stdin.flush()

    def read(self):
        name, length = self.server.stdout.readline().split(b": ")
        self.assertEqual((name, self.server.stdout.readline()), (b"Content-Length", b"\r\n"))
        message = json.loads(self.server.stdout.read(int(length)))
        self.assertEqual(message["jsonrpc"], "2.0")
        return message

    def notify(self, method, params=None, **more):
        self.write(framed(json.dumps({"jsonrpc": "2.0", "method": method, "params": params or {}, **more}).encode()))

    def response(self, method, params=None):
        self.count += 1
        self.notify(method, params, id=self.count)
        while "id" not in (message := self.read()):
            pass
        self.assertEqual(message["id"], self.count)
        self.assertNotEqual("result" in message, "error" in message)
        return message

    def initialize(self, capabilities=CAPABILITIES):
        result = self.response("initialize", {"processId": None, "rootUri": None, "capabilities": capabilities})
        self.notify("initialized")
        return result["result"]

    def uri(self, name="main.edp"):
        return name if ":" in name else (self.folder / name).as_uri()

    def show(self, text, name="main.edp"):
        version = self.versions[name] = self.versions.get(name, 0) + 1
        document = {"uri": self.uri(name), "version": version}
        if version == 1:
            self.notify("textDocument/didOpen", {"textDocument": {**document, "languageId": "freefem", "text": text}})
        else:
            self.notify("textDocument/didChange", {"textDocument": document, "contentChanges": [{"text": text}]})

    def published(self, name="main.edp"):
        # What comes before this response is about earlier texts, or else is repeated after the save.
        self.response("$/nothing")
        self.notify("textDocument/didSave", {"textDocument": {"uri": self.uri(name)}})
        while (message := self.read()).get("params", {}).get("uri") != self.uri(name):
            pass
        self.assertEqual(message["params"]["version"], self.versions[name])
        return message["params"]["diagnostics"]

    def diagnostics(self, text, name="main.edp"):
        self.show(text, name)
        return self.published(name)

    def ask(self, question, text, name="main.edp"):
        self.show(text.replace("‸", ""), name)
        params = {"textDocument": {"uri": self.uri(name)}, "position": position_after(text.split("‸")[0])}
        return self.response("textDocument/" + question, params)["result"]


class Lifetime(Session):
    def test_requests_wait_for_initialize_and_stop_at_shutdown(self):
        self.assertEqual(self.response("textDocument/hover")["error"]["code"], -32002)
        self.assertEqual(self.initialize()["serverInfo"]["name"], "Ritz")
        self.assertEqual(self.response("initialize")["error"]["code"], -32600)
        self.assertEqual(self.response("$/unknown")["error"]["code"], -32601)
        self.notify("$/cancelRequest", {"id": 1})
        self.assertIsNone(self.response("shutdown")["result"])
        self.assertEqual(self.response("textDocument/hover")["error"]["code"], -32600)
        self.notify("exit")
        self.assertEqual(self.server.wait(), 0)

    def test_exit_without_shutdown_is_a_failure(self):
        self.notify("exit")
        self.assertEqual(self.server.wait(), 1)

    def test_it_ends_with_its_input(self):
        self.write(b"Content-Length: 50\r\n\r\n{")
        self.server.stdin.close()
        self.assertEqual(self.server.wait(), 1)

    def test_a_malformed_message_gets_an_error_and_the_server_goes_on(self):
        self.initialize()
        cases = [(framed(b"{not json"), -32700), (framed(b""), -32700), (framed(b'"\xff"'), -32700),
                 (framed(b"[" * 200000), -32700), (framed(b"[" * 100000 + b"]" * 100000), -32600),
                 (framed(b"3"), -32600), (framed(b'{"jsonrpc": "2.0"}'), -32600),
                 (framed(b'{"jsonrpc": "2.0", "id": {}, "method": "shutdown"}'), -32600),
                 (b"Content-Type: text\r\n\r\n", -32700), (b"Content-Length: -1\r\n\r\n", -32700),
                 (b"Content-Length: 99999999999999\r\n\r\n", -32700),
                 (b"Content-Length: 2\r\nContent-Type: a; charset=latin1\r\n\r\n{}", -32700)]
        for data, code in cases:
            with self.subTest(data[:60]):
                self.write(data)
                reply = self.read()
                self.assertEqual((reply["id"], reply["error"]["code"]), (None, code))
        self.write(framed(b'{"id": "a", "method": "shutdown"}'))
        self.assertEqual(self.read()["id"], "a")
        for position in (None, {"line": -1, "character": 0}, {"line": "0", "character": 0}):
            params = {"textDocument": {"uri": self.uri()}, "position": position}
            self.assertEqual(self.response("textDocument/hover", params)["error"]["code"], -32602)
        self.notify("textDocument/didOpen", {"textDocument": 1})
        self.assertEqual(self.read()["method"], "window/logMessage")
        self.assertEqual(self.diagnostics("real a;"), [])

    def test_it_finds_the_next_message_after_a_wrong_length(self):
        self.write(b'Content-Length: 5\r\n\r\n{"jsonrpc": "2.0"}')
        self.notify("shutdown", id=7)
        self.assertEqual([self.read()["error"]["code"] for _ in range(3)], [-32700, -32700, -32002])

    def test_messages_come_in_any_pieces(self):
        content = '{"jsonrpc": "2.0", "id": "é", "method": "initialize"}'.encode()
        header = b"Content-Type: application/vscode-jsonrpc; charset=utf8\r\ncontent-length: %d\r\n\r\n" % len(content)
        for byte in header + content:
            self.write(bytes([byte]))
        self.assertIn("capabilities", self.read()["result"])

    def test_a_plain_client_gets_plain_text(self):
        self.initialize({})
        self.assertEqual(self.ask("hover", "real a‸;")["contents"], {"kind": "plaintext", "value": "real a"})
        self.assertEqual(self.ask("signatureHelp", "strtod(‸")["signatures"][0]["parameters"],
                         [{"label": "string text"}])

    def test_macros_of_the_command_line_count(self):
        self.launch("-Dsize=3", "-Dempty")
        self.initialize()
        self.assertEqual(self.diagnostics("int n = size;"), [])
        self.assertIn("macro size 3", self.ask("hover", "si‸ze")["contents"]["value"])
        self.assertEqual(self.ask("definition", "si‸ze"), [])


class Initialized(Session):
    def setUp(self):
        super().setUp()
        self.initialize()


class Diagnostics(Initialized):
    def test_errors_and_warnings_come_and_go(self):
        error, warning = self.diagnostics("real a = b;\nif (1);\n")
        self.assertEqual((error["severity"], start_of(error), warning["severity"]), (1, (0, 9), 2))
        self.assertIn("`b`", error["message"])
        self.assertEqual(self.diagnostics("real a;"), [])
        self.assertEqual(len(self.diagnostics("real a = ;\nreal b = a;")), 1)
        self.notify("textDocument/didClose", {"textDocument": {"uri": self.uri()}})
        self.assertEqual(self.read()["params"], {"uri": self.uri(), "diagnostics": []})

    def test_positions_count_utf16_units_after_any_line_end(self):
        before = '//\r\n//\r//\nstring s = "é𝒖" + '
        error, = self.diagnostics(before + "nothing;")
        self.assertEqual(error["range"], {"start": position_after(before), "end": position_after(before + "nothing")})
        self.assertEqual(start_of(self.ask("hover", before + "‸pi;")), (3, 19))
        self.assertIsNone(self.response("textDocument/hover", {
            "textDocument": {"uri": self.uri()}, "position": {"line": 99, "character": 99}})["result"])

    def test_a_change_of_a_range_is_applied(self):
        self.show('"𝒖" + b;')
        place = {"start": {"line": 0, "character": 7}, "end": {"line": 0, "character": 8}}
        self.notify("textDocument/didChange", {"textDocument": {"uri": self.uri(), "version": 1},
                                               "contentChanges": [{"range": place, "text": "other"}]})
        self.assertIn("`other`", self.published()[0]["message"])

    def test_a_mistake_in_a_macro_is_marked_at_its_use(self):
        error, = self.diagnostics("macro twice(a) (a + missing) //\nreal b = twice(1);")
        self.assertEqual(start_of(error), (1, 9))
        self.assertEqual(start_of(error["relatedInformation"][0]["location"]), (0, 20))

    def test_an_included_file_is_a_part_of_its_script(self):
        (self.folder / "main.edp").write_text('real a;\ninclude "part.idp"\nb = 1;')
        (self.folder / "part.idp").write_text("real b = a;")
        (self.elsewhere / "part.idp").write_text("not the one that a run would read")
        self.assertEqual(self.diagnostics("real b = a;", "part.idp"), [])
        self.assertEqual([start_of(error) for error in self.diagnostics("\nreal b = c;", "part.idp")], [(1, 9)])
        error, = self.diagnostics('real a;\ninclude "part.idp"\nb = 1;')
        self.assertEqual(start_of(error), (1, 0))
        self.assertEqual(error["relatedInformation"][0]["location"]["uri"], self.uri("part.idp"))

    def test_a_file_that_was_never_saved_can_be_included(self):
        self.show("real b = a;", "new.idp")
        self.assertEqual(self.diagnostics('real a;\ninclude "new.idp"\nb = 1;'), [])
        self.assertEqual(self.published("new.idp"), [])

    def test_a_text_without_a_file_is_checked(self):
        self.assertEqual(len(self.diagnostics("a;", "untitled:Untitled-1")), 1)

    def test_nothing_is_run_or_written(self):
        script = 'ofstream f("a"); exec("touch b"); savemesh(square(1, 1), "c.msh"); cout << 1; while (true) {}'
        self.assertEqual(self.diagnostics(script), [])
        self.assertIn("nv", [item["label"] for item in self.ask("completion", script + ' readmesh("c.msh").‸')])
        self.assertEqual([*self.folder.iterdir(), *self.elsewhere.iterdir()], [])


class Names(Initialized):
    def offered(self, text, name="main.edp"):
        return [item["label"] for item in self.ask("completion", text, name)]

    def hover(self, text):
        return self.ask("hover", text)["contents"]["value"]

    def test_names_are_offered_where_they_are_known(self):
        script = ("real qa; { real qb; } func real qf(real qc) { real qd; %s } macro qm(qe) 1 //\n"
                  "for (int qi = 0; qi < 2; qi++) %s; %s real qz;")
        for places, expected in [(("q‸", "", ""), ["qa", "qc", "qd", "qf"]), (("", "q‸", ""), ["qa", "qf", "qi", "qm"]),
                                 (("", "", "q‸;"), ["qa", "qf", "qm"])]:
            self.assertEqual([name for name in self.offered(script % places) if len(name) == 2], expected)

    def test_names_are_offered_in_text_that_does_not_parse(self):
        for script in ["func real f(real zeta) { if (1) { real b = sin(ze‸", "real zeta = (1 + ;\nze‸",
                       "real a = sin(\nreal zeta\nze‸", "varf a(u, zeta) = int2d(Th)(dx(ze‸\nreal b;",
                       "for [zeta, a : list] cout << ze‸", "border c(zeta=0, 1) { x = ze‸",
                       'include "missing.idp"\nreal zeta; ze‸', "macro m(zeta) ze‸ //", "real[int] zeta(3); } } ze‸",
                       'load "gmsh" macro zeta 1 //\n{ } ze‸',
                       "macro make(a) real a#ta; //\nmake(ze) ze‸", "fespace Wh(Th, RT0); Wh<complex> [a, zeta]; ze‸"]:
            with self.subTest(script):
                self.assertIn("zeta", self.offered(script))

    def test_nothing_is_offered_in_a_comment_or_a_string(self):
        for script in ["// squ‸", '"squ‸"', "/* squ‸", "1.‸"]:
            self.assertEqual(self.offered(script), [])
        item = self.ask("completion", "x = buildme‸;")[0]
        self.assertEqual((item["textEdit"]["newText"], start_of(item["textEdit"])), ("buildmesh", (0, 4)))

    def test_members_are_those_of_the_value(self):
        for script, wanted, unwanted in [
                ("Th.‸", "nt", "ndof"), ("cout << Vh.n‸ << endl;", "ndof", "nv"),
                ("real m = max(1, u[].‸", "linfty", "nt"),
                ("for (int k = 0; k < Th.‸", "nt", "ndof"),
                ("for (int k = 0; k < 2; k++) cout << Th[k][0].‸", "x", "nt"),
                ("func real f(matrix &A) { try { if (1) return A.‸", "diag", "nt"),
                ("mesh[int] all(2); for [i, T : all] T.‸", "nv", "ndof"),
                ("macro own Th //\nown.‸", "nv", "ndof"), ("IFMACRO(!a)\nVh.Th.‸\nENDIFMACRO", "nv", "ndof")]:
            with self.subTest(script):
                offered = self.offered(SPACE + script)
                self.assertIn(wanted, offered)
                self.assertNotIn(unwanted, offered)
        self.assertLessEqual({"nt", "ndof", "max"}, set(self.offered("unknown.‸")))

    def test_options_are_those_of_the_call(self):
        for script, option in [("plot(u, fi‸", "fill="), ("adaptmesh(Th, [u, v], err=sin(1), hm‸);", "hmin="),
                               ("solve p(u, v, so‸", "solver="), ("fespace Wh(Th, P1, pe‸", "periodic="),
                               ("varf a(u, v) = on(1, u=0); a(Vh, Vh, tg‸", "tgv=")]:
            with self.subTest(script):
                self.assertIn(option, self.offered(SPACE + script))
        for script in ["fi‸", "plot(sin(fi‸", "plot([u, fi‸", "plot(u + fi‸"]:
            self.assertNotIn("fill=", self.offered(SPACE + script))

    def test_hover_explains_built_ins_options_and_members(self):
        self.assertIn("real strtod(string text)", self.hover("str‸tod("))
        order = self.hover(SPACE + 'int order; savesol("a", Th, u, ord‸er=order);')
        self.assertIn("on the cells; by default 1", order)
        self.assertNotIn("middles of edges", order)
        self.assertIn("int order", self.hover(SPACE + 'int order; savesol("a", Th, u, order=ord‸er);'))
        self.assertIn("The caption", self.hover('macro show(a) plot(a) //\nshow(cm‸m="a");'))
        self.assertEqual(self.hover(SPACE + "Vh.n‸t;").count(".nt("), 1)

    def test_hover_shows_a_declaration_with_its_comment_as_text(self):
        self.assertEqual(self.hover("real a, nu = 1e-3; // in *m2/s* <b>\nn‸u"),
                         "```freefem\nreal nu = 1e-3\n```\nin \\*m2\\/s\\* \\<b\\>")
        self.assertEqual(self.hover("// Twice\n// it\nfunc real sin(real[int] &a) { return 1; }\ns‸in"),
                         "```freefem\nfunc real sin(real[int] &a)\n```\nTwice it")

    def test_signatures_follow_the_argument(self):
        def active(script):
            result = self.ask("signatureHelp", script)
            signature = result["signatures"][result["activeSignature"]]
            begin, end = signature["parameters"][result["activeParameter"]]["label"]
            return signature["label"][begin:end]

        self.assertEqual(active("square(max(1, 2), flags=1, 3, [x, ‸"), "[real, ...] map")
        self.assertEqual(active("func int f(real[int, int] a, int &n) { return f(a, (1 + ‸"), "int &n")
        self.assertEqual(active("macro grad(p, q) [dx(p), dy(q)] //\ngrad(1, ‸"), "q")
        self.assertEqual(active("ofstream file(‸"), "string path")
        self.assertRegex(active("real[int] a; a.resize(‸"), "^int ")
        self.assertIsNone(self.ask("signatureHelp", "sin(1);‸"))

    def test_definitions_are_found_through_scopes_macros_and_includes(self):
        (self.folder / "part.idp").write_bytes("/* é */ real far;".encode("latin-1"))
        for script, name, start in [("real a;\n{ real a; a‸; }", "main.edp", (1, 7)),
                                    ("real a;\n{ real a; } a‸;", "main.edp", (0, 5)),
                                    ("macro make(a) real a; //\nmake(b) b‸", "main.edp", (1, 5)),
                                    ("macro m la‸ter //\nreal later;", "main.edp", (1, 5)),
                                    ('include "part.idp"\nf‸ar', "part.idp", (0, 13)),
                                    ('include "pa‸rt.idp"', "part.idp", (0, 0))]:
            with self.subTest(script):
                place, = self.ask("definition", script)
                self.assertEqual((place["uri"], start_of(place)), (self.uri(name), start))
        self.assertEqual(self.ask("definition", 'f‸ar;\ninclude "part.idp"'), [])

    def test_an_included_file_knows_the_names_before_its_include(self):
        self.show('real zeta; include "part.idp"\nreal zebra;')
        self.assertEqual([name for name in self.offered("ze‸", "part.idp") if name in ("zeta", "zebra")], ["zeta"])

    def test_symbols_are_listed(self):
        symbols = self.ask("documentSymbol", SPACE + "macro m 1 //\nborder c(t=0, 1) {}\nproblem p(u, v) = (;\n"
                                                     "func real f(real a) {\nreal b;\n}‸")
        self.assertEqual([symbol["name"] for symbol in symbols], ["Th", "Vh", "u", "v", "m", "c", "p", "f", "b"])
        self.assertEqual(symbols[-1]["containerName"], "f")
        self.assertEqual(symbols[-2]["location"]["range"],
                         {"start": {"line": 6, "character": 0}, "end": {"line": 8, "character": 1}})

    def test_every_start_of_a_script_can_be_asked_about(self):
        script = (SPACE + 'macro g(a) [dx(a), dy(a)] //\n'
                  'func real f(real[int] &a) { for [i, w : a] if (w) return a.max; '
                  'else try { } catch (...) { } }\nvarf b([p], q) = int2d(Th, qft=qf1pT)(g(p)\'*g(q)); Th[0][1].x;')
        for end in range(len(script) + 1):
            for question in ("signatureHelp", "hover", "documentSymbol"):
                self.ask(question, script[:end] + "‸")


if __name__ == "__main__":
    unittest.main()
