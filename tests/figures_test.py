#!/usr/bin/python3 -B
"""Tests the runner of scripts/figures on made-up cases. It needs no data, no build and nothing but Python."""
import contextlib
import io
import sys
import tempfile
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "scripts"))

from measuring import command, fields, record
from measuring.case import Aim, Case, Figures, at_least, at_most, step
from measuring.manual import Manual
from measuring.workspace import Workspace

PAGE = "Before.\n\n<!-- figures: errors -->\n<!-- end -->\n\nAfter.\n"


@step("bin/program")
def fly(space: Workspace, flight: str) -> Figures:
    """The program prints the flight's file, which holds its error."""
    assert not list(space.folder.iterdir()), "the folder is not fresh"
    error = float(space.call(f"bin/program {flight}"))
    return {"error_m": error, "axes_m": [error, 2 * error], "timed.seconds": 10 * error}


@step()
def interrupt_if(space: Workspace, name: str) -> None:
    if (space.places.data / name).exists():
        raise KeyboardInterrupt


class RunnerTest(unittest.TestCase):
    def setUp(self) -> None:
        self.top = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="figures test ")))
        self.manual = Manual(self.top / "docs", self.top / "tables")
        self.manual.pages.mkdir()
        self.put("bin/program", '#!/bin/sh\nbasename "$1" >>"$(dirname "$0")/../calls"\ncat "$1"\n').chmod(0o755)
        for error, name in enumerate("abc", 1):
            self.put(f"flights/{name}", str(error))
        self.cases = [Case("a", "near", [fly("flights/a")], {"error_m": at_most(1), "timed.seconds": at_most(10)}),
                      Case("b", "near far", [fly("flights/b"), interrupt_if("stop")]),
                      Case("c", "far", [fly("flights/c")])]
        self.printed = ""

    def put(self, name: str, text: str) -> Path:
        file = self.top / name
        file.parent.mkdir(exist_ok=True)
        file.write_text(text, encoding="utf-8")
        return file

    def main(self, *arguments: str) -> int:
        with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(out):
            status = command.main(arguments, self.cases, self.manual, self.top / "work")
        self.printed = out.getvalue()
        return status

    def measured(self, *arguments: str, status: int = 0) -> str:
        """The flights that the program was run on, in order."""
        calls = self.put("calls", "")
        self.assertEqual(self.main(str(self.top), "--bin", str(self.top / "bin"), *arguments), status, self.printed)
        return "".join(calls.read_text().split())

    def entry(self, name: str) -> record.Entry:
        return record.read(self.manual.result)[name]

    def test_cases_and_groups_are_chosen_by_name(self) -> None:
        self.assertEqual(self.measured("c", "near", "a"), "cab")
        self.assertEqual(self.measured("--again", "far"), "bc")
        self.assertEqual(self.main("--list"), 0)
        self.assertEqual(self.printed, "near: a b\nfar: b c\n")

    def test_a_wrong_name_is_refused_before_any_work(self) -> None:
        self.assertEqual(self.measured("a", "naer", status=2), "")
        self.assertIn("Did you mean near?", self.printed)
        self.cases.append(Case("far", "near", []))
        self.assertEqual(self.measured(status=2), "")

    def test_it_goes_on_where_it_stopped(self) -> None:
        stop = self.put("stop", "")
        self.assertEqual(self.measured(status=130), "ab")
        stop.unlink()
        self.assertEqual(self.measured(), "bc")
        self.assertEqual(self.measured(), "")

    def test_a_case_is_redone_when_what_it_depends_on_changes(self) -> None:
        self.measured()
        program = self.top / "bin/program"
        program.touch()
        self.assertEqual(self.measured(), "")
        self.put("flights/b", "5")
        self.assertEqual(self.measured(), "b")
        self.cases[2] = Case("c", "far", [fly("flights/c"), interrupt_if("stop")])
        self.assertEqual(self.measured(), "c")
        self.put("bin/program", program.read_text() + "# Changed.\n")
        self.assertEqual(self.measured(), "abc")

    def test_a_missed_aim_fails_whether_measured_now_or_before(self) -> None:
        self.measured()
        for figure, aim, status in (("error_m", at_least(4), 1), ("axes_m", at_most(5), 1),
                                    ("axes_m[0]", at_most(5), 0), ("axes_m", Aim(3, 6), 0), ("absent", at_most(5), 1)):
            self.cases[2] = Case("c", "far", [fly("flights/c")], {figure: aim})
            self.assertEqual(self.measured(status=status), "")
        self.put("flights/a", "nan")
        self.assertEqual(self.measured("a", status=1), "a")

    def test_a_failing_case_keeps_its_figures_and_stops_no_other(self) -> None:
        self.measured("a")
        self.put("flights/a", "no number")
        (self.top / "flights/b").unlink()
        self.assertEqual(self.measured(status=1), "ac")
        self.assertEqual(record.figures_in(self.entry("a"))["error_m"], 1)
        self.assertEqual(self.entry("b"), {"error": "DATA/flights/b is missing"})
        self.put("flights/a", "1")
        self.assertEqual(self.measured("a"), "a")
        self.assertNotIn("error", self.entry("a"))

    def test_a_busy_machine_keeps_the_earlier_timings(self) -> None:
        self.measured("a")
        self.put("flights/a", "0.5")
        self.assertEqual(self.measured("a", "--no-timings"), "a")
        self.assertEqual(record.figures_in(self.entry("a")), {"error_m": 0.5, "axes_m": [0.5, 1], "timed.seconds": 10})
        self.assertEqual(self.measured("a", "--no-timings"), "")
        self.assertEqual(self.measured("a"), "a")

    def test_a_file_that_is_no_result_is_left_alone(self) -> None:
        other = self.put("other.json", "[]")
        self.assertEqual(self.measured("--result", str(other), status=2), "")
        self.assertEqual(other.read_text(), "[]")

    def test_the_manual_follows_the_result(self) -> None:
        page = self.put("docs/page.md", PAGE)
        self.put("tables/page.md", "## errors\n@a\n| {axes_m:.1f} | {c/timed.seconds:2s} s |\n")
        self.measured()
        timed_on = f"Timed on: {self.entry('c')['timings']['processor']}."
        written = PAGE.replace("<!-- end", f"\n| 1.0, 2.0 | 30 s |\n\n{timed_on}\n\n<!-- end")
        self.assertEqual(page.read_text(), written)
        self.assertEqual(self.main("--check"), 0)
        self.put("docs/page.md", written.replace("2.0", "0.2"))
        self.assertEqual(self.main("--check"), 1)
        self.measured("--result", str(self.top / "other.json"))
        self.assertEqual(self.main("--check"), 1)
        self.assertEqual(self.main("--write"), 0)
        self.assertEqual(page.read_text(), written)

    def test_the_readme_follows_the_result_from_above_the_pages(self) -> None:
        readme = self.put("README.md", PAGE)
        self.put("tables/README.md", "## errors\n{b/error_m:.1f}\n")
        self.measured()
        self.assertEqual(readme.read_text(), PAGE.replace("<!-- end", "\n2.0\n\n<!-- end"))

    def test_a_table_needs_its_markers_its_template_and_its_figures(self) -> None:
        for page, template in (("No marker.\n", "## errors\n"), (PAGE, ""), (PAGE, "## errors\n{a/error_m:.1f}\n"),
                               (PAGE.replace("<!-- end -->", ""), "## errors\n")):
            self.put("docs/page.md", page)
            self.put("tables/page.md", template)
            self.assertEqual(self.main("--check"), 2)

    def test_formats(self) -> None:
        for value, form, text in ((18750, "2s", "19,000"), (0.0996, "2s", "0.10"), (0.9996, "%", "99%"),
                                  (0.29, "%", "29%"), (-0.11, ".1f", "−0.1"), (-0.01, ".1f", "0.0"),
                                  ([3, 1, 2], "range d", "1 to 3"), ([1.01, 1.02], "range .1f", "1.0"),
                                  (None, ".1f", "none")):
            self.assertEqual(fields.formatted(value, form), text)


if __name__ == "__main__":
    unittest.main()
