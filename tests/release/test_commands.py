"""Command lines written against release 0.1. Do not bring them up to date: that they still work is the test."""

import gzip
import math
from pathlib import Path

from harness import ProgramTest, ln_chance_of_no_run, run

KINDS = Path(__file__).with_name("kinds.csp")
# Of the 324 that all its assignments weigh, by enumeration.
SOLUTIONS = 103.5
SOLUTIONS_WITHOUT_THE_SUM = 142.5
# Two clauses of ten literals that share eight: 2^12 - 4 - 4 + 1 solutions.
OVERLAP = "p cnf 12 2\n1 2 3 4 5 6 7 8 9 10 0\n3 4 5 6 7 8 9 10 11 12 0\n"

NUMBER = (int, float)
RANGE = {"estimate": NUMBER, "lower": NUMBER, "upper": NUMBER}
ANSWER = {
    "status": str, "file": str, "warnings": list, "version": str,
    "instance": {"variables": int, "constraints": int, "weighted": bool, "counts_failures": bool, "components": int,
                 "max_violation": NUMBER, "max_degree": int, "condition": NUMBER, "load": NUMBER, "mass": NUMBER,
                 "degree_is_bound": bool, "load_is_bound": bool}}
REPORT = ANSWER | {
    "guarantee": str, "method": str, "epsilon": NUMBER, "delta": NUMBER, "seed": int, "threads": int,
    "epsilon_reached": NUMBER, "rests_on_stated_bounds": bool,
    "work": dict.fromkeys(["samples", "terms", "cache_hits", "cache_misses", "oracle_calls"], int),
    "seconds": dict.fromkeys(["read", "analyze", "count"], NUMBER)}
COUNT = REPORT | {"quantity": str, "ln_probability": RANGE, "failure_probability": RANGE, "log10_count": RANGE,
                  "log10_failure_probability": RANGE, "count": (str, type(None)), "count_is_positive": bool}
MARGINAL = REPORT | {"constraint": int, "probability": RANGE, "log10_probability": RANGE}
INSPECTION = ANSWER | {"has_witness": bool, "methods": [{"method": str, "applies": bool, "explanation": str}],
                       "obstacles": [{"constraint": int, "violation_chance": NUMBER, "neighbour_mass": NUMBER}]}


class ReleaseTest(ProgramTest):
    def assert_has_fields(self, value, fields):
        if isinstance(fields, dict):
            for name, inner in fields.items():
                self.assert_has_fields(value[name], inner)
        elif isinstance(fields, list):
            self.assert_has_fields(value[0], fields[0])
        else:
            self.assertIsInstance(value, fields)

    def test_each_command_on_a_csp_file(self):
        result = self.result("count", KINDS, "--format", "csp")
        self.assert_has_fields(result, COUNT)
        self.assertEqual([result[name] for name in ["status", "guarantee", "quantity", "epsilon", "delta", "seed"]],
                         ["ok", "exact", "solutions", 0.1, 0.05, 1])
        self.assert_brackets(result["log10_count"], math.log10(SOLUTIONS))
        self.assert_brackets(result["ln_probability"], math.log(SOLUTIONS / 324))

        result = self.result("marginal", KINDS, "--constraint", 5)
        self.assert_has_fields(result, MARGINAL)
        self.assert_brackets(result["probability"], 1 - SOLUTIONS / SOLUTIONS_WITHOUT_THE_SUM)
        self.assert_has_fields(self.result("inspect", KINDS), INSPECTION)

    def test_options(self):
        text = self.output("generate", "runs", 500, 10, 0.5, "--plain")
        for options in ["-e 0.02 -d 0.01 -s 7 -m randomized -t 2 -q",
                        "--epsilon 0.02 --delta 0.01 --seed 7 --method deterministic --threads all --quiet",
                        "--epsilon=0.02 --quantity failure --cache-size 0 --time-limit 600 --progress --format auto"]:
            result = self.result("-", *options.split(), text=text)
            self.assertEqual((result["status"], result["epsilon"]), ("ok", 0.02))
            self.assert_brackets(result["ln_probability"], ln_chance_of_no_run(500, 10))
        for options in ["-m auto --memory-limit 4096", "-m exact", "-m paper-randomized --samples 2000",
                        "-m paper-deterministic --budget 60"]:
            result = self.result("-", *options.split(), text=OVERLAP)
            self.assert_brackets(result["log10_count"], math.log10(4089))

    def test_formats(self):
        for options, text, count in [("--format dnf", "p dnf 3 2\n1 2 0\n2 3 0\n", "3"),
                                     ("--format knf", "p knf 4 1\nk 2 1 2 3 4 0\n", "11"),
                                     ("--format pace", "p hs 3 2\n1 2\n2 3\n", "5"),
                                     ("--format hmetis --colors 3", "2 3\n1 2\n2 3\n", "12"),
                                     ("--format cnf --ignore-projection", "p cnf 2 1\nc p show 1 0\n1 2 0\n", "3")]:
            self.assertEqual(self.result("-", *options.split(), text=text)["count"], count)
        packed = self.folder / "overlap.cnf.gz"
        packed.write_bytes(gzip.compress(OVERLAP.encode()))
        self.assertEqual(self.result(packed)["count"], "4089")

    def test_competition_lines(self):
        lines = self.output("-", text=OVERLAP).splitlines()
        self.assertLessEqual({"s SATISFIABLE", "c s type mc", "c s exact arb int 4089"}, set(lines))
        self.assertRegex(self.output(KINDS), r"\nc s type wmc\nc s log10-estimate \S+\nc s exact double prec-sci ")
        self.assertIn("s UNSATISFIABLE\n", self.output("-", text="p cnf 1 2\n1 0\n-1 0\n"))

    def test_exit_codes(self):
        for code, arguments, text in [(0, ["--version"], ""), (0, ["-h"], ""), (0, ["generate", "--help"], ""),
                                      (1, ["-"], "p cnf 1 1\n2 0\n"), (1, [self.folder / "absent"], ""),
                                      (2, ["-", "--epsilon", 2], OVERLAP), (2, ["-", "--eps", 0.1], OVERLAP),
                                      (3, [KINDS, "--method", "randomized"], "")]:
            self.assertEqual(run(*arguments, text=text).returncode, code, arguments)
        self.assertIsInstance(self.result(KINDS, "--method", "randomized", code=3)["reason"], str)
