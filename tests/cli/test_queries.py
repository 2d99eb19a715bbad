"""Assumptions, the marginals of variables, and draws."""

import itertools
import math
import re
import signal
from collections import Counter
from pathlib import Path

from harness import PATIENCE, PROGRAM, SMALL_CNF, ProgramTest, run, runs, strict_json

DOCS = Path(__file__).resolve().parents[2] / "docs" / "guide"
COOLING = (DOCS / "fault-trees.md").read_text().split("```xml\n")[1].split("```")[0]
TRIANGLE = "p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n"
DNF = "p dnf 3 2\n1 2 0\n2 3 0\n"
UNSATISFIABLE = "p cnf 3 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n"
SOLUTIONS = [bits for bits in itertools.product([0, 1], repeat=4) if bits[1] or (bits[0] and bits[2])]


def tree(first, second, third):
    """The top event is first or (second and third), with the chances 0.1, 0.2 and 0.3."""
    events = "".join(f'<define-basic-event name="{name}"><float value="{chance}"/></define-basic-event>'
                     for name, chance in [(first, 0.1), (second, 0.2), (third, 0.3)])
    return (f'<opsa-mef><define-gate name="top"><or><event name="{first}"/><and><event name="{second}"/>'
            f'<event name="{third}"/></and></or></define-gate>{events}</opsa-mef>')


def draws_in(text):
    return [tuple(map(int, line.split()[1:])) for line in text.splitlines() if line.startswith("v ")]


class AssumptionTest(ProgramTest):
    def test_the_count_is_of_the_assignments_that_agree(self):
        for options, count in [(["-2"], 2), (["2=0"], 2), (["2, -4"], 4), (["-1", "--assume", "3=true"], 2),
                               (["-1,-2"], 0), (["1,1"], 6)]:
            with self.subTest(options):
                self.assertEqual(self.result("-", "--assume", *options, text=SMALL_CNF)["count"], str(count))
        self.assertEqual(self.result("-", "--assume", "-1", text=DNF)["count"], "1")
        self.assertEqual(self.result("-", "--colors", 4, "--assume", "1=3,2=0", text=TRIANGLE)["count"], "2")

    def test_chances_are_given_the_assumptions(self):
        result = self.result("-", "--assume", "e2,-e1", text=tree("e1", "e2", "e3"))
        self.assert_brackets(result["failure_probability"], 0.3)
        self.assert_brackets(result["log10_count"], math.log10(0.9 * 0.2 * 0.3))
        self.assertEqual([entry["value"] for entry in result["assumptions"]], [1, 0])
        result = self.result("-", "--assume", "-e1", text=tree("e1", "e2", "e3"))
        self.assert_brackets(result["failure_probability"], 0.06)
        marginal = self.result("marginal", "-", "--constraint", 1, "--assume", "-2", text=SMALL_CNF)
        self.assert_brackets(marginal["probability"], 0.5)
        self.assertEqual(self.result("inspect", "-", "--assume", 2, text=SMALL_CNF)["instance"]["components"], 0)

    def test_a_name_goes_before_a_number(self):
        result = self.result("-", "--assume", "3", text=tree("3", "a=b", "1"))
        self.assert_brackets(result["failure_probability"], 1)
        result = self.result("-", "--assume", "a=b,3=0", text=tree("3", "a=b", "1"))
        self.assert_brackets(result["failure_probability"], 0.3)

    def test_a_contradiction_counts_nothing_and_is_named(self):
        done = run("-", "--assume", "1,3,-1", text=DNF)
        self.assertIn("c s exact arb int 0\n", done.stdout)
        self.assertIn("variable 1 is both 1 and 0", done.stderr)

    def test_a_bad_one_names_its_cause(self):
        for options, text, mention in [(["--assume", "pump"], tree("a", "b", "c"), "no basic event 'pump'"),
                                       (["--assume", "1", "--colors", 3], TRIANGLE, "not Boolean; write 1=VALUE"),
                                       (["--assume", "a\x1b[2J"], SMALL_CNF, "a\\x1b[2J")]:
            done = run("-", *options, text=text)
            self.assertEqual((done.returncode, done.stdout), (2, ""))
            self.assertIn(mention, done.stderr)


class VariableTest(ProgramTest):
    def test_each_value_has_its_share_of_the_solutions(self):
        result = self.result("marginal", "-", "--variable", "all", text=SMALL_CNF)
        self.assertEqual((result["status"], result["guarantee"]), ("ok", "exact"))
        self.assertEqual([(entry["variable"], entry["name"]) for entry in result["variables"]],
                         [(number, None) for number in range(1, 5)])
        for place, entry in enumerate(result["variables"]):
            for value in [0, 1]:
                self.assert_brackets(entry["values"][value], sum(bits[place] == value for bits in SOLUTIONS) / 10)
        one = self.result("marginal", "-", "--colors", 4, "--variable", 2, "--assume", "1=3", text=TRIANGLE)
        self.assertEqual([round(3 * value["estimate"], 9) for value in one["variables"][0]["values"]], [1, 1, 1, 0])

    def test_events_are_ranked_and_their_names_stay_text(self):
        text = tree("a", "b&#10;s X&#27;[2J&quot;", "c")
        top = 0.1 + 0.9 * 0.06
        lines = self.output("marginal", "-", "--variable", "all", "-q", text=text).splitlines()
        rows = [line.split(maxsplit=2) for line in lines[1:]]
        self.assertEqual([(row[0], row[2]) for row in rows], [("1", "a"), ("2", "c"), ("3", 'b\\ns X\\x1b[2J\\"')])
        for row, chance in zip(rows, [0.1, 0.3 * 0.28, 0.2 * 0.37]):
            self.assertAlmostEqual(float(row[1]), chance / top, places=5)
        named = self.result("marginal", "-", "--variable", 'b\ns X\x1b[2J"', text=text)["variables"]
        self.assertEqual([entry["name"] for entry in named], ['b\ns X\x1b[2J"'])

    def test_printed_bounds_are_rounded_outward(self):
        arguments = ["marginal", self.file(runs(200, 4)), "--variable", 100, "-m", "deterministic", "-e", 0.001, "-q"]
        values = self.result(*arguments)["variables"][0]["values"]
        for line, value in zip(self.output(*arguments).splitlines()[1:], values, strict=True):
            lower, upper = map(float, line.split()[3:])
            self.assertTrue(value["lower"] - 1e-4 < lower <= value["lower"] < value["upper"] <= upper < 0.7, line)

    def test_there_are_no_chances_without_a_solution_or_without_time(self):
        result = self.result("marginal", "-", "--variable", 3, text=UNSATISFIABLE, code=3)
        self.assertEqual(result["status"], "unknown")
        self.assertIn("undefined", result["reason"])
        result = self.result("marginal", "-", "--variable", "all", "--time-limit", 0, text=SMALL_CNF, code=3)
        self.assertIn("time limit", result["reason"])

    def test_the_manuals_show_what_is_printed(self):
        shown = re.sub(r"(?m)^    ", "", (DOCS / "marginals.md").read_text() + (DOCS / "cli.md").read_text())
        self.assertIn(self.output("marginal", "-", "--variable", "all", "-q", text="p cnf 3 2\n1 2 0\n2 3 0\n"), shown)
        ranking = self.output("marginal", "-", "--variable", "all", "--mission-time", 24, "-q", text=COOLING)
        self.assertIn(ranking, shown)


class SampleTest(ProgramTest):
    def test_draws_are_literals_of_solutions_with_equal_chances(self):
        seen = Counter(draws_in(self.output("sample", "-", "-n", 5000, text=SMALL_CNF)))
        self.assertEqual(set(seen), {(*(n if bit else -n for n, bit in enumerate(bits, 1)), 0) for bits in SOLUTIONS})
        self.assertLess(sum((count - 500) ** 2 / 500 for count in seen.values()), 45)  # Nine degrees of freedom.

    def test_other_domains_give_values_and_a_dnf_gives_its_solutions(self):
        draws = draws_in(self.output("sample", "-", "--colors", 3, "-n", 50, "--assume", "2=1", text=TRIANGLE))
        self.assertEqual(set(draws), {(0, 1, 2), (2, 1, 0)})
        draws = draws_in(self.output("sample", "-", "-n", 100, text=DNF))
        self.assertEqual(set(draws), {(1, 2, 3, 0), (-1, 2, 3, 0), (1, 2, -3, 0)})

    def test_text_and_json_agree_on_long_draws_and_any_threads(self):
        path = self.file(runs(40_000, 13))
        result = self.result("sample", path, "-n", 3, "-t", 1)
        self.assertEqual((result["status"], result["exact"], result["drawn"]), ("ok", True, 3))
        literals = [(*(n if bit else -n for n, bit in enumerate(bits, 1)), 0) for bits in result["samples"]]
        self.assertTrue(draws_in(self.output("sample", path, "-n", 3, "-t", 2)) == literals)
        self.assertFalse(draws_in(self.output("sample", path, "-n", 3, "-s", 2)) == literals)

    def test_a_tree_names_its_events(self):
        self.assertEqual(sorted(self.result("sample", "-", text=tree("a", "b", "c"))["names"]), ["a", "b", "c"])
        self.assertRegex(self.output("sample", "-", text=tree("a", "b", "c")), r"c o event 3 +[abc]\n")

    def test_no_solution_is_an_answer(self):
        printed = self.output("sample", "-", "-q", text=UNSATISFIABLE)
        self.assertRegex(printed, r"^c o no solution.*\ns UNSATISFIABLE\n$")
        result = self.result("sample", "-", text=UNSATISFIABLE)
        self.assertEqual((result["status"], result["samples"]), ("no_solution", []))

    def test_a_forced_value_is_not_given_up_to_satisfy_a_sum(self):
        for count in [1, 1000]:
            result = self.result("sample", "-", "-n", count, text="p csp 3 2\nforbid 1=0\nsum 0 1 2\n")
            self.assertEqual(result["status"], "no_solution")

    def test_a_closed_pipe_ends_it(self):
        process = self.start([PROGRAM, "sample", self.file(SMALL_CNF), "-q", "-n", 10**18])
        self.assertRegex(process.stdout.readline(), r"^v( -?\d){4} 0\n")
        process.stdout.close()
        self.assertEqual(process.wait(PATIENCE), 1)
        self.assertEqual(process.stderr.read(), "lllcount: cannot write the output: Broken pipe\n")

    def test_a_signal_leaves_whole_draws(self):
        process = self.start([PROGRAM, "sample", self.file(SMALL_CNF), "--json", "-n", 10**18])
        start = process.stdout.read(100)
        process.send_signal(signal.SIGINT)
        result = strict_json(start + process.stdout.read())
        self.assertEqual((process.wait(PATIENCE), result["status"]), (3, "stopped"))
        self.assertEqual(len(result["samples"]), result["drawn"])
        self.assertLessEqual(set(map(tuple, result["samples"])), set(SOLUTIONS))
