"""The examples print the right values. Treating the constraints as independent would fail each test."""

import math
import subprocess
import unittest

from harness import BUILD, PATIENCE, ln_chance_of_no_run, ln_chance_of_surviving


def printed_values(example):
    output = subprocess.check_output([BUILD / "examples" / example], text=True, timeout=PATIENCE)
    return [float(line.split(": ")[1]) for line in output.splitlines()]


class ExampleTest(unittest.TestCase):
    def test_cnf_in_code(self):
        [log10_count] = printed_values("cnf_in_code")
        truth = (ln_chance_of_no_run(10000, 12) + 10000 * math.log(2)) / math.log(10)
        self.assertAlmostEqual(10 ** (log10_count - truth), 1, delta=0.0102)

    def test_custom_oracle(self):
        def moves(last):
            # No window that holds a roll below 4 reaches 5,000, so those rolls are all alike.
            rolls = [(1, 3 / 6), (4, 1 / 6), (5, 1 / 6), (6, 1 / 6)]
            return [(last[1:] + (roll,), chance) for roll, chance in rolls if math.prod(last) * roll < 5000]

        chance, calls = printed_values("custom_oracle")
        self.assertAlmostEqual(chance / math.exp(ln_chance_of_surviving(300, (1, 1, 1, 1), moves)), 1, delta=0.01)
        self.assertEqual(calls, 6**5)

    def test_erasure_coding(self):
        def moves(failed):
            return [((failed << 1 | disk) % 2**10, chance) for disk, chance in [(0, 0.999), (1, 0.001)]
                    if failed.bit_count() + disk <= 3]

        [loss] = printed_values("erasure_coding")
        self.assertAlmostEqual(loss / -math.expm1(ln_chance_of_surviving(1200, 0, moves)), 1, delta=0.02)
