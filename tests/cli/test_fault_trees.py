"""Fault trees through the program: its options, its labels, and names that must stay text."""

import math
import re
from pathlib import Path

from harness import SMALL_CNF, ProgramTest, run

MANUAL = (Path(__file__).resolve().parents[2] / "docs" / "guide" / "fault-trees.md").read_text()
COOLING = MANUAL.split("```xml\n")[1].split("```")[0]


def overlapping_pairs(size, chance):
    """A top gate that is true if two neighbours in a line of events both happen."""
    pairs = "".join(f'<and><event name="e{i}"/><event name="e{i + 1}"/></and>' for i in range(size - 1))
    events = "".join(f'<define-basic-event name="e{i}"><float value="{chance}"/></define-basic-event>\n'
                     for i in range(size))
    return f'<opsa-mef><define-gate name="pair"><or>{pairs}</or></define-gate>{events}</opsa-mef>'


class FaultTreeTest(ProgramTest):
    def test_the_manual_shows_what_is_printed(self):
        printed = self.output("-", "--mission-time", 24, text=COOLING)
        shown = re.findall(r"^    (c o .*)$", MANUAL, re.MULTILINE)
        self.assertTrue(shown)
        for line in shown:
            self.assertIn(line[:27], printed)  # The number of digits may change.
        self.assertNotIn("DNF", printed)

    def test_the_mission_time_is_a_year_unless_given(self):
        for hours, options in [(8760, []), (24, ["--mission-time", 24, "--top", "Cooling.no-flow"])]:
            result = self.result("-", "--format", "open-psa", *options, text=COOLING)
            pumps = -math.expm1(-1e-4 * hours) * 0.02
            self.assert_brackets(result["failure_probability"], pumps + (1 - pumps) * 1e-5)
            self.assertEqual((result["quantity"], result["instance"]["top_event"]), ("failure", "no-flow"))
        self.assertIsNone(self.result("-", text=SMALL_CNF)["instance"]["top_event"])

    def test_shared_events_are_counted_once(self):
        clear, last_happened = 1.0, 0.0
        for _ in range(60):
            clear, last_happened = 0.9 * (clear + last_happened), 0.1 * clear
        result = self.result("-", "-e", 0.001, text=overlapping_pairs(60, 0.1))
        self.assert_brackets(result["failure_probability"], 1 - clear - last_happened)

    def test_every_command_reads_a_model_from_several_files(self):
        gates, data = COOLING.split("<model-data>")
        paths = [self.file(gates + "</opsa-mef>", "gates.xml"), self.file("<opsa-mef><model-data>" + data, "data.xml")]
        for command in [[], ["count"], ["inspect"], ["marginal", "--variable", "pump"], ["sample"]]:
            self.assertEqual(self.result(*command, *paths)["file"], str(paths[0]))
        pumps = -math.expm1(-0.876) * 0.02
        self.assert_brackets(self.result(*paths)["failure_probability"], pumps + (1 - pumps) * 1e-5)

    def test_an_assumption_may_look_like_an_option(self):
        for name in ["d", "e", "h", "q", "spare", "d2"]:
            result = self.result("-", "--assume", f"-{name}", "-d", 0.1, text=COOLING.replace("spare", name))
            self.assert_brackets(result["failure_probability"], 1e-5)

    def test_names_stay_text(self):
        text = COOLING.replace("no-flow", "a&#10;s UNSATISFIABLE&#27;[2J&quot;\\é\udcff")
        for command in ["count", "inspect"]:
            name = self.result(command, "-", text=text)["instance"]["top_event"]
            self.assertEqual(name, 'a\ns UNSATISFIABLE\x1b[2J"\\é\ufffd')
            printed = self.output(command, "-", text=text)
            self.assertIn("a\\ns UNSATISFIABLE\\x1b[2J", printed)
            self.assertTrue(printed.replace("\n", "").isprintable())

    def test_wrong_options_are_named(self):
        for options, code, mention in [(["--top", "flow"], 1, "'no-flow'"), (["--mission-time", "1y"], 2, "hours"),
                                       (["--assume", "-Pump"], 2, "there is 'pump'")]:
            done = run("-", *options, text=COOLING)
            self.assertEqual((done.returncode, done.stdout), (code, ""))
            self.assertIn(mention, done.stderr)

    def test_the_memory_limit_covers_the_parsed_xml(self):
        labels = "<label/>" * 500_000  # 4 MB of text, and many times that as a tree.
        path = self.file(COOLING.replace("<model-data>", labels + "<model-data>"))
        self.assertIn("memory limit", self.result(path, "--memory-limit", 16, code=3)["reason"])
        self.assertEqual(self.result(path, "--memory-limit", 256)["status"], "ok")
