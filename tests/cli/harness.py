"""Running the built programs, and answers that owe nothing to them."""

import json
import math
import os
import subprocess
import tempfile
import unittest
from collections import defaultdict
from pathlib import Path

BUILD = Path(os.environ.get("LLLCOUNT_BUILD_DIR", Path(__file__).resolve().parents[2] / "build" / "release"))
PROGRAM = BUILD / "lllcount"
# No test measures time. This only turns a hang into a failure.
PATIENCE = 120

SMALL_CNF = "p cnf 4 2\n1 2 0\n2 3 0\n"
SMALL_COUNT = 10
# Options under which a count of the runs() instance goes on for far longer than any test.
ENDLESS = ["--method", "randomized", "--epsilon", "1e-6"]


def run(*arguments, text="", **redirections):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **redirections}
    return subprocess.run([PROGRAM, *map(str, arguments)], input=text, timeout=PATIENCE, encoding="utf-8",
                          errors="surrogateescape", **streams)


def strict_json(text):
    def refuse(word):
        raise ValueError(f"{word} is not JSON")

    return json.loads(text.encode("utf-8"), parse_constant=refuse)


def runs(bits, length, fixed=0):
    """The CNF of the strings with no `length` ones in a row, and `fixed` more variables with a unit clause each.

    Those halve the chance of a solution, and take far more memory to analyse than to read.
    """
    clauses = [" ".join(str(-bit) for bit in range(first, first + length)) for first in range(1, bits - length + 2)]
    clauses += map(str, range(bits + 1, bits + fixed + 1))
    return f"p cnf {bits + fixed} {len(clauses)}\n" + "".join(f"{clause} 0\n" for clause in clauses)


def ln_chance_of_surviving(steps, start, moves):
    """ln of the weight of all walks of a chain. moves(state) yields (next state, chance) for the allowed steps."""
    weights = {start: 1.0}
    for _ in range(steps):
        following = defaultdict(float)
        for state, weight in weights.items():
            for target, chance in moves(state):
                following[target] += weight * chance
        weights = following
    return math.log(math.fsum(weights.values()))


def ln_chance_of_no_run(bits, length, fixed=0):
    def moves(ones):
        return [(0, 0.5)] + [(ones + 1, 0.5)] * (ones + 1 < length)

    return ln_chance_of_surviving(bits, 0, moves) - fixed * math.log(2)


class ProgramTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def file(self, text, name="instance.cnf"):
        path = self.folder / name
        path.write_text(text)
        return path

    def start(self, command, **options):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        process = subprocess.Popen(list(map(str, command)), encoding="utf-8", **{**streams, **options})
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def output(self, *arguments, text="", code=0):
        done = run(*arguments, text=text)
        self.assertEqual(done.returncode, code, done.stdout + done.stderr)
        return done.stdout

    def result(self, *arguments, text="", code=0):
        return strict_json(self.output(*arguments, "--json", text=text, code=code))

    def assert_brackets(self, bounds, truth):
        slack = 1e-11 * abs(truth)  # For the rounding of the test's own answer.
        self.assertLessEqual(float(bounds["lower"]), truth + slack)
        self.assertGreaterEqual(float(bounds["upper"]), truth - slack)

    def await_counting(self, process):
        """Reads the lines of --progress until the methods are at work."""
        for line in process.stderr:
            if "sampling" in line:
                return
        self.fail("the program ended before it began to sample")
